/*
 * The `opaq` command. It runs the main bundle from V8's compiled form, which the build leaves beside it, and so spares
 * each run the compiling of two megabytes. Any other build of Node compiles the text.
 * In desktop VS Code, whose V8 is Electron's, the bundle is loaded like any module.
 */
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { isTunable, preferQuickStart } from '../host/v8-flags';

const bundle = join(__dirname, 'main.js');
const load = createRequire(bundle);

function runCompiled(): void {
  // V8 checks only its own version, and then runs code from another system's build of Node as nonsense.
  const build = [process.version, process.platform, process.arch, statSync(process.execPath).size].join('-');
  const compiled = join(__dirname, `main-${build}.v8`);
  // A compiled form is valid only under the flags that it was made with: Node's own under the defaults, ours under these.
  for (const name of ['crypto', 'child_process', 'worker_threads', 'os', 'timers/promises']) load(`node:${name}`);
  preferQuickStart();
  const cachedData = existsSync(compiled) ? readFileSync(compiled) : undefined;
  const text = `(function (require, __filename, __dirname) {${readFileSync(bundle, 'latin1')}\n})`;
  const script = new Script(text, { filename: bundle, cachedData });
  // At exit, the functions that this run compiled on the way are included.
  if (process.env.OPAQ_SAVE_COMPILED) process.on('exit', () => writeFileSync(compiled, script.createCachedData()));
  const run = script.runInThisContext() as (require: NodeJS.Require, file: string, folder: string) => void;
  run(load, bundle, __dirname);
}

function runPlain(): void {
  // Node 22 and later can keep a compiled form by themselves, in the temporary folder.
  if (process.argv[2] === 'lsp') (Module as { enableCompileCache?: () => void }).enableCompileCache?.();
  load(bundle);
}

if (isTunable) runCompiled();
else runPlain();
