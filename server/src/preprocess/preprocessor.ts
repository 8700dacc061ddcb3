import { configuresNothing, includedBy } from './absent-headers';
import { defineBuiltinMacros } from './builtin-macros';
import { noteMissingHeader } from './conditionals';
import { MAX_INCLUDES_PER_UNIT, MAX_INCLUDE_DEPTH, MAX_TOTAL_EXPANSION_TOKENS } from './limits';
import { syntheticMacro, type Macro } from './macro';
import { MacroTable } from './macro-table';
import { intern } from './names';
import type { IncludeDirective, IncludeRequest, Problem, Segment } from './segment';
import { readSegment, type SegmentStart } from './segment-reader';
import { SourceFile } from './source-file';

/** A file, and how the search for it ended. */
export interface FoundFile {
  readonly file: SourceFile;
  readonly isSystem: boolean;
  /** Where `#include_next` goes on from, as a position in the search path. */
  readonly nextDirectory: number;
}

export interface UnitInput {
  readonly main: SourceFile;
  /** The compiler's `#define` lines. */
  readonly predefined: string;
  /** Directives from the command line, one each. */
  readonly commandLine: readonly string[];
  find(request: IncludeRequest, from: FoundFile): FoundFile | undefined;
}

export interface Inclusion {
  readonly directive: IncludeDirective;
  /** Undefined when it was not found. */
  readonly found: FoundFile | undefined;
}

/** One search for a file, by `#include` or `__has_include`. */
export interface Search {
  readonly request: IncludeRequest;
  readonly from: FoundFile;
  readonly found: FoundFile | undefined;
}

export interface PlacedSegment {
  readonly segment: Segment;
  readonly isSystem: boolean;
  /** What became of the `#include` that ends it. */
  inclusion: Inclusion | undefined;
}

export interface PreprocessedUnit {
  readonly segments: PlacedSegment[];
  readonly inclusions: Inclusion[];
  readonly searches: Search[];
  /** Limits that were passed. Each segment has its own problems too. */
  readonly problems: Problem[];
}

const MAX_VARIANTS = 48;
const INCLUDE_LEVEL = intern('__INCLUDE_LEVEL__');

/** Preprocesses units, and shares between them every segment whose macros agree. */
export class Preprocessor {
  private readonly macros = new MacroTable();
  private readonly preludes = new Map<string, SourceFile>();

  preprocess(input: UnitInput): PreprocessedUnit {
    const run: Run = {
      input,
      unit: { segments: [], inclusions: [], searches: [], problems: [] },
      once: new Set(),
      read: new Set(),
      counter: 0,
    };
    this.macros.clear();
    this.readFile(this.prelude(input.predefined), run, 0);
    defineBuiltinMacros(this.macros, input.main.path);
    for (const line of input.commandLine) this.readFile(this.prelude(line), run, 0);
    this.readFile({ file: input.main, isSystem: false, nextDirectory: 0 }, run, 0);
    return run.unit;
  }

  private prelude(text: string): FoundFile {
    const file = this.preludes.get(text) ?? new SourceFile('<command line>', text);
    this.preludes.set(text, file);
    return { file, isSystem: false, nextDirectory: 0 };
  }

  private readFile(current: FoundFile, run: Run, depth: number): void {
    const { file, isSystem } = current;
    const exists = (request: IncludeRequest): boolean => search(request, current, run) !== undefined;
    for (let at = 0, expandedBefore = 0; ;) {
      this.macros.set(INCLUDE_LEVEL, levelMacro(depth));
      const segment = this.segmentAt({ file, at, counter: run.counter, expandedBefore, exists });
      if (segment.isGuardedOut && run.read.has(file)) return;
      if (at === 0) run.read.add(file);
      const placed: PlacedSegment = { segment, isSystem, inclusion: undefined };
      run.unit.segments.push(placed);
      run.counter += segment.counterUses;
      if (segment.saysOnce) run.once.add(file.path);
      if (segment.include) placed.inclusion = this.include(segment.include, current, run, depth + 1);
      else if (!segment.isInterrupted) return;
      expandedBefore = segment.include ? 0 : expandedBefore + segment.expandedAfter - segment.expandedBefore;
      at = segment.resumeAt;
    }
  }

