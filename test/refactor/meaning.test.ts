import { expect, test } from 'vitest';
import { boxProject, c, refactored, refusal } from './harness';

test('reads, writes, steps and assignments keep their values and their order', async () => {
  const { files } = await refactored(
    boxProject(
      'int n;\nunsigned char small;\ndouble ratio;\nchar *cursor;\nstruct box *next;',
      c`
        struct box *all[2];
        char text[] = "abcdef";
        int i = 0, kept;
        all[0] = b;
        all[1] = b->next = box_new();
        b->n = 3;
        b->n += 2 + 1;
        b->n *= 1 + 1;
        b->n++;
        --b->n;
        all[i++]->n += 2;
        b->next->n = b->n - 1;
        b->next->n <<= 1;
        kept = b->n++;
        kept += ++b->next->n;
        kept += (b->small = 250) + 1;
        b->small += 10;
        kept += b->small /= 300 - i;
        b->n *= 1.5;
        kept += b->n *= 0.5;
        b->n += bump(b);
        b->ratio = b->n;
        b->ratio /= 4;
        b->cursor = text;
        *b->cursor++ = 'x';
        b->cursor += 2;
        for (b->small = 0; b->small < 3; b->small++, i++)
            (b->n) -= i;
        while (b->small--)
            i ? b->n++ : b->n--;
        if ((b->small = 1))
            (*b).n += 100/b->small;
        b->n = /* why */
            b->n + 1;
        printf("%d %d %d %d %g %s %s %d\n", i, kept, b->n, b->next->n, b->ratio, text, b->cursor, b->small);
        box_free(b->next);`,
      { top: 'static int bump(struct box *box) { box->n += 1000; return 1; }' },
    ),
    'hide box',
  );
  expect(files['box.h']).not.toContain('{');
  for (const line of [
    'box_set_n(b, 3);',
    'box_set_n(b, box_get_n(b) * (1 + 1));',
    'box_add_n(all[i++], 2);',
    'box_set_n(box_get_next(b), box_get_n(b) - 1);',
    'kept = box_post_increment_n(b);',
    'box_set_n(b, /* why */\n',
  ])
    expect(files['main.c']).toContain(line);
});

test('every kind of member is reached', async () => {
  const project = boxProject(
    c`
      char name[NAME_SIZE];
      int grid[2][3];
      struct point at;
      struct { int low, high; } range;
      union { int whole; float real; };
      struct { char key; } slots[2];
      enum { IDLE, BUSY } state;
      unsigned mode : 3;
      unsigned wide : 20;
      int delta : 4;
      bool flag : 1;
      int (*measure)(const char *);
      const int id;
      volatile int ticks;
      _Atomic int users;
      label_t label;
      struct other *other;`,
    c`
      const struct box *view = b;
      int *whole = &b->whole;
      struct point copy = { 5, 6 };
      unsigned limit = 9;
      strcpy(b->name, "crate");
      b->name[0] = 'g';
      snprintf(b->label, sizeof b->label, "%s", view->name);
      b->grid[1][2] = 7;
      b->at = copy;
      b->at.x += view->at.y;
      b->range.low = 1;
      b->range.high = b->range.low + 1;
      b->slots[1].key = 'k';
      *whole = 11;
      b->state = BUSY;
      b->mode = 7;
      b->mode++;
      b->wide = b->mode-- + 70000;
      b->delta = -3;
      b->flag = b->wide;
      b->measure = length;
      b->ticks += 2;
      b->users++;
      b->other = NULL;
      printf("%s %s %d %d %d\n", view->name, b->label, view->grid[1][2], b->at.x, view->range.high);
      printf("%c %d %d %d %d\n", view->slots[1].key, b->whole, b->state == BUSY, b->mode - 8 < 0, b->mode < limit);
      printf("%d %d %d %d %d\n", b->wide - 80000 < 0, b->delta, b->flag, b->measure(b->name), (*view->measure)("ab"));
      printf("%d %d %d %d\n", view->id, b->ticks, b->users, total(&view->at));
      printf("%zu %zu %zu\n", sizeof b->name, sizeof(view->grid) / sizeof(view->grid[0]), sizeof b->at);`,
    {
      top: c`
        static int length(const char *text) { return (int)strlen(text); }
        static int total(const struct point *point) { return point->x + point->y; }`,
    },
  );
  const types = '#include <stdbool.h>\n#define NAME_SIZE 8\nstruct point { int x, y; };\ntypedef char label_t[9];\n\n';
  project['box.h'] = project['box.h'].replace('struct box {', `${types}struct box {`);
  const { files } = await refactored(project, 'hide box');
  for (const line of [
    'enum box_state { IDLE, BUSY };',
    'bool box_get_flag(const struct box *box);',
    'void box_set_range_low(struct box *box, int low);',
    'int (*box_get_measure(const struct box *box))(const char *);',
  ])
    expect(files['box.h']).toContain(line);
  expect(files['box.h']).toMatch(/char \(\*box_name_\w*array\(.*\)\)\[NAME_SIZE\];/);
});

