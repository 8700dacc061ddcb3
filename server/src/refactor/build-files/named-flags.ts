/** What the build's files say of the dialect and of exports. A guessed command leaves that out. */
import type { Job } from '../job';
import { statementsNear } from './statements';

const STANDARD = /-ansi\b|(?:-std=|c_std ?= ?)(?:c|gnu)(\d\d)\b|\bC(?:MAKE_C)?_STANDARD\s+"?(\d\d)\b/g;

const texts = new WeakMap<Job, string>();

function buildText(job: Job): string {
  const read = (): string[] =>
    statementsNear(job.workspace, [job.source.path, ...job.survey.files]).map(({ text }) => text);
  const text = texts.get(job) ?? read().join('\n');
  texts.set(job, text);
  return text;
}

/** The year of the oldest one. */
export function namedStandard(job: Job): number | undefined {
  const digits = [...buildText(job).matchAll(STANDARD)].map((match) => Number(match[1] ?? match[2] ?? 89));
  return digits.length > 0 ? Math.min(...digits.map((year) => year + (year > 80 ? 1900 : 2000))) : undefined;
}

export function namesWarning(job: Job, warning: string): boolean {
  return new RegExp(`-W(error=)?${warning}(?![\\w-])`).test(buildText(job));
}

export function hidesSymbols(job: Job): boolean {
  return /visibility\W*(_preset\W*)?hidden/i.test(buildText(job));
}
