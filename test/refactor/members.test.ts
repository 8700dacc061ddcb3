import { describe, expect, test } from 'vitest';
import { applied, boxProject, c, outputsOf, refactored, refusal, type Files } from './harness';

async function sizeOf(files: Files, header: string, type: string) {
  const probe = `#include <stdio.h>\n#include "${header}"\nint main(void) { printf("%zu", sizeof(${type})); }\n`;
  return Number((await outputsOf({ [header]: files[header], 'probe.c': probe }))[0]);
}

const entry = (initialisers: string) => ({
  'entry.h': c`
    struct entry {
        /* What it is. */
        char kind;
        double value; /* in metres */
        char flags, *name;
        short rank;
    };

    #define ENTRY_INIT(v) { 'm', v, 1, "macro", 2 }

    struct pair { int id; struct entry entry; };`,
  'main.c': c`
    #include <stdio.h>
    #include "entry.h"

    static void show(const struct entry *e)
    {
        printf("%d %g %d %s %d\n", e->kind, e->value, e->flags, e->name ? e->name : "-", e->rank);
    }

    int main(void)
    {
        struct entry zero = {0}, made = ENTRY_INIT(2.5), again = ENTRY_INIT(1 + 2);
        struct entry all[] = { { 'a', 1.0, 2, "one", 3 }, { 'b', 4.0, 5, "two", 6 } };
        struct pair pair = { 7, { 'p', 8.0, 9, "pair", 10 } };
        struct entry noted = {
            'n', /* kind */
            0.5, /* value */
            1,
            "noted",
            4 /* rank */
        };
        struct entry partial = { 'q', 3.0 };
        ${initialisers}
    #ifdef VERBOSE
        show(&all[0]);
    #endif
        show(&again); show(&zero); show(&made); show(&all[1]); show(&pair.entry); show(&noted); show(&partial);
        return 0;
    }`,
});

const LENIENT = ['-Wno-missing-field-initializers', '-Wno-missing-braces'];

test('reorder shrinks the struct, keeps comments with their members, and rewrites every positional initialiser', async () => {
  const more = `struct pair flat = { 1, 'f', 2.0, 3, "flat", 4 }; show(&flat.entry); show(&(struct entry){ .value = 1, 2, "on" });`;
  const { files, notes } = await refactored(entry(more), 'reorder entry', { flags: LENIENT });
  expect([await sizeOf(entry(''), 'entry.h', 'struct entry'), await sizeOf(files, 'entry.h', 'struct entry')]).toEqual([
    40, 24,
  ]);
  expect(notes).toContain('from 40 to 24 bytes');
  expect(files['entry.h']).toContain('    /* What it is. */\n    char kind;\n');
  expect(files['entry.h']).toContain('    double value; /* in metres */\n');
  expect(files['main.c']).toContain(".kind = 'n', /* kind */");
});

