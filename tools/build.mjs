import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { writeNotices } from './notices.mjs';
import { root } from './shell.mjs';

const { resolve } = createRequire(import.meta.url);
const dist = join(root, 'dist');

const forNode = {
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  // jsonc-parser's `main` is a UMD file whose requires can't be bundled.
  mainFields: ['module', 'main'],
  // The ES module finds its wasm through import.meta, which CommonJS lacks.
  alias: { 'web-tree-sitter': resolve('web-tree-sitter') },
};

const bundles = [
  { ...forNode, entryPoints: { opaq: 'server/src/cli/launch.ts' }, banner: { js: '#!/usr/bin/env node' } },
  { ...forNode, entryPoints: { main: 'server/src/cli/main.ts' } },
  { ...forNode, entryPoints: { extension: 'client/src/extension.ts' }, external: ['vscode'] },
  { platform: 'browser', target: 'es2022', entryPoints: { 'layout-view': 'client/src/webview/main.ts' } },
];

const wasmFiles = ['web-tree-sitter/web-tree-sitter.wasm', 'tree-sitter-c/tree-sitter-c.wasm'].map((it) => resolve(it));

// V8 would accept the compiled form of an older bundle of the same length.
rmSync(join(dist, 'main.v8'), { force: true });
const results = await Promise.all(
  bundles.map((bundle) =>
    build({ absWorkingDir: root, outdir: dist, bundle: true, metafile: true, logLevel: 'warning', ...bundle }),
  ),
);
// The launcher reads the bundle as Latin-1, which is much quicker. esbuild leaves comments and patterns unescaped.
const main = join(dist, 'main.js');
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(main, readFileSync(main, 'utf8').replace(/[\x80-\uffff]/g, escaped));
for (const wasm of wasmFiles) copyFileSync(wasm, join(dist, basename(wasm)));
const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs).map((path) => join(root, path)));
writeNotices(join(dist, 'THIRD-PARTY-NOTICES.txt'), [...inputs, ...wasmFiles]);
chmodSync(join(dist, 'opaq.js'), 0o755);

// Each run adds the functions that it needs to the compiled form. See server/src/cli/launch.ts.
for (const args of [['check'], ['refactor', 'hide', 'door']]) {
  spawnSync(process.execPath, [join(dist, 'opaq.js'), ...args, '--no-cache'], {
    cwd: join(root, 'test', 'example'),
    env: { ...process.env, OPAQ_SAVE_COMPILED: '1' },
  });
}
