/** Whether callers are better served by keeping their variables than by an opaque pointer. */
import type { FunctionFact } from '../../facts/facts';
import { OBJECTS_BY_KEY } from '../../index/lookups';
import { mayLink } from '../../model/programs';
import { hasRole } from '../../model/roles';
import { siteOf } from '../../preprocess/origin';
import { vocabularyOf } from '../edit/lines';
import { Module } from '../generate/module';
import { outerHeaderOf } from '../hidden-body';
import type { Job } from '../job';
import { keptIn, linesOf, needsOf } from '../survey/needs';
import { isInLoop } from './scope';
import { stagesOf } from './stages';

/** Whether nothing would give a caller an object, once it can't declare one. */
export function lacksMaker({ workspace, subject: { owner, fact } }: Job): boolean {
  const gives = ({ returns, takes }: FunctionFact): boolean =>
    returns?.key === fact.key || takes.some(({ key, depth }) => key === fact.key && depth > 1);
  return !owner.api.some(gives) && workspace.index.find(OBJECTS_BY_KEY, fact.key).length === 0;
}

/** `keepers` are the files that will see the body. */
export function reasonForStorage(job: Job, keepers: ReadonlySet<string>): string | undefined {
  const keeps = keptIn(job, ({ file }) => keepers.has(file.path));
  const variables = needsOf(job).filter(({ use, token }) => use.reason === 'variable' && !keeps(siteOf(token)));
  const inLoops = variables.filter(({ checked, use }) => isInLoop(checked, use.from));
  if (inLoops.length > 0)
    return `The heap would cost an allocation and a release on each turn of the loop at ${linesOf(job, inLoops)}`;
  const needsMaker = variables.length > 0 || (lacksMaker(job) && stagesOf(job, new Module(job)).setUp !== undefined);
  // Whoever has hidden the body has chosen the opaque pointer.
  return needsMaker && !outerHeaderOf(job) && !allocates(job) ? 'This project never allocates' : undefined;
}

const ALLOCATES = /\b\w*(?:[mMcC]alloc|[rR]ealloc|_alloc|Alloc|strn?dup)\b/g;

/** Tests, examples and separate tools don't count: a library for firmware may have them run on a desktop. */
function allocates({ workspace, survey, source }: Job): boolean {
  const { files, sources } = workspace;
  const counts = (path: string): boolean =>
    !hasRole(workspace, path, 'test') &&
    !hasRole(workspace, path, 'example') &&
    (survey.files.includes(path) || !workspace.index.unit(path) || mayLink(workspace, path, source.path));
  const callsIt = (path: string): boolean =>
    sources
      .textOf(path)
      .match(ALLOCATES)
      ?.some((word) => vocabularyOf(sources.get(path)).has(word)) ?? false;
  return [...survey.files, ...files.paths].some((path) => callsIt(path) && counts(path));
}
