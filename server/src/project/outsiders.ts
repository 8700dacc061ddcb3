import { LRUCache } from 'lru-cache';
import { detached } from '../preprocess/names';
import type { FactIndex } from './fact-index';
import { INCLUDES_BY_TARGET } from './lookups';
import type { Sources } from './sources';
import { soughtName } from './unit-facts';
import { addTo } from './workspace-files';

const INCLUDE = /^[ \t]*#[ \t]*(?:include|import)[ \t]*["<]([^">\r\n]+)/gm;
const EXTERN = /\bextern\b(?:\s*"C"\s*\{[^}]{0,4000}|[^;{]{0,200})/g;
const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'/g;

/** The project's files that no unit reads: C++, and C that the build leaves out. They are known by their text alone. */
export class Outsiders {
  private readonly includedNames = new Map<string, readonly string[]>();
  private readonly code = new LRUCache<string, string>({
    maxSize: 32_000_000,
    sizeCalculation: (text) => text.length + 1,
  });
  private byIncludedName: Map<string, string[]> | undefined;
  private externWords: Set<string> | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly index: FactIndex,
    private readonly allPaths: () => readonly string[],
  ) {}

  /** Call when a file's text has changed, or with no path when the set of outsiders may have. */
  forget(path?: string): void {
    if (path === undefined || this.isOutsider(path)) this.externWords = undefined;
    if (path !== undefined && !this.includedNames.delete(path)) return;
    if (path !== undefined) this.code.delete(path);
    this.byIncludedName = undefined;
  }

  /** Those that may include `header`, directly or not. Files are matched by name, which errs on the safe side. */
  including(header: string): string[] {
    return this.index.derive(this, header, () => {
      const byName = (this.byIncludedName ??= this.scan());
      const reached = new Set([header]);
      for (const path of byName.size > 0 ? reached : []) {
        for (const { place } of this.index.find(INCLUDES_BY_TARGET, path)) reached.add(place.path);
        for (const outsider of byName.get(soughtName(path)) ?? []) reached.add(outsider);
      }
      return [...reached].filter((path) => this.isOutsider(path)).sort();
    });
  }

  /** Whether the name stands in an `extern` declaration of any of them. */
  mayDeclare(name: string): boolean {
    this.externWords ??= new Set(
      this.allPaths()
        .filter((path) => this.isOutsider(path))
        .flatMap((path) => this.sources.textOf(path).match(EXTERN)?.join(' ').match(/\w+/g)?.map(detached) ?? []),
    );
    return this.externWords.has(name);
  }

  /** The text with comments and literals blanked out. */
  codeOf(path: string): string {
    let code = this.code.get(path);
    if (code === undefined)
      this.code.set(
        path,
        (code = this.sources.textOf(path).replace(COMMENT_OR_STRING, (text) => text.replace(/[^\r\n]/g, ' '))),
      );
    return code;
  }

  private isOutsider(path: string): boolean {
    return !this.index.isRead(path);
  }

  private scan(): Map<string, string[]> {
    const byName = new Map<string, string[]>();
    for (const path of this.allPaths().filter((candidate) => this.isOutsider(candidate))) {
      const names =
        this.includedNames.get(path) ??
        [...this.sources.textOf(path).matchAll(INCLUDE)].map((match) => soughtName(detached(match[1])));
      this.includedNames.set(path, names);
      for (const name of names) addTo(byName, name, path);
    }
    return byName;
  }
}
