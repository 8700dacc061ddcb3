import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boxProject, refactored, type Files } from './harness';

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
