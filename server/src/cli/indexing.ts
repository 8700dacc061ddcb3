import { isSourceOrHeader } from '../config/language';
import { userCache } from '../host/cache-store';
import { HUGE_PROJECT, machineThreads } from '../host/threads';
import { preferLongRun } from '../host/v8-flags';
import { Indexer } from '../indexing/indexer';
import { isInside } from '../project/paths';
import type { Workspace } from '../project/workspace';
import { pathArgument, type SharedOptions } from './options';

/** A worker warms up its own copy of the code and the headers, which a smaller project does not repay. */
const WORK_PER_WORKER = Number(process.env.OPAQ_THREADS) > 1 ? 1 : 2_000_000;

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
  const machine = machineThreads({ expectsEdits: false });
  // Then only workers index: their facts arrive compact and without repeats, and their memory goes with them.
  const isHuge = workspace.staleCount > HUGE_PROJECT && machine.maxWorkers > 0;
  if (isHuge) preferLongRun();
  const indexer = new Indexer(workspace, {
    ...machine,
    cache: options.cache ? userCache() : undefined,
    workPerWorker: WORK_PER_WORKER,
    sharesWork: !isHuge,
    onProgress: process.stderr.isTTY ? (done, total) => showStatus(`Indexing ${done}/${total}`) : undefined,
  });
  await indexer.complete();
  indexer.stop();
  if (process.stderr.isTTY) showStatus('');
  await indexer.save();
  const isAskedFor = (path: string): boolean => limits.length === 0 || limits.some((limit) => isInside(limit, path));
  return workspace.index.paths.filter((path) => workspace.isOwnFile(path) && isAskedFor(path));
}
