// Opaq against clangd on one project: `npm run bench -- [FOLDER]`. The folder needs a compile_commands.json.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { corpus } from '../support/corpus';
import { median, percentile, printTable, repeat, runCheck, scratchFolder, timed } from './measuring';
import { clangdCommand, hoversWhileIndexing, memberUsesIn, opaqCommand, Server, type Command } from './server';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const EDITS = 40;

// Node parses these certificates at every start, which can take 100 ms and has nothing to do with Opaq.
delete process.env.NODE_EXTRA_CA_CERTS;

const root = process.argv[2] ? resolve(process.env.INIT_CWD ?? '.', process.argv[2]) : corpus('bfd-wide').root;
const database = join(root, 'compile_commands.json');
const entries: { directory: string; file: string }[] = JSON.parse(readFileSync(database, 'utf8'));
const units = [...new Set(entries.map(({ directory, file }) => resolve(directory, file)))]
  .map((path) => ({ path, lines: readFileSync(path, 'latin1').split('\n').length }))
  .sort((a, b) => b.lines - a.lines);
const large = units[0].path;
const uses = memberUsesIn(large);

async function launch(command: Command) {
  const start = performance.now();
  const server = await new Server(command).initialize(root);
  const diagnosed = server.open(large);
  const hover = await server.hover(large, uses[0]).then(() => performance.now() - start);
  await diagnosed;
  return { server, hover, both: performance.now() - start };
}

/** Types into a new statement, and then new lines before it, in a function in the middle of the file. */
async function editTimes(server: Server) {
  const { line } = uses[uses.length >> 1];
  const at = (character: number) => ({ line: line + 1, character });
  await server.replace(large, at(0), at(0), '(void) (0);\n');
  const type = async (column: number, text: string) => {
    await new Promise((resume) => setTimeout(resume, 50));
    return timed(() => server.replace(large, at(column), at(column), text));
  };
  const edit = median(await repeat(EDITS, (key) => type(9, key % 2 === 0 ? '+ 1' : '* 2')));
  return { edit, newLine: median(await repeat(EDITS / 2, () => type(0, '\n'))) };
}

async function latencies(command: Command, waitsForIndex: boolean) {
  const whileIndexing: number[] = [];
  const launches = await repeat(ROUNDS, async () => {
    const { server, ...times } = await launch(command);
    if (waitsForIndex) whileIndexing.push(...(await hoversWhileIndexing(server, large, uses)));
    await server.stop();
    return times;
  });
  const { server } = await launch(command);
  if (waitsForIndex) whileIndexing.push(...(await hoversWhileIndexing(server, large, uses)));
  const answers = await repeat(uses.length, (index) => server.hover(large, uses[index]));
  const answered = uses.filter((_, index) => answers[index] !== null);
  const hovers = await repeat(answered.length, (index) => timed(() => server.hover(large, answered[index])));
  const edits = await editTimes(server);
  await server.stop();
  const [firstHover, both] = [median(launches.map(({ hover }) => hover)), median(launches.map((times) => times.both))];
  return { firstHover, both, hover: median(hovers), ...edits, whileIndexing };
}

async function clangdIndex() {
  const server = new Server(clangdCommand(database, true));
  // clangd starts on the database when a file of it is opened.
  const ms = await timed(async () =>
    Promise.all([(await server.initialize(root)).open(units.at(-1)!.path), server.indexed]),
  );
  const megabytes = server.megabytes('VmHWM');
  await server.stop();
  return { ms, megabytes };
}

const medians = (runs: { ms: number; megabytes: number }[]) => ({
  ms: median(runs.map(({ ms }) => ms)),
  megabytes: median(runs.map(({ megabytes }) => megabytes)),
});

async function main() {
  const lines = units.reduce((sum, unit) => sum + unit.lines, 0);
  console.log(
    `${units.length} units, ${lines} lines; the large file has ${units[0].lines}. Medians of ${ROUNDS} runs.\n`,
  );
  const ours = await latencies(opaqCommand(), true);
  const theirs = await latencies(clangdCommand(database, false), false);
  const index = medians(await repeat(ROUNDS, clangdIndex));
  const cold = medians(await repeat(ROUNDS, () => runCheck(root)));
  const cache = scratchFolder();
  await runCheck(root, cache);
  const warm = medians(await repeat(ROUNDS, () => runCheck(root, cache)));
  // Another way to ask for the same misses the cached result, as a changed file would, and finds the cached index.
  const reviewed = medians(await repeat(ROUNDS, (round) => runCheck(root, cache, ...Array(round + 1).fill('.'))));
  const row = (name: string, opaq: number, clangd: number, goal: number | '') => [
    name,
    opaq,
    clangd,
    opaq / clangd,
    goal,
  ];
  printTable([
    ['', 'Opaq', 'clangd', 'ratio', 'goal'],
    row('Launch to first hover, ms', ours.firstHover, theirs.firstHover, ''),
    row('Launch to diagnostics and hover, ms', ours.both, theirs.both, 1),
    row('Edit to diagnostics, ms', ours.edit, theirs.edit, 0.2),
    row('New line to diagnostics, ms', ours.newLine, theirs.newLine, 0.2),
    row('Hover, ms', ours.hover, theirs.hover, 1),
    row('Check without a cache, ms', cold.ms, index.ms, 0.6),
    row('Check with a warm cache, ms', warm.ms, index.ms, 0.1),
    row('Check with only the index cached, ms', reviewed.ms, index.ms, ''),
    row('Peak memory without a cache, MB', cold.megabytes, index.megabytes, 1.5),
  ]);
  const { whileIndexing } = ours;
  if (whileIndexing.length > 0) {
    console.log(
      `\nHover while indexing: ${percentile(whileIndexing, 0.99).toFixed(1)} ms at the 99th percentile of ${whileIndexing.length} (goal 50)`,
    );
  }
  if (process.argv[2]) return;
  const libbpf = medians(await repeat(ROUNDS, () => runCheck(corpus('libbpf').root)));
  console.log(
    `Check of libbpf without a cache: ${libbpf.ms.toFixed(0)} ms (goal 3000), ${libbpf.megabytes.toFixed(0)} MB (goal 400)`,
  );
}

void main();
