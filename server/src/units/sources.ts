import type { Host } from '../environment/host';
import { builtinHeader } from '../layout/builtin-headers';
import { SourceFile } from '../preprocess/source-file';

export const BUILTIN_DIRECTORY = '<built-in>';

/** The current version of each file: an editor's unsaved text, else what is on disk. */
export class Sources {
  private readonly files = new Map<string, SourceFile>();
  private readonly overlays = new Map<string, string>();
  /** Why a file could not be read. It then counts as empty. */
  readonly problems = new Map<string, string>();
  /** Hears of each file that is read from disk. */
  onRead: (path: string, content: string | Buffer, problem: string | undefined) => void = () => {};

  constructor(private readonly host: Host) {}

  get(path: string): SourceFile {
    let file = this.files.get(path);
    if (file === undefined) this.files.set(path, (file = new SourceFile(path, this.textOf(path), this.isOpen(path))));
    return file;
  }

  /** The file, if it is open or a unit has left it in memory. */
  held(path: string): SourceFile | undefined {
    return this.isOpen(path) ? this.get(path) : this.files.get(path);
  }

  /** The text without keeping the file in memory. */
  textOf(path: string): string {
    const known = this.files.get(path)?.text ?? this.overlays.get(path);
    if (known !== undefined) return known;
    if (path.startsWith(BUILTIN_DIRECTORY)) return builtinHeader(path.slice(BUILTIN_DIRECTORY.length + 1)) ?? '';
    const read = this.host.readText(path);
    const [text, problem] = typeof read === 'string' ? [read] : ['', read.problem];
    if (problem === undefined) this.problems.delete(path);
    else this.problems.set(path, problem);
    this.onRead(path, text, problem);
    return text;
  }

  /** For a search or a digest: the text, or its bytes in UTF-8, which last only until the next read. */
  peek(path: string): string | Buffer {
    const isOnDisk = !this.files.has(path) && !this.isOpen(path) && !path.startsWith(BUILTIN_DIRECTORY);
    const bytes = isOnDisk ? this.host.peekUtf8?.(path) : undefined;
    if (bytes === undefined) return this.textOf(path);
    this.problems.delete(path);
    this.onRead(path, bytes, undefined);
    return bytes;
  }

  isOpen(path: string): boolean {
    return this.overlays.has(path);
  }

  get openPaths(): string[] {
    return [...this.overlays.keys()];
  }

  /** Undefined goes back to the disk. Says whether the text may have changed. */
  setOverlay(path: string, text: string | undefined): boolean {
    const before = this.files.get(path)?.text ?? this.overlays.get(path) ?? this.host.readText(path);
    if (text === undefined) this.overlays.delete(path);
    else this.overlays.set(path, text);
    if (before === (text ?? this.host.readText(path))) return false;
    const file = this.files.get(path);
    if (file && text !== undefined) this.files.set(path, file.edited(text));
    else this.retire(path);
    return true;
  }

  /** The next `get` reads the file again. */
  release(path: string): void {
    if (!this.overlays.has(path)) this.retire(path);
  }

  private retire(path: string): void {
    this.files.get(path)?.retire();
    this.files.delete(path);
  }
}
