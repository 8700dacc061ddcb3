/** A header may give a record one body for each platform or option, in the branches of a conditional. */
import type { RecordFact } from '../facts/facts';
import { endifOf } from '../preprocess/directives';
import type { Extent } from '../preprocess/origin';
import type { SourceFile } from '../preprocess/source-file';
import { closerOf, spell, type Token } from '../preprocess/token';
import { branchesAround, extentOfDirective } from './edit/conditionals';
import { holds } from './edit/lines';
import { openerOf, tokensIn } from './edit/written';

export interface OtherBody {
  /** The tag or typedef name that gives it away. */
  readonly name: Token;
  /** Undefined unless all around the braces is written as for the body that the build takes. */
  readonly written?: { readonly declaration: Extent; readonly body: Extent };
}

export function otherBodiesOf(fact: RecordFact, home: SourceFile, declaration: Extent, body: Extent): OtherBody[] {
  const { tokens } = home;
  const lead = tokensIn({ file: home, start: declaration.start, end: body.start });
  const trail = tokensIn({ file: home, start: body.end, end: declaration.end });
  const writtenAt = (open: number): OtherBody['written'] => {
    const close = closerOf(tokens, open);
    const [first, last] = [open - lead.length, close + trail.length];
    const isAlike =
      first >= 0 &&
      spell(tokens.slice(first, open)) === spell(lead) &&
      spell(tokens.slice(close + 1, last + 1)) === spell(trail) &&
      tokens[first - 1]?.text !== 'typedef';
    const between = (from: number, to: number): Extent => ({
      file: home,
      start: tokens[from].start,
      end: tokens[to].end,
    });
    return isAlike ? { declaration: between(first, last), body: between(open, close) } : undefined;
  };
  const found = new Map<number, OtherBody>();
  tokens.forEach((name, at) => {
    if (holds(declaration, name)) return;
    const isTagged = name.text === fact.tag && tokens[at + 1]?.text === '{';
    const isNamed =
      name.text === fact.typedefName &&
      tokens[at - 1]?.text === '}' &&
      tokens.slice(at + 1, at + 3).some(({ text }) => /^([;,]$|__attr)/.test(text));
    if (!isTagged && !isNamed) return;
    const open = isTagged ? at + 1 : openerOf(tokens, at - 1);
    if (!found.has(open)) found.set(open, { name, written: open > 0 ? writtenAt(open) : undefined });
  });
  return [...found.values()];
}

/** From `#if` to `#endif`, if each of the places is in a branch of its own there. */
export function conditionalAround(home: SourceFile, offsets: readonly number[]): Extent | undefined {
  const paths = offsets.map((offset) => branchesAround(home, offset));
  const fork = paths[0].findIndex((branch, depth) => paths.some((path) => path[depth]?.at(-1) !== branch.at(-1)));
  const opening = fork < 0 ? undefined : paths[0][fork][0];
  const endif = opening && endifOf(opening);
  if (!opening || !endif || paths.some((path) => path[fork]?.[0] !== opening)) return undefined;
  return { ...extentOfDirective(home, opening), end: extentOfDirective(home, endif).end };
}
