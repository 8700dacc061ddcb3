import { expect, test } from 'vitest';
import { applied, boxProject, c, outputsOf, refactored, refusal, type Files } from './harness';

const hidden = (client: string): Files => ({
  'valve.h': '#pragma once\ntypedef struct valve Valve;\nint valve_flow(const Valve *v);\n',
  'valve.c': c`
    #include <stdint.h>
    #include "valve.h"
    #define PORTS 2
    struct valve { int open; uint8_t ports[PORTS]; struct valve *next; };
    int valve_flow(const Valve *v) { return v->open + v->ports[1]; }`,
  'main.c': `#include <stdio.h>\n#include <stdlib.h>\n#include "valve.h"\n${client}\n`,
});
const ON_STACK =
  'int main(void)\n{\n    Valve v;\n    v.open = 4;\n    v.ports[1] = 1;\n    printf("%d", valve_flow(&v));\n    return 0;\n}';
const BY_VALUE =
  'static Valve make(void) { Valve v; v.open = 4; v.ports[1] = 1; return v; }\nint main(void) { Valve v = make(); printf("%d", valve_flow(&v)); }';

test.each([
  ['hide', ON_STACK],
  ['lifecycle', ON_STACK],
  ['storage', BY_VALUE],
  ['expose', BY_VALUE],
  ['lifecycle', 'int main(void) { Valve *v = malloc(sizeof v); v->open = 5; printf("%d", valve_flow(v)); free(v); }'],
])('%s makes a client of a hidden body build and run', async (action, client) => {
  const { files } = applied(hidden(client), `${action} valve`);
  expect(await outputsOf(files)).toEqual(['5', '5']);
  expect(files['valve.h'].includes('ports[')).toBe(action === 'expose');
});

test('a constructor is refused where it would leave errors, and hide names what works', () => {
  expect(refusal(hidden(BY_VALUE), 'lifecycle valve').join()).toContain('main.c:4: this code returns by value');
  expect(refusal(hidden(BY_VALUE), 'hide valve')[0]).toContain('`storage` would work');
  expect(applied(hidden('int main(void) { return 0; }'), 'hide valve')).toMatchObject({
    changed: [],
    notes: expect.stringContaining('hidden already'),
  });
});

test.each(['hide', 'storage'])('%s serves a body in a header that only the owner includes', async (action) => {
  const project = hidden(ON_STACK);
  const [, types, functions] = /([^]*\};\n)([^]*)/.exec(project['valve.c'])!;
  const { files } = applied(
    { ...project, 'guts.h': types, 'valve.c': `#include "guts.h"\n${functions}` },
    `${action} valve`,
  );
  expect(await outputsOf(files)).toEqual(['5', '5']);
  expect(files['main.c']).not.toContain('guts.h');
});

test('an owner that forgot its header gets the include too', async () => {
  const project = hidden(
    'int main(void) { Valve *v = malloc(sizeof(Valve)); v->open = 5; printf("%d", valve_flow(v)); free(v); }',
  );
  project['valve.c'] = project['valve.c']
    .replace('#include "valve.h"\n', '')
    .replace('const Valve', 'const struct valve');
  expect(await outputsOf(applied(project, 'lifecycle valve').files)).toEqual(['5', '5']);
});

test('a published struct is hidden only for a user who accepts the break', () => {
  const project = { ...boxProject('int n;', ''), 'opaq.json': '{ "publicHeaders": ["box.h"] }' };
  expect(refusal(project, 'hide box').join()).toContain('publicHeaders');
  expect(applied(project, 'hide box', { breaksAbi: true }).changed).toContain('box.h');
});

