import type { CacheStore } from '../../server/src/indexing/index-cache';
import { summarise } from '../../server/src/project/summary';
import type { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';

export function outcomeOf(workspace: Workspace) {
  const paths = workspace.index.paths.filter((path) => workspace.isOwnFile(path));
  const outcome = {
    findings: paths.flatMap((path) => findingsIn(workspace, path)),
    summary: summarise(workspace, paths),
  };
  return JSON.parse(JSON.stringify(outcome));
}

/** `written` has the length of each list that was written. */
export function memoryCache(): CacheStore & { written: number[] } {
  const lists = new Map<string, string[]>();
  const written: number[] = [];
  return {
    written,
    read: (name) => lists.get(name) ?? [],
    *write(name, lines) {
      written.push(lists.set(name, [...lines]).get(name)!.length);
      yield;
    },
  };
}
