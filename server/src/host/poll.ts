import { statSync } from 'node:fs';
import { join } from '../environment/paths';
import { DISK } from './disk';

const INTERVAL_MS = 1000;

/** Calls `onChange` when one of the files changes, appears or goes, until the result is called. */
export function pollFiles(paths: () => readonly string[], onChange: () => void): () => void {
  const stamps = new Map<string, string>();
  const hasChanged = (path: string): boolean => {
    const [before, now] = [stamps.get(path), stampOf(path)];
    stamps.set(path, now);
    return before !== undefined && before !== now;
  };
  paths().forEach(hasChanged);
  const timer = setInterval(() => paths().filter(hasChanged).length > 0 && onChange(), INTERVAL_MS).unref();
  return () => clearInterval(timer);
}

/** Calls `onNew` with the files that appear directly in a folder, until the result is called. */
export function pollFolder(folder: string, onNew: (paths: readonly string[]) => void): () => void {
  const names = (): string[] => DISK.entriesOf(folder).map(({ name }) => name);
  let known = new Set(names());
  const look = (): void => {
    const now = names();
    const added = now.filter((name) => !known.has(name));
    known = new Set(now);
    if (added.length > 0) onNew(added.map((name) => join(folder, name)));
  };
  const timer = setInterval(look, INTERVAL_MS).unref();
  return () => clearInterval(timer);
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : '';
  } catch {
    return '';
  }
}
