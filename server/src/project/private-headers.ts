/** Who may include a private header. Some are private to one module, and some to a whole library. */
import { isPrivateHeader, isTestFile, moduleNameOf } from './file-kinds';
import { RECORDS_BY_FILE } from './lookups';
import {
  configuredModule,
  headersImplementedBy,
  implementersOf,
  includersOf,
  LIBRARY_SIZE,
  programFiles,
  withHelpers,
} from './modules';
import { ownerOf } from './ownership';
import { ancestors, dirname, isInside, stem } from './paths';
import type { Workspace } from './workspace';

/** A folder with this many `.c` files and no `main` is taken for one library. */
const LIBRARY_FOLDER_SIZE = 8;

export function publicHeaderOf({ files, root }: Workspace, header: string): string | undefined {
  return files.withStem(moduleNameOf(header), '.h', header).find((path) => !isPrivateHeader(root, path));
}

export function mayInclude(workspace: Workspace, path: string, header: string): boolean {
  const configured = configuredModule(workspace, header);
  if (configured) return configured.has(path);
  const members = workspace.index.derive(mayInclude, header, () => sourcesBehind(workspace, header));
  const name = moduleNameOf(header);
  if (members.includes(path) || moduleNameOf(path) === name) return true;
  // A folder of internal headers belongs to the whole library, its tests included.
  if (isTestFile(workspace.root, path) && !isPrivateHeader(dirname(header), header)) return true;
  const isBeside = [header, ...members].some((member) => isInside(dirname(member), path));
  const isProgram = programFiles(workspace).has(path);
  if (members.length === 0) return isBeside || !isProgram;
  if (isProgram) return isBeside && implementersOf(workspace, header).length >= LIBRARY_SIZE;
  if ([`${name}_`, `${name}-`].some((prefix) => stem(path).startsWith(prefix)) && !isTestFile(workspace.root, path))
    return true;
  if (isBeside && (members.length >= LIBRARY_SIZE || !members.some((member) => stem(member) === name))) return true;
  return (
    isUnderSameRoot(workspace, path, header, members[0]) ||
    isWidelyIncluded(workspace, header, members) ||
    members.some((member) => isInside(dirname(member), path) && isLibraryFolder(workspace, dirname(member))) ||
    headersImplementedBy(workspace, path).some((api) =>
      implementersOf(workspace, api).some((source) => members.includes(source)),
    ) ||
    withHelpers(workspace, [header, ...members]).has(path)
  );
}

function sourcesBehind(workspace: Workspace, header: string): string[] {
  const facade = publicHeaderOf(workspace, header);
  const records = workspace.index.find(RECORDS_BY_FILE, header).filter(({ position }) => position === 'top');
  const owners = records.flatMap((record) => ownerOf(workspace, record).sources);
  return [
    ...new Set([...implementersOf(workspace, header), ...(facade ? implementersOf(workspace, facade) : []), ...owners]),
  ];
}

/** A library that keeps headers and sources apart, as in `src/include/priv` and `src/core`, is all that lies below both. */
function isUnderSameRoot({ root }: Workspace, path: string, header: string, source: string): boolean {
  const top = ancestors(dirname(header)).find((folder) => isInside(folder, source));
  return top !== undefined && top !== root && top !== dirname(source) && top !== dirname(header) && isInside(top, path);
}

function isWidelyIncluded(workspace: Workspace, header: string, members: readonly string[]): boolean {
  const isOtherModule = (path: string): boolean =>
    path.endsWith('.c') &&
    !members.includes(path) &&
    !programFiles(workspace).has(path) &&
    !isTestFile(workspace.root, path);
  return includersOf(workspace, header).filter(isOtherModule).length >= LIBRARY_SIZE - 1;
}

function isLibraryFolder(workspace: Workspace, folder: string): boolean {
  return workspace.index.derive(isLibraryFolder, folder, () => {
    const sources = workspace.files.paths.filter(
      (path) => path.startsWith(folder) && path.endsWith('.c') && dirname(path) === folder,
    );
    return (
      sources.length >= LIBRARY_FOLDER_SIZE &&
      !sources.some((path) => programFiles(workspace).has(path) && !isTestFile(workspace.root, path))
    );
  });
}
