// Fills the cache before the tests start, so that no test spends its time limit on a download.
// With arguments, prepares those projects instead.
import { installEditor } from '../editor/install';
import { winePrefix } from '../windows/wine';
import { corpus, corpusNames, type CorpusName } from './corpus';
import { hasOtherNodes, linuxNode, NEWER_NODES, windowsNode } from './runtimes';

const requested = process.argv.slice(2) as CorpusName[];
const unknown = requested.find((name) => !corpusNames.includes(name));
if (unknown) throw new Error(`No project is called ${unknown}. Choose from ${corpusNames.join(', ')}.`);

for (const name of requested.length > 0 ? requested : (['libbpf', 'dtc', 'libctf'] as const)) {
  console.log(`${name}: ${corpus(name).root}`);
}
if (requested.length === 0) {
  console.log(`editor: ${installEditor().entry}`);
  if (hasOtherNodes) {
    for (const version of NEWER_NODES) console.log(`node: ${linuxNode(version)}`);
    console.log(`windows: ${windowsNode()} in ${winePrefix()}`);
  } else console.warn('The tests on newer Nodes and on Windows are skipped: they need micromamba and an x64 machine.');
}
