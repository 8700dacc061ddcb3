import { expect, test } from 'vitest';
import { applied, boxProject, c, refactored, refusal } from './harness';

const queue = {
  'queue.h': c`
    /* A queue of numbers. */
    #ifndef QUEUE_H
    #define QUEUE_H

    #include <stddef.h>
    #include <stdint.h>

    #define QUEUE_SLOTS 4
    #define QUEUE_VERSION 2

    /* One entry. */
    typedef struct {
        uint32_t value;
    } slot_t;

    /** The queue itself. */
    typedef struct {
        slot_t slots[QUEUE_SLOTS]; /* oldest first */
        size_t count;
        struct watcher *watcher;
        enum queue_mode { QUEUE_FIFO, QUEUE_LIFO } mode;
    #define QUEUE_FULL (-1)
    } queue_t;

    queue_t *queue_open(enum queue_mode mode);
    size_t queue_push(queue_t *queue, struct watcher *watcher);

    #endif`,
  'queue.c': c`
    #include "queue.h"

    static queue_t only;

    queue_t *queue_open(enum queue_mode mode)
    {
        only.mode = mode;
        return &only;
    }

    size_t queue_push(queue_t *queue, struct watcher *watcher)
    {
        queue->watcher = watcher;
        queue->slots[queue->count].value = 1;
        return ++queue->count;
    }`,
  'main.c': c`
    #include <stdio.h>
    #include "queue.h"

    int main(void)
    {
        printf("%zu %d %d\n", queue_push(queue_open(QUEUE_LIFO), NULL), QUEUE_FULL, QUEUE_VERSION);
        return 0;
    }`,
};

test('move takes along what only the body needs, and leaves what others use', async () => {
  const { files, changed } = await refactored(queue, 'move queue_t');
  expect(changed).toEqual(['queue.c', 'queue.h']);
  expect(files['queue.h']).toBe(c`
    /* A queue of numbers. */
    #ifndef QUEUE_H
    #define QUEUE_H

    #include <stddef.h>

    #define QUEUE_VERSION 2

    enum queue_mode { QUEUE_FIFO, QUEUE_LIFO };

    struct watcher;
    /** The queue itself. */
    typedef struct queue queue_t;
    #define QUEUE_FULL (-1)

    queue_t *queue_open(enum queue_mode mode);
    size_t queue_push(queue_t *queue, struct watcher *watcher);

    #endif`);
  expect(files['queue.c']).toContain(c`
    #include <stdint.h>

    #define QUEUE_SLOTS 4

    /* One entry. */
    typedef struct {
        uint32_t value;
    } slot_t;

    struct queue {
        slot_t slots[QUEUE_SLOTS]; /* oldest first */`);
});

test('an include stays when a client relies on it', () => {
  const project = { ...queue, 'other.c': '#include "queue.h"\nuint8_t level;\n' };
  expect(applied(project, 'move queue_t').files['queue.h']).toContain('<stdint.h>');
});

test('line ends are those of each file', () => {
  const project = { ...queue, 'queue.c': queue['queue.c'].replaceAll('\n', '\r\n') };
  const { files } = applied(project, 'move queue_t');
  expect(files['queue.c']).toBe(applied(queue, 'move queue_t').files['queue.c'].replaceAll('\n', '\r\n'));
  expect(files['queue.h']).not.toContain('\r');
});

test('a header without a .c file gets one, and the user hears that the build must list it', async () => {
  const project = {
    'token.h': 'struct token;\n\nstruct token {\n    int kind;\n};\n',
    'main.c': '#include <stdio.h>\n#include "token.h"\nint main(void) { struct token *t = 0; printf("%d", !t); }\n',
  };
  const { files, notes } = await refactored(project, 'move token');
  expect(files['token.h']).toBe('struct token;\n');
  expect(files['token.c']).toBe('#include "token.h"\n\nstruct token {\n    int kind;\n};\n');
  expect(notes).toContain('token.c is new: add it to the build');
});

test('move lists every line that needs the body, in any branch and in macros that nothing uses yet', () => {
  const project = boxProject('int n;', 'b->n = 1;\nb->n = 2;\n#if 0\nb->n = 3;\n#endif', {
    header: '#define BOX_N(b) ((b)->n)',
  });
  const places = refusal(project, 'move box').map((line) => line.split(': ')[0]);
  expect(places).toEqual(['box.h:10', 'main.c:9', 'main.c:10', 'main.c:12']);
});

test('move refuses a body that another configuration defines in another form, and a header with users elsewhere', () => {
  const project = boxProject('int n;', '');
  const twice = project['box.h'].replace(
    /struct box \{[^}]*\};/,
    '#ifdef BIG\nstruct box { long n; } __attribute__((aligned(16)));\n#else\n$&\n#endif',
  );
  expect(refusal({ ...project, 'box.h': twice }, 'move box')).toEqual([
    'box.h:5: another configuration has its own body for `struct box`',
  ]);
  expect(refusal({ ...project, 'opaq.json': '{"publicHeaders":["box.h"]}' }, 'move box').join()).toContain(
    'publicHeaders',
  );
});

