import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { tempTree } from '../support/temp-tree';
import { applied, boxProject, c, refactored, refusal } from './harness';

function declarationsAdded(header: string, source: string, command: string, client = '') {
  const { files } = applied(
    { 'm.h': header, 'm.c': `#include "m.h"\n${source}`, 'use.c': `#include "m.h"\n${client}\n` },
    command,
  );
  return files['m.h'].split('\n').filter((line) => !header.split('\n').includes(line) && line !== '');
}

test.each([
  [
    'struct ring { int max_size; };',
    'void ring_clear(struct ring *r);',
    'int ring_get_max_size(const struct ring *r);',
  ],
  ['typedef struct { int maxSize; } Ring;', 'void RingClear(Ring* ring);', 'int RingGetMaxSize(const Ring* ring);'],
  [
    'typedef struct { int maxSize; } Ring;',
    'void Ring_clearAll(Ring *self);',
    'int Ring_getMaxSize(const Ring *self);',
  ],
  ['typedef struct { int size; } Ring;', 'void ringClear(Ring * const r);', 'int ringGetSize(const Ring * r);'],
  [
    'struct ring { int size; }; struct link { int n; };',
    'void cBUF_ClearAll(struct ring *r);',
    'int cBUF_RingGetSize(const struct ring *r);',
  ],
  [
    '#define API\nstruct ring { int size; };',
    'API void (libR_clear) (struct ring *r);',
    'API int libR_get_size (const struct ring *r);',
  ],
  ['struct ring { int size; };', 'void rb_clear (struct ring *);', 'int rb_get_size (const struct ring *ring);'],
  ['struct ring { int size; };', 'void clear_ring(struct ring *r);', 'int ring_get_size(const struct ring *r);'],
  ['struct ring { int size; };', 'void ring__clear(struct ring *r);', 'int ring__get_size(const struct ring *r);'],
  ['typedef struct ring { int size; } *Ring;', 'void ring_clear(Ring r);', 'int ring_get_size(Ring r);'],
  [
    '#define API\nstruct ring { int size; };',
    'API void ring_clear(struct ring *r);',
    'API int ring_get_size(const struct ring *r);',
  ],
  [
    '#define API(t) t\nstruct ring { int size; };',
    'API(void) ring_clear(struct ring *r);',
    'API(int) ring_get_size(const struct ring *r);',
  ],
  [
    '#define CALL\nstruct ring { int size; };',
    'extern void CALL ring_clear(struct ring *r);',
    'extern int CALL ring_get_size(const struct ring *r);',
  ],
])('after %s %s comes %s', (type, prototype, expected) => {
  const name = type.includes('struct ring') ? 'ring' : 'Ring';
  expect(declarationsAdded(`${type}\n${prototype}\n`, '', `accessors ${name}`)[0]).toBe(expected);
});

test("a type without functions keeps its library's prefix as it is written", () => {
  const [getter] = declarationsAdded('typedef struct { int size; } libR_Ring;\n', '', 'accessors libR_Ring');
  expect(getter).toBe('int libR_ring_get_size(const libR_Ring *ring);');
});

test('calls are spaced like calls, and heads like heads', () => {
  const { files } = applied(
    {
      'ring.h': 'struct ring { int size; };\nvoid ring_clear (struct ring *r);\n',
      'ring.c':
        '#include <string.h>\n#include "ring.h"\nvoid ring_clear (struct ring *r) { memset(r, 0, sizeof *r); }\n',
      'use.c': '#include "ring.h"\nint f (struct ring *r) { return r->size; }\n',
    },
    'hide ring',
  );
  expect(files['ring.c']).toContain('int ring_get_size (const');
  expect(files['use.c']).toContain('return ring_get_size(r);');
});

test('a function that declares its variables first goes on doing so, whatever the standard', async () => {
  const statements =
    '{\n    struct box local;\n    int n = 2;\n    local.n = n;\n    printf("%d", local.n);\n    if (n > 2)\n        return local.n;\n}';
  const project = boxProject('int n;', statements);
  await refactored(project, 'hide box', { flags: ['-std=c11', '-Wdeclaration-after-statement'] });
});

