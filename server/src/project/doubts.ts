import type { RecordFact, UnreadFact } from '../facts/facts';
import { comparePlaces, placeOfExtent, type Place } from '../facts/place';
import { SourceFile } from '../preprocess/source-file';
import { ALIASES_BY_KEY, UNREAD_BY_WORD } from './lookups';
import type { Workspace } from './workspace';

/** Code that we could not type, and that may need a record's body. */
export interface Doubt {
  readonly why: UnreadFact['why'] | 'outsider';
  readonly place: Place;
  /** The member or type name that it mentions. */
  readonly word: string;
}

/** The names by which code can hold the record itself, rather than a pointer to it. */
export function valueNamesOf({ index }: Workspace, record: RecordFact): string[] {
  const typedefs = index.find(ALIASES_BY_KEY, record.key).filter(({ depth }) => depth === 0);
  return [
    ...new Set(
      [record.tag, record.typedefName, ...typedefs.map(({ typedefName }) => typedefName)].flatMap((name) => name ?? []),
    ),
  ];
}

/** Whoever claims that nobody else needs a body must first rule these out. */
export function doubtsAbout(workspace: Workspace, record: RecordFact): Doubt[] {
  const { index } = workspace;
  const home = record.place.path;
  const members = record.members.map(({ name }) => name);
  const names = valueNamesOf(workspace, record);
  const doubts: Doubt[] = [];
  for (const word of [...members.map((name) => `.${name}`), ...names]) {
    for (const fact of index.find(UNREAD_BY_WORD, word)) {
      const { why, place } = fact;
      const isInBody = place.path === home && place.line >= record.body.line && place.endLine <= record.body.endLine;
      const counts =
        why === 'macro'
          ? place.path === home
          : (names.includes(word) || index.shareUnit(place.path, home)) && !isReadElsewhere(workspace, fact);
      if (counts && !isInBody) doubts.push({ why, place, word: word.replace('.', '') });
    }
  }
  return [...doubts, ...inOutsiders(workspace, home, members, names)].sort((a, b) => comparePlaces(a.place, b.place));
}

/** A branch that one unit skips may be the one that another takes. */
function isReadElsewhere({ index }: Workspace, { why, place }: UnreadFact): boolean {
  if (why !== 'inactive') return false;
  const skips = (other: UnreadFact): boolean =>
    other.why === 'inactive' && other.place.line <= place.line && place.line <= other.place.endLine;
  return index
    .blocksIn(place.path)
    .some((block) => block.firstLine <= place.line && place.line <= block.lastLine && !block.unread.some(skips));
}

function inOutsiders(
  workspace: Workspace,
  home: string,
  members: readonly string[],
  names: readonly string[],
): Doubt[] {
  const escaped = (words: readonly string[]): string =>
    words.map((word) => word.replaceAll('$', '\\$')).join('|') || '(?!)';
  const mention = new RegExp(`(?:\\.|->)\\s*(${escaped(members)})\\b|\\b(${escaped(names)})\\b(?!\\s*\\*|\\.h\\b|/)`);
  return workspace.outsiders.including(home).flatMap((path): Doubt[] => {
    const text = workspace.outsiders.codeOf(path);
    const match = mention.exec(text);
    if (match === null) return [];
    const place = placeOfExtent({
      file: new SourceFile(path, text),
      start: match.index,
      end: match.index + match[0].length,
    });
    return [{ why: 'outsider', place, word: match[1] ?? match[2] }];
  });
}
