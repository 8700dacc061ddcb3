import { dirname, relative } from '../../environment/paths';
import { OPENS_CONDITIONAL, endifOf, operandsOf, type Directive } from '../../preprocess/directives';
import type { Segment } from '../../preprocess/segment';
import type { SourceFile } from '../../preprocess/source-file';
import { spell } from '../../preprocess/token';
import type { Unit } from '../../units/unit';
import type { Job } from '../job';
import { branchesAround, isIncludeGuard } from './conditionals';
import { afterTrailingComments, beforeLeadingComments } from './lines';

/** `<stdio.h>` or `"door.h"`. */
export function includedName(file: SourceFile, directive: Directive): string | undefined {
  return directive.word === 'include' ? spell(operandsOf(directive, file.tokens)) : undefined;
}

export function includesOf(file: SourceFile): string[] {
  return [...file.directives.values()].flatMap((directive) => includedName(file, directive) ?? []);
}

function afterDirective(file: SourceFile, { end }: Directive): number {
  return afterTrailingComments(file, file.tokens[end - 1].end);
}

/**
 * The directives from token `at` to the first code. A conditional counts as its `#endif` if it holds includes, and
 * ends the run if it holds code.
 */
function leadingIncludes(file: SourceFile, at: number): Directive[] {
  const found: Directive[] = [];
  for (let directive = file.directives.get(at); directive; directive = file.directives.get(directive.end)) {
    if (directive.word === 'include') found.push(directive);
    if (/^(el|endif)/.test(directive.word)) break;
    if (!OPENS_CONDITIONAL.has(directive.word) || (directive.at === 0 && isIncludeGuard(file, directive))) continue;
    const endif = endifOf(directive);
    let hasInclude = false;
    while (directive && directive !== endif) {
      hasInclude ||= directive.word === 'include';
      directive = file.directives.get(directive.end);
    }
    if (directive === undefined) break;
    if (hasInclude) found.push(directive);
  }
  return found;
}

/** The first place in one of a unit's files that comes after `header`, and after the includes that follow it. */
export function afterIncluding(unit: Unit, header: string, main: SourceFile = unit.main): number {
  const segments = unit.preprocessed.segments.map(({ segment }) => segment);
  const first = segments.findIndex(({ file }) => file.path === header);
  const followsInclude = ({ file }: Segment, index: number): boolean =>
    index > first && file.path === main.path && !segments[index - 1]?.isInterrupted;
  const at = segments.find(followsInclude)?.startAt ?? 0;
  const closing = endOfConditionalsAt(main, at);
  const last = leadingIncludes(main, closing?.end ?? at).at(-1) ?? closing;
  if (last) return afterDirective(main, last);
  return at > 0 ? afterTrailingComments(main, main.tokens[at - 1].end) : beforeFirstCode(main);
}

/** The `#endif` of the conditionals around token `at`, as far out as they hold no code after it. */
function endOfConditionalsAt(file: SourceFile, at: number): Directive | undefined {
  const ends = branchesAround(file, file.tokens[at - 1]?.end ?? 0).flatMap(([opening]) => endifOf(opening) ?? []);
  let next = at;
  for (let directive = file.directives.get(next); directive; directive = file.directives.get(next))
    next = directive.end;
  return ends.find(({ end }) => end <= next);
}

function beforeFirstCode(file: SourceFile): number {
  const guard = file.directives.get(0);
  const last =
    guard && isIncludeGuard(file, guard) ? file.directives.get(guard.end) : guard?.word === 'pragma' && guard;
  return last ? afterDirective(file, last) : beforeLeadingComments(file, file.tokens[0]?.start ?? file.text.length);
}

/** The first place after a directive and the includes that follow it. */
export function afterIncludesAt(file: SourceFile, opening: Directive): number {
  return afterDirective(file, leadingIncludes(file, opening.end).at(-1) ?? opening);
}

/** Adds an `#include` to the file's first ones, or those after `opening`, beside its kind, unless it is among them. */
export function addInclude(job: Job, file: SourceFile, name: string, opening?: Directive): void {
  const leading = leadingIncludes(file, opening?.end ?? 0);
  if (leading.some((directive) => includedName(file, directive) === name)) return;
  if (!job.isFirst(`include ${file.path} ${name} ${opening?.at}`)) return;
  const alike = leading.filter((directive) => includedName(file, directive)?.[0] === name[0]);
  const names = alike.map((directive) => includedName(file, directive) ?? '');
  const isSorted = names.join() === names.toSorted().join();
  const following = isSorted ? alike[names.findIndex((other) => other > name)] : undefined;
  const last = alike.at(-1) ?? leading.at(-1) ?? opening;
  const afterAll = last ? afterDirective(file, last) : beforeFirstCode(file);
  const offset = following ? beforeLeadingComments(file, file.tokens[following.at].start) : afterAll;
  const key = `${offset} ${file.path}`;
  const pending = job.pendingIncludes.get(key) ?? [];
  job.pendingIncludes.set(key, pending);
  if (pending.push(name) > 1) return;
  if (alike.length > 0) job.changes.insert(file.path, offset, () => `${includeLines(pending)}\n`);
  else job.changes.insertParagraph(file, offset, 'include', () => includeLines(pending));
}

function includeLines(names: readonly string[]): string {
  const groups = ['"', '<'].map((opener) => names.filter((name) => name.startsWith(opener)).sort());
  return groups
    .filter((group) => group.length > 0)
    .map((group) => group.map((name) => `#include ${name}`).join('\n'))
    .join('\n\n');
}

/** A spelling that finds `header` from `path` whatever the include path is. */
export function quotedPath(path: string, header: string): string {
  return `"${relative(dirname(path), header)}"`;
}

/** For a new file at `path`: how its neighbours name a header in another folder, since the same flags will serve it. */
export function spellingBeside({ workspace }: Job, path: string, header: string): string {
  const isNeighbour = (other: string): boolean =>
    dirname(other) === dirname(path) && dirname(other) !== dirname(header);
  const neighbours = workspace.index.unitsReading(header).filter(isNeighbour);
  const names = neighbours.flatMap((other) => includesOf(workspace.sources.get(other)));
  return names.find((name) => header.endsWith(`/${name.slice(1, -1)}`)) ?? quotedPath(path, header);
}