const PROGRAM = c`
  #include <stdbool.h>
  #include <stdio.h>
  #include <stdlib.h>

  #define CAPACITY 4
  typedef int Item;

  typedef struct {
      Item *items;
      size_t count;
  } Queue;

  static int reports;
  static bool is_full(const Queue *q);

  static void *room(size_t n) { return calloc(n, sizeof(Item)); }

  /* Gives it its memory. */
  static void queue_init(Queue *q)
  {
      q->items = room(CAPACITY);
      q->count = 0;
  }

  static void queue_add(Queue *q, Item item)
  {
      if (!is_full(q))
          q->items[q->count++] = item;
  }

  static bool is_full(const Queue *q) { return q->count == CAPACITY; }
  static void queue_report(Queue *q) { printf("%d %zu\n", ++reports, q->count); }
  static void queue_deinit(Queue *q) { free(q->items); }

  int main(void)
  {
      Queue q;
      queue_init(&q);
      queue_add(&q, 3);
      queue_report(&q);
      printf("%d %d\n", q.items[0], reports);
      queue_deinit(&q);
      return 0;
  }`;

test('hide makes a module of a struct that lives beside main', async () => {
  const makefile = 'app: main.c\n\t$(CC) -o app main.c\n';
  const { files, notes } = await refactored({ 'main.c': PROGRAM, Makefile: makefile }, 'hide Queue', {
    flags: ['-std=c99'],
  });
  expect(files['queue.h']).toContain('/* Gives it its memory. */\nvoid queue_init(Queue *q);');
  expect(files['queue.h']).not.toMatch(/count;|is_full|CAPACITY|stdio|stdbool/);
  expect(files['queue.c']).toMatch(/static void \*room[^]*static bool is_full/);
  expect(files['main.c']).toMatch(/Queue \*q = queue_create\(\);[^]*queue_destroy\(q\);/);
  expect(files.Makefile).toBe('app: main.c queue.c\n\t$(CC) -o app main.c queue.c\n');
  expect(notes).toContain('stays there: `queue_report`');
});

const CONTAINERS = c`
  #include <stddef.h>
  #define outer_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
  #define checked_outer_of(p, type, member) \
      ({ const __typeof__(((type *)0)->member) *at = (p); (type *)((char *)at - offsetof(type, member)); })
  #define to_box(p) outer_of(p, struct box, link)
  #define GROW(p, type, n) ((type *)resize(p, sizeof(type) * (n)))
  #define SHRINK(p, type) GROW(p, type, 1)
  struct other { int k; long link; };
  static void *resize(void *p, size_t size) { printf("%zu ", size); return p; }`;

test.each(['hide', 'storage'])(
  '%s handles `container_of` and `sizeof` in macros that other types share',
  async (action) => {
    const statements = c`
    struct other o = { 1, 2 };
    long *link = &b->link;
    b->n = 6;
    printf("%d %d ", outer_of(link, struct box, link)->n, checked_outer_of(link, struct box, link)->n);
    printf("%d %d ", to_box(link)->n, outer_of(&o.link, struct other, link)->k);
    printf("%d ", ((struct box *)((char *)link - offsetof(struct box, link)))->n);
    printf("%d %d", SHRINK(b, struct box)->n, GROW(&o, struct other, 2)->k);`;
    const { files } = await refactored(
      boxProject('int n;\nchar name[20];\nlong link;', statements, { top: CONTAINERS }),
      `${action} box`,
    );
    expect(files['main.c']).toContain('#define to_box(p) box_from_link(p)');
  },
);

const FIRMWARE = {
  'led.h': c`
    #pragma once
    #ifndef LED_STEPS
    #define LED_STEPS 2
    #endif
    struct led {
        char on;
        short steps[LED_STEPS];
    #ifdef LED_TIMED
        double since;
    #endif
        int pin;
    };
    int led_toggle(struct led *led);`,
  'led.c':
    '#include "led.h"\n\nint led_toggle(struct led *led)\n{\n    led->on = !led->on;\n    return led->on + led->pin + led->steps[1];\n}\n',
  'main.c':
    '#include <stdio.h>\n#include "led.h"\nint main(void)\n{\n    struct led red = { .steps = { 1, 2 }, .pin = 13 };\n    printf("%d", led_toggle(&red));\n    return 0;\n}\n',
};