test('in C89 it reorders the values instead', async () => {
  const { files } = await refactored(entry(''), 'reorder entry', { flags: [...LENIENT, '-std=c89', '-pedantic'] });
  expect(files['main.c']).toMatch(/'n',? \/\* kind \*\//);
});

function membersAfterReorder(body: string, code = '') {
  const { files } = applied(
    { 's.h': `struct base { int id; };\nstruct s {\n${body}\n};\n`, 'a.c': `#include "s.h"\n${code}\n` },
    'reorder s',
  );
  return files['s.h'].split('\n').slice(2, -2).join(' ');
}

test('a base stays first, a flexible array last, and sections and conditionals whole', () => {
  expect(membersAfterReorder('struct base base;\nlong a;\nint b;\nlong rest[];')).toBe(
    'struct base base; int b; long a; long rest[];',
  );
  const [open, closed] = membersAfterReorder(
    'char a;\nlong b;\nchar c;\n/*< private >*/\nchar d;\nlong e;\nchar f;',
  ).split('/*< private >*/');
  expect(
    [open, closed].map((part) =>
      part
        .match(/\b\w(?=;)/g)!
        .sort()
        .join(''),
    ),
  ).toEqual(['abc', 'def']);
  expect(membersAfterReorder('char a;\n#ifndef SMALL\nlong b;\nlong c;\n#endif\nchar d;')).toContain(
    '#ifndef SMALL long b; long c; #endif',
  );
});

test("Doxygen's group brackets stay where they are", () => {
  expect(
    membersAfterReorder('/** @{ */\n/* a */\nchar a;\nlong b;\nlong c;\n/** @} */\nchar d;\nlong e;\nchar f;'),
  ).toMatch(/^\/\*\* @\{ \*\/ long b;.*\/\* a \*\/ char a;/);
});

test('members that a cast or a comparison relies on stay in front', () => {
  const sort =
    '#include <stdlib.h>\nint by_key(const void *, const void *); void f(struct s *s) { qsort(s, 2, sizeof *s, by_key); }';
  expect(membersAfterReorder('int key;\nlong a;\nshort b;\nshort c;', sort)).toMatch(/^int key;/);
  const code = 'struct head { char kind; }; int f(struct s *s) { return ((struct head *)s)->kind; }';
  expect(membersAfterReorder('char kind;\nlong a;\nchar b;', code)).toBe('char kind; char b; long a;');
});

test.each([
  ['offsetof', '#include <stddef.h>\nint at = offsetof(struct s, b);'],
  ['a checksum', 'int crc(const void *, unsigned long); int f(struct s *s) { return crc(s, sizeof *s); }'],
  ['a walk over its bytes', 'int f(struct s *s) { return ((unsigned char *)s)[8]; }'],
  [
    'a file of what holds it',
    '#include <stdio.h>\nstruct o { struct s s; }; void f(struct o *o) { fwrite(o, sizeof *o, 1, stdout); }',
  ],
])('reorder refuses %s', (_, code) => {
  const project = { 's.h': 'struct s { char a; long b; char c; };\n', 'a.c': `#include "s.h"\n${code}\n` };
  expect(refusal(project, 'reorder s').join()).toMatch(/^a\.c:\d: the layout of .* is a contract/);
});

test.each([
  ['-std=c89', 'typedef char box_n_offset_check[offsetof(struct box, n) == 8 ? 1 : -1];'],
  ['-std=c11', '_Static_assert(offsetof(struct box, n) == 8, "struct box: n has moved");'],
])('pin under %s holds until the layout changes', async (standard, assertion) => {
  const flags = [standard, '-pedantic'];
  const { files } = await refactored(boxProject('char c;\nlong n;\nunsigned bit : 1;', 'puts("built");'), 'pin box', {
    flags,
  });
  expect(files['box.h']).toContain(assertion);
  expect(applied(files, 'pin box', { flags }).changed).toEqual([]);
  await expect(outputsOf({ ...files, 'box.h': files['box.h'].replace('char c;', '') }, flags)).rejects.toThrow(
    /negative|static assertion/,
  );
});

test('pin speaks only of the configuration that it has seen', async () => {
  const project = boxProject('#ifdef WIDE\nlong extra;\n#endif\nint n;', 'puts("built");');
  const { files } = await refactored(project, 'pin box', { flags: ['-std=c11'], configurations: [['-DWIDE']] });
  expect(files['box.h']).toContain('#ifdef WIDE\n#else\n_Static_assert(sizeof(struct box) == 4');
});

const timer = {
  'timer.h': c`
    typedef struct timer {
        int period;

        /*< private >*/
        long elapsed; /* since the start */
        char log[4];
    } timer;

    timer *timer_new(int period);
    void timer_reset(timer *t);
    static inline int timer_is_due(const timer *t) { return t->elapsed >= t->period; }
    void timer_tick(timer *t);`,
  'timer.c': c`
    #include "timer.h"

    #include <stdlib.h>
    #include <string.h>

    timer *timer_new(int period)
    {
        timer *t = malloc(sizeof *t);
        timer_reset(t);
        t->period = period;
        return t;
    }

    void timer_reset(timer *t)
    {
        memset(t, 0, sizeof(timer));
    }

    void timer_tick(timer *t)
    {
        t->log[t->elapsed++] = 'x';
    }`,
  'main.c': c`
    #include <stdio.h>
    #include <stdlib.h>
    #include "timer.h"

    int main(void)
    {
        timer *t = timer_new(2);
        while (!timer_is_due(t))
            timer_tick(t);
        printf("%d %ld %s\n", t->period, t->elapsed, t->log);
        free(t);
        return 0;
    }`,
};

const withLiteral = {
  ...timer,
  'timer.c': timer['timer.c'].replace('memset(t, 0, sizeof(timer))', '*t = (timer){ .period = 1, .elapsed = 0 }'),
};
const onStack = {
  ...withLiteral,
  'main.c': timer['main.c'].replace(
    'timer *t = timer_new(2);',
    'timer local = {0}, *t = timer_new(2);\n    timer_reset(&local);\n    *t = local;',
  ),
};

test('split embeds the public part in a private struct', async () => {
  const { files } = await refactored(withLiteral, 'split timer');
  expect(files['timer.h']).toContain('typedef struct timer {\n    int period;\n} timer;');
  expect(files['timer.c']).toContain(
    'struct timer_private {\n    timer base;\n    long elapsed; /* since the start */\n',
  );
  expect(files['main.c']).toContain('t->period, timer_get_elapsed(t), timer_get_log(t)');
});

test('split can put the private part behind a pointer', async () => {
  const { files } = await refactored(timer, 'split timer', { link: 'pointer' });
  expect(files['timer.h']).toContain('    /*< private >*/\n    struct timer_private *priv;\n} timer;');
  expect(files['timer.c']).toContain('t->priv->log[t->priv->elapsed++]');
});

test('split refuses callers that allocate it, and storage serves them', async () => {
  expect(refusal(onStack, 'split timer').join()).toMatch(/main\.c:7: .*`storage` allows that/);
  const { files } = await refactored(onStack, 'storage timer', { flags: ['-O2'] });
  expect(files['timer.h']).not.toMatch(/long elapsed|->/);
  expect(await sizeOf(files, 'timer.h', 'timer')).toBe(await sizeOf(timer, 'timer.h', 'timer'));
  const grown = { ...files, 'timer.c': files['timer.c'].replace('char log[4];', 'char log[40];') };
  await expect(outputsOf(grown)).rejects.toThrow('timer is too small');
});

test.each(['embed', 'pointer'] as const)('split (%s) refuses if the owner never allocates one', (link) => {
  const files = {
    'port.h': 'struct port {\n    int id;\n    /*< private >*/\n    int fd;\n};\nvoid port_open(void *memory);\n',
    'port.c': '#include "port.h"\nvoid port_open(void *memory) { struct port *port = memory; port->fd = 1; }\n',
  };
  expect(refusal(files, 'split port', { link })).toEqual([
    expect.stringMatching(/^port.h:1: its owner never allocates/),
  ]);
});

test('storage keeps to C89', async () => {
  const project = boxProject(
    'char c;\ndouble d;',
    'struct box local;\nlocal.d = 1.5;\n*b = local;\nprintf("%g", b->d);',
  );
  await refactored(project, 'storage box', { flags: ['-std=c89', '-pedantic'] });
});

describe('a record that is read as another by way of `void *`', () => {
  const project = (statements: string) => ({
    'item.h': c`
      struct link { struct link *next; char mark; int uses; };
      struct item { char *text; char mark; int uses; char *file; char a; char *last; char b; };
      int hold(void *any);`,
    'item.c': c`
      #include "item.h"
      static int count(void *any) { struct link *link = any; return ++link->uses; }
      int hold(void *any) { return count(any); }`,
    'main.c': `#include <stdio.h>\n#include "item.h"\nint main(void)\n{\nstatic struct item item;\nitem.uses = 4;\n${statements}\n}\n`,
  });

  test.each([
    'printf("%d", hold(&item));',
    'void *any;\nany = (void *)&item;\nprintf("%d", ((struct link *)any)->uses);',
  ])('keeps its leading members for %j', async (statements) => {
    const { files } = await refactored(project(statements), 'reorder item');
    expect(files['item.h']).toContain('struct item { char *text; char mark; int uses; ');
  });

  test('and so does the other', () => {
    const before = project('printf("%d", hold(&item));');
    const widened = before['item.h'].replace(/struct link \{.*\n/, 'struct link { char a; void *next; char b; };\n');
    const header = widened.replace('{ char *text;', '{ char a0; char *text;');
    const files = { ...before, 'item.h': header, 'item.c': before['item.c'].replace('uses', 'b') };
    expect(applied(files, 'reorder link').changed).toEqual([]);
    expect(applied({ ...files, 'main.c': '' }, 'reorder link').changed).toEqual(['item.h']);
  });
});

test('split leaves in front the base that a cast reads', async () => {
  const statements = '((struct base *)b)->kind = 3;\nb->shown = 4;\nprintf("%d", ((struct base *)b)->kind);';
  const before = boxProject('struct base base;\nint shown;\nint secret;', statements);
  before['box.h'] = before['box.h'].replace('struct box {', 'struct base { int kind; };\n$&');
  const { files } = await refactored(before, 'split box');
  expect(files['box.h']).toMatch(/struct base base;\s+int shown;\s+\}/);
  const marked = before['box.h'].replace('    struct base base;', '    /* private */\n$&');
  expect(refusal({ ...before, 'box.h': marked }, 'split box')[0]).toContain('`base` must stay where it is');
});
