/** What the rules add to `opaq check`, by a sampling profile of it, and how long one file's review takes after an edit. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join } from 'node:path';
import type { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { observeWithRules } from '../../server/src/rules/observe';
import { forEachCorpus } from './corpus-workspace';
import { median, OPAQ, printTable, scratchFolder } from './measuring';

const MAX_ADDED = 0.15;
const ROUNDS = Number(process.env.ROUNDS ?? 5);

/** On one thread and without the cache, so that the profile holds all the work. */
function profileOfCheck(root: string): Profiler.ProfileNode[] {
  const folder = scratchFolder();
  const profiling = ['--cpu-prof', `--cpu-prof-dir=${folder}`, '--cpu-prof-name=check'];
  const env = { ...process.env, OPAQ_THREADS: '1' };
  spawnSync(process.execPath, [...profiling, OPAQ, 'check', '--no-cache'], { cwd: root, env, stdio: 'ignore' });
  const { nodes } = JSON.parse(readFileSync(join(folder, 'check'), 'utf8'));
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

function reviewAfterEdit(workspace: Workspace, path: string, round: number) {
  workspace.setText(path, `${workspace.host.readText(path)}\nstatic int edit${round};\n`);
  workspace.indexAll();
  const start = performance.now();
  findingsIn(workspace, path);
  return performance.now() - start;
}

const rows = [['Project', 'Observing', 'Reviewing', 'Added', 'Largest file, lines', 'Its review, ms']];

function measure(workspace: Workspace, name: string) {
  const profiles = Array.from({ length: ROUNDS }, () => profileOfCheck(workspace.root));
  const [observing, reviewing] = [observeWithRules, findingsIn].map((step) =>
    median(profiles.map((nodes) => shareOf(nodes, step))),
  );
  const added = (observing + reviewing) / (1 - observing - reviewing);
  workspace.indexAll();
  const sizes = workspace.index.unitPaths.map((path) => ({
    path,
    lines: workspace.sources.textOf(path).split('\n').length,
  }));
  const [largest] = sizes.sort((a, b) => b.lines - a.lines);
  const review = median(Array.from({ length: 9 }, (_, round) => reviewAfterEdit(workspace, largest.path, round)));
  const percents = [observing, reviewing, added].map((share) => `${(100 * share).toFixed(1)}%`);
  rows.push([name, ...percents, String(largest.lines), review.toFixed(1)]);
  if (!(observing > 0 && added < MAX_ADDED)) process.exitCode = 1;
}

void forEachCorpus(['libbpf', 'bfd'], measure).then(() => printTable(rows));
