// These scripts run on a fresh clone, so this file and its importers may use nothing from node_modules before
// `installDependencies` has run.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
const isWindows = process.platform === 'win32';

export function heading(text) {
  console.log(`\n== ${text}`);
}

export function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'));
}

export function isOnPath(program) {
  const names = isWindows ? [`${program}.exe`, `${program}.cmd`] : [program];
  return (process.env.PATH ?? '')
    .split(delimiter)
    .some((folder) => names.some((name) => existsSync(join(folder, name))));
}

/** Runs a program on this terminal and returns its exit status. */
export function attempt(program, args, options = {}) {
  const settings = { cwd: root, stdio: 'inherit', ...options };
  // On Windows, npm and code are batch files, which only a shell can start.
  const result =
    isWindows && program !== process.execPath
      ? spawnSync([program, ...args.map((arg) => `"${arg}"`)].join(' '), { ...settings, shell: true })
      : spawnSync(program, args, settings);
  if (result.error) console.error(`Could not run ${program}: ${result.error.message}`);
  return result.status ?? 1;
}

/** Like `attempt`, but a failure ends this script too. */
export function run(program, args, options) {
  const status = attempt(program, args, options);
  if (status !== 0) process.exit(status);
}

export function installDependencies() {
  const isInstalled = ([path, { version, optional }]) =>
    path === '' ||
    optional ||
    (existsSync(join(root, path, 'package.json')) && readJson(`${path}/package.json`).version === version);
  if (Object.entries(readJson('package-lock.json').packages).every(isInstalled)) return;
  heading('Installing npm packages');
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}
