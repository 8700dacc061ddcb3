import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AS_ELECTRON } from '../support/launch';
import { installEditor, type InstalledEditor } from './install';

export interface ServerOptions {
  /** An empty folder for the profile. */
  readonly home: string;
  readonly vsix: string;
  /** With Workspace Trust on, a folder opens in Restricted Mode. */
  readonly workspaceTrust: boolean;
  readonly installed?: InstalledEditor;
}

/** Starts VS Code on a free local port, with a fresh profile that holds only the given extension. */
export async function startCodeServer({ home, vsix, workspaceTrust, installed }: ServerOptions) {
  const { node, entry } = installed ?? installEditor();
  mkdirSync(join(home, 'data'), { recursive: true });
  writeFileSync(join(home, 'config.yaml'), 'auth: none\n');
  const command = [
    entry,
    ...['--config', join(home, 'config.yaml')],
    ...['--user-data-dir', join(home, 'data')],
    ...['--extensions-dir', join(home, 'extensions')],
  ];
  const env = { PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8', EXTENSIONS_GALLERY: '{}' };
  execFileSync(node, [...command, '--install-extension', vsix], { env, stdio: 'pipe' });

  const flags = ['--bind-addr', '127.0.0.1:0', '--disable-telemetry', '--disable-update-check'];
  if (!workspaceTrust) flags.push('--disable-workspace-trust');
  // code-server is plain Node, where desktop VS Code is Electron.
  const desktop = {
    NODE_OPTIONS: `--require ${JSON.stringify(AS_ELECTRON)}`,
    OPAQ_TEST_THREADS: join(home, 'threads'),
    // Projects this small would otherwise get no worker.
    OPAQ_THREADS: '2',
  };
  // Its own process group, so that stopping it also stops the extension host and the language server.
  const server = spawn(node, [...command, ...flags], { env: { ...env, ...desktop }, detached: true });
  const url = await new Promise<string>((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec((output += chunk));
      if (address) resolve(address[1]);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    server.once('exit', () => reject(new Error(`code-server stopped:\n${output}`)));
  });

  async function stop() {
    if (server.exitCode !== null) return;
    process.kill(-server.pid!, 'SIGKILL');
    await once(server, 'exit');
  }
  return { url, stop };
}
