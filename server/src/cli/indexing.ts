import { isSourceOrHeader } from '../environment/language';
import { isInside } from '../environment/paths';
import { userCache } from '../host/cache-store';
import { HUGE_PROJECT, machineThreads } from '../host/threads';
import { limitHeapGrowth } from '../host/v8-flags';
import { Indexer } from '../indexing/indexer';
import type { Workspace } from '../project/workspace';
import { pathArgument, type SharedOptions } from './options';

function showStatus(text: string): void {
  process.stderr.write(`\r${text}`);
  process.stderr.clearLine(1);
}

/** Indexes the whole project, and gives its own files that lie at or below `paths`; all of them without any. */
export async function indexProject(
  workspace: Workspace,
  options: SharedOptions,
  paths: readonly string[] = [],
): Promise<string[]> {
  const limits = paths.map((path) => pathArgument(workspace, path));
  // A file that is asked for by name is read even if the build leaves it out.
  for (const path of limits.filter(isSourceOrHeader)) workspace.setText(path, workspace.sources.textOf(path));
  const isHuge = workspace.staleCount > HUGE_PROJECT;
  limitHeapGrowth('command', isHuge);
  const indexer = new Indexer(workspace, {
    ...machineThreads('command', isHuge),
    cache: options.cache ? userCache() : undefined,
    onProgress(done, total) {
      limitHeapGrowth('command', isHuge);
      if (process.stderr.isTTY) showStatus(`Indexing ${done}/${total}`);
    },
  });
  await indexer.complete();
  indexer.stop();
  if (process.stderr.isTTY) showStatus('');
  await indexer.save();
  const isAskedFor = (path: string): boolean => limits.length === 0 || limits.some((limit) => isInside(limit, path));
  return workspace.index.paths.filter((path) => workspace.isOwnFile(path) && isAskedFor(path));
}
