import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const OPAQ = resolve('dist/opaq.js');

export function percentile(values: readonly number[], fraction: number) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * fraction))];
}

export const median = (values: readonly number[]) => percentile(values, 0.5);

export async function timed(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function repeat<Result>(times: number, work: (round: number) => Promise<Result>) {
  const results: Result[] = [];
  for (let round = 0; round < times; round++) results.push(await work(round));
  return results;
}

const scratchFolders: string[] = [];
process.on('exit', () => scratchFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder that is removed when the benchmark ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'opaq-bench-')));
  scratchFolders.push(folder);
  return folder;
}

/** A process's resident memory now (`VmRSS`) or at its peak (`VmHWM`). Benchmarks run on Linux. */
export function megabytesOf(pid: number, field: 'VmRSS' | 'VmHWM') {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) / 1024;
}

/** Runs `opaq check` under GNU time. Without a cache folder, it runs with `--no-cache`. */
export async function runCheck(root: string, cacheFolder?: string, ...paths: string[]) {
  const args = [
    '-f',
    'peak %M',
    process.execPath,
    OPAQ,
    'check',
    '--format',
    'json',
    ...(cacheFolder ? [] : ['--no-cache']),
    ...paths,
  ];
  const child = spawn('/usr/bin/time', args, { cwd: root, env: { ...process.env, XDG_CACHE_HOME: cacheFolder } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ms = await timed(() => new Promise((done, fail) => child.on('close', done).on('error', fail)));
  if (output.stdout === '') throw new Error(`opaq check failed in ${root}:\n${output.stderr}`);
  return { ms, megabytes: Number(/peak (\d+)/.exec(output.stderr)?.[1]) / 1024, report: JSON.parse(output.stdout) };
}

export function printTable(rows: readonly (readonly (string | number)[])[]) {
  const text = (cell: string | number) => (typeof cell === 'string' ? cell : cell.toFixed(cell < 10 ? 2 : 0));
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => text(row[column] ?? '').length)));
  for (const row of rows) {
    console.log(row.map((cell, column) => text(cell)[column === 0 ? 'padEnd' : 'padStart'](widths[column])).join('  '));
  }
}
