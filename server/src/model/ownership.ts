/** Which module implements a record, and how each file stands to it. */
import { gather, NONE } from '../base/lists';
import { globMatcher } from '../environment/globs';
import { isCSource, isHeader } from '../environment/language';
import { dirname, relative } from '../environment/paths';
import type { FunctionFact, RecordKey } from '../facts/facts';
import { pathOfRecord } from '../facts/observe';
import { ALIASES_BY_KEY, OBJECTS_BY_KEY, OFFERED_BY_KEY } from '../index/lookups';
import type { Workspace } from '../project/workspace';
import { isNamedAfter, subjectOf } from './file-kinds';
import { libraryWithBoth } from './libraries';
import { soundsLikeConstructor, yields } from './lifecycle';
import { definersOf, entryFiles, headersImplementedBy, implementersOf, includersOf, namesakesOf } from './links';
import { moduleOf, type Module } from './modules';
import { hasRole, isTestOrExample, roleOf } from './roles';

export interface RecordIdentity {
  readonly id: string;
  readonly key: RecordKey;
}

export interface Owner {
  readonly module: Module;
  /** The module's, and those of other modules that define one of its functions over the record. */
  readonly files: ReadonlySet<string>;
  /** The headers that declare it for others; the one with the body, if any, comes first. */
  readonly headers: readonly string[];
  /** The `.c` files that implement it, the one named like its header first. */
  readonly sources: readonly string[];
  /** The functions over it that those headers declare, each once. */
  readonly api: readonly FunctionFact[];
}

/** `library` is another module of the owner's library. */
export type Standing = 'owner' | 'library' | 'outside';

export function ownerOf(workspace: Workspace, record: RecordIdentity): Owner {
  return workspace.index.track(ownerOf, record.id, () => findOwner(workspace, record));
}

export function isFriend({ index, settings, root }: Workspace, path: string): boolean {
  return index.keep(isFriend, '', () => globMatcher(settings.friends))(relative(root, path));
}

/** Whether code written in `path` may touch every member of the record. */
export function isTrusted(workspace: Workspace, record: RecordIdentity, path: string): boolean {
  return standingOf(workspace, record, path) === 'owner';
}

export function standingOf(workspace: Workspace, record: RecordIdentity, path: string): Standing {
  const known = workspace.index.keep(standingOf, record.id, () => new Map<string, Standing>());
  let standing = known.get(path);
  if (standing === undefined) known.set(path, (standing = findStanding(workspace, record, path)));
  return standing;
}

function findStanding(workspace: Workspace, record: RecordIdentity, path: string): Standing {
  const home = pathOfRecord(record.id);
  if (path === home) return 'owner';
  const owner = ownerOf(workspace, record);
  if (owner.files.has(path) || isFriend(workspace, path)) return 'owner';
  if (owner.module.isConfigured) return 'outside';
  if (owner.sources.length + owner.api.length === 0 && isKeeper(workspace, home, path)) return 'owner';
  return isInLibraryOf(workspace, record, owner, path) ? 'library' : 'outside';
}

/** A record that no module implements is kept by those around its header. */
function isKeeper(workspace: Workspace, header: string, path: string): boolean {
  const { files } = moduleOf(workspace, path);
  return (
    dirname(header) === dirname(path) &&
    !entryFiles(workspace).has(path) &&
    files.some(isHeader) &&
    files.some(isCSource)
  );
}

function isInLibraryOf(workspace: Workspace, { id, key }: RecordIdentity, owner: Owner, path: string): boolean {
  const home = pathOfRecord(id);
  if (entryFiles(workspace).has(path) || isTestOrExample(workspace, path)) return false;
  if (libraryWithBoth(workspace, path, owner.sources[0] ?? home)?.isProgram === false) return true;
  const { files } = moduleOf(workspace, path);
  const headers = files.filter(isHeader);
  const isInside = (file: string): boolean => owner.files.has(file) || files.includes(file);
  const isHelper =
    headers.some((header) => includersOf(workspace, header).some((user) => owner.files.has(user))) &&
    headers.every((header) => includersOf(workspace, header).every(isInside));
  const sharesHeader = owner.headers
    .filter((header) => owner.files.has(header))
    .some((header) => implementersOf(workspace, header).some((source) => files.includes(source)));
  // A header of types alone is there for all the modules that have functions over them.
  const sharesType =
    !owner.module.files.includes(home) &&
    functionsOver(workspace, key, home).some(({ place }) => files.includes(place.path));
  return isHelper || sharesHeader || sharesType;
}

/** What headers offer over this record, as opposed to another of its tag. */
function functionsOver({ index }: Workspace, key: RecordKey, home: string): FunctionFact[] {
  return index.find(OFFERED_BY_KEY, key).filter(({ place }) => index.shareUnit(place.path, home));
}

