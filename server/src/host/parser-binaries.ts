import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ParserBinaries } from '../syntax/parser';

/** The build puts both files beside the bundle. */
export function bundledParserBinaries(): ParserBinaries {
  const read = (name: string): Uint8Array => readFileSync(join(__dirname, name));
  return { runtime: read('web-tree-sitter.wasm'), grammar: read('tree-sitter-c.wasm') };
}
