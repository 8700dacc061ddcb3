import { fork, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { resolve } from 'node:path';
import { heapOptions } from '../../server/src/host/v8-flags';

export const AS_ELECTRON = resolve('test/support/as-electron.cjs');

export interface Launch {
  /** By default, the Node that runs the tests. */
  node?: string;
  /** Runs `opaq lsp --stdio` as other editors do. By default it is forked as vscode-languageclient does on the desktop. */
  isPlain?: boolean;
  /** By default, the one that was just built. */
  server?: string;
  env?: Record<string, string>;
}

export function launchServer({
  node = process.execPath,
  server = resolve('dist/opaq.js'),
  isPlain,
  env: extra,
}: Launch = {}) {
  const [args, env] = [['lsp', '--stdio'], { ...process.env, ...extra }];
  if (isPlain) return spawn(node, [server, ...args], { env });
  return fork(server, [...args, `--clientProcessId=${process.pid}`], {
    execPath: node,
    execArgv: ['--require', AS_ELECTRON, ...heapOptions(process.versions)],
    env: { ...env, ELECTRON_RUN_AS_NODE: '1', ELECTRON_NO_ASAR: '1' },
    silent: true,
  }) as ChildProcessWithoutNullStreams;
}
