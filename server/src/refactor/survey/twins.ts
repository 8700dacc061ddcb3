import type { ObjectFact, RecordFact, RecordKey } from '../../facts/facts';
import {
  FUNCTIONS_BY_KEY,
  FUNCTIONS_BY_NAME,
  OBJECTS_BY_KEY,
  OBJECTS_BY_NAME,
  RECORDS_BY_KEY,
} from '../../index/lookups';
import { fileScopeRecords, recordsNamed } from '../../project/records';
import type { Workspace } from '../../project/workspace';
import type { Obstacle } from '../refusal';

/**
 * The other bodies that stand for the same struct: one that repeats it under its name, and any that another
 * declaration of a function or variable has in its place.
 */
export function twinsOf(workspace: Workspace, fact: RecordFact): RecordFact[] {
  const { index } = workspace;
  const home = fact.place.path;
  const rivals: { readonly key: RecordKey; readonly path: string }[] = [];
  for (const own of index.find(FUNCTIONS_BY_KEY, fact.key)) {
    if (own.isStatic || !index.shareUnit(own.place.path, home)) continue;
    const all = index.find(FUNCTIONS_BY_NAME, own.name).filter(({ isStatic }) => !isStatic);
    if (spanPrograms(all)) continue;
    const positions = own.takes.filter(({ key }) => key === fact.key).map(({ position }) => position);
    for (const { takes, returns, place } of all) {
      const taken = takes.filter(({ position }) => positions.includes(position));
      for (const { key } of [...taken, ...(returns && own.returns?.key === fact.key ? [returns] : [])])
        rivals.push({ key, path: place.path });
    }
  }
  for (const own of index.find(OBJECTS_BY_KEY, fact.key)) {
    const all = index.find(OBJECTS_BY_NAME, own.name);
    if (!index.shareUnit(own.place.path, home) || spanPrograms(all)) continue;
    for (const { holds, place } of all) if (holds) rivals.push({ key: holds.key, path: place.path });
  }
  const linked = rivals.flatMap(({ key, path }) =>
    fileScopeRecords(workspace, key).filter(({ place }) => index.shareUnit(place.path, path)),
  );
  const namesOf = ({ members }: RecordFact): string => members.map(({ name }) => name).join();
  const repeated = [
    ...index.find(RECORDS_BY_KEY, fact.key),
    ...recordsNamed(workspace, fact.typedefName ?? fact.key),
  ].filter((other) => namesOf(other) === namesOf(fact));
  return [...new Set([...linked, ...repeated])].filter(({ id }) => id !== fact.id);
}

/** Two definitions of one name belong to two programs. */
function spanPrograms(facts: readonly Pick<ObjectFact, 'isDefinition' | 'place'>[]): boolean {
  return new Set(facts.filter((one) => one.isDefinition).map(({ place }) => place.path)).size > 1;
}

export function twinObstacles(workspace: Workspace, fact: RecordFact): Obstacle[] {
  return workspace.index.derive(twinObstacles, fact.id, () =>
    twinsOf(workspace, fact).map(({ place }) => ({
      place,
      reason: `this body repeats that of \`${fact.name}\`, and the two must stay alike; include one header in both places first`,
    })),
  );
}
