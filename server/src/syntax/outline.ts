/*
 * tree-sitter gets a declaration in small parts: one statement, member, parameter or argument at a time. The outline
 * of a part has one word in place of each part inside it, and leaves out differences that can't change its tree.
 * Outlines repeat so much that a project has only a few thousand, and a syntax error stays in its own.
 */
import type { Rendering } from './rendering';
import type { PartKind, Shape } from './shape';
import { afterGroup, afterSelections, colonOfCase, indexOfWord, isLeaf, isSelector, simpleStatementEnd } from './words';

/** What the words at some place are known to be. Nothing is assumed of `either`. */
type Context = 'value' | 'declarator' | 'either';

/** Fills `shape` with the outline of the part at `from`. A statement may end before `to`. */
export function outline(shape: Shape, rendering: Rendering, kind: PartKind, from: number, to: number): void {
  shape.start(kind);
  if (kind === 'statement') return shape.finish(addStatement(shape, rendering, from, to));
  if (kind === 'value' && addConditions(shape, rendering, from, to)) return shape.finish(to);
  const context = kind === 'value' ? 'value' : kind === 'entry' || kind === 'enumerator' ? 'either' : 'declarator';
  addWords(shape, rendering, from, to, context);
  shape.finish(to);
}

const isLogical = (word: string): boolean => word === '&&' || word === '||' || word === '?';
const LOOSEST: ReadonlySet<string> = new Set('&& || ? : , = += -= *= /= %= <<= >>= &= ^= |='.split(' '));

/** Chains of conditions seldom repeat, so each of their operands is a part. False for any other value. */
function addConditions(shape: Shape, rendering: Rendering, from: number, to: number): boolean {
  const { words } = rendering;
  let first = from;
  while (first < to && !isLogical(words[first])) first = afterGroup(rendering, first);
  if (first >= to) return false;
  let isInOperand = false;
  for (let at = from; at < to; at = afterGroup(rendering, at)) {
    const isOperator = LOOSEST.has(words[at]);
    if (isOperator) shape.add(words[at], at);
    else if (!isInOperand) shape.addName(at);
    isInOperand = !isOperator;
  }
  return true;
}

function addWords(shape: Shape, rendering: Rendering, from: number, to: number, outer: Context): void {
  const { words, groups } = rendering;
  let context = outer;
  let questions = 0;
  for (let at = from; at < to;) {
    const word = words[at];
    if (isLeaf(word) && context === 'value') {
      const end = at > from && isSelector(words[at - 1]) ? at + 1 : afterSelections(rendering, at + 1, to);
      // As a statement, `x * x` would be a declaration.
      if (at === from && words[end] === '*') shape.add('0', at);
      else shape.addName(at);
      at = end;
    } else if (groups[at] !== undefined) {
      at = addGroup(shape, rendering, at, context);
    } else {
      shape.add(word, at++);
      if (word === '?') questions++;
      else if (word === ':' && questions > 0) questions--;
      else if (word === '=' || word === ':' || word === 'return') context = 'value';
      else if (word === ',' && questions === 0) context = outer;
      // One that is not closed may hold anything.
      else if (word === '(') context = 'either';
    }
  }
}

function addGroup(shape: Shape, rendering: Rendering, open: number, context: Context): number {
  const { words } = rendering;
  const close = afterGroup(rendering, open) - 1;
  const from = open + 1;
  shape.add(words[open], open);
  if (words[open] !== '{' && from < close) {
    const isValue = words[open] === '[' ? isSubscript(rendering, from, close) : holdsValue(rendering, open, context);
    if (isValue) shape.add('0', from);
    else if (context === 'declarator' && holdsParameters(rendering, open, close)) addParameter(shape, from);
    else addWords(shape, rendering, from, close, context === 'value' ? 'either' : context);
  }
  shape.add(words[close], close);
  return close + 1;
}

/** A lone word could be the argument of a call. */
function addParameter(shape: Shape, from: number): void {
  shape.add('int', from);
  shape.addName(from);
}

function isSubscript(rendering: Rendering, from: number, to: number): boolean {
  return rendering.words[to - 1] !== '*' && indexOfWord(rendering, '...', from, to) === to;
}

