import type { Location, Position as LspPosition, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import type { Place } from '../facts/place';
import type { Position } from '../preprocess/source-file';
import type { Host } from '../project/host';
import { basename, dirname, join, normalisePath } from '../project/paths';

export function toRange({ line, column, endLine, endColumn }: Place): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

export function fromPosition({ line, character }: LspPosition): Position {
  return { line: line + 1, column: character + 1 };
}

/** The editor's open documents, and the way between its URIs and our paths. */
export class Documents {
  private readonly byPath = new Map<string, TextDocument>();

  constructor(private readonly host: Host) {}

  get paths(): string[] {
    return [...this.byPath.keys()];
  }

  get(path: string): TextDocument | undefined {
    return this.byPath.get(path);
  }

  set(path: string, document: TextDocument | undefined): void {
    if (document) this.byPath.set(path, document);
    else this.byPath.delete(path);
  }

  /** Links are resolved, so that an open file is the one that includes lead to. */
  pathOf(uri: string): string {
    const path = normalisePath(URI.parse(uri).fsPath);
    const directory = this.host.findDirectory(dirname(path)) ?? dirname(path);
    return this.host.findFile(directory, basename(path), true) ?? join(directory, basename(path));
  }

  uriOf(path: string): string {
    return this.byPath.get(path)?.uri ?? URI.file(path).toString();
  }

  locationOf(place: Place): Location {
    return { uri: this.uriOf(place.path), range: toRange(place) };
  }
}
