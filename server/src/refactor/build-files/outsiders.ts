/** A program that links with a shared library can't call the new functions of a header which that keeps to itself. */
import { entryFiles } from '../../model/links';
import { hasRole } from '../../model/roles';
import { exportsWithoutNew } from '../export-lists';
import type { Job } from '../job';
import { markedForExport } from '../verify/exports';
import { hidesSymbols } from './named-flags';
import { filesDefining, symbolsUsedBy } from './references';

/** The programs among `callers` that so far use the library's exports alone. */
export function outsidersAmong(job: Job, callers: readonly string[]): string[] {
  const { workspace, exports, source } = job;
  if (exports === undefined) return [];
  const isProgram = (path: string): boolean =>
    entryFiles(workspace).has(path) || hasRole(workspace, path, 'test') || hasRole(workspace, path, 'example');
  // A new source that only programs need is built with each of them.
  if (job.isSourceNew && callers.every(isProgram)) return [];
  const listed = exportsWithoutNew(job);
  return callers.filter((path) => {
    if (!isProgram(path) || workspace.index.reads(path, source.path)) return false;
    const exported = listed ?? (hidesSymbols(job) ? markedForExport(job.compiledUnitOf(path)) : new Set());
    const used = [...symbolsUsedBy(workspace, path)].filter((name) =>
      filesDefining(workspace, name).some((file) => !isProgram(file)),
    );
    const areNewExported = !listed && exports.siblings.some((name) => exported.has(name));
    return !areNewExported && used.length > 0 && used.every((name) => exported.has(name));
  });
}
