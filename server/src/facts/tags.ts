import { textOf } from '../preprocess/names';
import type { Run } from '../syntax/runs';
import type { FactBlock } from './facts';

export function tagsMentionedIn({ segment: { tokens } }: Run): string[] {
  const tags = new Set<string>();
  for (let at = 1; at < tokens.length; at++) {
    const before = tokens[at - 1].text;
    if ((before === 'struct' || before === 'union') && tokens[at].kind === 'identifier') tags.add(tokens[at].text);
  }
  return [...tags];
}

/** The tags that `blocks` mention and `runs` define. */
export function tagsDefinedIn(runs: readonly Run[], blocks: Iterable<FactBlock>): string[] {
  const defined = new Set<string>();
  for (const run of runs) {
    const pairs = run.declares('tags');
    for (let at = 0; at < pairs.length; at += 2) defined.add(textOf(pairs[at]));
  }
  const mentioned = new Set<string>();
  for (const block of defined.size > 0 ? blocks : [])
    for (const tag of block.tags) if (defined.has(tag)) mentioned.add(tag);
  return [...mentioned];
}
