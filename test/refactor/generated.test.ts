import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempTree } from '../support/temp-tree';
import { applied, boxProject, expectSameBehaviour, outcome, refactored, type Files } from './harness';

// Every member is unsigned or is kept small, and each statement has at most one effect, so programs are well defined.
const MEMBERS = `char tag;
unsigned long total;
unsigned char byte;
struct box *next;
unsigned bits : 5;
unsigned count;
struct { unsigned short low, high; } range;
union { unsigned word; unsigned twin; };
volatile unsigned ticks;
unsigned cells[3];
struct pair pair;`;

const member = fc.constantFrom(
  'total',
  'byte',
  'bits',
  'count',
  'range.low',
  'range.high',
  'word',
  'twin',
  'ticks',
  'cells[1]',
  'pair.right',
);
const base = fc.constantFrom(
  'b->',
  'c->',
  '(*b).',
  'b->next->',
  'all[1]->',
  'SAME(c)->',
  '(c->next)->',
  'c->next->next->',
);
const busyBase = fc.constantFrom('all[turn++ % 2]->', 'pick()->', '(turn++, b)->');
const join = (parts: string[]) => parts.join('');
const place = fc.tuple(base, member).map(join);
const target = fc.oneof(place, place, fc.tuple(busyBase, member).map(join));
const small = fc.nat(30).map((number) => `${number}u`);
const read = fc.oneof(
  place,
  place.map((text) => `(${text} - 40 > 0)`),
  place.map((text) => `ADD(${text}, 1u)`),
  fc.constant('(unsigned)sizeof b->cells'),
);
const value = fc.oneof(
  small,
  read,
  fc.tuple(read, fc.constantFrom(' + ', ' ^ ', ' | '), small).map(join),
  fc.tuple(place, read, small).map(([condition, yes, no]) => `${condition} ? (unsigned)${yes} : ${no}`),
);
const change = fc.oneof(
  fc.tuple(target, fc.constantFrom(' = ', ' += ', ' -= ', ' ^= ', ' |= ', ' &= '), value).map(join),
  fc.tuple(target, fc.constantFrom(' *= 3u', ' /= 300u', ' %= 7u', ' <<= 2', ' >>= 1', '++', '--')).map(join),
  fc.tuple(fc.constantFrom('++', '--'), target).map(join),
);
const statement = fc.oneof(
  change.map((text) => `${text};`),
  change.map((text) => `sum += (${text});`),
  change.map((text) => `if (turn % 3) ${text}; else sum++;`),
  change.map((text) => `for (i = 0; i < 2; i++, ${text}) sum++;`),
  change.map((text) => `TWICE(${text});`),
  change.map((text) => `#ifdef EXTRA\n${text};\n#endif`),
  base.map((text) => `bump(&${text}count);`),
  base.map((text) => `CLEAR(${text}total);`),
  fc
    .tuple(value, value)
    .map(
      ([one, other]) => `{ struct box local = {0}; local.count = ${one}; local.cells[2] = ${other}; show(&local); }`,
    ),
);

const TOP = `#define SAME(x) (x)
#define ADD(a, b) ((a) + (b))
#define TWICE(x) do { x; x; } while (0)
#define CLEAR(x) ((x) = (x) / 2)
static struct box *all[2];
static unsigned turn;
struct box *pick(void) { return all[turn++ % 2]; }
void bump(unsigned *count) { *count += 5; }
static void show(const struct box *s)
{
    printf("%lu %d %d %u %d %d %u %u %u %u\\n", s->total, s->byte, s->bits, s->count, s->range.low, s->range.high,
           s->word, s->ticks, s->cells[1] + s->cells[2], s->pair.right);
}`;

