import { statSync } from 'node:fs';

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

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : '';
  } catch {
    return '';
  }
}
