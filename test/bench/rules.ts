/** What the rules add to a whole check, by a sampling profile, and the review of the largest file after an edit. */
import { Session, type Profiler } from 'node:inspector';
import type { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { observeWithRules } from '../../server/src/rules/observe';
import { forEachCorpus } from './corpus-workspace';
import { median, printTable } from './measuring';

const MAX_ADDED = 0.15;

function profileOf(work: () => void) {
  const session = new Session();
  let nodes: Profiler.ProfileNode[] = [];
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.start');
  work();
  session.post('Profiler.stop', (_, { profile }) => (nodes = profile.nodes));
  session.disconnect();
  return nodes;
}

/** The share of all samples that were taken inside a function. */
function shareOf(nodes: Profiler.ProfileNode[], { name }: { name: string }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samplesIn = ({ hitCount = 0, children = [] }: Profiler.ProfileNode): number =>
    children.reduce((sum, id) => sum + samplesIn(byId.get(id) as Profiler.ProfileNode), hitCount);
  const inside = nodes.filter(({ callFrame }) => callFrame.functionName === name);
  return inside.reduce((sum, node) => sum + samplesIn(node), 0) / samplesIn(nodes[0]);
}

function millisecondsAfterEdit(workspace: Workspace, path: string) {
  workspace.index.forgetDerived();
  const start = performance.now();
  findingsIn(workspace, path);
  return performance.now() - start;
}

const rows = [['Project', 'Observing', 'Reviewing', 'Added', 'Largest file, lines', 'Its review, ms']];

function measure(workspace: Workspace, name: string) {
  const ownPaths = () => workspace.index.paths.filter((path) => workspace.isOwnFile(path));
  const nodes = profileOf(() => {
    workspace.indexAll();
    for (const path of ownPaths()) findingsIn(workspace, path);
  });
  const [observing, reviewing] = [shareOf(nodes, observeWithRules), shareOf(nodes, findingsIn)];
  const added = (observing + reviewing) / (1 - observing - reviewing);
  const sizes = ownPaths().map((path) => ({ path, lines: workspace.sources.textOf(path).split('\n').length }));
  const [largest] = sizes.sort((a, b) => b.lines - a.lines);
  const review = median(Array.from({ length: 9 }, () => millisecondsAfterEdit(workspace, largest.path)));
  const percents = [observing, reviewing, added].map((share) => `${(100 * share).toFixed(1)}%`);
  rows.push([name, ...percents, String(largest.lines), review.toFixed(1)]);
  if (!(observing > 0 && added < MAX_ADDED)) process.exitCode = 1;
}

void forEachCorpus(['libbpf', 'bfd'], measure).then(() => printTable(rows));
