import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { integerValueOf } from '../../server/src/semantic/constants';
import { spellType } from '../../server/src/types/spell';
import { ROOT, workspaceOf } from '../support/workspace';

/** Our type and value for each expression, as the compiler must then confirm them. */
function analyse(prelude: string, expressions: string[], target: string) {
  const source = `${prelude}\n${expressions.map((text, index) => `void probe${index}(void) { ${text}; }`).join('\n')}`;
  const database = JSON.stringify([{ directory: ROOT, file: 'a.c', command: `clang --target=${target} -c a.c` }]);
  const { workspace } = workspaceOf({ 'a.c': source, 'compile_commands.json': database }, { target: undefined });
  const unit = workspace.readUnit(`${ROOT}/a.c`);
  return unit
    .ordersIn(`${ROOT}/a.c`)
    .slice(-expressions.length)
    .map((order, index) => {
      const typed = unit.check(order).expressions.at(-1);
      expect(typed, expressions[index]).toBeDefined();
      return {
        text: expressions[index],
        type: spellType(typed!.type),
        value: integerValueOf(typed!, unit.language.abi),
      };
    });
}

/** The claims that the compiler rejects. */
function rejected(prelude: string, claims: string[], target: string) {
  const input = `${prelude}\n#line 1\n${claims.map((claim) => `void __attribute__((overloadable)) g(char (*)[__LINE__]) { _Static_assert(${claim}, ""); }`).join('\n')}`;
  const { stderr, status } = spawnSync(
    'clang-22',
    [`--target=${target}`, '-fsyntax-only', '-w', '-ferror-limit=0', '-xc', '-'],
    { input, encoding: 'utf8' },
  );
  const errors = [...stderr.matchAll(/^<stdin>:(\d+):\d+: error: (.*)/gm)].map(
    ([, line, message]) => `${claims[Number(line) - 1]}: ${message.slice(0, 40)}`,
  );
  expect(status === 0).toBe(errors.length === 0);
  return errors;
}

const sameType = ({ text, type }: { text: string; type: string }) =>
  `__builtin_types_compatible_p(__typeof__(${text}) *, __typeof__(${type}) *)`;
const sameValue = ({ text, value }: { text: string; value: unknown }) =>
  `(unsigned long long)(${text}) == ${typeof value === 'bigint' ? BigInt.asUintN(64, value) : JSON.stringify(value)}ull`;

const PRELUDE = `
  struct leaf { int b; char name[8]; unsigned bits : 3; };
  struct decoy { long b; float a; };
  struct tree { struct leaf a[3]; const struct decoy *other; union { short u; struct { double deep; }; }; };
  typedef struct tree *handle; typedef handle (*factory)(int);
  handle f(int); factory factories[2]; const struct tree fixed; volatile struct leaf *port;
  enum colour { RED, GREEN = 5, BLUE, WIDE = GREEN << 2 }; enum big { HUGE = 0x100000000 };
  int i, *p, grid[2][3]; unsigned char c; unsigned long ul; float x; void *any;
  int sized[] = { 1, [7] = 2, 3 }; struct leaf flat[] = { 1, "a", 2, 3, "b", 4, 5 }; char text[] = "a\\n\\x41\\u00e9" "z";
  struct tree mixed[] = { [1].a[2].b = 1, "n", 2, 0, 3, { 0 } }; char braced[] = { "abc" }; int cube[][2] = { 1, 2, 3 };
  extern int sized[];`;

