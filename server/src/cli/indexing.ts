import { isSourceOrHeader } from '../config/language';
import { isInside } from '../project/paths';
import type { Workspace } from '../project/workspace';
import { pathArgument } from './options';

/** Indexes the whole project, and gives its own files that lie at or below `paths`; all of them without any. */
export async function indexProject(workspace: Workspace, paths: readonly string[] = []): Promise<string[]> {
  const limits = paths.map((path) => pathArgument(workspace, path));
  // A file that is asked for by name is read even if the build leaves it out.
  for (const path of limits.filter(isSourceOrHeader)) workspace.setText(path, workspace.sources.textOf(path));
  workspace.indexAll();
  const isAskedFor = (path: string): boolean => limits.length === 0 || limits.some((limit) => isInside(limit, path));
  return workspace.index.paths.filter((path) => workspace.isOwnFile(path) && isAskedFor(path));
}
