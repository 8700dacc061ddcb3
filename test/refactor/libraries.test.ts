import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { tempTree } from '../support/temp-tree';
import { applied, boxProject, c, refactored, refusal, type Files } from './harness';

const library = boxProject('int n;\nint m;', 'b->n = 2;\nprintf("%d", b->n + box_twice(b));', {
  header: 'static inline int box_twice(const struct box *box) { return 2 * box->n; }\n',
});
const SCRIPT = 'BOX_1 {\n\tglobal:\n\t\tbox_new; /* first */\n\t\tbox_free;\n\tlocal:\n\t\tmain;\n\t\t*;\n};\n';

function printedWithSharedLibrary(files: Files) {
  const script = `gcc -shared -fPIC -Wl,--version-script=libbox.map box.c -o libbox.so && gcc main.c ./libbox.so && ./a.out`;
  return execFileSync('sh', ['-c', script], { cwd: tempTree(files), encoding: 'utf8', stdio: 'pipe' });
}

test('a version script exports the new functions, and those that were inline', () => {
  const before = { ...library, 'libbox.map': SCRIPT };
  const { files, notes } = applied(before, 'hide box');
  expect(files['libbox.map']).toContain('\t\tbox_free;\n\t\tbox_twice;\n\t\tbox_get_n;\n\t\tbox_set_n;\n\tlocal:');
  expect(notes).toContain('libbox.map now exports');
  expect(printedWithSharedLibrary(files)).toBe(printedWithSharedLibrary(before));
  expect(() => printedWithSharedLibrary({ ...files, 'libbox.map': SCRIPT })).toThrow('undefined reference');
});

test('so does a module-definition file of any name, with its own line ends', () => {
  const { files } = applied(
    { ...library, 'parcel-2.def': 'EXPORTS\r\n  box_new @1\r\n  box_free @2' },
    'accessors box.m',
  );
  expect(files['parcel-2.def']).toBe('EXPORTS\r\n  box_new @1\r\n  box_free @2\r\n  box_get_m\r\n  box_set_m\r\n');
});

test.each([
  ['a list that leaves the module out', 'EXPORTS\n  main\n'],
  ['a wildcard', '{ global: box_*; local: *; };\n'],
  ["a linker's report", '.text 0x1000 0x40 box.o\n      0x1000 box_new\n      0x1020 box_free\n'],
])('%s stays as it is', (_, text) => {
  expect(applied({ ...library, 'box.map': text }, 'hide box').changed).toEqual(['box.c', 'box.h', 'main.c']);
});

test('a function that some configurations lack is left to the user', () => {
  const project = { ...boxProject('#ifndef SMALL\nint n;\n#endif\nint m;', ''), 'libbox.map': SCRIPT };
  const { changed, notes } = applied(project, 'accessors box.n');
  expect(changed).not.toContain('libbox.map');
  expect(notes).toContain('`box_get_n` exists in some configurations only: add it to libbox.map');
});

test('a pool is refused where objects also come from an allocator of any name', () => {
  const project = boxProject('int n;', 'struct box *other = hooks.obtain(sizeof *other);\nfree(other);', {
    top: 'static struct { void *(*obtain)(size_t); } hooks = { malloc };\n',
  });
  expect(refusal(project, 'lifecycle box', { pool: 4 })).toEqual([expect.stringMatching(/^main.c.*from the pool/)]);
});

test('a body brings along no header for a type that many headers declare', () => {
  const project = boxProject('size_t n;', '', { header: 'void box_print(FILE *to);' });
  const { files } = applied({ ...project, 'box.h': `#include <stdio.h>\n${project['box.h']}` }, 'move box');
  expect(files['box.c']).not.toContain('stdio');
});

test.each([
  ['lifecycle box', {}, 'return (struct box *)calloc(1, sizeof(struct box));'],
  ['split box', { link: 'pointer' }, 'block = (struct box_block *)memory;'],
] as const)('%s casts `void *` in a module that does', async (command, options, line) => {
  const use = command.startsWith('split') ? 'b->n = 1;' : 'struct box local;\nlocal.n = 1;\nb->n = local.n;';
  const project = boxProject('int n;\n/*< private >*/\nint m;', `${use}\nprintf("%d", b->n);`);
  project['box.c'] = project['box.c']
    .replace('= calloc', '= (struct box *)calloc')
    .replace('return box', 'box->m = 1;\n    $&');
  const { files } = await refactored(project, command, { ...options, flags: ['-Wc++-compat'] });
  expect(files['box.c']).toContain(line);
});

test('pin keeps <assert.h> away from a file that has its own `assert`', async () => {
  const project = boxProject('int n;', 'assert(b);\nputs("done");', {
    header: '#ifdef __cplusplus\n#endif',
    top: '#define assert(x) (void)(x)',
  });
  expect((await refactored(project, 'pin box')).files['box.h']).toContain('typedef char box_size_check');
});

test.each(['hide', 'storage'])('%s moves an inline function that is declared before it is defined', async (action) => {
  const header = c`
    /** The number of items. */
    static int box_count(const struct box *box);

    /* Kept short. */
    static inline int box_count(const struct box *box)
    {
        return box->count;
    }`;
  const before = boxProject('int count;', 'printf("%d %d\\n", box_count(b), b->count);', { header });
  const { files } = await refactored(before, `${action} box`);
  expect(files['box.h']).toContain('/** The number of items. */\nint box_count(const struct box *box);\n');
  expect(files['box.h']).not.toMatch(/inline|Kept|get_count/);
  expect(files['box.c']).toContain('/* Kept short. */\nint box_count(const struct box *box)\n{');
});