test('a project that never allocates gets storage, with room for each configuration, unless it asks for the heap', async () => {
  const { files, notes } = await refactored(FIRMWARE, 'hide led', {
    configurations: [['-DLED_STEPS=37', '-DLED_TIMED']],
  });
  expect(files['led.c']).toContain('    struct led_impl *impl = LED_IMPL(led);\n\n    impl->on = !impl->on;');
  expect(Object.values(files).join()).not.toContain('alloc');
  expect(notes).toContain('never allocates');
  expect(applied(FIRMWARE, 'hide led', { heap: true }).files['led.c']).toContain('calloc');
});

test('a variable in a loop stays on the stack', () => {
  const { files, notes } = applied(
    boxProject('int n;', 'for (int i = 0; i < 9; i++) { struct box s = { i }; b->n += s.n; }'),
    'hide box',
  );
  expect(files['main.c']).toContain('struct box s = {0}; box_set_n(&s, i);');
  expect(notes).toMatch(/each turn of the loop at main\.c:9/);
});

test('C++ that holds one by value stands in the way of a pointer, and only its accesses in the way of storage', () => {
  const withCpp = (code: string) => ({
    ...boxProject('int n;', ''),
    'use.cpp': `#include "box.h"\nvoid use() { box local; ${code} }\n`,
  });
  expect(refusal(withCpp(''), 'hide box')[0]).toContain('`storage` would work');
  expect(refusal(withCpp('local.n = 1;'), 'hide box').join()).not.toContain('storage');
});

test.each(['hide', 'storage'])('%s parts a struct from the variables that it declares beside main', async (action) => {
  const program = c`
    #include <stdio.h>
    static struct tally {
        int n;
    } ${action === 'hide' ? '*none' : 'one, two'};
    static int tally_add(struct tally *t) { return t ? ++t->n : -1; }
    int main(void) { return !printf("%d", ${action === 'hide' ? 'tally_add(none)' : 'tally_add(&one) + two.n'}); }`;
  const { files } = await refactored({ 'main.c': program }, `${action} tally`);
  expect(files['main.c']).toMatch(/^static struct tally (\*none|one, two);/m);
});

const MEMBERS = 'int n;\nconst char *name;\nlong m;';
const SHOW = 'static void show(const struct box *s) { printf("%d %s %ld\\n", s->n, s->name ? s->name : "", s->m); }';

test('storage gives literals, constants and arrays their values through a function', async () => {
  const statements = c`
    const struct box fixed = { 1, "one", 2 };
    struct box both[2] = { { .m = 3 }, { 4, "four", b->m } };
    *b = (struct box){ .name = "new", .n = fixed.n };
    show(&fixed); show(both); show(both + 1); show(b);
    show(&(struct box){ .n = 7 });
    *b = NAMED("macro");
    show(b);`;
  const header = '#define NAMED(text) ((struct box){ .name = (text) })';
  const { files } = await refactored(boxProject(MEMBERS, statements, { top: SHOW, header }), 'storage box');
  expect(files['box.h']).toContain('struct box box_make(int n, const char *name, long m);');
  expect(files['main.c']).toContain('both[2] = { box_make(0, 0, 3), box_make(4, "four", box_get_m(b)) };');
});

test('storage refuses a literal whose values a call would compute in another order', () => {
  const project = boxProject(MEMBERS, '*b = (struct box){ .n = rand(), .m = rand() };');
  expect(refusal(project, 'storage box').join()).toContain('this initialiser sets members');
});

