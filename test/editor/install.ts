import { join } from 'node:path';
import { cached, shell } from '../support/cache';
import { condaPackage } from '../support/conda';

export interface InstalledEditor {
  readonly node: string;
  readonly entry: string;
}

/** The last that runs on Node 20. */
const version = '4.100.3';
const install = 'npm install --omit=dev --ignore-scripts --no-audit --no-fund';

/** Installs code-server, a real VS Code that a browser can drive. */
export function installEditor(): InstalledEditor {
  const folder = cached(`code-server-${version}`, (staging) =>
    shell(
      staging,
      // Native modules build against this Node's own headers where it has them, which saves a download.
      `prefix=$(dirname "$(dirname '${process.execPath}')")`,
      'if [ -f "$prefix/include/node/node.h" ]; then export npm_config_nodedir=$prefix; fi',
      `echo '{}' > package.json`,
      `${install} code-server@${version}`,
      'npm rebuild argon2 --build-from-source',
      'cd node_modules/code-server/lib/vscode',
      install,
      `(cd extensions && ${install})`,
      'ln -s node_modules node_modules.asar',
      'npm rebuild @vscode/spdlog native-watchdog',
      'mkdir -p node_modules/@vscode/ripgrep/bin',
      'ln -s "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg',
    ),
  );
  return { node: process.execPath, entry: join(folder, 'node_modules/code-server/out/node/entry.js') };
}

/** VS Code 1.99 and 1.100 wait a second before they load any webview, so webviews are timed in this one. */
export function installRecentEditor(): InstalledEditor {
  const prefix = condaPackage('code-server', '4.114.0');
  return { node: join(prefix, 'bin/node'), entry: join(prefix, 'share/code-server/out/node/entry.js') };
}

export function builtInExtensions(): string {
  return join(installEditor().entry, '../../../lib/vscode/extensions');
}
