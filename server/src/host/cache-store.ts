import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { digestOf } from '../environment/digest';
import type { CacheStore } from '../indexing/index-cache';
import { MEGABYTE, readRegularFile } from './read';

export interface CacheBounds {
  readonly bytes: number;
  readonly files: number;
}

const BOUNDS: CacheBounds = { bytes: 1024 * MEGABYTE, files: 500 };
const NEWLINE = 10;
const OWN_FILE = /\.index(\.[\w-]+)?$/;

export function userCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, 'opaq');
  if (process.platform === 'win32') return join(LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local'), 'opaq', 'Cache');
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'opaq');
}

let bundleDigest: string | undefined;

/** The bundle itself is the product's version, so that no build ever trusts another's facts. */
export function userCache(): CacheStore {
  bundleDigest ??= digestOf(fs.readFileSync(__filename));
  return new DiskCacheStore(userCacheFolder(), bundleDigest);
}

/** One file for each list. Every line carries a checksum that covers all before it, starting from the product's build. */
export class DiskCacheStore implements CacheStore {
  constructor(
    private readonly folder: string,
    private readonly build: string,
    private readonly bounds: CacheBounds = BOUNDS,
  ) {}

  *read(name: string): Generator<string> {
    const bytes = attempt(() => readRegularFile(this.pathOf(name), this.bounds.bytes));
    if (bytes === undefined) return;
    attempt(() => fs.utimesSync(this.pathOf(name), new Date(), new Date()));
    let checksum = digestOf(this.build);
    for (let start = 0, end = bytes.indexOf(NEWLINE); end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
      const line = bytes.subarray(Math.min(start + checksum.length, end), end);
      checksum = digestOf(checksum + digestOf(line));
      if (bytes.toString('latin1', start, start + checksum.length) !== checksum) return;
      yield line.toString('utf8');
    }
  }

  *write(name: string, lines: Iterable<string>): Generator<void> {
    const temporary = `${this.pathOf(name)}.${randomUUID()}`;
    try {
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      yield* this.writeLines(temporary, lines);
      fs.renameSync(temporary, this.pathOf(name));
    } catch {
      attempt(() => fs.rmSync(temporary, { force: true }));
    }
    attempt(() => this.evict());
  }

  private *writeLines(path: string, lines: Iterable<string>): Generator<void> {
    const file = fs.openSync(path, 'w');
    try {
      let checksum = digestOf(this.build);
      let size = 0;
      for (const line of lines) {
        checksum = digestOf(checksum + digestOf(line));
        const bytes = Buffer.from(`${checksum}${line}\n`);
        if ((size += bytes.length) > this.bounds.bytes) return;
        fs.writeFileSync(file, bytes);
        yield;
      }
    } finally {
      fs.closeSync(file);
    }
  }

  /** Removes the least recently used files, those left by killed processes among them. */
  private evict(): void {
    const paths = fs
      .readdirSync(this.folder)
      .filter((name) => OWN_FILE.test(name))
      .map((name) => join(this.folder, name));
    const files = paths.flatMap((path) => attempt(() => ({ path, stats: fs.statSync(path) })) ?? []);
    let total = 0;
    files
      .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)
      .forEach(({ path, stats }, rank) => {
        total += stats.size;
        if (total > this.bounds.bytes || rank >= this.bounds.files) fs.rmSync(path, { force: true });
      });
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.index`);
  }
}

/** A read-only home, a full disk or a second process only costs the next run its speed. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
