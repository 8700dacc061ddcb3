import { dirname } from '../../environment/paths';
import { FUNCTIONS_BY_FILE, FUNCTIONS_BY_NAME } from '../../index/lookups';
import { callersOf } from '../build-files/callers';
import { listsNaming, names } from '../build-files/lists';
import { vocabularyOf } from '../edit/lines';
import type { Job } from '../job';

/** In a tree of several programs, one that used only the header may not be linked with the owner's `.c` file. */
export function noteNewLinkNeeds(job: Job): void {
  const { index, sources } = job.workspace;
  const programs = new Set(index.find(FUNCTIONS_BY_NAME, 'main').map(({ place }) => place.path));
  if (programs.size < 2 || job.isSourceNew) return;
  const offered = index
    .find(FUNCTIONS_BY_FILE, job.source.path)
    .filter(({ isDefinition, isStatic }) => isDefinition && !isStatic);
  const callsOwner = (path: string): boolean => offered.some(({ name }) => vocabularyOf(sources.get(path)).has(name));
  const isBuiltWithOwner = (path: string): boolean => {
    const lists = listsNaming(job.workspace, path);
    const isSibling = !programs.has(path) && dirname(path) === dirname(job.source.path);
    return lists.length > 0 ? lists.every((list) => names(job.workspace, list, job.source.path)) : isSibling;
  };
  const strangers = callersOf(job).filter(
    (path) => !callsOwner(path) && !index.reads(path, job.source.path) && !isBuiltWithOwner(path),
  );
  if (strangers.length === 0) return;
  job.notes.push(
    `Check that ${strangers.map((path) => job.nameOf(path)).join(', ')} can link with ${job.nameOf(job.source.path)}.`,
  );
}