test('macro arguments, client macros and the macros and inline functions of the header keep working', async () => {
  const { files } = await refactored(
    boxProject(
      'int n;\nint m;\nint items[4];\nstruct box *next;',
      c`
        struct box *each;
        b->n = 1;
        b->m = 2;
        SWAP(b->n, b->m);
        assert(b->n == 2);
        CHECK(b->m == 1);
        BOX_N(b) += MAX(b->n, b->m);
        BOX_RESET(b);
        DOUBLE(b);
        box_grow(b, 3);
        BOX_EACH(each, b)
            printf("%d %d %d %zu\n", BOX_N(each), box_sum(each), box_is_empty(each), COUNT(each->items));
        TRACE("%d", b->m);
        printf("%d\n", SAME(b)->m);`,
      {
        header: c`
          #define BOX_N(box) ((box)->n)
          #define BOX_RESET(box) do { (box)->m = 5; } while (0)
          #define BOX_EACH(each, first) for (each = (first); each; each = each->next)
          #define BOX_FIRST_ITEM(box) ((box)->items[0])

          /* Both counts. */
          static inline int box_sum(const struct box *box)
          {
              return box->n + box->m;
          }

          static inline void box_grow(struct box *box, int by) { box->n += by; }
          static inline int box_is_empty(struct box *box) { return BOX_N(box) == 0; }`,
        top: c`
          #include <assert.h>
          #define SWAP(a, b) do { int t = a; a = b; b = t; } while (0)
          #define MAX(a, b) ((a) > (b) ? (a) : (b))
          #define COUNT(a) (sizeof(a) / sizeof((a)[0]))
          #define CHECK(x) do { if (!(x)) puts("failed: " #x); } while (0)
          #define DOUBLE(p) p->m *= 2
          #define SAME(x) x
          #ifdef TRACING
          #define TRACE(...) printf(__VA_ARGS__)
          #else
          #define TRACE(...)
          #endif`,
      },
    ),
    'hide box',
    { configurations: [['-DTRACING']] },
  );
  expect(files['box.h']).not.toContain('->');
  expect(files['box.h']).toContain('/* Both counts. */\nint box_sum(const struct box *box);');
  expect(files['box.h']).toContain('#define BOX_FIRST_ITEM(box) (box_get_items(box)[0])');
  expect(files['main.c']).toContain('assert(box_get_n(b) == 2);');
});

test('branches that the build skips are rewritten too, and accessors share the conditions of their members', async () => {
  const { files } = await refactored(
    boxProject(
      'int n;\n#ifdef STATS\nlong hits;\n#endif',
      c`
        b->n = 1;
        #if defined(STATS)
        b->hits += 4;
        printf("%ld\n", b->hits);
        #elif LEVEL > 1
        b->n = 2;
        #else
        b->n++;
        #endif
        #ifdef _WIN32
        { OTHER_SYSTEM_INFO info; info.n = 1; }
        #endif
        printf("%d\n", b->n);`,
    ),
    'hide box',
    { configurations: [['-DSTATS'], ['-DLEVEL=2']] },
  );
  expect(files['box.h']).toMatch(
    /#ifdef STATS\nlong box_get_hits\(const struct box \*box\);\nvoid box_set_hits.*\n#endif/,
  );
  expect(files['main.c']).toContain('info.n = 1;');
});

test.each([
  [
    'a skipped use of uncertain type',
    '#ifdef X\nfind_elsewhere()->n = 1;\n#endif',
    '',
    /^main.c:10: `n` here may need the body/,
  ],
  ['a skipped copy', '#ifdef X\nstruct box all[2];\n#endif', '', /^main.c:10: this code has an array of/],
  ['an array of them', 'b[1].n = 2;', '', /^main.c:9: this code indexes or steps a pointer/],
  [
    'offsetof',
    'printf("%zu", offsetof(struct box, n));',
    '#include <stddef.h>',
    /^main.c:9: this code takes an offset/,
  ],
  ['embedding', '', 'struct outer { struct box inner; };', /^main.c:5: this code has a member that is a/],
  ['a size in a constant', 'char bytes[sizeof *b];', '', /^main.c:9: this code takes the size/],
  ['writing its bytes', 'fwrite(b, sizeof *b, 1, stdout);', '', /^main.c:9: the layout of `struct box` is a contract/],
  [
    'a macro that prints the code',
    'SHOW(b->n);',
    '#define SHOW(x) printf("%s = %d", #x, x)',
    /^main.c:9: .* a macro prints its text/,
  ],
  [
    'a macro for two types',
    'struct bag g; N(b) = N(&g);',
    'struct bag { int n; };\n#define N(p) (p)->n',
    /also used on another type/,
  ],
  [
    'a member that a macro pastes together',
    'GET(b, n, ) = 1;',
    '#define GET(p, m, suffix) (p)->m##suffix',
    /^main.c:9: .* a macro puts it together/,
  ],
  [
    'an address in a constant',
    '',
    'extern struct box one; int *first = &one.n;',
    /^main.c:5: `n` is used in a constant/,
  ],
])('hide refuses %s, and names the place', (_, statements, top, expected) => {
  expect(refusal(boxProject('int n;', statements, { top }), 'hide box')).toContainEqual(
    expect.stringMatching(expected),
  );
});

test('hide refuses for C++ that needs the body, but not for C++ that holds a pointer', () => {
  const project = boxProject('int n;', 'b->n = 1;');
  const viewer = (code: string) => ({ ...project, 'viewer.cpp': `#include "box.h"\n\n${code}\n` });
  expect(refusal(viewer('int f(box *b) { return b->n; }'), 'hide box')).toEqual([
    'viewer.cpp:3: this C++ code needs the body of `struct box`',
  ]);
  expect(() =>
    refusal(viewer('struct bag { int n; }; int f(box *box, bag g) { box_free(box); return g.n; }'), 'hide box'),
  ).toThrow('went through');
});

test.each([
  ['packed', 'struct __attribute__((packed)) box {', 'it is packed'],
  ['registers', 'struct box { volatile int a, b;', 'its members are volatile'],
])('a %s layout is a contract', (_, head, why) => {
  const project = boxProject('int n;', '');
  project['box.h'] = project['box.h'].replace('struct box {', head);
  for (const action of ['hide', 'move', 'reorder']) expect(refusal(project, `${action} box`).join()).toContain(why);
});