function programOf(statements: string[]): Files {
  const body = [
    'struct box *c = malloc(sizeof *c);\nunsigned long sum = 0;\nint i = 0;',
    'memset(c, 0, sizeof *c);\nall[0] = c->next = b;\nall[1] = b->next = c;',
    ...statements.map((text) => `${text}\nshow(b); show(c);`),
    'printf("%lu %u %d\\n", sum, turn, i);\nfree(c);',
  ];
  const project = boxProject(MEMBERS, body.join('\n'), { top: TOP });
  return {
    ...project,
    'box.h': project['box.h'].replace('struct box {', 'struct pair { unsigned left, right; };\n\n$&'),
  };
}

const programs = fc.array(statement, { minLength: 60, maxLength: 60 });
const seed = Number(process.env.OPAQ_SEED ?? 5);
const numRuns = Number(process.env.OPAQ_RUNS ?? 1);

test.each(['hide', 'accessors', 'storage'])(
  '%s keeps what generated clients print',
  async (action) => {
    const property = fc.asyncProperty(programs, async (statements) => {
      const configurations = action === 'hide' ? [['-DEXTRA']] : [];
      const { files } = await refactored(programOf(statements), `${action} box`, { configurations });
      expect(files['main.c']).not.toMatch(/(->|\.)(total|byte|bits|count|range|word|twin|ticks|cells|pair|next)\b/);
    });
    await fc.assert(property, { seed: seed + action.length, numRuns, endOnFailure: true });
  },
  numRuns * 120_000,
);

// Whole projects, each with some of the things that a refactor can trip over.
const hazards = fc.record({
  hasGuard: fc.boolean(),
  hasSecondSource: fc.boolean(),
  allocator: fc.constantFrom('standard', 'redefined'),
  inline: fc.constantFrom(
    'return b->n + 1;',
    '\n#ifdef LOUD\nreturn b->n + 100;\n#else\nreturn b->n;\n#endif\n',
    'return b->n + STEP;',
  ),
  isLoud: fc.boolean(),
  hasOwnAbs: fc.boolean(),
  steps: fc.shuffledSubarray(
    [
      '{ int box_count = b->n; show(box_count); }',
      '{ struct box s = { 2, 3, 0 }; int first = s.n, second = first + (int)s.m; show(second); }',
      '{ struct box s; box_init(&s, 4); show(s.n); box_deinit(&s); }',
      '{ int i; for (i = 0; i < 3; i++) { struct box s = { 0, 1, 0 }; s.n = i; show(box_level(&s)); } }',
      'if (!setjmp(top)) { struct box s; s.n = 1; fail(s.n); }',
      'current->n = turn(); show(current->n); show(spare->n);',
      'current->m += turn(); show((int)current->m);',
      'b->n >= 0 && (b->c = 4); show(b->c);',
      'show(SIZE(struct box) > SIZE(char));',
      'show(OUTER(&b->m, struct box, m) == b);',
      'current->n = 1; spare->m = 9; show(memcmp(current, spare, SIZE(struct box)) < 0);',
      'show(box_level(b));',
    ],
    { minLength: 2, maxLength: 5 },
  ),
});

