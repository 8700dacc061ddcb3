/** A header that the build copies, as into `build/include`, is the same header as its original. */
import { isHeader } from '../../environment/language';
import { ancestors, basename, dirname, isInside, relative } from '../../environment/paths';
import type { IncludeFact, RecordFact } from '../../facts/facts';
import { pathOfRecord } from '../../facts/observe';
import type { Lookup } from '../../index/fact-table';
import { FUNCTIONS_BY_FILE, FUNCTIONS_BY_NAME, RECORDS_BY_ID } from '../../index/lookups';
import { ownerOf } from '../../model/ownership';
import { spell } from '../../preprocess/token';
import type { Workspace } from '../../project/workspace';
import { addTo } from '../../units/workspace-files';
import type { Plan, Request } from '../action';
import { isCopiedOnce } from '../build-files/installs';
import { editBetween } from '../edit/changes';
import { vocabularyOf } from '../edit/lines';
import { staged } from './stage';

const MISSING_BY_BASENAME: Lookup<IncludeFact> = {
  facts: (block) => block.includes,
  keys: ({ name, target }) => (target === undefined ? basename(name) : undefined),
};

const BUILD_MARKS = ['CMakeCache.txt', 'build.ninja'];

function isBuildOutput(workspace: Workspace, path: string): boolean {
  const { root, host } = workspace;
  const folders = ancestors(dirname(path)).filter((folder) => folder !== root && !isInside(folder, root));
  return (
    (isInside(root, path) && !workspace.isOwnFile(path)) ||
    folders.some((folder) => BUILD_MARKS.some((mark) => host.findFile(folder, mark)))
  );
}

function namesakesOf({ index, files }: Workspace, path: string): string[] {
  const byName = index.derive(namesakesOf, '', () => {
    const table = new Map<string, string[]>();
    for (const one of new Set([...files.paths, ...index.paths])) if (isHeader(one)) addTo(table, basename(one), one);
    return table;
  });
  return byName.get(basename(path))?.filter((other) => other !== path) ?? [];
}

/** The header of which this one is a copy, or else itself. */
export function originalOf(workspace: Workspace, path: string): string {
  const { index, sources } = workspace;
  const others = namesakesOf(workspace, path).filter(
    (other) => workspace.isOwnFile(other) && !isBuildOutput(workspace, other),
  );
  if (others.length === 0) return path;
  const alike = others.filter((other) => sources.textOf(other) === sources.textOf(path));
  // The build's copy is out of date once the original is edited.
  if (isBuildOutput(workspace, path))
    return alike.at(0) ?? (others.length === 1 && sharesGuard(workspace, path, others[0]) ? others[0] : path);
  const definers = index
    .find(FUNCTIONS_BY_FILE, path)
    .map(({ name }) => index.find(FUNCTIONS_BY_NAME, name).filter((one) => one.isDefinition && !one.isStatic));
  const isOneModule = definers.every((all) => new Set(all.map(({ place }) => place.path)).size <= 1);
  const source = definers.flat().at(0)?.place.path;
  const isImplemented = (header: string): boolean =>
    isOneModule && source !== undefined && index.shareUnit(source, header);
  return isImplemented(path) ? path : (alike.find(isImplemented) ?? path);
}

function sharesGuard({ sources }: Workspace, first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => spell(sources.get(path).tokens.slice(0, 6)));
  return a === b;
}

/** Includes such as `"dist/foo.h"` that find nothing before the first build, in files that use what `foo.h` declares. */
function includesOfUnmadeCopies(workspace: Workspace, header: string, { tag, typedefName }: RecordFact): IncludeFact[] {
  const { index, sources } = workspace;
  if (!isHeader(header) || namesakesOf(workspace, header).length > 0) return [];
  const names = [typedefName ?? tag, ...index.find(FUNCTIONS_BY_FILE, header).map(({ name }) => name)];
  const usesIt = (path: string): boolean =>
    workspace.isOwnFile(path) && names.some((name) => name && vocabularyOf(sources.get(path)).has(name));
  return index
    .find(MISSING_BY_BASENAME, basename(header))
    .filter(({ place }) => usesIt(place.path) && !index.shareUnit(place.path, header))
    .map((include) => ({ ...include, target: header }));
}

/** Has `plan` see each copy of the record's headers as its original, and repeats the edits in the copies that no build renews. */
export function throughCopies(
  workspace: Workspace,
  { record }: Request,
  plan: (seen: Workspace, record: string) => Plan,
): Plan {
  const fact = workspace.isComplete ? workspace.index.find(RECORDS_BY_ID, record).at(0) : undefined;
  const home = pathOfRecord(record);
  const headers = fact ? [home, ...ownerOf(workspace, fact).headers] : [];
  const originals = new Map(
    headers
      .flatMap((path) => [path, ...namesakesOf(workspace, path)])
      .map((path) => [path, originalOf(workspace, path)] as const)
      .filter(([path, original]) => path !== original),
  );
  const awaited = fact
    ? [...new Set(headers)].flatMap((header) => includesOfUnmadeCopies(workspace, header, fact))
    : [];
  if (originals.size + awaited.length === 0) return plan(workspace, record);
  const { files, notes } = plan(
    staged(workspace, [], originals, awaited),
    (originals.get(home) ?? home) + record.slice(home.length),
  );
  const nameOf = (path: string): string => relative(workspace.root, path);
  const affected = [...originals].flatMap(([copy, original]) =>
    files.filter(({ path }) => path === original).map((edit) => ({ copy, edit })),
  );
  const kept = affected.filter(
    ({ copy, edit }) => !isBuildOutput(workspace, copy) || isCopiedOnce(workspace, edit.path),
  );
  return {
    files: [...files, ...kept.map(({ copy, edit }) => editBetween(copy, workspace.sources.get(copy), edit.after))],
    notes: [
      ...notes,
      ...affected.map(
        (one) =>
          `${nameOf(one.copy)} is a copy of ${nameOf(one.edit.path)}${kept.includes(one) ? ', and changes with it' : ': the build must copy it again'}.`,
      ),
    ],
  };
}
