import type { RawNode } from './parser';

/** Words to parse, each with its index in the rendering. */
export interface Outline {
  readonly words: string[];
  readonly indexes: number[];
}

/** Operators that the grammar treats alike. Lowering reads the real one from its token. */
const STAND_INS: ReadonlyMap<string, string> = new Map(
  ['== !=', '< > <= >=', '+ -', '/ %', '<< >>', '! ~', '++ --', '+= -= *= /= %= <<= >>= &= ^= |='].flatMap((group) => {
    const [first, ...others] = group.split(' ');
    return others.map((other) => [other, first] as const);
  }),
);
const PRECEDES_VALUE: ReadonlySet<string> = new Set('== < + / << ! += = && || & | ^ ? [ return'.split(' '));

const isSelector = (word: string): boolean => word === '->' || word === '.';

/**
 * A statement with differences that can't change its tree taken out, so that many more statements share one parse:
 * `a->b.c` becomes one word, a name that can only be a value becomes `0`, and operators that bind alike become one.
 */
export function abridged({ words, indexes }: Outline): Outline {
  const short: Outline = { words: [], indexes: [] };
  let previous = '';
  for (let at = 0; at < words.length; at++) {
    let word = STAND_INS.get(words[at]) ?? words[at];
    short.indexes.push(indexes[at]);
    if (word === 'x' && !isSelector(previous)) {
      const start = at;
      while (isSelector(words[at + 1]) && words[at + 2] === 'x') at += 2;
      const next = STAND_INS.get(words[at + 1]) ?? words[at + 1];
      const isArgument =
        (next === ',' || next === ')') && (previous === ',' || previous === '(') && isCall(short.words);
      if ((at > start || isArgument || PRECEDES_VALUE.has(previous)) && next !== '=' && next !== '+=') word = '0';
    }
    short.words.push((previous = word));
  }
  return short;
}

/** Whether the innermost open bracket follows a callee: a value, or a name that starts the statement. */
function isCall(words: readonly string[]): boolean {
  let open = words.length - 1;
  for (let depth = 0; open > 0 && (words[open] !== '(' || depth-- > 0); open--) {
    if (words[open] === ')') depth++;
    if (words.length - open > 64 || words[open] === '{') return false;
  }
  return words[open - 1] === '0' || (open === 2 && words[1] === 'x');
}

/** A leaf of an abridged statement, with the members that followed it put back. */
export function withSelections(leaf: RawNode, words: readonly string[]): RawNode {
  let node = leaf;
  while (isSelector(words[node.last + 1]) && words[node.last + 2] === 'x') {
    const last = node.last + 2;
    const member = { type: 'field_identifier', first: last, last, children: [] };
    node = { type: 'field_expression', first: leaf.first, last, children: [node, member] };
  }
  return node;
}
