import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ROOT, workspaceOf } from '../support/workspace';

const PRELUDE = 'typedef int T; struct s { int m, a[4]; struct s *next; int (*call)(int, int); } *s; int v, *p, f();';

/** Each `$` takes the next of `parts`. */
const forms = (texts: string, ...parts: fc.Arbitrary<string>[]) =>
  fc
    .tuple(fc.constantFrom(...texts.split(' · ')), ...parts)
    .map(([text, ...fillers]) => text.replace(/\$/g, () => fillers.shift()!));

/** Operands get no parentheses of their own, so that the parser has to find how they group. */
const { statement } = fc.letrec<Record<string, string>>((tie) => {
  const [value, place, simple, inner] = ['value', 'place', 'simple', 'statement'].map((name) => tie(name));
  const operator = fc.constantFrom(...'* / % + - << >> < >= == != & ^ | && ||'.split(' '));
  return {
    place: fc.oneof(
      { maxDepth: 2, depthIdentifier: 'value' },
      forms('v · s->m · s->next->m · (v) · (*p) · (*s).m · (s)->m · ((struct s *)p)->m'),
      forms('p[$] · s->a[$] · s[$].next->m · (*(T *)(p + ($)))', value),
    ),
    value: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'value' },
      fc.oneof(forms('1 · *p · f() · sizeof(T) · sizeof(T *) · sizeof(T (*)[2]) · sizeof v · sizeof(s)->m'), place),
      forms('$ $ $', value, operator, value),
      forms('$ ? $ : $ · f($, $, $) · s->call($, ($, $)) · (*s->call)($, $) · (f)($)', value, value, value),
      forms('- $ · ! $ · ~ $ · (T) $ · (long) $ · ($) · (T){ $ } · ({ $; }) · (struct s){ .a = { $ } }.m', value),
      forms('$++ · --$ · ($ = $) · ($ += $)', place, value),
    ),
    simple: fc.oneof(forms('$ · return $', value), forms('$ = $ · $ <<= $ · $ * $', place, value)),
    statement: fc.oneof(
      { maxDepth: 3 },
      forms('$;', simple),
      forms(
        'if ($) $ · if ($) $ else $ · while ($) $ · switch ($) { case 1: case 1 ? 2 : 3: $ default: $ }',
        value,
        inner,
        inner,
      ),
      forms('do $ while ($); · { $ T *q = 0, w[] = { $, [3] = 1 }, g(T *, T); }', inner, value),
      forms('for (v = $; $; v++, p++) $ · for (T i = $, j = $;;) $', value, value, inner),
    ),
  };
});

const LOOPS_AND_CHOICES = ['if', 'while', 'do', 'for', 'switch'];

/** Where each expression, loop and choice starts, and where its last token does, short of a semicolon. */
function rangesByClang(node, ranges = new Set<string>()) {
  const { kind = '', range, inner = [] } = node;
  const isExpression = /(Expr|Operator|Literal)$/.test(kind) && !/InitList|ImplicitValue|DesignatedInit/.test(kind);
  const isControl = LOOPS_AND_CHOICES.some((keyword) => `${keyword}stmt` === kind.toLowerCase());
  if (isExpression || isControl) ranges.add(`${range.begin.offset}-${range.end.offset}`);
  for (const child of [...inner, ...(node.array_filler ?? [])]) rangesByClang(child, ranges);
  return ranges;
}

function controlsIn(node): { from: number; to: number }[] {
  if (typeof node !== 'object' || node === null) return [];
  return [...(LOOPS_AND_CHOICES.includes(node.keyword) ? [node] : []), ...Object.values(node).flatMap(controlsIn)];
}

it('groups generated statements and expressions as clang does', () => {
  const bodies = fc.sample(statement, { seed: 11, numRuns: Number(process.env.OPAQ_TREES ?? 400) });
  const source = [PRELUDE, ...bodies.map((body, index) => `int f${index}(void) { ${body} }`)].join('\n');
  const flags = ['-fsyntax-only', '-w', '-Wno-parentheses', '-Xclang', '-ast-dump=json', '-xc', '-'];
  const theirs = rangesByClang(
    JSON.parse(execFileSync('clang-22', flags, { input: source, maxBuffer: 2 ** 29 }).toString()),
  );

  const unit = workspaceOf({ 'a.c': source }).workspace.readUnit(`${ROOT}/a.c`);
  const ours = new Set(
    unit.ordersIn(`${ROOT}/a.c`).flatMap((order) => {
      const { piece, item, expressions, flaws } = unit.check(order);
      const { tokens } = piece;
      expect(flaws, tokens.map(({ text }) => text).join(' ')).toEqual([]);
      const isCondition = ({ from }) => ['if', 'while', 'switch'].includes(tokens[from - 1].text);
      return [...expressions.map(({ node }) => node).filter((node) => !isCondition(node)), ...controlsIn(item)].map(
        ({ from, to }) => `${tokens[from].start}-${tokens[tokens[to - 1].text === ';' ? to - 2 : to - 1].start}`,
      );
    }),
  );

  const textOf = (range: string) => source.slice(...range.split('-').map((at, index) => Number(at) + index));
  // Array lengths and designators are gone from clang's tree.
  const surplus = [...ours]
    .filter((range) => !theirs.has(range))
    .map(textOf)
    .filter((text) => !/^\d$/.test(text));
  expect({ missed: [...theirs].filter((range) => !ours.has(range)).map(textOf), surplus }).toEqual({
    missed: [],
    surplus: [],
  });
  expect(ours.size).toBeGreaterThan(5 * bodies.length);
});
