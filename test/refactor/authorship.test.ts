import { expect, test } from 'vitest';
import { applied, boxProject, c, refactored, type Files } from './harness';

const moduleOf = (header: string, client: string): Files => ({
  'm.h': `${header}\n`,
  'm.c': '#include <stdlib.h>\n#include "m.h"\nvoid *m_room(void) { return malloc(1); }\n',
  'use.c': `#include "m.h"\n${client}\n`,
});

test.each([
  ['typedef struct { int maxSize; } HashSet;\nvoid set_clear(HashSet *s);', 'HashSet', 'int set_get_max_size'],
  [
    'typedef struct { int maxSize; } Ring;\nvoid initRing(Ring *r);\nvoid printRing(Ring *r);',
    'Ring',
    'getRingMaxSize',
  ],
  ['typedef struct { int maxSize; } Ring;\nvoid startAll(void);', 'Ring', 'ringGetMaxSize'],
  [
    'typedef struct { int maxSize; } Pair;\nvoid _aux_put(int at, Pair *p);\nvoid clear_all(void);\nvoid show_all(void);',
    'Pair',
    ' pair_get_max_size',
  ],
  ['struct ring { int maxSize; };\nvoid ring_clear(struct ring *r);', 'struct ring', 'ring_get_max_size'],
  [
    'typedef struct Map Map;\ntypedef struct { int maxSize; } MapCursor;\nMap *map_new(void);\nvoid map_first(Map *m, MapCursor *c);',
    'MapCursor',
    'map_cursor_new',
  ],
])('in %j, %s gets %s', (header, type, name) => {
  const { files } = applied(
    moduleOf(header, `int f(void) { ${type} v = {0}; return v.maxSize; }`),
    `hide ${type.replace('struct ', '')}`,
  );
  expect(files['m.h']).toContain(`${name}(`);
});

const TAPE = {
  'tape.h': c`
    #pragma once
    #include <stddef.h>

    typedef struct { char *cells; size_t length; } tape_t;

    /**
     * @brief Prepares a tape.
     * @param tape The tape.
     */
    void tape_init(tape_t *tape, size_t length);

    /**
     * @brief Counts the cells.
     * @param tape The tape.
     * @return How many.
     */
    size_t tape_count(tape_t *tape, int extra);

    /**
     * @brief Releases the cells.
     * @param tape The tape.
     */
    void tape_deinit(tape_t *tape);`,
  'tape.c': c`
    #include <stdio.h>
    #include <stdlib.h>
    #include "tape.h"

    void tape_init(tape_t *tape, size_t length) {
      printf("init %zu\n", length);
      tape->cells = calloc(tape->length = length, 1);
    }

    size_t tape_count(tape_t *tape, int extra) { return tape->length + (size_t)extra; }

    void tape_deinit(tape_t *tape) {
      puts("deinit");
      free(tape->cells);
    }`,
  'main.c': c`
    #include <stdio.h>
    #include <stdlib.h>
    #include "tape.h"

    static int run(int rounds) {
      tape_t tape;
      size_t count;
      if (rounds < 0) {
        return 1;
      }
      tape_init(&tape, 3);
      count = tape_count(&tape, rounds);
      if (count > 4) {
        tape_deinit(&tape);
        return 2;
      }
      tape_deinit(&tape);
      printf("%zu\n", count);
      return 0;
    }

    int main(void) {
      tape_t *heap = malloc(sizeof *heap);
      if (!heap) {
        return 1;
      }
      tape_init(heap, 5);
      printf("%d\n", run(-1) + run(0) + run(2));
      tape_deinit(heap);
      free(heap);
      return 0;
    }`,
};