function hazardous(chosen: typeof hazards extends fc.Arbitrary<infer Value> ? Value : never): Files {
  const header = `#ifndef STEP\n#define STEP 1\n#endif\nenum size { SMALL };\nstruct box { int n; long m; char c; };
struct box *box_new(void);\nvoid box_free(struct box *b);\nvoid box_init(struct box *b, int n);\nvoid box_deinit(struct box *b);
int box_count(const struct box *b);\nvoid *take(unsigned long n, unsigned long size);\nvoid give(void *p);
static __inline int box_level(struct box *b) { ${chosen.inline} }\n`;
  const count = 'int box_count(const struct box *b) { return b->n; }\n';
  return {
    'box.h': chosen.hasGuard ? `#ifndef BOX_H\n#define BOX_H\n${header}#endif\n` : header,
    'box.c': `#include <stdio.h>\n#include <stdlib.h>\n#include "box.h"\n${chosen.allocator === 'redefined' ? '#define calloc take\n#define free give\n' : ''}
struct box *box_new(void) { return calloc(1, sizeof(struct box)); }\nvoid box_free(struct box *b) { free(b); }
void box_init(struct box *b, int n) { b->n = n; puts("init"); }\nvoid box_deinit(struct box *b) { b->n = 0; puts("deinit"); }
${chosen.hasSecondSource ? '' : count}`,
    ...(chosen.hasSecondSource && { 'box_count.c': `#include "box.h"\n${count}` }),
    'support.c': `#include <setjmp.h>\n#include <stdlib.h>\njmp_buf top;\nvoid fail(int code) { longjmp(top, code); }
void *take(unsigned long n, unsigned long size) { return (char *)calloc(1, n * size + 16) + 16; }\nvoid give(void *p) { free((char *)p - 16); }\n`,
    'main.c': `${chosen.isLoud ? '#define LOUD\n#define STEP 5\n' : ''}#include <setjmp.h>\n#include <stddef.h>\n#include <stdio.h>\n#include <string.h>\n#include "box.h"
#define SIZE(type) sizeof(type)\n#define OUTER(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
extern jmp_buf top;\nvoid fail(int code);\nstruct box *b, *current, *spare;\n${chosen.hasOwnAbs ? 'int div;' : ''}
void show(int value) { printf("%d\\n", value); }
int turn(void) { struct box *old = current; current = spare; spare = old; return 7; }
int main(void)\n{\nb = box_new(); current = box_new(); spare = box_new();\n${chosen.steps.join('\n')}
box_free(b); box_free(current); box_free(spare);\nreturn 0;\n}\n`,
  };
}

test(
  'among hazards, hide or the storage that it names keeps the program, in C89 too',
  async () => {
    const property = fc.asyncProperty(hazards, async (chosen) => {
      const project = hazardous(chosen);
      const hidden = outcome(project, 'hide box');
      if (Array.isArray(hidden)) expect(hidden[0]).toContain('`storage` would work');
      const { files } = Array.isArray(hidden) ? applied(project, 'storage box') : hidden;
      expect(files['box.h']).not.toContain('long m;');
      await expectSameBehaviour(project, files, { flags: ['-std=c89', '-pedantic'] });
      const ordersBytes = chosen.steps.some((step) => step.includes('memcmp'));
      expect(Array.isArray(outcome(project, 'reorder box'))).toBe(ordersBytes);
    });
    await fc.assert(property, { seed, numRuns: numRuns * 6, endOnFailure: true });
  },
  numRuns * 120_000,
);

// Projects that their own build system builds.
const BUILDS = {
  make: (sources: string[], folder: string) => ({
    files: {
      Makefile: `SOURCES = ${sources.join(' \\\n\t')}\nprogram: $(SOURCES)\n\t$(CC) -Wall -Werror -I${folder} -o $@ $(SOURCES)\n`,
    },
    command: 'make -s && ./program',
  }),
  cmake: (sources: string[], folder: string) => ({
    files: {
      'CMakeLists.txt': `cmake_minimum_required(VERSION 3.10)\nproject(p C)\nadd_executable(program\n  ${sources.join('\n  ')}\n)\ntarget_include_directories(program PRIVATE ${folder})\n`,
    },
    command: 'cmake -B build -DCMAKE_C_FLAGS="-Wall -Werror" >&2 && cmake --build build >&2 && build/program',
  }),
  automake: (sources: string[], folder: string) => ({
    files: {
      'configure.ac':
        'AC_INIT([p], [1])\nAM_INIT_AUTOMAKE([foreign subdir-objects])\nAC_PROG_CC\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
      'Makefile.am': `bin_PROGRAMS = program\nprogram_SOURCES = ${sources.join(' ')}\nAM_CFLAGS = -Wall -Werror -I${folder}\n`,
    },
    command: 'autoreconf -i >&2 && ./configure -q >&2 && make -s >&2 && ./program',
  }),
  meson: (sources: string[], folder: string) => ({
    files: {
      'meson.build': `project('p', 'c')\nsources = files(${sources.map((name) => `'${name}'`).join(', ')})\nexecutable('program', sources, include_directories: '${folder}')\n`,
    },
    command: 'meson setup --werror build >&2 && ninja -C build >&2 && build/program',
  }),
};

