import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'opaq-test');

/**
 * The cache entry `name`, which `fill` makes on first use. It is filled under another name and then renamed,
 * so that an interrupted or parallel run never sees half of it.
 */
export function cached(name: string, fill: (staging: string, final: string) => void): string {
  const final = join(cacheFolder, name);
  if (existsSync(final)) return final;
  mkdirSync(cacheFolder, { recursive: true });
  const staging = mkdtempSync(`${final}.partial-`);
  try {
    fill(staging, final);
    if (!existsSync(final)) renameSync(staging, final);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return final;
}

/** Runs lines of shell, silently unless one fails. */
export function shell(cwd: string, ...lines: string[]): void {
  const script = lines.join('\n');
  const result = spawnSync('bash', ['-eo', 'pipefail', '-c', script], { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (result.status === 0) return;
  const output = result.error?.message ?? `${result.stdout.slice(-2000)}${result.stderr.slice(-4000)}`;
  throw new Error(`This failed in ${cwd}:\n${script}\n${output}`);
}
