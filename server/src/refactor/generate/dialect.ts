import type { SourceFile } from '../../preprocess/source-file';
import { holderOf } from '../../semantic/body-uses';
import type { Piece } from '../../syntax/piece';
import { pointeeOf } from '../../types/queries';
import type { Type } from '../../types/type';
import type { Unit } from '../../units/unit';
import { namedStandard, namesWarning } from '../build-files/named-flags';
import { branchesAround, directiveAround } from '../edit/conditionals';
import { addInclude, includedName, includesOf } from '../edit/includes';
import { vocabularyOf } from '../edit/lines';
import type { Job } from '../job';
import { isZero } from '../rewrite/expressions';
import { isUntyped } from '../survey/untyped-pointers';
import { checkedOf, declares, macrosOf, projectPieces } from '../units';

const SIGN_OF_C11 = /^(_Static_assert|static_assert|_Generic|_Alignas|_Alignof|_Noreturn|_Thread_local)$/;
const SIGN_OF_C99 = /(^|\s)\/\/|<std(bool|int)\.h>|\bfor\s*\(\s*\w+[ *]+\w+\s*=|[{,]\s*\.\w+\s*=|\binline\b/m;

/** Where no build names the standard, code that shows nothing newer is taken to be C89. */
export function allowsC99(job: Job, { flags }: Unit): boolean {
  if (flags.standard < 1999 || !flags.searchesWorkspace) return flags.standard >= 1999;
  const named = namedStandard(job);
  if (named !== undefined) return named >= 1999;
  return job.survey.files.some((path) => SIGN_OF_C99.test(job.workspace.sources.get(path).text));
}

/** Where no build names the standard, C11 is written only beside code that needs it already. */
export function allowsC11(job: Job, { flags }: Unit): boolean {
  const { survey, workspace } = job;
  const showsIt = (path: string): boolean => {
    const file = workspace.sources.get(path);
    return file.tokens.some(
      ({ text, start }, at) =>
        SIGN_OF_C11.test(text) && !directiveAround(file, at) && branchesAround(file, start).length === 0,
    );
  };
  return (
    flags.standard >= 2011 &&
    (!flags.searchesWorkspace || ((namedStandard(job) ?? 2011) >= 2011 && survey.files.some(showsIt)))
  );
}

export function warnsOf(
  job: Job,
  warning: 'conversion' | 'bad-function-cast' | 'declaration-after-statement' | 'suggest-attribute',
): boolean {
  const { units } = job.survey;
  return (
    units.some(({ flags }) => flags.warnings?.includes(warning)) ||
    (units.some(({ flags }) => flags.searchesWorkspace) && namesWarning(job, warning))
  );
}

/** C that is also built as C++, or under `-Wc++-compat`, never converts a `void *` without a cast. */
export function castsVoidPointers({ source, sourceUnit, survey, workspace }: Job): boolean {
  const isTyped = (type: Type | undefined): boolean => !!type && !!pointeeOf(type) && !isUntyped(type);
  let hasCast = false;
  for (const piece of sourceUnit.pieces.filter(({ file }) => file.path === source.path)) {
    const checked = checkedOf(sourceUnit, piece);
    for (const value of checked.expressions.filter((one) => isUntyped(one.type) && !isZero(one, checked))) {
      if (holderOf(value)?.node.kind === 'cast') hasCast ||= isTyped(holderOf(value)?.type);
      else if (isTyped(value.convertedTo)) return false;
    }
  }
  return hasCast || survey.files.some((path) => workspace.sources.get(path).text.includes('__cplusplus'));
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
  const units = readers.length > 0 ? readers : [job.sourceUnit];
  const standard = Math.min(
    ...units.map(({ flags }) => (flags.searchesWorkspace ? Math.min(flags.standard, 2011) : flags.standard)),
  );
  const guessed = units.find(({ flags }) => flags.searchesWorkspace);
  const isShared =
    file.path.endsWith('.h') && (vocabularyOf(file).has('__cplusplus') || survey.foreignFiles.length > 0);
  const isHabit = survey.files.some((path) => vocabularyOf(workspace.sources.get(path)).has('static_assert'));
  // Compilers took `-std=c2x` years before they had C23's keyword.
  const needsHeader = isShared || isHabit;
  const keyword = needsHeader ? 'static_assert' : '_Static_assert';
  const hasOwnAssert = (path: string): boolean =>
    /#\s*define\s+(static_)?assert\b/.test(workspace.sources.get(path).text);
  if (standard < 2011 || (guessed && !allowsC11(job, guessed)) || (needsHeader && survey.files.some(hasOwnAssert)))
    return assertions
      .map(
        ({ condition, name }) =>
          `typedef char ${job.claimName(name)}[${condition.length > 72 ? `\n    ${condition.replace(' <= ', ' <=\n    ')}` : condition} ? 1 : -1];`,
      )
      .join('\n');
  if (needsHeader) provide(job, file, keyword, '<assert.h>');
  return assertions.map(({ condition, message }) => `${keyword}(${condition}, "${message}");`).join('\n');
}

/** Includes a standard header in a file that lacks one of its names. */
export function provide(job: Job, file: SourceFile, name: string, header: string): void {
  job.provided.add(name);
  const isNew = job.changes.isNew(file.path) || (job.isSourceNew && file === job.source);
  // A `.c` file that a test includes may be compiled by itself too.
  const unit = (): Unit => (includesOf(file).length > 0 ? job.unitOf(file.path) : job.compiledUnitOf(file.path));
  if (isNew || !isPromised(unit(), name, header)) addInclude(job, file, header);
}

/** The same for the owner's code, which may be a part of its header. */
export function provideToOwner(job: Job, name: string, header: string): void {
  const { source, subject } = job;
  if (subject.implementation === undefined) return provide(job, source, name, header);
  job.provided.add(name);
  if (!isPromised(job.sourceUnit, name, header)) addInclude(job, source, header, subject.implementation.opening);
}

const WITH_NULL_AND_SIZE = ['<stddef.h>', '<stdio.h>', '<stdlib.h>', '<string.h>', '<time.h>', '<wchar.h>'];

/** What one system header happens to bring in with it differs between systems, so only the project's own word counts. */
function isPromised(unit: Unit, name: string, header: string): boolean {
  const own = new Set(unit.preprocessed.segments.flatMap(({ isSystem, segment }) => (isSystem ? [] : segment.file)));
  const headers = /^(NULL|size_t)$/.test(name) ? WITH_NULL_AND_SIZE : [header];
  const includesIt = (one: SourceFile): boolean =>
    [...one.directives.values()].some(
      (directive) =>
        headers.includes(includedName(one, directive) ?? '') &&
        branchesAround(one, one.tokens[directive.at].start).length === 0,
    );
  const hasIt = ({ tokens }: Piece): boolean => tokens.some((token) => (token.expansion?.name ?? token).text === name);
  const macro = macrosOf(unit).get(name);
  return (
    declares(unit, name) &&
    ([...own].some(includesIt) || (!!macro && own.has(macro.name.file)) || projectPieces(unit).some(hasIt))
  );
}

const STANDARD_HEADERS: readonly [RegExp, string][] = [
  [/^u?int(_least|_fast)?(\d+|ptr|max)_t$/, '<stdint.h>'],
  [/^(size_t|ptrdiff_t|wchar_t)$/, '<stddef.h>'],
  [/^bool$/, '<stdbool.h>'],
  [/^FILE$/, '<stdio.h>'],
  [/^(time_t|clock_t)$/, '<time.h>'],
];

export function standardHeaderFor(type: string): string | undefined {
  return STANDARD_HEADERS.find(([pattern]) => pattern.test(type))?.[1];
}
