import { statSync } from 'node:fs';

/** File systems round times, by up to this much, so a younger file can change again and keep its stamp. */
const SETTLING_MS = 2000;

/** Tools can set a file's time of modification back, but not its time of change. A missing file has an empty stamp. */
export function stampOf(path: string): { stamp: string; isSettled: boolean } {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) return { stamp: '', isSettled: false };
    const { ino, size, mtimeMs, ctimeMs } = stats;
    const isSettled = Math.max(mtimeMs, ctimeMs) < Date.now() - SETTLING_MS;
    return { stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}`, isSettled };
  } catch {
    return { stamp: '', isSettled: false };
  }
}
