import { isCSource } from '../../environment/language';
import { siteOf } from '../../preprocess/origin';
import { vocabularyOf } from '../edit/lines';
import type { Job } from '../job';
import { needsOf } from '../survey/needs';
import { externalFunctionsOf } from './references';

/**
 * The existing `.c` files that must link with the owner's afterwards: those that are edited, and those whose text stays
 * while a macro or an inline function that they use comes to call it.
 */
export function callersOf(job: Job): string[] {
  const { changes, survey, subject, workspace } = job;
  const needs = callsOwner(job) ? needsOf(job).filter(({ use }) => use.reason === 'access') : [];
  const inline = needs.flatMap(({ checked: { piece } }) =>
    piece.path === subject.home.path ? (piece.head?.declares.names ?? []) : [],
  );
  const names = [...new Set(inline)];
  const usesInline = (path: string): boolean =>
    names.some((name) => vocabularyOf(workspace.sources.get(path)).has(name));
  const paths = [
    ...changes.paths,
    ...needs.map(({ token }) => siteOf(token).file.path),
    ...survey.files.filter(usesInline),
  ];
  return [...new Set(paths)].filter((path) => isCSource(path) && !changes.isNew(path) && path !== job.source.path);
}

/** Whether new code calls the owner: its new functions, or an accessor that it has already. */
export function callsOwner({ exports, called, workspace, source }: Job): boolean {
  return exports !== undefined || externalFunctionsOf(workspace, source.path).some(({ name }) => called.has(name));
}
