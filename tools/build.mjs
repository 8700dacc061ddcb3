import { chmodSync, copyFileSync, existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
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
  { ...forNode, entryPoints: { opaq: 'server/src/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  { ...forNode, entryPoints: { extension: 'client/src/extension.ts' }, external: ['vscode'] },
].filter(({ entryPoints }) => Object.values(entryPoints).every((entry) => existsSync(join(root, entry))));

await Promise.all(
  bundles.map((bundle) => build({ absWorkingDir: root, outdir: dist, bundle: true, logLevel: 'warning', ...bundle })),
);
for (const wasm of ['web-tree-sitter/web-tree-sitter.wasm', 'tree-sitter-c/tree-sitter-c.wasm']) {
  copyFileSync(resolve(wasm), join(dist, basename(wasm)));
}
if (existsSync(join(dist, 'opaq.js'))) chmodSync(join(dist, 'opaq.js'), 0o755);
