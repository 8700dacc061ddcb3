import { Preprocessor, type PreprocessedUnit } from '../preprocess/preprocessor';
import type { Language } from '../semantic/model';
import { keywordsOf } from '../syntax/keywords';
import { PieceTable } from '../syntax/piece';
import { RunCutter } from '../syntax/runs';
import type { Flags } from './flags';
import type { Host } from './host';
import { IncludeSearch } from './include-search';
import { BUILTIN_DIRECTORY, type Sources } from './sources';
import { Unit } from './unit';
import type { WorkspaceFiles } from './workspace-files';

const languages = new Map<string, Language>();

/** Reads units, and holds what they share. */
export class Analyser {
  private readonly preprocessor = new Preprocessor();
  private readonly pieces = new PieceTable();
  private readonly cutter = new RunCutter(this.pieces);
  private readonly searches = new Map<string, IncludeSearch>();

  constructor(
    private readonly host: Host,
    private readonly sources: Sources,
    private files: WorkspaceFiles,
  ) {}

  read(path: string, flags: Flags): Unit {
    const main = this.sources.get(path);
    const search = this.searchFor(flags);
    const preprocessed = this.preprocessor.preprocess({
      main,
      predefined: flags.predefined,
      commandLine: [...flags.macros, ...flags.forcedIncludes.map((name) => `#include "${name}"`)],
      find: (request, from) => search.find(request, from),
    });
    return new Unit(
      main,
      flags,
      preprocessed,
      this.cutter.cut(preprocessed.segments),
      languageOf(path, flags, preprocessed),
    );
  }

  /** Frees a file's tokens and declarations, unless it is open. */
  release(path: string): void {
    if (this.sources.isOpen(path)) return;
    this.sources.release(path);
    this.pieces.forget(path);
  }

  /** Call when files have appeared or gone. */
  setFiles(files: WorkspaceFiles): void {
    this.files = files;
    this.searches.clear();
  }

  private searchFor(flags: Flags): IncludeSearch {
    const key = JSON.stringify([
      flags.quoteDirectories,
      flags.includeDirectories,
      flags.systemDirectories,
      flags.searchesWorkspace,
    ]);
    const search =
      this.searches.get(key) ??
      new IncludeSearch(this.host, this.sources, flags.searchesWorkspace ? this.files : undefined, flags);
    this.searches.set(key, search);
    return search;
  }
}

function languageOf(path: string, flags: Flags, { inclusions, problems, segments }: PreprocessedUnit): Language {
  const { abi, standard, gnuKeywords, msExtensions, strictAliasing } = flags;
  const lacksHeaders = problems.length > 0 || inclusions.some(({ found }) => !found);
  const isApproximate =
    lacksHeaders ||
    flags.searchesWorkspace ||
    !path.endsWith('.c') ||
    segments.some(({ segment }) => segment.problems.length > 0 || segment.file.path.startsWith(BUILTIN_DIRECTORY));
  const key = [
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
    keywords: keywordsOf(flags),
    standard,
    msExtensions,
    strictAliasing,
    lacksHeaders,
    isApproximate,
  };
  languages.set(key, language);
  return language;
}