function holdsValue({ words }: Rendering, open: number, context: Context): boolean {
  if (context !== 'value' || words[open + 1] === '{' || words[open - 1] === '_Alignof') return false;
  return (open > 0 && isLeaf(words[open - 1])) || !mayStartType(words, open + 1);
}

const isTypeWord = (word: string): boolean =>
  word === 'int' || word === 'struct' || word === 'union' || word === 'enum';

/** Errs towards a type, which leaves the choice to the grammar. */
function mayStartType(words: readonly string[], from: number): boolean {
  if (words[from] !== 'x') return isTypeWord(words[from]);
  let at = from + 1;
  while (words[at] === '*') at++;
  if (words[at] === '(') return words[at + 1] === '*';
  return words[at] === ')' || (words[at] === '[' && (at > from + 1 || words[at + 1] === ']'));
}

/** Parentheses that only group a declarator hold no comma. */
function holdsParameters(rendering: Rendering, open: number, close: number): boolean {
  const before = open > 0 ? rendering.words[open - 1] : '';
  return (before === 'x' || before === ')') && indexOfWord(rendering, ',', open + 1, close) < close;
}

/** Gives the end of the statement. Those that it controls become `;`. */
function addStatement(shape: Shape, rendering: Rendering, from: number, to: number): number {
  const { words, groups } = rendering;
  let openLoops = 0;
  let endsLoop = false;
  for (let at = from; at < to;) {
    const afterLead = addLead(shape, rendering, at, to);
    if (afterLead > at) {
      if (words[at] === 'do') openLoops++;
      if (words[from] === 'case' && words[at] === 'case' && words[afterLead] === 'case') return afterLead;
      at = afterLead;
      continue;
    }
    const end = simpleStatementEnd(rendering, at, to);
    if (at > from && !endsLoop && groups[at]?.kind !== 'block') shape.add(';', at);
    else addWords(shape, rendering, at, end, contextOfStatement(words, at));
    endsLoop = openLoops > 0 && words[end] === 'while';
    if (endsLoop) openLoops--;
    else if (at === from || !continuesStatement(words[end])) return end;
    at = end;
  }
  return to;
}

const continuesStatement = (word: string): boolean => word === 'else' || word === '__except' || word === '__finally';

/** Adds the label or the head of a control statement at `at`, if there is one, and gives the index after it. */
function addLead(shape: Shape, rendering: Rendering, at: number, to: number): number {
  const { words, groups } = rendering;
  const word = words[at];
  if (word === 'x' || word === 'default') {
    if (words[at + 1] !== ':') return at;
    addWords(shape, rendering, at, at + 2, 'either');
    return at + 2;
  }
  if (word === 'case') {
    const colon = colonOfCase(rendering, at, to);
    if (colon === to || colon === at + 1) return at;
    shape.add(word, at);
    shape.add('0', at + 1);
    shape.add(':', colon);
    return colon + 1;
  }
  const hasCondition = groups[at + 1]?.kind === 'condition';
  if (!hasCondition && word !== 'else' && word !== 'do' && word !== '__try' && word !== '__finally') return at;
  shape.add(word, at);
  return hasCondition ? addCondition(shape, rendering, at + 1) : at + 1;
}

function addCondition(shape: Shape, rendering: Rendering, open: number): number {
  const { words } = rendering;
  const close = afterGroup(rendering, open) - 1;
  let from = open + 1;
  shape.add('(', open);
  if (words[open - 1] === 'for') {
    const start = Math.min(indexOfWord(rendering, ';', from, close) + 1, close);
    addWords(shape, rendering, from, start, contextOfStatement(words, from));
    const semicolon = indexOfWord(rendering, ';', start, close);
    if (start < semicolon) shape.add('0', start);
    if (semicolon < close) shape.add(';', semicolon);
    from = semicolon + 1;
  }
  if (from < close) shape.add('0', from);
  shape.add(')', close);
  return close + 1;
}

/** A declaration starts with a type, and a name that is one goes on with a declarator. */
function contextOfStatement(words: readonly string[], at: number): Context {
  if (words[at] !== 'x') return isTypeWord(words[at]) ? 'declarator' : words[at] === 'goto' ? 'either' : 'value';
  const next = words[at + 1];
  return next === 'x' || next === '*' || (next === '(' && words[at + 2] === '*') ? 'either' : 'value';
}
