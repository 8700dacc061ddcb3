import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import type { Host, Programs } from '../environment/host';
import { basename, dirname, isAbsolute, join, normalisePath, resolve } from '../environment/paths';
import { decode, isPlainUtf8 } from './encoding';
import { SystemPrograms } from './programs';
import { causeOf, MEGABYTE, readRegularFile } from './read';
import { listSources } from './sources';

/** Fresh memory for each file would cost more than reading it. */
const READING_ROOM = Buffer.allocUnsafeSlow(MEGABYTE);

type Kind = 'file' | 'directory';

/** All that a host asks of the disk, apart from reading files. */
export const DISK = { entriesOf, truePath, exists: (path: string): boolean => existsSync(path) };

/** What builds and other tools write all the time, and no C file includes. */
export function isBuildOutput(path: string): boolean {
  return /\/\.git\/|\.(?:o|obj|lo|d|a|lib|so|dll|exe|pdb|cmd|log|tmp|swp|gcda|gcno)$/.test(path);
}

/** Listings are remembered until `forget`, because an include is looked for in every directory of the search path. */
export class DiskHost implements Host {
  private readonly listings = new Map<string, Listing>();
  private readonly directories = new Map<string, string | undefined>();

  constructor(
    readonly programs: Programs = new SystemPrograms(),
    private readonly disk: typeof DISK = DISK,
  ) {}

  readText(path: string, maxBytes?: number): string | { readonly problem: string } {
    try {
      return decode(readRegularFile(path, maxBytes, READING_ROOM)).text;
    } catch (error) {
      return { problem: causeOf(error) };
    }
  }

  peekUtf8(path: string): Buffer | undefined {
    try {
      const bytes = readRegularFile(path, undefined, READING_ROOM);
      return isPlainUtf8(bytes) ? bytes : undefined;
    } catch {
      return undefined;
    }
  }

  sizeOf(path: string): number {
    try {
      return statSync(path).size;
    } catch {
      return 0;
    }
  }

  findFile(directory: string, name: string, exactCase: boolean = false): string | undefined {
    if (isAbsolute(name)) {
      const path = resolve(directory, name);
      return this.findFile(dirname(path), basename(path), exactCase);
    }
    const parts = name.split(/[\\/]/);
    let current = this.findDirectory(directory);
    for (let i = 0; current !== undefined && i < parts.length - 1; i++) {
      if (parts[i] === '..') current = dirname(current);
      else if (parts[i] !== '.' && parts[i] !== '') current = this.list(current).find(parts[i], 'directory', exactCase);
    }
    return current && this.list(current).find(parts[parts.length - 1], 'file', exactCase);
  }

  findDirectory(path: string): string | undefined {
    if (!this.directories.has(path)) {
      this.directories.set(path, this.disk.truePath(path, 'directory') ?? this.findDirectoryInAnyCase(path));
    }
    return this.directories.get(path);
  }

  listDirectories(directory: string): string[] {
    const listing = this.list(directory);
    return [...listing.entries.keys()].filter((name) => listing.find(name, 'directory', true)).sort();
  }

  listFiles(directory: string): string[] {
    const files = [...this.list(directory).entries.values()].filter((entry) => !entry.isDirectory());
    return files.map(({ name }) => name).sort();
  }

  listSources(root: string, exclude: readonly string[]): string[] {
    const start = this.findDirectory(root);
    // Most folders of a large tree are never asked about again, so these listings are not remembered.
    const tree = { host: this, exists: this.disk.exists, entriesOf: this.disk.entriesOf };
    return start === undefined ? [] : listSources(tree, start, exclude);
  }

  forget(): void {
    this.listings.clear();
    this.directories.clear();
  }

  private findDirectoryInAnyCase(path: string): string | undefined {
    const parent = dirname(path) === path ? undefined : this.findDirectory(dirname(path));
    return parent && this.list(parent).find(basename(path), 'directory', false);
  }

  private list(directory: string): Listing {
    let listing = this.listings.get(directory);
    if (!listing) this.listings.set(directory, (listing = new Listing(directory, this.disk)));
    return listing;
  }
}

class Listing {
  readonly entries: ReadonlyMap<string, Dirent>;
  private readonly found: Record<Kind, Map<string, string | undefined>> = { file: new Map(), directory: new Map() };
  private byFoldedName: Map<string, Dirent> | undefined;

  constructor(
    private readonly directory: string,
    private readonly disk: typeof DISK,
  ) {
    this.entries = new Map(disk.entriesOf(directory).map((entry) => [entry.name, entry]));
  }

  find(name: string, kind: Kind, exactCase: boolean): string | undefined {
    const entry = this.entries.get(name) ?? (exactCase ? undefined : this.findFolded(name));
    if (!entry) return undefined;
    const found = this.found[kind];
    if (!found.has(entry.name)) found.set(entry.name, this.pathOf(entry, kind));
    return found.get(entry.name);
  }

  private pathOf(entry: Dirent, kind: Kind): string | undefined {
    const path = join(this.directory, entry.name);
    if (entry.isSymbolicLink()) return this.disk.truePath(path, kind);
    return isKind(entry, kind) ? path : undefined;
  }

  private findFolded(name: string): Dirent | undefined {
    this.byFoldedName ??= new Map([...this.entries.values()].map((entry) => [fold(entry.name), entry]));
    return this.byFoldedName.get(fold(name));
  }
}

/** macOS may store an accented letter as two code points where the source has one. */
function fold(name: string): string {
  return name.normalize().toLowerCase();
}

function isKind(entry: Pick<Dirent, 'isFile' | 'isDirectory'>, kind: Kind): boolean {
  return kind === 'file' ? entry.isFile() : entry.isDirectory();
}

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Undefined for a missing path, a dangling link and a loop of links alike. */
function truePath(path: string, kind: Kind): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && isKind(stats, kind) ? normalisePath(realpathSync.native(path)) : undefined;
  } catch {
    return undefined;
  }
}