const layouts = fc.record({
  copy: fc.constantFrom('none', 'kept', 'made'),
  isRepeated: fc.boolean(),
  wide: fc.constantFrom(
    'b->wide = 5; printf("%llu ", b->wide + 1ull);',
    'b->wide = 0; b->wide--; printf("%d ", b->wide > 7);',
    'b->wide = 0; printf("%llu ", (unsigned long long)(b->wide - 1));',
    'b->wide = 0xff00000000; printf("%llu ", (unsigned long long)(b->wide << 4));',
  ),
});

type Layout = typeof layouts extends fc.Arbitrary<infer Value> ? Value : never;

/** `box` has no source of its own, so hiding it makes one, which the build must then name. */
function laidOut({ copy, isRepeated, wide }: Layout, system: keyof typeof BUILDS) {
  const body =
    'struct box { char tag; long n; char last; unsigned long long wide : 40; char end; long more; char tail; };\n';
  const header = `#ifndef BOX_H\n#define BOX_H\n${body}static inline long box_twice(struct box *b) { return 2 * b->n; }\n#endif\n`;
  const folder = { none: 'lib', kept: 'vendor', made: 'out' }[copy];
  const build = BUILDS[system](['main.c', 'peek.c'], folder);
  const files: Files = {
    ...build.files,
    'lib/box.h': header,
    [`${folder}/box.h`]: header,
    '.gitignore': 'out/\n',
    'peek.c': isRepeated
      ? `${body}long peek(struct box *b) { return b->n; }\n`
      : 'struct box;\nlong peek(struct box *b) { return b != 0; }\n',
    'main.c': `#include <stdio.h>\n#include <stdlib.h>\n#include "box.h"\nlong peek(struct box *b);\nint main(void)\n{
    struct box *b = calloc(1, sizeof *b);\n    b->n = 4;\n    ${wide}\n    printf("%ld %ld", box_twice(b), peek(b));\n    free(b);\n    return 0;\n}\n`,
  };
  const command = `${copy === 'made' ? 'cp lib/*.h out && ' : ''}${build.command}`;
  const outputOf = (tree: Files) =>
    execFileSync('sh', ['-c', command], { cwd: tempTree(tree), stdio: 'pipe' }).toString();
  return { files, outputOf, flags: [`-I${folder}`] };
}

test.each(['make', 'automake', 'cmake', 'meson'] as const)(
  'with copied headers, repeated bodies and wide bit-fields, %s builds the same program or Opaq refuses',
  (system) => {
    const property = fc.property(layouts, (layout) => {
      const { files, outputOf, flags } = laidOut(layout, system);
      const expected = outputOf(files);
      const hidden = outcome(files, 'hide box', { flags });
      const computesInWidth = /wide (-|<<) /.test(layout.wide);
      if (computesInWidth) expect(hidden).toEqual([expect.stringContaining('wider than `int`')]);
      else expect(outputOf(applied(files, 'hide box', { flags }).files)).toBe(expected);
      const reordered = outcome(files, 'reorder box', { flags });
      if (layout.isRepeated) expect(reordered).toEqual([expect.stringContaining('this body repeats')]);
      else if (computesInWidth) expect(outputOf(applied(files, 'reorder box', { flags }).files)).toBe(expected);
    });
    // Each system builds a new source at least once, each with another kind of copy.
    const copy = ({ make: 'made', automake: 'none', cmake: 'kept', meson: 'none' } as const)[system];
    const examples: [Layout][] = [[{ copy, isRepeated: true, wide: 'b->wide = 1;' }]];
    fc.assert(property, {
      seed: seed + system.length + copy.charCodeAt(0),
      numRuns: numRuns + 1,
      examples,
      endOnFailure: true,
    });
  },
  numRuns * 120_000,
);