test.each(['hide', 'storage'])('%s does not make an accessor that stays inline call itself', async (action) => {
  const header = c`
    static int box_count(const struct box *box), box_spare(void);
    static inline int box_spare(void) { return 2; }
    static inline int box_count(const struct box *box) { return box->count; }`;
  const before = boxProject('int count;', 'printf("%d %d\\n", box_count(b), box_spare());', { header });
  const { files } = await refactored(before, `${action} box`);
  expect(files['box.h']).toContain('{ return box_get_count(box); }');
});

test('a brace that is there for editors alone does not end C linkage', () => {
  const before = boxProject('int count;', 'printf("%d\\n", b->count);', { header: '#ifdef __cplusplus\n}\n#endif\n' });
  const opening = '#ifdef __cplusplus\nextern "C" {\n#if 0\n}\n#endif\n#endif\n\n';
  const { files } = applied(
    { ...before, 'box.h': before['box.h'].replace('struct box {', `${opening}$&`) },
    'hide box',
  );
  expect(files['box.h']).toContain('box_get_count');
  expect(files['box.h'].match(/extern "C"/g)).toHaveLength(1);
});

describe.each([
  [
    'a version script',
    '',
    { 'lib.map': 'V1 {\n  global:\n    lib_open;\n  local: *;\n};\n' },
    '-Wl,--version-script=lib.map',
  ],
  [
    'hidden visibility',
    '__attribute__((visibility("default"))) ',
    { Makefile: 'CFLAGS = -fvisibility=hidden\n' },
    '-fvisibility=hidden',
  ],
])('a test that reads an internal struct of a library with %s', (_, mark, more, flag) => {
  const project = {
    ...more,
    'lib.h': `#pragma once\nstruct file;\n${mark}struct file *lib_open(void);\n`,
    'file.h': '#pragma once\n#include "lib.h"\nstruct file { int mode; };\nvoid file_reset(struct file *file);\n',
    'file.c': c`
      #include <stdlib.h>
      #include "file.h"
      void file_reset(struct file *file) { file->mode = 0; }
      struct file *lib_open(void) { return calloc(1, sizeof(struct file)); }`,
    'tests/test_mode.c': '#include "../file.h"\nint main(void) { return lib_open()->mode; }\n',
  };

  test('is not made to call what the library keeps to itself', () => {
    expect(refusal(project, 'storage file')).toEqual([expect.stringContaining('its library does not export')]);
    const command = `gcc -shared -fPIC ${flag} file.c -o lib.so && gcc tests/test_mode.c ./lib.so`;
    expect(() =>
      execFileSync('sh', ['-c', command], { cwd: tempTree(applied(project, 'hide file').files) }),
    ).not.toThrow();
  });

  test('may, if it calls such functions already', () => {
    const client = project['tests/test_mode.c'].replace('return', 'file_reset(lib_open()); return');
    const { files } = applied({ ...project, 'tests/test_mode.c': client }, 'storage file');
    expect(files['tests/test_mode.c']).toContain('file_get_mode');
  });
});

describe('a header with no functions, in a library with a version script', () => {
  const project = {
    'pair.h': '#pragma once\nstruct pair { int value; };\n',
    'recv.c': '#include "pair.h"\nint lib_sum(struct pair *a, struct pair *b) { return a->value + b->value; }\n',
    'send.c': '#include "pair.h"\nint lib_send(struct pair *pair, void *to) { return to && pair->value; }\n',
    'example.c':
      '#include "pair.h"\nint lib_send(struct pair *, void *);\nint main(void) { struct pair p = {0}; return p.value + lib_send(&p, 0); }\n',
    'lib.map': 'V1 {\n  global:\n    lib_sum;\n    lib_send;\n  local: *;\n};\n',
  };

  test('has its new functions exported if it is installed', () => {
    const { files } = applied({ ...project, 'meson.build': "install_headers('pair.h')\n" }, 'storage pair');
    const command =
      'gcc -shared -fPIC -Wl,--version-script=lib.map recv.c send.c pair.c -o lib.so && gcc example.c ./lib.so';
    expect(() => execFileSync('sh', ['-c', command], { cwd: tempTree(files) })).not.toThrow();
  });

  test('is not hidden from a program otherwise', () => {
    expect(refusal(project, 'storage pair')).toEqual([expect.stringMatching(/^example.c.*does not export/)]);
  });
});

test('a visibility that follows the return type goes before a pointer', async () => {
  const before = {
    'box.h':
      '#define LOCAL __attribute__((visibility("hidden")))\nstruct box { char *name; int n; };\nvoid LOCAL box_reset(struct box *box);\n',
    'box.c': '#include "box.h"\nvoid LOCAL box_reset(struct box *box) { box->n = 0; }\n',
    'main.c': '#include <stdio.h>\nint main(void) { return !puts("built"); }\n',
  };
  const { files } = await refactored(before, 'accessors box');
  expect(files['box.h']).toContain('LOCAL char *box_get_name(');
  expect(files['box.h']).toContain('int LOCAL box_get_n(');
});
