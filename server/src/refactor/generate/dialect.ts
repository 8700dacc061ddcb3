import type { Unit } from '../../project/unit';
import { addInclude } from '../edit/includes';
import { vocabularyOf } from '../edit/lines';
import type { Job } from '../job';
import type { SourceFile } from '../../preprocess/source-file';
import { declares } from '../units';

const SIGN_OF_C99 = /(^|\s)\/\/|<std(bool|int)\.h>|\bfor\s*\(\s*\w+[ *]+\w+\s*=|[{,]\s*\.\w+\s*=|\binline\b/m;

/** Where no build names the standard, code that shows nothing newer is taken to be C89. */
export function allowsC99({ survey, workspace }: Job, { flags }: Unit): boolean {
  if (flags.standard < 1999) return false;
  return !flags.searchesWorkspace || survey.files.some((path) => SIGN_OF_C99.test(workspace.sources.get(path).text));
}

export function warnsOf({ survey }: Job, warning: 'conversion' | 'bad-function-cast'): boolean {
  return survey.units.some(({ flags }) => flags.warnings?.includes(warning));
}

export interface Assertion {
  readonly condition: string;
  readonly message: string;
  /** For the typedef that stands in for an assertion before C11. */
  readonly name: string;
}

/** Compile-time assertions that every unit which reads `file` accepts, C++ included. */
export function assertionsFor(job: Job, file: SourceFile, assertions: readonly Assertion[]): string {
  const { survey, workspace } = job;
  const readers = survey.units.filter((unit) => unit.reads(file.path));
  const standard = Math.min(...(readers.length > 0 ? readers : [job.sourceUnit]).map(({ flags }) => flags.standard));
  if (standard < 2011)
    return assertions
      .map(({ condition, name }) => `typedef char ${job.claimName(name)}[${condition} ? 1 : -1];`)
      .join('\n');
  const isShared =
    file.path.endsWith('.h') && (vocabularyOf(file).has('__cplusplus') || survey.foreignFiles.length > 0);
  const isHabit = survey.files.some((path) => vocabularyOf(workspace.sources.get(path)).has('static_assert'));
  const keyword = standard >= 2023 || isShared || isHabit ? 'static_assert' : '_Static_assert';
  if (keyword === 'static_assert' && standard < 2023) provide(job, file, keyword, '<assert.h>');
  return assertions.map(({ condition, message }) => `${keyword}(${condition}, "${message}");`).join('\n');
}

/** Includes a standard header in a file that lacks one of its names. */
export function provide(job: Job, file: SourceFile, name: string, header: string): void {
  job.provided.add(name);
  const isNew = job.isSourceNew && file === job.source;
  if (isNew || !declares(job.unitOf(file.path), name)) addInclude(job, file, header);
}