const twoSources = {
  'include/map.h': c`
    #ifndef LIB_MAP_H_
    #define LIB_MAP_H_

    struct map {
        int count;
    };

    struct map *map_get(void);
    void map_add(struct map *map);

    #endif`,
  'src/map.c': '#include "map.h"\n\nstruct map *map_get(void)\n{\n    static struct map map;\n    return &map;\n}\n',
  'src/add.c': '#include "map.h"\n\nvoid map_add(struct map *map)\n{\n    map->count++;\n}\n',
  'main.c': '#include <stdio.h>\n#include "map.h"\nint main(void) { map_add(map_get()); puts("added"); }\n',
};

test('private-header serves a module of several files', async () => {
  const { files, changed } = await refactored(twoSources, 'private-header map', { flags: ['-Iinclude'] });
  expect(changed).toEqual(['include/map.h', 'src/add.c', 'src/map.c', 'src/map_private.h']);
  expect(files['src/map_private.h']).toBe(c`
    #ifndef LIB_MAP_PRIVATE_H_
    #define LIB_MAP_PRIVATE_H_

    #include "map.h"

    struct map {
        int count;
    };

    #endif`);
  expect(refusal(twoSources, 'move map').join()).toContain('src/add.c:5');
});

test("hide keeps the body among a module's files, and gives only clients accessors", async () => {
  const project = {
    ...twoSources,
    'main.c': twoSources['main.c'].replace('puts("added")', 'printf("%d", map_get()->count)'),
  };
  expect(refusal(project, 'private-header map')).toEqual(['main.c:3: this code uses a member of `struct map`']);
  const { files } = await refactored(project, 'hide map', { flags: ['-Iinclude'] });
  expect(files['src/add.c']).toContain('map->count++');
  expect(files['main.c']).toContain('map_get_count(map_get())');
});

const twoBodies = (wrap: (members: string) => string, statements = 'printf("%d", b != 0);') => {
  const project = boxProject('int n;', statements);
  const bodies = `#if defined(BIG)\n#include <stddef.h>\n${wrap('size_t n, m;')}\n#else\n${wrap('char n;')}\n#endif`;
  return { ...project, 'box.h': project['box.h'].replace(/struct box \{[^}]*\};/, bodies) };
};

test.each([
  ['move', (members: string) => `struct box { ${members} };`],
  ['hide', (members: string) => `typedef struct box { ${members} } box;`],
  ['private-header', (members: string) => `struct box { ${members} };`],
])("%s takes each configuration's body along", async (action, wrap) => {
  const project = twoBodies(wrap, action === 'hide' ? '{ box own; printf("%d", &own != b); }' : undefined);
  const { files } = await refactored(project, `${action} box`, { configurations: [['-DBIG']] });
  expect(files['box.h']).not.toMatch(/ n[,;]/);
  expect(files['box_private.h'] ?? files['box.c']).toContain(
    '#if defined(BIG)\nstruct box { size_t n, m; };\n#else\nstruct box { char n; };\n#endif',
  );
});

test('so does a body that only its typedef names', () => {
  const body = (member: string) => `typedef struct { struct { ${member} } inner; } dot;`;
  const project = {
    'dot.h': `#ifdef BIG\n${body('long x;')}\n#else\n${body('char x;')}\n#endif\nint dot_x(dot *d);\n`,
    'dot.c': '#include "dot.h"\nint dot_x(dot *d) { return (int)d->inner.x; }\n',
  };
  const { files } = applied(project, 'move dot');
  expect(files['dot.h']).not.toContain('inner');
  expect(files['dot.c']).toMatch(/#ifdef BIG\n.*long x;.*\n#else\n.*char x;.*\n#endif/);
});

test.each(['b->n = 1;', '#ifdef BIG\nb->m = 1;\n#endif'])('an accessor for %j could serve one body only', (use) => {
  const project = twoBodies((members) => `struct box { ${members} };`, use);
  expect(refusal(project, 'hide box').join()).toContain('another configuration has its own body');
});

test('a typedef that the owner repeats already may move along with the body', async () => {
  const project = boxProject('Mark *mark;', 'printf("%d", b != 0);');
  project['box.h'] = project['box.h'].replace('struct box {', 'typedef struct Mark Mark;\n\n$&');
  project['box.c'] += '\ntypedef struct Mark Mark;\nstruct Mark { int n; };\n';
  expect((await refactored(project, 'move box', { flags: ['-std=c11'] })).files['box.h']).not.toContain('Mark');
});

test('a new private header does not hide a namesake in another folder', () => {
  const before = boxProject('int n;', '');
  const { changed } = applied({ ...before, 'include/box_private.h': 'extern int box_debug;\n' }, 'private-header box');
  expect(changed).toContain('box_impl.h');
});
