import { join } from 'node:path';
import { expect, it } from 'vitest';
import { workspaceAt } from '../support/disk-workspace';
import { gccTokens, tokensOfUnit } from '../support/gcc-tokens';
import { tempTree } from '../support/temp-tree';

/** Reads all `.c` files in one workspace, so that they share whatever they can, and holds each against gcc. */
function expectLikeGcc(files: Record<string, string>, flags: string[] = []) {
  const root = tempTree({ ...files, 'compile_flags.txt': flags.join('\n') });
  const workspace = workspaceAt(root);
  for (const name of Object.keys(files).filter((file) => file.endsWith('.c'))) {
    const theirs = gccTokens([...flags, name], { cwd: root });
    expect(theirs).not.toEqual([]);
    expect(tokensOfUnit(workspace.readUnit(join(root, name))), name).toEqual(theirs);
  }
}

it('searches beside the file, then -iquote, -I and -isystem', () => {
  const places = ['q', 'i', 's', 'i/deep'].map((folder) => [`${folder}/x.h`, `from ${folder}`]);
  const source = '#include "x.h"\n#include <x.h>\n#include <deep/y.h>';
  expectLikeGcc({ ...Object.fromEntries(places), 'i/deep/y.h': '#include "x.h"', 'a.c': source }, [
    '-iquote',
    'q',
    '-Ii',
    '-isystem',
    's',
  ]);
});

it('goes on along the path with #include_next and __has_include_next', () => {
  const link = (name: string) => `${name}\n#if __has_include_next(<x.h>)\n#include_next <x.h>\n#else\nlast\n#endif`;
  expectLikeGcc({ 'a/x.h': link('a'), 'b/x.h': link('b'), 'c/x.h': link('c'), 'a.c': '#include <x.h>' }, [
    '-Ia',
    '-Ib',
    '-Ic',
  ]);
});

it('follows computed includes', () => {
  const source =
    '#define S(x) #x\n#define NAME(n) S(v ## n.h)\n#define ANGLED <sub/w.h>\n#include NAME(2)\n#include ANGLED\n#include PICKED';
  expectLikeGcc({ 'v2.h': 'two', 'sub/w.h': 'angled', 'a.c': source }, ['-I.', '-DPICKED="v2.h"']);
});

it('reads a #pragma once file once, by whatever name', () => {
  const source = '#include "o.h"\n#include "sub/../o.h"\n#include "p.h"\n#include "p.h"';
  expectLikeGcc({
    'o.h': '#pragma once\nonce',
    'p.h': '_Pragma("once") too',
    'sub/keep': '',
    'a.c': source,
    'b.c': source,
  });
});

it('reads a file that #import names once, before or after an #include of it', () => {
  const source = '#import "o.h"\n#include "o.h"\n#include "p.h"\n#import "p.h"\n#import "o.h"';
  expectLikeGcc({ 'o.h': '#import "o.h"\nonce', 'p.h': 'too', 'a.c': source });
});

it('reads a list again for each definition of its X-macro', () => {
  const source =
    'enum {\n#define X(n, v) n = v,\n#include "list.def"\n};\n#define X(n, v) #n,\nchar *names[] = {\n#include "list.def"\n};';
  expectLikeGcc({ 'list.def': 'X(A, 1) X(B, 2)\n#undef X', 'a.c': source });
});

it('shares a header only between units whose macros agree', () => {
  expectLikeGcc({
    'h.h': '#ifdef A\nint a[N];\n#include "inner.h"\n#else\n#undef N\n#endif\nF(N) __COUNTER__',
    'inner.h': '#ifndef INNER\n#define INNER\n#define F(x) inner x\n#endif',
    '1.c': '#include "h.h"\nN',
    '2.c': '#define A\n#include "h.h"\nN',
    '3.c': '#define A\n#define N 3\n#include "h.h"\nN',
    '4.c': '#define N 4\n#include "h.h"\nN',
    '5.c': '#define INNER\n#define A\n__COUNTER__\n#include "h.h"\nF(1)',
    '6.c': '#include "inner.h"\n#include "h.h"\n#include "h.h"',
  });
});

it('applies -D, -U and -include in order', () => {
  expectLikeGcc({ 'first.h': '#define C A B', 'a.c': 'C F(2)' }, [
    '-DA=1',
    '-DB',
    '-UB',
    '-DF(x)=x+x',
    '-include',
    'first.h',
  ]);
});
