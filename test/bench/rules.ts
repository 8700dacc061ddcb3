/** The share of a whole check that the rules take, and the slowest review of one file after an edit. */
import type { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { RULES } from '../../server/src/rules/registry';
import { forEachCorpus } from './corpus-workspace';
import { median, printTable } from './measuring';

const MAX_SHARE = 0.15;

function millisecondsOf(work: () => unknown) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

let observing = 0;
for (const rule of RULES) {
  const { observe } = rule;
  if (observe === undefined) continue;
  rule.observe = (checked) => {
    const start = performance.now();
    const facts = observe(checked);
    observing += performance.now() - start;
    return facts;
  };
}

const rows = [['Project', 'Without rules, ms', 'Observing', 'Reviewing', 'Added', 'Largest file after an edit, ms']];

function measure(workspace: Workspace, name: string) {
  observing = 0;
  const indexing = millisecondsOf(() => workspace.indexAll());
  const paths = workspace.index.paths.filter((path) => workspace.isOwnFile(path));
  const reviewing = millisecondsOf(() => paths.map((path) => findingsIn(workspace, path)));
  const share = (observing + reviewing) / (indexing - observing);
  const [largest] = paths.toSorted((a, b) => workspace.sources.textOf(b).length - workspace.sources.textOf(a).length);
  const afterEdit = Array.from({ length: 9 }, () => {
    workspace.index.forgetDerived();
    return millisecondsOf(() => findingsIn(workspace, largest));
  });
  const lines = workspace.sources.textOf(largest).split('\n').length;
  rows.push([
    name,
    ...[indexing - observing, observing, reviewing].map((time) => time.toFixed(0)),
    `${(100 * share).toFixed(1)}%`,
    `${median(afterEdit).toFixed(1)} (${lines} lines)`,
  ]);
  if (share >= MAX_SHARE) process.exitCode = 1;
}

void forEachCorpus(['libbpf', 'bfd'], measure).then(() => printTable(rows));
