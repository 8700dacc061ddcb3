import type { Location, Position as LspPosition, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Place } from '../facts/place';
import type { Position } from '../preprocess/source-file';
import type { Uris } from './uris';

export function toRange({ line, column, endLine, endColumn }: Place): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

export function fromPosition({ line, character }: LspPosition): Position {
  return { line: line + 1, column: character + 1 };
}

/** The editor's open documents, by path. */
export class Documents {
  constructor(
    private readonly uris: Uris,
    private readonly byPath: Map<string, TextDocument> = new Map(),
    private readonly isVisible: (path: string) => boolean = () => true,
  ) {}

  get paths(): string[] {
    return [...this.byPath.keys()].filter(this.isVisible);
  }

  get(path: string): TextDocument | undefined {
    return this.isVisible(path) ? this.byPath.get(path) : undefined;
  }

  set(path: string, document: TextDocument | undefined): void {
    if (document) this.byPath.set(path, document);
    else this.byPath.delete(path);
  }

  /** A live view of some of the documents, so that each has one project that speaks for it. */
  only(isVisible: (path: string) => boolean): Documents {
    return new Documents(this.uris, this.byPath, isVisible);
  }

  /** A document keeps its path for as long as it is open, whatever happens on disk. */
  pathOf(uri: string): string {
    for (const [path, document] of this.byPath) if (document.uri === uri) return path;
    return this.uris.pathOf(uri);
  }

  uriOf(path: string): string {
    return this.byPath.get(path)?.uri ?? this.uris.uriOf(path);
  }

  locationOf(place: Place): Location {
    return { uri: this.uriOf(place.path), range: toRange(place) };
  }
}