test("storage keeps the values of the owner's static variables, and of those beside main", async () => {
  const top = `${SHOW}\nstatic struct box first = { 1, "one", 2 };`;
  const project = boxProject(MEMBERS, 'show(&first); box_reset(b); show(b);', {
    top,
    header: 'void box_reset(struct box *b);\n#define BOX_UNUSED { 1, "", 2 }',
  });
  project['main.c'] = project['main.c'].replace('*b = box_new();', '*b;\n    b = box_new();');
  project['box.c'] += c`
    static const struct box usual = { 5, "five", 6 };
    void box_reset(struct box *b) { *b = usual; b->m += usual.n; }`;
  const { files, notes } = await refactored(project, 'storage box', { flags: ['-std=c89', '-pedantic', '-O2'] });
  expect(files['main.c']).toMatch(/first = \{0\};[^]*struct box \*b;\n {4}box_set_n\(&first, 1\);/);
  expect(notes).toContain('`first` now gets its values when `main` starts');
  expect(notes).toContain('`BOX_UNUSED` sets members');
  const early = { ...project, 'main.c': project['main.c'].replace('*b;', '*b;\n    int n = first.n;') };
  expect(refusal(early, 'storage box').join()).toContain('this initialiser sets members');
});

test.each([
  ['a nested array', 'struct queue { char slots[DEPTH]; };', 'struct queue queue;'],
  ['a nested branch', 'struct queue {\nchar head;\n#if DEPTH > 1\nlong tail[9];\n#endif\n};', 'struct queue queue[2];'],
  [
    'a chosen typedef',
    '#if DEPTH > 1\ntypedef long long word;\n#else\ntypedef char word;\n#endif',
    'word a; char b; word z;',
  ],
  ['a chosen macro', '#if DEPTH > 1\n#define WORD long long\n#else\n#define WORD char\n#endif', 'WORD words[3];'],
  ['a count of enumerators', 'enum {\nONE,\n#if DEPTH > 1\nMORE = 30,\n#endif\nCOUNT };', 'char flags[COUNT];'],
  [
    'branches in inner records',
    '',
    'struct {\nchar head;\n#if DEPTH > 1\nlong tail[9];\n#endif\nunion {\nchar one;\n#if DEPTH > 2\nstruct { char low; double high; } pair;\n#endif\n} data;\n} parser;',
  ],
  ['an inner struct', '', 'struct { char rows[2][DEPTH]; } grid; struct { int x; } points[DEPTH];'],
])('storage has room in each configuration for %s', async (_, types, members) => {
  const project = boxProject(`char n;\n${members}`, 'b->n = 3;\nprintf("%d", b->n);');
  project['box.h'] = project['box.h'].replace('struct box {', `#ifndef DEPTH\n#define DEPTH 1\n#endif\n${types}\n\n$&`);
  await refactored(project, 'storage box', { configurations: [['-DDEPTH=40']] });
});

test.each(['hide', 'storage'])("%s serves a macro that takes a member's name", async (action) => {
  const header = c`
    #define EACH(v, from, link) for (v = (from); v; v = v->link)
    #define JOIN(a, link, other) do { (a)->link = other; } while (0)`;
  const statements = c`
    struct box *c = box_new(), *at;
    JOIN(b, next, c); JOIN(c, prev, b);
    EACH(at, b, next) printf("%d", at == b);
    EACH(at, c, prev) printf("%d", at == b);
    box_free(c);`;
  const { files } = await refactored(boxProject('struct box *next, *prev;', statements, { header }), `${action} box`);
  expect(files['box.h']).toContain('v = box_get_##link(v))');
});

test('variables of one name in two programs do not tie their structs together', () => {
  const program = (type: string) => `#include "${type}.h"\nstruct ${type} *map;\nint main(void) { return map != 0; }\n`;
  const files = {
    'tree.h': 'struct tree { char a; long b; char c; };\n',
    'table.h': 'struct table { int n; };\n',
    'tree_test.c': program('tree'),
    'table_test.c': program('table'),
  };
  expect(applied(files, 'reorder tree').changed).toEqual(['tree.h']);
});

test('storage makes a call of a macro that computes an initialiser, unless a static variable uses it', async () => {
  const header = '#define BOX_INIT(size) { 0, (size) == 0 ? 16 : (size) }';
  const statements = 'struct box one = BOX_INIT(0), other = BOX_INIT(3);\nprintf("%d %d", one.room, other.room);';
  const { files } = await refactored(boxProject('int used, room;', statements, { header }), 'storage box');
  expect(files['box.h']).toContain('#define BOX_INIT(size) box_make(0, (size) == 0 ? 16 : (size))');
  const top = 'const struct box fixed = BOX_INIT(1);';
  expect(refusal(boxProject('int used, room;', statements, { header, top }), 'storage box').join()).toContain(
    'sets members',
  );
});

