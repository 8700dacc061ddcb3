import { globMatcher } from '../config/globs';
import type { FunctionFact, RecordKey } from '../facts/facts';
import { pathOfRecord } from '../facts/observe';
import { isHeader, isPrivateHeader, moduleNameOf } from './file-kinds';
import { ALIASES_BY_KEY, FUNCTIONS_BY_FILE, FUNCTIONS_BY_KEY, FUNCTIONS_BY_NAME, INCLUDES_BY_FILE } from './lookups';
import { relative, stem } from './paths';
import type { Workspace } from './workspace';

export interface RecordIdentity {
  readonly id: string;
  readonly key: RecordKey;
}

/** The module that implements a record. */
export interface Owner {
  readonly files: ReadonlySet<string>;
  /** The headers that declare it for others; the one with the body, if any, comes first. */
  readonly headers: readonly string[];
  /** The `.c` files that implement it, the one named like its header first. */
  readonly sources: readonly string[];
  /** The functions over it that those headers declare, each once. */
  readonly api: readonly FunctionFact[];
}

export function ownerOf(workspace: Workspace, record: RecordIdentity): Owner {
  return workspace.index.derive(ownerOf, record.id, () => findOwner(workspace, record));
}

/** Whether code written in `path` may touch the record's private members. */
export function isTrusted(workspace: Workspace, record: RecordIdentity, path: string): boolean {
  const isFriend = workspace.index.derive(isTrusted, '', () => globMatcher(workspace.settings.friends));
  return ownerOf(workspace, record).files.has(path) || isFriend(relative(workspace.root, path));
}

function findOwner(workspace: Workspace, { id, key }: RecordIdentity): Owner {
  const { index, files } = workspace;
  const home = pathOfRecord(id);
  const headers = declaringHeaders(workspace, home, key);
  const declared = index.find(FUNCTIONS_BY_KEY, key).filter(({ place }) => headers.includes(place.path));
  const api = [...new Map(declared.map((fact) => [fact.name, fact])).values()];
  const namesakes = [home, ...headers].flatMap((path) =>
    [stem(path), moduleNameOf(path)].flatMap((name) => files.withStem(name, '.c', path)),
  );
  const implementing = [
    ...namesakes.filter((path) => mayImplement(workspace, path, [home, ...headers])),
    ...definersOf(workspace, api),
  ];
  const inferred = [...new Set([...(isHeader(home) ? [] : [home]), ...implementing])];
  const configured = configuredModule(workspace, home);
  if (configured === undefined) {
    return { files: withHelpers(workspace, [home, ...headers, ...inferred]), headers, sources: inferred, api };
  }
  const sources = [...new Set([...inferred, ...configured])].filter(
    (path) => configured.includes(path) && path.endsWith('.c'),
  );
  return { files: new Set([home, ...configured]), headers, sources, api };
}

/** A `.c` file of the same name belongs to something else if it is compiled without the header. */
function mayImplement({ index }: Workspace, source: string, headers: readonly string[]): boolean {
  return index.unit(source) === undefined || headers.some((header) => index.reads(source, header));
}

function declaringHeaders(workspace: Workspace, home: string, key: RecordKey): string[] {
  const { index, root } = workspace;
  const units = index.unitsReading(home);
  const naming = [...index.find(ALIASES_BY_KEY, key), ...index.find(FUNCTIONS_BY_KEY, key)].map(
    ({ place }) => place.path,
  );
  const seen = [...new Set(naming)].filter(
    (path) => path !== home && isHeader(path) && units.some((unit) => index.reads(unit, path)),
  );
  const namesakes = seen.filter((path) => moduleNameOf(path) === moduleNameOf(home));
  if (isHeader(home) && !isPrivateHeader(root, home)) return [home, ...namesakes];
  // A hidden body belongs with the headers whose functions its own module defines.
  const homeSources = isHeader(home) ? units : [home];
  const implemented = seen.filter((path) => {
    const declared = index.find(FUNCTIONS_BY_KEY, key).filter(({ place }) => place.path === path);
    return definersOf(workspace, declared).some((source) => homeSources.includes(source));
  });
  return [...new Set([...(isHeader(home) ? [home] : []), ...namesakes, ...implemented])];
}

/** The files that define the functions which these prototypes declare. */
function definersOf({ index }: Workspace, prototypes: readonly FunctionFact[]): string[] {
  return prototypes.flatMap(({ name, place: declared, isDefinition: isInline }) => {
    const definitions = isInline ? [] : index.find(FUNCTIONS_BY_NAME, name).filter(({ isDefinition }) => isDefinition);
    const seesPrototype = (path: string): boolean =>
      index.unitsReading(path).some((unit) => index.reads(unit, declared.path));
    return definitions.map(({ place }) => place.path).filter((path) => path.endsWith('.c') && seesPrototype(path));
  });
}

/** Adds the private headers that the module includes, and the files that implement those. */
function withHelpers(workspace: Workspace, core: readonly string[]): Set<string> {
  const { index, root } = workspace;
  const files = new Set(core);
  const including = new Set(core);
  for (const path of including) {
    for (const { target, isSystem } of index.find(INCLUDES_BY_FILE, path)) {
      if (target === undefined || isSystem || including.has(target)) continue;
      if (isPrivateHeader(root, target) || !isHeader(target)) including.add(target);
    }
  }
  for (const path of including) {
    files.add(path);
    if (!isPrivateHeader(root, path)) continue;
    const helpers = index.derive(withHelpers, path, () => [
      ...new Set(definersOf(workspace, index.find(FUNCTIONS_BY_FILE, path))),
    ]);
    for (const helper of helpers) files.add(helper);
  }
  return files;
}

function configuredModule({ index, settings, files, root }: Workspace, path: string): readonly string[] | undefined {
  const modules = index.derive(configuredModule, '', () =>
    Object.values(settings.modules).map((globs) => {
      const matches = globMatcher(globs);
      return files.paths.filter((file) => matches(relative(root, file)));
    }),
  );
  return modules.find((members) => members.includes(path));
}