test("the constructor and destructor take over the module's init and deinit, and stand beside them", async () => {
  const { files } = await refactored(TAPE, 'hide tape_t');
  expect(files['main.c']).not.toMatch(/init\(|alloc|free\(/);
  expect(files['main.c']).toContain('  tape = tape_create(3);\n  if (tape == NULL) {\n    abort();\n  }\n');
  expect(files['tape.h']).toContain(c`
    void tape_init(tape_t *tape, size_t length);

    /**
     * @brief Allocates a tape and sets it up with tape_init().
     * @param length As for tape_init().
     * @return The new tape, or NULL on failure.
     */
    tape_t *tape_create(size_t length);`);
  expect(files['tape.c'].match(/(?<=^\w.*)tape_\w+(?=\()/gm)).toEqual([
    'tape_init',
    'tape_create',
    'tape_count',
    'tape_deinit',
    'tape_destroy',
  ]);
});

test('an init that can fail is checked by the constructor, and left to clients that ignore that', async () => {
  const failing = {
    ...TAPE,
    'tape.h': TAPE['tape.h'].replace('void tape_init', 'int tape_init'),
    'tape.c': TAPE['tape.c'].replace(
      /void (tape_init.*\n)([^}]*)/,
      'int $1  if (length > 9)\n    return -1;\n$2  return 0;\n',
    ),
  };
  const { files } = await refactored(failing, 'lifecycle tape_t');
  expect(files['tape.c']).toContain('if (tape_init(tape, length) != 0) {\n    free(tape);\n    return NULL;');
  expect(files['main.c']).toContain('tape_init(tape, 3);');
  const checking = failing['main.c'].replace(
    'tape_init(&tape, 3);',
    'if (tape_init(&tape, 3 + rounds * 4) < 0)\n    return 7;',
  );
  expect((await refactored({ ...failing, 'main.c': checking }, 'hide tape_t')).files['main.c']).toContain(
    '  tape = tape_create(3 + rounds * 4);\n  if (tape == NULL)\n    return 7;',
  );
});

test.each([
  ['.clang-format', 'BasedOnStyle: LLVM\nIndentWidth: 3\nColumnLimit: 50\n', '\n   return'],
  [
    '.editorconfig',
    'root = true\n[*]\nindent_size = 2\n[*.{c,h}]\nindent_style = tab\nmax_line_length = 50\n[*.py]\nindent_style = space\n',
    '\n\treturn',
  ],
])('%s decides indentation and line length', async (name, text, indented) => {
  const project = boxProject(
    'unsigned long long total_so_far;',
    'b->total_so_far += b->total_so_far + 2;\nprintf("%llu", b->total_so_far);',
  );
  const { files, changed } = await refactored({ ...project, [name]: text }, 'hide box');
  expect(files['box.c']).toContain(`${indented} box->total_so_far;`);
  expect(changed.flatMap((one) => files[one].split('\n')).filter((line) => line.length > 50)).toEqual([]);
});

test('the source gets no include that its header keeps', () => {
  const project = boxProject('uint32_t n;', 'b->n = 1;');
  const { files } = applied(
    { ...project, 'box.h': project['box.h'].replace('struct box {', '#include <stdint.h>\n\n$&') },
    'hide box',
  );
  expect(files['box.c']).not.toContain('stdint');
});

test('reorder keeps members under their headings', async () => {
  const members =
    '/* State */\nchar open;\nlong since;\nchar dirty;\n\n/* Size */\nint width;\nlong area; /* cached */\nint height;';
  const { files, notes } = await refactored(
    boxProject(members, 'struct box s = { 1, 2, 3, 4, 5, 6 };\nprintf("%d %ld %d", s.dirty, s.area, s.height);'),
    'reorder box',
  );
  const groups = /\{\n([^}]*)\}/
    .exec(files['box.h'])![1]
    .split('\n\n')
    .map((group) => group.match(/\w+(?=;| \*\/\n)/g)!);
  expect(groups.map(([heading, ...names]) => `${heading}: ${names.sort().join(' ')}`).sort()).toEqual([
    'Size: area cached height width',
    'State: dirty open since',
  ]);
  expect(notes).toContain('from 40 to 32');
});

test("an accessor's comment keeps what the member's said, and its star stands as in the module's results", () => {
  const header = c`
    struct tape {
      char *head; /**< Next cell to read. Never null. */
    };
    /** Rewinds a tape. */
    char *tape_rewind(struct tape * tape, char * to, char * from);`;
  const { files } = applied(moduleOf(header, 'char *f(struct tape *t) { return t->head; }'), 'hide tape');
  expect(files['m.h']).toContain(
    "/** Returns the tape's head: next cell to read. */\nchar *tape_get_head(const struct tape * tape);",
  );
});

test('a line of a macro that grows too long is broken, with its backslash in the column', async () => {
  const top = c`
    #define SHOW(b)                                 \
        do {                                        \
            printf("%d %d", b->width, b->height);   \
        } while (0)`;
  const project = boxProject('int width, height;', 'SHOW(b);', { top });
  const { files } = await refactored({ ...project, '.clang-format': 'ColumnLimit: 50\n' }, 'hide box');
  const continued = files['main.c'].split('\n').filter((line) => line.endsWith('\\'));
  expect(continued.map((line) => line.length)).toEqual([49, 49, 49, 49]);
});

test('a standard header is included even where another happens to bring in its names', () => {
  const project = boxProject('int n;', 'b->n = 1;');
  project['box.c'] = project['box.c'].replace('<stdlib.h>', '<stdlib.h>\n#include <malloc.h>');
  expect(applied(project, 'storage box').files['box.c']).toContain('#include <stddef.h>');
});

test('reorder leaves blank lines between the members that they parted', () => {
  const header = 'struct job {\n  int state;\n\n  long from;\n  long to;\n\n  char *name;\n  int kind;\n};';
  expect(applied(moduleOf(header, ''), 'reorder job').files['m.h']).toBe(
    'struct job {\n  long from;\n  long to;\n\n  char *name;\n  int state;\n  int kind;\n};\n',
  );
});

test('documentation stays in the header, a macro gives C linkage, and no new name is reserved', () => {
  const header = c`
    #ifdef __cplusplus
    #define BEGIN extern "C" {
    #define END }
    #else
    #define BEGIN
    #define END
    #endif
    BEGIN
    /** A key on the panel. */
    typedef struct _Key { int _code; } Key;
    void key_press(Key *key);
    END`;
  const project = moduleOf(header, 'void f(Key *k) { k->_code = 1; }');
  const hidden = applied(project, 'hide Key').files['m.h'];
  expect(hidden).toContain('/** A key on the panel. */\ntypedef struct _Key Key;');
  expect(hidden).toContain('void key_set_code(Key *key, int code);\n');
  expect(hidden.match(/extern "C"/g)).toHaveLength(1);
  expect(applied(project, 'storage Key').files['m.c']).toContain('struct KeyImpl {');
});

test('a body leaves the indentation of its header behind, and new prototypes take it', () => {
  const project = moduleOf(
    '  struct tab {\n    int n;\n  };\n\n  void _tab_link(struct tab *t);',
    'int f(struct tab *t) { return t->n; }',
  );
  const { files } = applied(project, 'hide tab');
  expect(files['m.h']).toContain('\n  int tab_get_n(const struct tab *t);');
  expect(files['m.c']).toContain('\nstruct tab {\n  int n;\n};');
  expect(files['m.c']).toContain('{\n  return t->n;\n}');
});

test('NULL needs no header beside <stdio.h>', () => {
  const header = 'struct tab { int n; };\nint tab_init(struct tab *t);';
  const project = moduleOf(
    header,
    '#include <stdio.h>\nint f(void) {\n  struct tab t;\n  if (tab_init(&t) != 0)\n    return 1;\n  return t.n;\n}',
  );
  project['m.c'] += 'int tab_init(struct tab *t) { t->n = 0; if (t->n) return -1; return 0; }\n';
  const client = applied(project, 'hide tab').files['use.c'];
  expect(client).toContain('== NULL');
  expect(client).not.toContain('stddef');
});

test('code that the owner keeps in headers of its own is no client, and the body stands before it', async () => {
  const project = boxProject('int n;', 'b->n = 2;\nprintf("%d", box_double(b));', {
    header: 'int box_double(struct box *b);',
  });
  project['box.c'] = project['box.c'].replace('<stdlib.h>\n', '$&\n#include "impl/sums.h"\n');
  project['impl/sums.h'] = 'int box_double(struct box *b) { struct box twin = *b; return b->n + twin.n; }\n';
  expect((await refactored(project, 'hide box')).changed).toEqual(['box.c', 'box.h', 'main.c']);
});

test("a module of the same library that adds functions to the header's shares the body", async () => {
  const project = boxProject('int n;', 'box_fill(b);\nprintf("%d", b->n);', { header: '#include "fill.h"' });
  const { 'box.h': header, 'box.c': source, 'main.c': main } = project;
  const library = {
    'include/box.h': header,
    'include/fill.h': 'struct box;\nvoid box_fill(struct box *b);\n',
    'src/box.c': source,
    'src/fill.c': '#include "box.h"\nvoid box_fill(struct box *b) { b->n += 3; }\n',
    'app/main.c': main,
  };
  const { files } = await refactored(library, 'hide box', { flags: ['-Iinclude'] });
  expect(files['src/fill.c']).toMatch(/#include "box_private.h"[^]*b->n \+= 3/);
  expect(files['include/box.h']).not.toContain('box_set_n');
});

test('a prefix that the whole library shares does not stand for the type', () => {
  const project = {
    'clock.h':
      'struct lib_clock { int ticks; };\nstruct lib_clock *lib_now(void);\nvoid lib_wait(struct lib_clock *c);\n',
    'clock.c': '#include "clock.h"\nvoid lib_wait(struct lib_clock *c) { c->ticks++; }\n',
    'pin.h': 'struct lib_pin;\nvoid lib_toggle(struct lib_pin *p);\n',
    'main.c': '#include "clock.h"\n#include "pin.h"\nint main(void) { return lib_now()->ticks; }\n',
  };
  expect(applied(project, 'hide lib_clock').files['main.c']).toContain('lib_clock_get_ticks(lib_now())');
});

test('`print_init` sets up a printer', () => {
  const project = {
    'doc.h': 'struct doc_printer { int n; };\nvoid doc_print_init(struct doc_printer *p, int n);\n',
    'doc.c': '#include "doc.h"\nvoid doc_print_init(struct doc_printer *p, int n) { p->n = n; }\n',
    'main.c':
      '#include "doc.h"\nint main(void) {\n  struct doc_printer p;\n  doc_print_init(&p, 0);\n  return p.n;\n}\n',
  };
  expect(applied(project, 'hide doc_printer', { heap: true }).files['main.c']).toMatch(/\*p = doc_\w+\(0\);/);
});

test("an accessor's comment quotes a member's comment of several lines without its marks", () => {
  const project = boxProject('/*!\n* \\brief Fill level\n*/\nint n;', 'printf("%d", b->n);');
  project['box.h'] = project['box.h'].replace(/^(struct box \*box_new|void box_free)/gm, '/** Does it. */\n$&');
  expect(applied(project, 'hide box').files['box.h']).toContain(': fill level. */');
});

test('the address of a member in parentheses is the call alone', async () => {
  const project = boxProject('int n;', 'int *p = &(b->n);\n*p = 3;\nprintf("%d", *p);');
  expect((await refactored(project, 'hide box')).files['main.c']).toContain('int *p = box_n_ptr(b);');
});

test('arguments that are lined up under a bracket move with it', () => {
  const statements = c`
    b->total = printf("%d %d",
                      abs(b->total -
                          1),
                      2);`;
  const { files } = applied(boxProject('int total;', statements), 'hide box');
  const lines = files['main.c'].split('\n');
  const lineWith = (text: string) => lines.find((line) => line.includes(text))!;
  expect(lineWith('abs(box_get_total(b) -').indexOf('abs')).toBe(lineWith('%d %d').indexOf('"'));
  expect(lineWith(' 1),').indexOf('1')).toBe(lineWith('abs(box_get_total(b) -').indexOf('box'));
});

test.each([
  ['int box_size;\nint other;', 'box_size', 'box_get_size'],
  ['int box_size;\nint size;', 'box_size', 'box_get_box_size'],
  ['int b_size;\nint b_count;', 'b_size', 'box_get_size'],
])('an accessor for %j does not say the type twice', (members, member, name) => {
  const { files } = applied(boxProject(members, `printf("%d", b->${member});`), 'hide box');
  expect(files['main.c']).toContain(`${name}(b)`);
});

test('a note says when callers can no longer make what a function takes', () => {
  const project = {
    'io.h': 'struct hooks { int (*read)(void); };\nint io_run(const struct hooks *hooks);\n',
    'io.c': '#include "io.h"\nint io_run(const struct hooks *hooks) { return hooks->read(); }\n',
  };
  expect(applied(project, 'move hooks').notes).toContain('can no longer make a `struct hooks` for `io_run`');
  expect(applied(boxProject('int n;', ''), 'move box').notes).not.toContain('no longer');
});
