import type { FunctionFact } from '../../facts/facts';
import type { SourceFile } from '../../preprocess/source-file';
import { closerOf, splitAt, type Token } from '../../preprocess/token';
import { directiveAround } from '../edit/conditionals';

/** A function's head as it is written, before preprocessing. */
export interface Signature {
  readonly file: SourceFile;
  /** All before the name. */
  readonly lead: readonly Token[];
  readonly name: Token;
  readonly open: Token;
  readonly parameters: readonly (readonly Token[])[];
  /** The brace that opens the body, and what is in it. */
  readonly brace: Token | undefined;
  readonly body: readonly Token[];
  /** The offset after its semicolon or closing brace. */
  readonly end: number;
}

export function signatureOf(file: SourceFile, { name, place, isDefinition }: FunctionFact): Signature | undefined {
  const { tokens } = file;
  const at = file.tokenIndexAt(file.offsetAt(place));
  if (tokens[at]?.text !== name) return undefined;
  // `int (f)(int);` keeps a macro of that name away, and old code wraps the list in one: `int f OF((int));`.
  const isBracketed = tokens[at - 1]?.text === '(' && tokens[at + 1]?.text === ')';
  const open = isBracketed ? at + 2 : tokens[at + 1]?.text === '(' ? at + 1 : at + 3;
  if (tokens[open]?.text !== '(') return undefined;
  let first = at;
  while (first > 0 && !/^[;{}]$/.test(tokens[first - 1].text) && !directiveAround(file, first - 1)) first--;
  const close = closerOf(tokens, open);
  let last = close;
  while (last < tokens.length && tokens[last].text !== (isDefinition ? '{' : ';')) last++;
  const end = isDefinition ? closerOf(tokens, last) : last;
  if (end >= tokens.length) return undefined;
  return {
    file,
    lead: tokens.slice(first, at - Number(isBracketed)),
    name: tokens[at],
    open: tokens[open],
    parameters: splitAt(',', tokens, { from: open + 1, to: close }).map(({ from, to }) => tokens.slice(from, to)),
    brace: isDefinition ? tokens[last] : undefined,
    body: tokens.slice(last + 1, end),
    end: tokens[end].end,
  };
}

/** The first of the values that occur most often. */
export function commonest<Value>(values: readonly Value[]): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