const TYPED = [
  'f(1)->a[i].b',
  'f(1)->other->b',
  'factories[0](1)->deep',
  '(**factories)(2)[0].a->name',
  '&fixed.a[1]',
  'fixed.a[0].name[1]',
  'port->b',
  'i[p]',
  '*grid',
  '&grid[1]',
  'grid + 1',
  'p - p',
  'c + c',
  'c << ul',
  'ul + i',
  'x * ul',
  'x + 1.0',
  '-c',
  '!x',
  'port->bits + 0',
  'i ? p : 0',
  'i ? any : p',
  'i ? (void *)0 : p',
  'i ? &fixed : f(1)',
  'i ? c : x',
  '(i, grid)',
  'c = 1',
  'c++',
  '(handle)any',
  '(struct leaf){ 0 }.name',
  '({ f(1)->a; })',
  '_Generic(c, int: x, unsigned char: p)',
  '__builtin_choose_expr(0, x, ul)',
  'sizeof i',
  '0x80000000',
  '2147483648',
  '1u + 1l',
  "'a'",
  '"abc"',
  'L"abc"',
  'RED',
  'HUGE',
  '1.0f',
  '&f',
  '*f',
  'flat',
  'text',
];

const CONSTANT = [
  'sizeof sized',
  'sizeof flat',
  'sizeof text',
  'sizeof mixed',
  'sizeof braced',
  'sizeof cube',
  'sizeof u"\\U0001F600"',
  'BLUE + WIDE',
  'sizeof(enum big)',
  '__builtin_offsetof(struct tree, a[2].name[3])',
  '__builtin_offsetof(struct tree, deep)',
  '(unsigned long)&((struct tree *)0)->a[1].name',
  '(unsigned long)((struct tree *)0)->a[2].name',
  '(int)2.9 + (int)(1.5 * 3)',
  "'\\377'",
  '(_Bool)0.5',
  '_Alignof(struct tree)',
  '__alignof__(fixed.deep)',
  '__alignof__(double)',
  'sizeof(int (*)[3])',
  'sizeof *any',
  'sizeof(*(8 ? (void *)((long)(1) * 0l) : (int *)8))',
  'sizeof(*(8 ? (void *)((long)(i) * 0l) : (int *)8))',
  '__builtin_constant_p(3) ? 31 - __builtin_clz(64) : i',
  '__builtin_popcountll(-1)',
  '__builtin_bswap16(0x1234)',
  '__builtin_types_compatible_p(const int, int) + 2 * __builtin_types_compatible_p(const int *, int *)',
  'sizeof(struct { int : -!!0; char c; })',
];

describe.each(['x86_64-linux-gnu', 'i686-linux-gnu', 'arm-linux-gnueabihf', 'avr'])('on %s, clang agrees', (target) => {
  it('with the type of each expression', () => {
    expect(rejected(PRELUDE, analyse(PRELUDE, TYPED, target).map(sameType), target)).toEqual([]);
  });

  it('with each constant', () => {
    expect(rejected(PRELUDE, analyse(PRELUDE, CONSTANT, target).map(sameValue), target)).toEqual([]);
  });

  it('with generated integer arithmetic', () => {
    const { expression } = fc.letrec<{ expression: string }>((tie) => {
      const operand = tie('expression');
      return {
        expression: fc.oneof(
          { maxDepth: 3 },
          fc
            .tuple(
              fc.constantFrom('0', '1', '7', '255', '0x8000', '40000', '0xffffffff', '3000000000'),
              fc.constantFrom('', '', 'u', 'l', 'ul', 'll'),
            )
            .map((parts) => parts.join('')),
          fc
            .tuple(operand, fc.constantFrom('+', '-', '*', '&', '|', '^', '<', '>=', '==', '&&', '||'), operand)
            .map((parts) => `(${parts.join(' ')})`),
          fc.tuple(operand, fc.constantFrom('>> 3', '/ 7', '% -5', '/ 3u')).map((parts) => `(${parts.join(' ')})`),
          fc
            .tuple(fc.constantFrom('-', '~', '!', '(char)', '(unsigned short)', '(long)', '(_Bool)'), operand)
            .map((parts) => parts.join(' ')),
          fc.tuple(operand, operand, operand).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
        ),
      };
    });
    const results = analyse('', fc.sample(expression, { seed: 5, numRuns: 300 }), target);
    expect(rejected('', [...results.map(sameType), ...results.map(sameValue)], target)).toEqual([]);
  });
});