test('storage that is cleared inside another initialiser gets all its braces', async () => {
  const top = 'struct crate { int id; struct box box; } first = { 1, { 0 } }, second = { 2, { 0, 0 } };';
  await refactored(boxProject('int n, m;', 'printf("%d %d", first.box.n, second.box.m);', { top }), 'storage box');
});

test.each(['hide', 'storage'])('%s follows a member under a condition that other code tests too', async (action) => {
  const project = boxProject(
    'int n;\n#ifndef TINY\nint wide;\n#endif\n#if defined(TRACE)\nint hits;\n#endif',
    c`
      #if !defined(TINY)
      b->wide = 2;
      #endif
      #if defined(OTHER)
      b->n = 5;
      #elif TRACE + 0
      b->hits = 3;
      #endif
      #if 0
      forgotten->n = 1;
      #endif
      printf("%d", b->n);`,
    { header: '#ifndef TINY\nint box_wide(struct box *b);\n#else\nint box_tiny(struct box *b);\n#endif' },
  );
  await refactored(project, `${action} box`, { configurations: [['-DTINY'], ['-DTRACE=1']] });
});

test.each(['hide', 'storage'])(
  'after %s, a tag that only the body had named is declared before the accessors',
  async (action) => {
    const project = boxProject('struct item *item;', 'b->item = 0;\nputs("set");', {
      header: 'struct item { int n; };',
    });
    await refactored(project, `${action} box`);
  },
);

test('an unused macro goes with the record whose name it has more of', () => {
  const header = c`
    struct box_lid { int hook; };
    #define box_hook(B) ((B)->hook)
    #define box_lid_hook(L) ((L)->hook)`;
  const { files } = applied(boxProject('int hook;', '', { header }), 'hide box');
  expect(files['box.h']).toContain('#define box_hook(B) (box_get_hook(B))\n#define box_lid_hook(L) ((L)->hook)');
});

test.each(['storage', 'accessors'])("%s reads a member of a function's result", async (action) => {
  const { files } = await refactored(
    {
      'span.h': 'struct span { int low; int high; };\nstruct span span_to(int high);\nint span_top(int n);\n',
      'span.c': c`
        #include "span.h"
        struct span span_to(int high) { struct span s = {0}; s.low = 1; s.high = high; return s; }
        int span_top(int n) { return span_to(n).high; }`,
      'main.c':
        '#include <stdio.h>\n#include "span.h"\nint main(void) { return !printf("%d %d", span_to(4).low, span_top(3)); }\n',
    },
    `${action} span`,
  );
  expect(files['main.c']).toContain('span_low_of(span_to(4))');
});

test('an inline function moves with the macro that writes its attributes', async () => {
  const header = c`
    #define GCC_ONLY(x) x
    GCC_ONLY(__attribute__((nonnull)))
    static inline int box_count(const struct box *box) { return box->count; }`;
  const { files } = await refactored(boxProject('int count;', 'printf("%d", box_count(b));', { header }), 'hide box');
  expect(files['box.c']).toContain('GCC_ONLY(__attribute__((nonnull)))\nint box_count(');
});

test("a vector member's lanes are written in place", async () => {
  const statements =
    'b->lanes[1] = 2;\nb->lanes[1] += 3;\nb->lanes *= b->lanes[0] + abs(2);\nprintf("%d", b->lanes[1]);';
  const before = boxProject('int4 lanes;', statements);
  before['box.h'] = before['box.h'].replace('struct box {', 'typedef int int4 __attribute__((vector_size(16)));\n$&');
  expect((await refactored(before, 'hide box')).files['main.c']).toContain('box_get_lanes(b)[1]);');
});