function findOwner(workspace: Workspace, record: RecordIdentity): Owner {
  const { id, key } = record;
  const home = pathOfRecord(id);
  const offered = functionsOver(workspace, key, home);
  const module = owningModule(workspace, record, offered);
  const own = module.files.filter(isCSource);
  const { headers, shared } = headersOf(workspace, record, module, offered);
  const isOwn = (fact: FunctionFact): boolean =>
    shared.includes(fact.place.path)
      ? definersOf(workspace, [fact]).some((path) => own.includes(path))
      : headers.includes(fact.place.path);
  const api = [...new Map(offered.filter(isOwn).map((fact) => [fact.name, fact])).values()];
  // A `main` or a test that defines one of the functions is still a client.
  const isImplementer = (path: string): boolean =>
    own.includes(path) || !(module.isConfigured || entryFiles(workspace).has(path) || hasRole(workspace, path, 'test'));
  const definers = definersOf(workspace, api).filter(isImplementer);
  const namesakes = own.filter((source) => headers.some((header) => subjectOf(header) === subjectOf(source)));
  // A record that no function takes, such as one nested in another, goes with the rest of its header.
  const others = api.length === 0 && isHeader(home) ? own : definers;
  const found = [...(isHeader(home) ? [] : [home]), ...namesakes, ...others];
  const sources = [
    ...new Set(found.length > 0 ? found : own.length > 0 ? own : holdersOfGlobals(workspace, home, key)),
  ];
  return {
    module,
    headers,
    sources,
    api,
    files: new Set([...module.files, ...headers.filter((path) => !shared.includes(path)), ...sources]),
  };
}

/** The headers that name the record for its module. The `shared` ones among them are another module's, as a library's main header is. */
function headersOf(
  workspace: Workspace,
  { id, key }: RecordIdentity,
  module: Module,
  offered: readonly FunctionFact[],
): { headers: string[]; shared: string[] } {
  const home = pathOfRecord(id);
  const naming = [...workspace.index.find(ALIASES_BY_KEY, key), ...offered]
    .map(({ place }) => place.path)
    .filter((path) => isHeader(path) && workspace.index.shareUnit(path, home));
  const implemented = gather(module.files.filter(isCSource), (source) => headersImplementedBy(workspace, source));
  const own = [...(isHeader(home) ? [home] : []), ...naming.filter((path) => module.files.includes(path))];
  const served = naming.filter((path) => implemented.includes(path) && !own.includes(path));
  // A body that no header of its module names goes with whichever header does.
  const others = own.length + served.length > 0 ? served : naming;
  const shared = others.filter((path) => !served.includes(path) || namesakesOf(workspace, path).length > 0);
  return { headers: [...new Set([...own, ...others])], shared };
}

/** The module of its file, unless that only lists types, or declares the functions of many modules. */
function owningModule(workspace: Workspace, { id, key }: RecordIdentity, offered: readonly FunctionFact[]): Module {
  const home = pathOfRecord(id);
  const local = moduleOf(workspace, home);
  if (local.isConfigured || !isHeader(home)) return local;
  const names = [
    key.replace(/^.*#=/, ''),
    ...workspace.index.find(ALIASES_BY_KEY, key).map(({ typedefName }) => typedefName),
  ];
  const isEligible = (path: string): boolean =>
    roleOf(workspace, path).role === local.role && !entryFiles(workspace).has(path);
  const definers = definersOf(workspace, offered);
  const dedicated = isNamedAfter(home, names)
    ? undefined
    : definers.find((path) => isNamedAfter(path, names) && isEligible(path));
  if (dedicated) return moduleOf(workspace, dedicated);
  const namesakes = namesakesOf(workspace, home);
  if (
    offered.some(({ place }) => local.files.includes(place.path)) ||
    definers.some((path) => namesakes.includes(path))
  )
    return local;
  const others = offered.filter(({ place }) => isEligible(place.path));
  const named = others.find(({ place }) => isNamedAfter(place.path, names));
  if (named) return moduleOf(workspace, named.place.path);
  if (implementersOf(workspace, home).length > 0 && namesakes.length > 0) return local;
  // If several modules each set up their part of it, it is no one's.
  const makers = others.filter((fact) => yields(fact, key));
  const initialisers = others.filter(({ name }) => soundsLikeConstructor(name));
  const candidates = [makers, initialisers, others].find((functions) => functions.length > 0) ?? NONE;
  const modules = new Set(candidates.map(({ place }) => moduleOf(workspace, place.path)));
  return modules.size === 1 ? [...modules][0] : local;
}

/** The files that define the objects of this type which its header declares. */
function holdersOfGlobals({ index }: Workspace, header: string, key: RecordKey): string[] {
  const objects = index.find(OBJECTS_BY_KEY, key);
  const declared = objects.filter(({ place }) => place.path === header).map(({ name }) => name);
  return objects
    .filter(({ name, isDefinition, place }) => isDefinition && !isHeader(place.path) && declared.includes(name))
    .map(({ place }) => place.path);
}
