/** Which of a record's functions make one, work on one, or release one. Bodies decide, and names where there is none. */
import { gather, NONE } from '../base/lists';
import { isSetting, soundsLikeRelease } from '../facts/conduct';
import type { Act, FunctionFact, MemberUseFact, RecordFact, RecordKey } from '../facts/facts';
import { comparePlaces, writtenAt, type Place } from '../facts/place';
import { FUNCTIONS_BY_FILE } from '../index/lookups';
import { countWhile } from '../preprocess/search';
import { aboutRecord } from '../project/records';
import type { Workspace } from '../project/workspace';
import { addTo } from '../units/workspace-files';
import { ownerOf } from './ownership';

export type Stage = 'maker' | 'operation' | 'releaser';

const MAKES = /create|new|alloc|open|make|init/i;
const RESETS = /init|default|setup|reset|clear/i;

export function soundsLikeConstructor(name: string): boolean {
  return MAKES.test(name);
}

export function isOver({ returns, takes }: FunctionFact, key: RecordKey): boolean {
  return returns?.key === key || takes.some((taken) => taken.key === key);
}

export function yields({ returns, takes }: FunctionFact, key: RecordKey): boolean {
  return (returns?.key === key && returns.depth > 0) || takes.some((taken) => taken.key === key && taken.depth === 2);
}

/** The function that clients most likely get one from. */
export function constructorOf(
  { api }: { readonly api: readonly FunctionFact[] },
  key: RecordKey,
): FunctionFact | undefined {
  const makers = api.filter((fact) => yields(fact, key) && !soundsLikeRelease(fact.name));
  const fresh = makers.filter(({ takes }) => !takes.some((taken) => taken.key === key && taken.depth === 1));
  return fresh.find(({ name }) => soundsLikeConstructor(name)) ?? fresh[0];
}

/** One of the owner's functions, with its uses of the record's members. */
export interface Method {
  readonly fact: FunctionFact;
  readonly stage: Stage;
  readonly uses: readonly MemberUseFact[];
  /** The owner's headers offer it over this record. */
  readonly isOffered: boolean;
}

export function methodsOf(workspace: Workspace, record: RecordFact): readonly Method[] {
  return aboutRecord(workspace, methodsOf, record, () => {
    const { files, api } = ownerOf(workspace, record);
    const bodies = new Map<string, { fact: FunctionFact; uses: MemberUseFact[] }>();
    const bodyOf = (fact: FunctionFact): MemberUseFact[] => {
      const key = `${fact.place.path} ${fact.name}`;
      if (!bodies.has(key)) bodies.set(key, { fact, uses: [] });
      return bodies.get(key)?.uses ?? [];
    };
    const paths = [...files].sort();
    for (const path of paths)
      for (const fact of definitionsIn(workspace, path)) if (isOver(fact, record.key)) bodyOf(fact);
    for (const use of gather(paths, (path) => usesIn(workspace, path, record))) {
      const around = functionAround(workspace, use.place, record.key);
      if (around) bodyOf(around).push(use);
    }
    const defined = new Set([...bodies.values()].map(({ fact }) => fact.name));
    for (const fact of api) if (!defined.has(fact.name)) bodyOf(fact);
    const offered = new Set(api.map(({ name }) => name));
    const mostSet = Math.max(
      0,
      ...[...bodies.values()].map(({ fact, uses }) => (isInitialiser(fact, uses, record) ? setBy(uses).size : 0)),
    );
    return [...bodies.values()].map(({ fact, uses }) => ({
      fact,
      uses,
      stage: stageOf(fact, uses, record, mostSet),
      isOffered: offered.has(fact.name),
    }));
  });
}

function definitionsIn({ index }: Workspace, path: string): readonly FunctionFact[] {
  return index.track(definitionsIn, path, () =>
    index.find(FUNCTIONS_BY_FILE, path).filter(({ isDefinition }) => isDefinition),
  );
}

/** By file, since a record that is used everywhere would otherwise be looked at again after any edit. */
function usesIn({ index }: Workspace, path: string, { id }: RecordFact): readonly MemberUseFact[] {
  const byRecord = index.track(usesIn, path, () => {
    const table = new Map<string, MemberUseFact[]>();
    for (const { memberUses } of index.blocksIn(path)) for (const use of memberUses) addTo(table, use.record, use);
    return table;
  });
  return byRecord.get(id)?.toSorted((a, b) => comparePlaces(a.place, b.place)) ?? NONE;
}

