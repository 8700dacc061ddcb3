import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { loadParser } from '../../server/src/syntax/parser';

export function loadInstalledParser() {
  const { resolve } = createRequire(import.meta.url);
  return loadParser({
    runtime: readFileSync(resolve('web-tree-sitter/web-tree-sitter.wasm')),
    grammar: readFileSync(resolve('tree-sitter-c/tree-sitter-c.wasm')),
  });
}