  private include(directive: IncludeDirective, from: FoundFile, run: Run, depth: number): Inclusion {
    const found = search(directive, from, run);
    const limit = limitPassed(depth, run.unit.inclusions.length);
    if (limit && run.unit.problems.length === 0) run.unit.problems.push({ token: directive.first, message: limit });
    // After a limit, recursion through two includes would still take exponential time, so none is followed.
    const isStopped = run.unit.problems.length > 0 && depth > 1;
    const inclusion = { directive, found };
    run.unit.inclusions.push(inclusion);
    if (found === undefined || isStopped) this.doWithout(directive, from, run, depth);
    else if (admits(run, found.file, directive)) this.readFile(found, run, depth);
    return inclusion;
  }

  private doWithout({ name }: IncludeDirective, from: FoundFile, run: Run, depth: number): void {
    for (const standard of run.unit.problems.length > 0 ? [] : includedBy(name)) {
      const found = search(requestFor(standard), from, run);
      if (found?.isSystem) this.readFile(found, run, depth);
    }
    if (!configuresNothing(name)) noteMissingHeader(name, this.macros);
  }

  private segmentAt(start: SegmentStart): Segment {
    const known = start.file.segments.get(start.at) ?? [];
    const found = known.findIndex((segment) => this.fits(segment, start));
    if (found >= 0) {
      const shared = known[found];
      // Those that fit often work their way to the front.
      if (found > 0) [known[found - 1], known[found]] = [shared, known[found - 1]];
      this.macros.apply(shared.writes);
      return shared;
    }
    const segment = readSegment(start, this.macros);
    start.file.segments.set(start.at, [segment, ...known.filter((other) => !isOutdated(other))].slice(0, MAX_VARIANTS));
    return segment;
  }

  private fits(segment: Segment, start: SegmentStart): boolean {
    return (
      this.macros.matches(segment.reads) &&
      (segment.counterStart ?? start.counter) === start.counter &&
      meetsLimitAlike(segment, start.expandedBefore) &&
      segment.probes.every(({ request, exists }) => start.exists(request) === exists)
    );
  }
}

interface Run {
  readonly input: UnitInput;
  readonly unit: PreprocessedUnit;
  readonly once: Set<string>;
  readonly read: Set<SourceFile>;
  counter: number;
}

const requestFor = (name: string): IncludeRequest => ({ name, isAngled: true, isNext: false });

function admits({ once, read }: Run, file: SourceFile, { isImport }: IncludeDirective): boolean {
  if (once.has(file.path)) return false;
  if (isImport) once.add(file.path);
  return !isImport || !read.has(file);
}

function search(request: IncludeRequest, from: FoundFile, { input, unit }: Run): FoundFile | undefined {
  const found = input.find(request, from);
  unit.searches.push({ request, from, found });
  return found;
}

/** Whether the limit on all expansions between two includes would stop the segment at the same place, or not at all. */
function meetsLimitAlike({ expandedBefore, expandedAfter }: Segment, before: number): boolean {
  return (
    before === expandedBefore || expandedAfter + Math.max(0, before - expandedBefore) <= MAX_TOTAL_EXPANSION_TOKENS
  );
}

/** It can never fit again, and would keep the old file in memory. */
function isOutdated({ reads }: Segment): boolean {
  return reads.macros.some((macro) => macro?.name.file.isRetired);
}

const levelMacros: Macro[] = [];
const levelMacro = (depth: number): Macro => (levelMacros[depth] ??= syntheticMacro(`__INCLUDE_LEVEL__ ${depth}`));

function limitPassed(depth: number, inclusions: number): string | undefined {
  if (depth > MAX_INCLUDE_DEPTH) return `includes nest deeper than the limit of ${MAX_INCLUDE_DEPTH}`;
  return inclusions > MAX_INCLUDES_PER_UNIT ? `more includes than the limit of ${MAX_INCLUDES_PER_UNIT}` : undefined;
}
