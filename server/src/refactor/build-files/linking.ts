/** Every program that comes to call the owner's `.c` file must be linked with it, and not with a stand-in. */
import { isHeader } from '../../environment/language';
import { FUNCTIONS_BY_NAME } from '../../index/lookups';
import { entryFiles } from '../../model/links';
import { hasRole } from '../../model/roles';
import type { Job } from '../job';
import { listed, topOf, type Obstacle } from '../refusal';
import { compiles } from '../single-header';
import { callersOf, callsOwner } from './callers';
import { areJoined, isSharedLibrary, listsNaming, sourcesIn } from './lists';
import { outsidersAmong } from './outsiders';
import { externalFunctionsOf, filesDefining, requiredBy, requires, symbolsUsedBy } from './references';
import { statementsNear, type BuildStatement } from './statements';

/** Blocks the job where a caller goes without the owner, and notes those for which nothing shows either. */
export function checkLinks(job: Job): void {
  const { workspace, source } = job;
  if (!callsOwner(job)) return;
  const callers = callersOf(job);
  const links = new Links(job);
  const owner = job.nameOf(source.path);
  for (const path of outsidersAmong(job, callers).filter((one) => !links.isBuiltWithOwner(one)))
    job.block(topOf(path), `this program would have to call functions of ${owner} that its library does not export`);
  if (job.isSourceNew) return;
  if (job.exports) job.blockAll(standIns(job, callers).slice(0, 1));
  const entries = [...entryFiles(workspace)];
  if (entries.length < 2) return;
  // No program has two `main`s.
  for (const entry of entries.includes(source.path) ? entries : [])
    if (!workspace.index.reads(entry, source.path) && requires(workspace, entry, (one) => callers.includes(one)))
      job.block(topOf(entry), `this program would have to call ${owner}, which has a \`main\` of its own`);
  job.blockAll(entries.flatMap((entry) => clashesOf(job, entry, callers)));
  const unclear = callers.filter((path) => {
    if (links.getsOwner(path)) return false;
    if (links.listsOf(path).length === 0)
      return entries.some((entry) => requires(workspace, entry, (one) => one === path) && !links.getsOwner(entry));
    const apart = links
      .listsWithoutOwner(path)
      .find((list) => !sourcesIn(workspace, list).some((one) => links.getsOwner(one)));
    if (apart && links.listsOf(source.path).length > 0)
      job.block(
        { file: apart.file, start: apart.start, end: apart.start },
        `${job.nameOf(path)} would have to call ${owner}, and this builds it without that file`,
      );
    return apart !== undefined;
  });
  if (unclear.length > 0)
    job.notes.push(`Check that ${listed(unclear.map((path) => job.nameOf(path)))} can link with ${owner}.`);
}

/** What the symbols and the build's lists show of the files that go with the owner. */
class Links {
  /** Each asking reads the build's files again, and the callers share most of what they require. */
  private readonly lists = new Map<string, BuildStatement[]>();

  /** A test's own build file may name the sources that it takes. */
  private ofPrograms: BuildStatement[] | undefined;

  constructor(private readonly job: Job) {}

  listsOf(path: string): BuildStatement[] {
    const { workspace } = this.job;
    this.ofPrograms ??= statementsNear(workspace, [...entryFiles(workspace)]);
    const lists = this.lists.get(path) ?? listsNaming(workspace, path, this.ofPrograms);
    this.lists.set(path, lists);
    return lists;
  }

  listsWithoutOwner(path: string): BuildStatement[] {
    const owners = this.listsOf(this.job.source.path);
    return this.listsOf(path).filter((list) => !owners.some((owner) => areJoined(this.job.workspace, list, owner)));
  }

  isBuiltWithOwner(path: string): boolean {
    return this.isBuiltWith(path, this.job.source.path);
  }

  /** A shared library does not pass on the symbols of another that it uses. */
  getsOwner(path: string): boolean {
    const owner = this.job.source.path;
    const isBehindLibrary = (file: string): boolean =>
      [owner, file].every((one) => this.listsOf(one).some(isSharedLibrary)) &&
      ![owner, path].some((other) => other === file || this.isBuiltWith(file, other));
    return requires(this.job.workspace, path, (file) => this.bringsOwner(file), isBehindLibrary);
  }

  private isBuiltWith(path: string, other: string): boolean {
    const lists = this.listsOf(path);
    return lists.length > 0 && lists.every((list) => sourcesIn(this.job.workspace, list).includes(other));
  }

  private bringsOwner(path: string): boolean {
    const { workspace, source, subject } = this.job;
    const hasOwner = subject.implementation
      ? compiles(this.job.compiledUnitOf(path), subject.implementation)
      : path === source.path || workspace.index.reads(path, source.path);
    // Each program may have its own definition of a name that the header declares.
    const isOwnersAlone = (name: string): boolean => {
      const definers = filesDefining(workspace, name);
      const isRival = (file: string): boolean => file !== source.path && workspace.index.reads(file, subject.home.path);
      return definers.includes(source.path) && !definers.some(isRival);
    };
    return (
      hasOwner ||
      [...symbolsUsedBy(workspace, path)].some(isOwnersAlone) ||
      (this.listsOf(path).length > 0 && this.listsWithoutOwner(path).length === 0)
    );
  }
}

/** A program may define a library's function itself, as long as nothing draws that part of the library in. */
function clashesOf(job: Job, entry: string, callers: readonly string[]): Obstacle[] {
  const { workspace, source } = job;
  const repeated = externalFunctionsOf(workspace, entry)
    .filter(({ name }) => name !== 'main')
    .map((fact) => ({ ...fact, others: filesDefining(workspace, fact.name).filter((file) => file !== entry) }))
    .filter(({ others }) => others.length > 0);
  if (repeated.length === 0) return [];
  const had = requiredBy(workspace, entry);
  const gains = !had.has(source.path) && callers.some((caller) => had.has(caller));
  const gained = gains ? requiredBy(workspace, source.path) : new Set();
  return repeated
    .filter(({ others }) => others.some((file) => gained.has(file) && !had.has(file)))
    .map(({ name, place }) => ({
      place,
      reason: `this program would have to link ${job.nameOf(source.path)}, and with it another \`${name}\``,
    }));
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
  return externalFunctionsOf(workspace, source.path).flatMap(({ name }) => {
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
