import { NONE } from '../base/lists';
import type { Segment } from '../preprocess/segment';
import type { Token } from '../preprocess/token';
import { isPlainName } from '../syntax/decorations';
import type { UnreadFact } from './facts';
import { placeOfExtent, type Place } from './place';

export function unreadFact(why: UnreadFact['why'], tokens: readonly Token[], place: Place): UnreadFact {
  const members = new Set<string>();
  const names = new Set<string>();
  tokens.forEach((token, index) => {
    if (!isPlainName(token)) return;
    const before = tokens[index - 1]?.text;
    if (before === '.' || before === '->') members.add(token.text);
    else if (tokens[index + 1]?.text !== '*') names.add(token.text);
  });
  return { why, place, members: [...members], names: [...names] };
}

function unreadText(why: UnreadFact['why'], tokens: readonly Token[]): UnreadFact {
  const { file, start } = tokens[0];
  return unreadFact(why, tokens, placeOfExtent({ file, start, end: tokens[tokens.length - 1].end }));
}

/** The branches that a segment skipped, and in a header the macros that may reach into a record. */
export function unreadIn(segment: Segment): UnreadFact[] {
  const { file, inactive, writes } = segment;
  const skipped = segment.isGuardedOut ? [] : inactive.filter(({ from, to }) => from < to);
  const bodies = file.path.endsWith('.c')
    ? []
    : writes.macros.map((macro) => (macro?.name.file === file ? macro.peekBody() : NONE));
  return [
    ...skipped.map(({ from, to }) => unreadText('inactive', file.written.slice(from, to))),
    ...bodies.filter((body) => body.some(mayNeedBody)).map((body) => unreadText('macro', body)),
  ];
}

const mayNeedBody = ({ text, name }: Token): boolean =>
  name ? text === 'sizeof' || text.endsWith('offsetof') : text === '->' || text === '.' || text === '{';
