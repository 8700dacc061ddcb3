import { describe, expect, it } from 'vitest';
import { hoverAt } from '../../server/src/hover/hover';
import { summarise } from '../../server/src/project/summary';
import { ROOT, workspaceOf } from '../support/workspace';

const PATH = `${ROOT}/a.c`;
const BEFORE = 'struct before { char c; int i; };\n#define CALL(a, b) use(a, b)\n';
const AFTER = '\nstruct after { char c; long l; };\nlong later(struct after *a)\n{\n  return a->l;\n}\n';

function open(text: string) {
  const { workspace } = workspaceOf({ 'a.c': text });
  const hover = (at: string) =>
    hoverAt(workspace, PATH, workspace.sources.get(PATH).positionAt(text.lastIndexOf(at)))?.markdown ?? '';
  return { hover, notUnderstood: summarise(workspace, [PATH]).notUnderstood };
}

describe('a half-typed declaration costs only itself', () => {
  it.each([
    'struct half {\n  int a;\n  char',
    'struct half {\n  int a;\n}',
    'int half(int a,',
    'int half = ',
    'typedef struct',
    'enum half { A,',
    'int half[] = { 1, 2',
    'void half(void)\n{\n  if (x) {\n}',
    'void half(void)\n{\n  use(1, (2;\n}',
    'void half(void)\n{\n  CALL(1,\n}',
    'void half(void)\n{\n  puts("open);\n}',
    'void half(void)\n{\n  int a;',
    '@',
    '}',
  ])('%j', (broken) => {
    const { hover, notUnderstood } = open(BEFORE + broken + AFTER);
    expect(notUnderstood).toHaveLength(1);
    expect(hover('before')).toContain('struct before · size 8 · align 4 · padding 3');
    expect(hover('l;\n}')).toContain('after.l · offset 8 · size 8');
  });
});

it('reads on after a header that is included in one unfinished declaration and ends in another', () => {
  const { workspace } = workspaceOf({ 'a.c': `int one =\n#include "a.h"\n${AFTER}`, 'a.h': '1;\nvoid half(void) {\n' });
  expect(workspace.readUnit(PATH).pieces.flatMap(({ declares }) => declares.names)).toEqual(['one', 'half', 'later']);
});

describe('a half-typed statement costs only itself', () => {
  const inFunction = (code: string) => open(`${BEFORE}void f(struct before *b)\n{\n  b->c = 0;\n${code}\n}`);

  it.each(['b-> = 1;\nb->i++;', 'if (b->) { b->i++; }', 'use(b, ;\nb->i++;', 'while (1) { int = ; b->i++; }'])(
    '%j',
    (code) => {
      const { hover, notUnderstood } = inFunction(code);
      expect(notUnderstood).toHaveLength(1);
      expect(hover('c = 0')).toContain('before.c · offset 0');
      expect(hover('i++')).toContain('before.i · offset 4');
    },
  );

  it('and a name that it declares does not mean the outer one', () => {
    expect(inFunction('{ struct other *b = ; b->i++; }').hover('i++')).toBe('');
  });
});

it('a type from a missing header costs no declaration', () => {
  const text = '#include "gone.h"\ntypedef status (*handler)(request r, int n);\nstatus (*hook)(request r, int n);';
  expect(open(text).notUnderstood).toEqual([]);
});

describe('there is no number for a record', () => {
  const MISSING = '#include "config.h"\n';

  it.each([
    ['with a half-typed member', 'struct s { int a; long b c };\nstruct s v;', /not understood|syntax|unknown/],
    [
      'that holds a half-typed one',
      'struct t { int a b; };\nstruct s { struct t t; };\nstruct s v;',
      /`t`.* is not understood/,
    ],
    [
      'whose member depends on a missing header',
      `${MISSING}struct s { int a;\n#ifdef WIDE\nlong b;\n#endif\n};\nstruct s v;`,
      /`WIDE`.*config\.h/,
    ],
    [
      'whose length has a default',
      `${MISSING}#ifndef N\n#define N 4\n#endif\nstruct s { int a[N]; };\nstruct s v;`,
      /`N`.*config\.h/,
    ],
    [
      'whose typedef depends on one',
      `${MISSING}#if BIG\ntypedef long T;\n#else\ntypedef int T;\n#endif\nstruct s { T a; };\nstruct s v;`,
      /`BIG`/,
    ],
    [
      'whose enumerator does',
      `${MISSING}enum { A,\n#ifdef MORE\nB,\n#endif\nN };\nstruct s { int a[N]; };\nstruct s v;`,
      /`MORE`/,
    ],
    [
      'whose packing does',
      `${MISSING}#ifdef WIRE\n#pragma pack(1)\n#endif\nint other;\nstruct s { char c; int i; };\nstruct s v;`,
      /`WIRE`/,
    ],
    [
      'whose attribute does',
      `${MISSING}#ifdef WIRE\n#define P __attribute__((packed))\n#else\n#define P\n#endif\nstruct P s { char c; int i; };\nstruct s v;`,
      /`WIRE`/,
    ],
    [
      'whose macro is defined in another branch',
      `${MISSING}#ifdef BIG\n#define N 9\n#else\n#include <stddef.h>\n#define N 4\n#endif\nstruct s { int a[N]; };\nstruct s v;`,
      /`BIG`/,
    ],
    ['after an unexpanded macro', `${MISSING}PACK_BEGIN\nstruct s { char c; int i; };\nstruct s v;`, /`PACK_BEGIN`/],
    [
      'with one before its tag',
      `${MISSING}struct PACKED s { char c; int i; };\nstruct s v;`,
      /not understood|`PACKED`/,
    ],
    [
      'whose macro a skipped branch would change',
      `${MISSING}#define N 4\n#ifdef BIG\n#undef N\n#define N 9\n#endif\nint other;\nstruct s { int a[N]; };\nstruct s v;`,
      /`BIG`/,
    ],
  ])('%s', (_, text, reason) => {
    const markdown = open(text).hover('v;');
    expect(markdown).toContain('size unknown');
    expect(markdown).toMatch(reason);
  });

  it('but there is for one that a missing header cannot change', () => {
    const text = `${MISSING}#ifndef S_H\n#define S_H\n#ifdef DEBUG\nint trace;\n#endif\nstruct s { int a;\n#ifdef __cplusplus\nlong b;\n#endif\n};\nstruct s v;\n#endif`;
    expect(open(text).hover('v;')).toContain('size 4');
  });
});
