import type { Flags } from '../environment/flags';
import type { Host } from '../environment/host';
import { isCSource } from '../environment/language';
import type { FileVersion, IncludeLookup, UnitFacts } from '../facts/facts';
import type { Observer } from '../facts/observe';
import { Preprocessor, type PreprocessedUnit } from '../preprocess/preprocessor';
import type { SourceFile } from '../preprocess/source-file';
import type { Language } from '../semantic/model';
import { keywordsOf } from '../syntax/keywords';
import { PieceTable } from '../syntax/piece-table';
import { RunCutter } from '../syntax/runs';
import { IncludeSearch } from './include-search';
import { Provenance } from './provenance';
import { Retention } from './retention';
import { BUILTIN_DIRECTORY, type Sources } from './sources';
import { Unit } from './unit';
import { factsOf } from './unit-facts';
import { WorkspaceFiles } from './workspace-files';

/** A change to what files hold, or to which exist. */
export type SourceChange =
  /** An editor's text; undefined when it closes the file. */
  | { readonly kind: 'text'; readonly path: string; readonly text: string | undefined }
  | { readonly kind: 'disk'; readonly path: string }
  | { readonly kind: 'files'; readonly paths: readonly string[] };

const languages = new Map<string, Language>();

/** Reads units, and holds what they share. */
export class Analyser {
  /** Without edits a `.c` file is read only once, so it is not kept. */
  expectsEdits = false;
  private readonly preprocessor = new Preprocessor();
  private readonly pieces = new PieceTable();
  private readonly cutter = new RunCutter(this.pieces);
  private readonly searches = new Map<string, IncludeSearch>();
  private readonly provenance: Provenance;
  private readonly retention = new Retention();

  constructor(
    private readonly host: Host,
    private readonly sources: Sources,
    public files: WorkspaceFiles,
    readonly observer: Observer,
  ) {
    this.provenance = new Provenance(sources);
  }

  read(path: string, flags: Flags): Unit {
    const main = this.sources.get(path);
    const search = this.searchFor(flags);
    const preprocessed = this.preprocessor.preprocess({
      main,
      predefined: flags.predefined,
      commandLine: [...flags.macros, ...flags.forcedIncludes.map((name) => `#include "${name}"`)],
      find: (request, from) => search.find(request, from),
    });
    const runs = this.cutter.cut(preprocessed.segments);
    for (const unused of this.retention.use(preprocessed.segments)) this.release(unused);
    return new Unit(main, flags, preprocessed, runs, languageOf(path, flags, preprocessed));
  }

  factsOf(unit: Unit): UnitFacts {
    const steps = this.stepsToFacts(unit);
    let step = steps.next();
    while (!step.done) step = steps.next();
    return step.value;
  }

  /** A unit that `isLive` stays in use afterwards. */
  *stepsToFacts(unit: Unit, isLive: boolean = false, earlier?: UnitFacts): Generator<void, UnitFacts> {
    const facts = yield* factsOf(unit, this.provenance, this.observer, earlier);
    if (!this.expectsEdits && !isLive && isCSource(facts.path)) this.release(facts.path);
    return facts;
  }

  /** Says whether some file's text may be different now. */
  apply(change: SourceChange): boolean {
    if (change.kind === 'text') return this.sources.setOverlay(change.path, change.text);
    if (change.kind === 'disk') this.sources.release(change.path);
    else {
      this.host.forget();
      this.files = new WorkspaceFiles(change.paths);
      this.searches.clear();
    }
    return true;
  }

  /** Call when a file comes back after another text stood in for it, to which its declarations have moved. */
  restore(file: SourceFile): void {
    this.cutter.forget(file);
  }

  isCurrent(version: FileVersion): boolean {
    return this.provenance.isCurrent(version);
  }

  findsTheSame(lookups: readonly IncludeLookup[], flags: Flags): boolean {
    const search = this.searchFor(flags);
    return lookups.every((lookup) => search.confirms(lookup));
  }

  releaseAllBut(units: readonly Unit[]): void {
    for (const path of this.retention.paths) if (!units.some((unit) => unit.reads(path))) this.release(path);
  }

  private release(path: string): void {
    if (this.sources.isOpen(path)) return;
    this.retention.forget(path);
    const file = this.sources.held(path);
    if (file) this.cutter.forget(file);
    this.sources.release(path);
    this.pieces.forget(path);
  }

  private searchFor(flags: Flags): IncludeSearch {
    const key = searchKeyOf(flags);
    const search =
      this.searches.get(key) ??
      new IncludeSearch(this.host, this.sources, flags.searchesWorkspace ? this.files : undefined, flags);
    this.searches.set(key, search);
    return search;
  }
}

/** Equal for flags under which every include leads to the same file. */
export function searchKeyOf(flags: Flags): string {
  const { quoteDirectories, includeDirectories, systemDirectories, searchesWorkspace } = flags;
  return JSON.stringify([quoteDirectories, includeDirectories, systemDirectories, searchesWorkspace]);
}

function languageOf(path: string, flags: Flags, { inclusions, problems, segments }: PreprocessedUnit): Language {
  const { abi, standard, gnuKeywords, msExtensions, strictAliasing } = flags;
  const lacksHeaders = problems.length > 0 || inclusions.some(({ found }) => !found);
  const isApproximate =
    lacksHeaders ||
    flags.searchesWorkspace ||
    !path.endsWith('.c') ||
    segments.some(({ segment }) => segment.problems.length > 0 || segment.file.path.startsWith(BUILTIN_DIRECTORY));
  const qualifiers = [
    ...Object.keys(abi.spaces ?? {}),
    ...(abi.vendor === 'armcc' || abi.vendor === 'iar' ? ['__packed'] : []),
  ];
  const mayBeC23 = flags.isStandardGuessed === true && standard < 2023;
  const key = [
    abi.vendor,
    abi.system,
    mayBeC23,
    abi.key,
    abi.target,
    abi.compiler,
    standard,
    gnuKeywords,
    msExtensions,
    strictAliasing,
    lacksHeaders,
    isApproximate,
  ].join();
  const language = languages.get(key) ?? {
    abi,
    keywords: keywordsOf({ ...flags, qualifiers }),
    laterKeywords: mayBeC23 ? keywordsOf({ ...flags, qualifiers, standard: 2023 }) : undefined,
    standard,
    msExtensions,
    strictAliasing,
    lacksHeaders,
    isApproximate,
  };
  languages.set(key, language);
  return language;
}