test('initialisers that need a converted variable become assignments, unless they are constants', async () => {
  const declaring = (type: string) =>
    boxProject('int n;', `{\n    struct box local = { 3 };\n    ${type} n = local.n;\n    printf("%d", n);\n}`);
  const strict = { flags: ['-std=c11', '-Wdeclaration-after-statement'] };
  const { files } = await refactored(declaring('int'), 'hide box', strict);
  expect(files['main.c']).toMatch(/int n;\s+if \(local == NULL\)[^]*n = box_get_n\(local\);/);
  await refactored(declaring('const int'), 'hide box', { flags: ['-std=c11'] });
  expect(refusal(declaring('const int'), 'hide box', strict).join()).toMatch(/main\.c:\d+.*no statement may come/);
  expect(refusal(declaring('const int'), 'hide box').join()).toContain('nothing rules that dialect out');
});

test('existing accessors are reused and imitated, and names never collide', () => {
  const header =
    'struct ring { int size, head, tail; };\nint ring_size(const struct ring *r);\nint ring_tail(struct ring *r);\n';
  const source =
    'int ring_size(const struct ring *r) { return r->size; }\nint ring_tail(struct ring *r) { return r->tail % r->size; }\n';
  expect(declarationsAdded(header, source, 'accessors ring', 'static int ring_set_head;')).toEqual([
    'void ring_set_size(struct ring *r, int size);',
    'int ring_head(const struct ring *r);',
    'void ring_set_head_raw(struct ring *r, int head);',
    'int ring_get_tail(const struct ring *r);',
    'void ring_set_tail(struct ring *r, int tail);',
  ]);
});

test.each([
  [
    'void ring_clear(struct ring *r) {\n\tr->size = 0;\n}\n',
    'int ring_get_size(const struct ring *r) {\n\treturn r->size;\n}\n',
  ],
  [
    'void\nring_clear (struct ring *r)\n{\n  r->size = 0;\n}',
    'int\nring_get_size (const struct ring *r)\n{\n  return r->size;\n}\n',
  ],
])('definitions are laid out like %j', (definition, expected) => {
  const header = `struct ring { int size; };\n${/^[^{]*\)/.exec(definition)![0].replace('\n', ' ')};\n`;
  const source = `#include "ring.h"\n\n${definition}`;
  const { files } = applied({ 'ring.h': header, 'ring.c': source }, 'accessors ring');
  expect(files['ring.c']).toContain(`${source.trimEnd()}\n\n${expected}`);
});

test('new functions get C linkage, so that C++ can call them', () => {
  const header = c`
    #ifndef RING_H
    #define RING_H
    struct ring { int size; };
    #ifdef __cplusplus
    extern "C" {
    #endif
    struct ring *ring_get(void);
    #ifdef __cplusplus
    }
    #endif
    #endif`;
  const source = '#include "ring.h"\nstruct ring *ring_get(void) { static struct ring r = { 7 }; return &r; }\n';
  const { files } = applied({ 'ring.h': header, 'ring.c': source }, 'accessors ring');
  const cwd = tempTree({
    ...files,
    'main.cpp': '#include "ring.h"\nint main() { return ring_get_size(ring_get()) - 7; }\n',
  });
  expect(() => execFileSync('sh', ['-c', 'gcc ring.c main.cpp && ./a.out'], { cwd })).not.toThrow();
});

test('accessors for one member rewrite clients, and leave the owner and other members alone', async () => {
  const project = boxProject(
    'int n;\nint m;',
    'struct box local = { .n = 4, .m = 1 };\nb->n = local.n;\nb->m = 2;\nprintf("%d", b->n + b->m);',
  );
  const { files, notes } = await refactored(project, 'accessors box.n');
  expect(files['main.c']).toContain('box_set_n(b, box_get_n(&local));\n    b->m = 2;');
  expect(files['box.h']).not.toContain('box_get_m');
  expect(notes).toContain('main.c:9');
});
