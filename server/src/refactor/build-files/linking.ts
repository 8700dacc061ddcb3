/** Every program that comes to call the owner's `.c` file must be linked with it, and not with a stand-in. */
import { isHeader } from '../../environment/language';
import { FUNCTIONS_BY_FILE, FUNCTIONS_BY_NAME } from '../../index/lookups';
import { entryFiles } from '../../model/links';
import { hasRole } from '../../model/roles';
import type { Job } from '../job';
import { listed, topOf, type Obstacle } from '../refusal';
import { compiles } from '../single-header';
import { callersOf } from './callers';
import { areJoined, listsNaming, sourcesIn } from './lists';
import { outsidersAmong } from './outsiders';
import { filesDefining, requires, symbolsUsedBy } from './references';
import type { BuildStatement } from './statements';

/** Blocks the job where a caller goes without the owner, and notes those for which nothing shows either. */
export function checkLinks(job: Job): void {
  const { workspace, source } = job;
  if (job.isSourceNew) return;
  const callers = callersOf(job);
  job.blockAll(standIns(job, callers).slice(0, 1));
  const entries = [...entryFiles(workspace)];
  // Each asking reads the build's files again, and the callers share most of what they require.
  const knownLists = new Map<string, BuildStatement[]>();
  const listsOf = (path: string): BuildStatement[] => {
    const lists = knownLists.get(path) ?? listsNaming(workspace, path);
    knownLists.set(path, lists);
    return lists;
  };
  const owners = listsOf(source.path);
  const listsWithoutOwner = (path: string): BuildStatement[] =>
    listsOf(path).filter((list) => !owners.some((owner) => areJoined(workspace, list, owner)));
  const isListedWithOwner = (path: string): boolean => listsOf(path).length > 0 && listsWithoutOwner(path).length === 0;
  const isBuiltWithOwner = (path: string): boolean =>
    listsOf(path).length > 0 && listsOf(path).every((list) => sourcesIn(workspace, list).includes(source.path));
  for (const path of outsidersAmong(job, callers).filter((one) => !isBuiltWithOwner(one)))
    job.block(
      topOf(path),
      `this program would have to call functions of ${job.nameOf(source.path)} that its library does not export`,
    );
  if (entries.length < 2) return;
  const { implementation } = job.subject;
  const hasOwner = (path: string): boolean =>
    implementation
      ? compiles(job.compiledUnitOf(path), implementation)
      : path === source.path || workspace.index.reads(path, source.path);
  const bringsOwner = (path: string): boolean =>
    hasOwner(path) ||
    [...symbolsUsedBy(workspace, path)].some((name) => filesDefining(workspace, name).includes(source.path)) ||
    isListedWithOwner(path);
  const getsOwner = (path: string): boolean => requires(workspace, path, bringsOwner);
  const unclear = callers.filter((path) => {
    if (getsOwner(path)) return false;
    if (listsOf(path).length === 0)
      return entries.some((entry) => requires(workspace, entry, (one) => one === path) && !getsOwner(entry));
    const apart = listsWithoutOwner(path).find((list) => !sourcesIn(workspace, list).some(getsOwner));
    if (apart && owners.length > 0)
      job.block(
        { file: apart.file, start: apart.start, end: apart.start },
        `${job.nameOf(path)} would have to call ${job.nameOf(source.path)}, and this builds it without that file`,
      );
    return apart !== undefined;
  });
  if (unclear.length > 0)
    job.notes.push(
      `Check that ${listed(unclear.map((path) => job.nameOf(path)))} can link with ${job.nameOf(source.path)}.`,
    );
}

/** A file that defines the owner's functions too takes its place in some build: for another platform, or as a mock. */
function standIns(job: Job, callers: readonly string[]): Obstacle[] {
  const { workspace, source } = job;
  const { index } = workspace;
  const servesCaller = (path: string): boolean =>
    hasRole(workspace, path, 'own') ||
    callers.some((caller) =>
      entryFiles(workspace).has(path)
        ? requires(workspace, path, (one) => one === caller)
        : !hasRole(workspace, caller, 'test'),
    );
  const offered = index.find(FUNCTIONS_BY_FILE, source.path).filter((one) => one.isDefinition && !one.isStatic);
  return offered.flatMap(({ name }) => {
    const all = index.find(FUNCTIONS_BY_NAME, name);
    const sharesHeader = (path: string): boolean =>
      all.some(({ place }) => isHeader(place.path) && [path, source.path].every((one) => index.reads(one, place.path)));
    return all
      .filter(({ isDefinition, isStatic, place }) => isDefinition && !isStatic && place.path !== source.path)
      .filter(({ place }) => sharesHeader(place.path) && servesCaller(place.path))
      .map(({ place }) => ({
        place,
        reason: `this file stands in for ${job.nameOf(source.path)} in some build, and would lack the new functions`,
      }));
  });
}
