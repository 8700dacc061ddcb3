/** Files that get the record through a file which the build has not made yet, such as an amalgamation. */
import type { IncludeFact } from '../../facts/facts';
import { placeOfExtent } from '../../facts/place';
import type { Lookup } from '../../index/fact-table';
import { FUNCTIONS_BY_FILE, FUNCTIONS_BY_NAME } from '../../index/lookups';
import { vocabularyOf } from '../edit/lines';
import type { Subject } from '../subject';
import type { Doubt } from './doubts';
import { isSelector } from './vocabulary';

const MISSING: Lookup<IncludeFact> = {
  facts: (block) => block.includes,
  keys: ({ target, isAngled }) => (target === undefined && !isAngled ? 'quoted' : undefined),
};

/** Such a file calls a function that only the record's header declares, and selects a member of the same name. */
export function unseenUses({ workspace, home, fact }: Subject): Doubt[] {
  const { index, sources } = workspace;
  const offered = index.find(FUNCTIONS_BY_FILE, home.path).map(({ name }) => name);
  const members = new Set(fact.members.map(({ name }) => name));
  return index.find(MISSING, 'quoted').flatMap(({ name: missing, place: { path } }) => {
    if (!workspace.isOwnFile(path) || index.shareUnit(path, home.path)) return [];
    const file = sources.get(path);
    const isUndeclared = (name: string): boolean =>
      vocabularyOf(file).has(name) &&
      !index.find(FUNCTIONS_BY_NAME, name).some(({ place }) => index.shareUnit(place.path, path));
    const use = offered.some(isUndeclared)
      ? file.tokens.find(({ text }, at) => members.has(text) && isSelector(file.tokens[at - 1]))
      : undefined;
    const reason = `\`${use?.text}\` here may need the body of \`${fact.name}\`, but ${missing} is missing; build the project first`;
    return use ? [{ member: use.text, place: placeOfExtent(use), reason }] : [];
  });
}