function functionAround(workspace: Workspace, place: Place, key: RecordKey): FunctionFact | undefined {
  const definitions = definitionsIn(workspace, place.path);
  const startsBy = (start: Place | undefined, end: Place | undefined): boolean =>
    !start || !end || start.line < end.line || (start.line === end.line && start.column <= end.column);
  const end = countWhile(definitions.length, (at) => startsBy(definitions[at].place, place));
  // One macro, or a header that is included for several types, defines several functions in one place.
  let start = end - 1;
  while (start > 0 && startsBy(definitions[end - 1].place, definitions[start - 1].place)) start--;
  const candidates = definitions
    .slice(Math.max(start, 0), end)
    .filter((fact) => startsBy(fact.place.inMacro, place.inMacro));
  candidates.sort((a, b) => comparePlaces(writtenAt(a.place), writtenAt(b.place)));
  return candidates.findLast((fact) => isOver(fact, key)) ?? candidates.at(-1);
}

export function does({ deeds }: FunctionFact, verb: 'allocates' | 'frees' | 'fills', key: RecordKey): boolean {
  return deeds?.includes(`${verb} ${key}`) ?? false;
}

/** `mostSet` is how many members the most thorough initialiser sets. */
function stageOf(fact: FunctionFact, uses: readonly MemberUseFact[], record: RecordFact, mostSet: number): Stage {
  const { key, members } = record;
  const { name, returns, takes } = fact;
  const taken = takes.filter((one) => one.key === key && one.depth > 0);
  if (taken.length > 0 && isReleaser(fact, uses, key)) return 'releaser';
  const allocates = does(fact, 'allocates', key);
  // `push(&head, value)` and `head = push(head, value)` make a node, but work on the list.
  const isNode = members.some(({ holds }) => holds?.key === key);
  if (allocates && isNode && taken.length > 0 && !MAKES.test(name)) return 'operation';
  if (!taken.some(({ depth }) => depth === 1))
    return returns?.key === key || taken.length > 0 || allocates || RESETS.test(name) ? 'maker' : 'operation';
  if (returns?.key === key && allocates) return 'maker';
  if (taken.every(({ isConst }) => isConst)) return 'operation';
  const isNamedSo = /init(?!ia[lt]\w*ed)/i.test(name) || (/default/i.test(name) && setBy(uses).size > 0);
  const isThorough = isInitialiser(fact, uses, record) && setBy(uses).size === mostSet;
  return isNamedSo || does(fact, 'fills', key) || isThorough ? 'maker' : 'operation';
}

function isReleaser(fact: FunctionFact, uses: readonly MemberUseFact[], key: RecordKey): boolean {
  const has = (act: Act): boolean => uses.some((use) => use.act === act);
  if (does(fact, 'allocates', key) || has('acquire') || fact.returns?.key === key) return false;
  const keepsGoing = has('update') || has('store');
  const frees = does(fact, 'frees', key);
  return soundsLikeRelease(fact.name) ? frees || !keepsGoing : (frees || has('release')) && !keepsGoing;
}

const setBy = (uses: readonly MemberUseFact[]): Set<string> =>
  new Set(gather(uses, ({ member, act }) => (isSetting(act) ? member : undefined)));

/** It sets half the members or more, whatever they held. */
function isInitialiser({ name }: FunctionFact, uses: readonly MemberUseFact[], { members }: RecordFact): boolean {
  const usesOldValue = (use: MemberUseFact): boolean =>
    use.access !== 'address' && (!use.act || use.access === 'modify') && !isSetBefore(use, uses);
  return setBy(uses).size * 2 >= members.length && !/(^|_)set(?!up|_?def)/i.test(name) && !uses.some(usesOldValue);
}

function isSetBefore(use: MemberUseFact, uses: readonly MemberUseFact[]): boolean {
  const first = uses.find(({ member }) => member === use.member);
  return first?.access === 'write' && first.act !== 'update';
}
