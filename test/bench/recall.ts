/** Plants each warning's and error's mistake into real projects, as unsaved edits, and counts those that are found. */
import { relative, resolve } from '../../server/src/environment/paths';
import type { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { RULES } from '../../server/src/rules/registry';
import { forEachCorpus } from './corpus-workspace';
import { printTable } from './measuring';
import { plantsIn, type Plant } from './recall-plants';

const REQUIRED_RECALL = 0.95;

function missesOf(workspace: Workspace, { rule, path, preamble = '', spellings, changes = {} }: Plant) {
  const saved = workspace.host.readText(path);
  const before = `${changes[path] ?? (typeof saved === 'string' ? saved : '')}\n${preamble}\n`;
  const texts = { ...changes, [path]: `${before}${spellings.join('\n')}\n` };
  for (const file of workspace.sources.openPaths) if (!(file in texts)) workspace.setText(file, undefined);
  for (const [file, text] of Object.entries(texts)) workspace.setText(file, text);
  workspace.indexAll();
  const rules = /^(private-access|readonly-write)$/.test(rule) ? [rule, 'foreign-write', 'foreign-read'] : [rule];
  // Inside the owner's library a marked member gets advice, and one finding may stand for several.
  const lines = findingsIn(workspace, path)
    .filter((finding) => rules.includes(finding.rule))
    .flatMap(({ place, related }) => [
      place,
      ...related.filter(({ message }) => message === 'and here').map((one) => one.place),
    ])
    .map(({ line }) => line);

  const firstLine = before.split('\n').length;
  return spellings.filter((_, index) => !lines.includes(firstLine + index));
}

/** Planted headers never reach the disk, since the projects are shared. */
function letIncludesFindUnsavedFiles({ host, sources }: Workspace) {
  const findOnDisk = host.findFile.bind(host);
  host.findFile = (directory, name, exactCase) =>
    sources.isOpen(resolve(directory, name)) ? resolve(directory, name) : findOnDisk(directory, name, exactCase);
}

const judged = RULES.filter(({ defaultSeverity }) => defaultSeverity === 'warning' || defaultSeverity === 'error');
const noCount = () => ({ planted: 0, found: 0 });
/** By rule: elsewhere, and in the owner's siblings. */
const counts = new Map(judged.map(({ id }) => [id, [noCount(), noCount()]]));

function sweep(workspace: Workspace, name: string) {
  letIncludesFindUnsavedFiles(workspace);
  workspace.indexAll();
  // Plants that change the same header come together, which saves indexing its readers again.
  const changesOf = ({ changes = {} }: Plant) => Object.values(changes).join();
  for (const plant of plantsIn(workspace).sort((a, b) => changesOf(a).localeCompare(changesOf(b)))) {
    const misses = missesOf(workspace, plant);
    const count = counts.get(plant.rule)![Number(plant.isSibling ?? false)];
    count.planted += plant.spellings.length;
    count.found += plant.spellings.length - misses.length;
    for (const miss of misses)
      console.error(`missed ${plant.rule} in ${name}/${relative(workspace.root, plant.path)}: ${miss}`);
  }
}

function report() {
  for (const [id, [{ planted }]] of counts) {
    if (planted > 0) continue;
    console.error(`nothing is planted for ${id}`);
    counts.delete(id);
  }
  const rows = [...counts].map(([id, both]) => [id, ...both.flatMap(({ planted, found }) => [planted, found])]);
  const sums = [1, 2, 3, 4].map((column) => rows.reduce((sum, row) => sum + Number(row[column]), 0));
  printTable([
    ['Rule', 'Planted', 'Found', 'In siblings', 'Found'],
    ...[...rows, ['all', ...sums]].map((row) => row.map(String)),
  ]);
  if ([...counts.values()].some(([{ planted, found }]) => found / planted < REQUIRED_RECALL)) process.exitCode = 1;
}

void forEachCorpus(['libbpf', 'dtc', 'kconfig', 'libctf', 'zlib', 'libiberty'], sweep).then(report);
