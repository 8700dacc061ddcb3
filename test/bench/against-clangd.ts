// Opaq against clangd on one project: `npm run bench -- [FOLDER]`. The folder needs a compile_commands.json.
import { appendFileSync, cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { corpus } from '../support/corpus';
import { median, percentile, printTable, repeat, runCheck, scratchFolder, timed } from './measuring';
import { clangdCommand, hoversWhileIndexing, memberUsesIn, opaqCommand, Server, type Command } from './server';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const EDITS = 20;

// Node parses these certificates at every start, which can take 100 ms and has nothing to do with Opaq.
delete process.env.NODE_EXTRA_CA_CERTS;

/** The benchmark changes files. Links to the folder's siblings keep paths such as `../include` working. */
function copyOf(folder: string) {
  const [parent, name] = [scratchFolder(), basename(folder)];
  for (const other of readdirSync(dirname(folder)))
    if (other !== name) symlinkSync(join(dirname(folder), other), join(parent, other));
  cpSync(folder, join(parent, name), { recursive: true, filter: (path) => !/(\/\.git|\.l?o)$/.test(path) });
  const database = join(parent, name, 'compile_commands.json');
  writeFileSync(database, readFileSync(database, 'utf8').replaceAll(folder, join(parent, name)));
  return { root: join(parent, name), database };
}

const asked = process.argv[2] && resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
const { root, database } = copyOf(asked || corpus('bfd-wide').root);
const entries: { directory: string; file: string }[] = JSON.parse(readFileSync(database, 'utf8'));
const units = [...new Set(entries.map(({ directory, file }) => resolve(directory, file)))]
  .map((path) => ({ path, lines: readFileSync(path, 'latin1').split('\n').length }))
  .sort((a, b) => b.lines - a.lines);
const large = units[0].path;
const uses = memberUsesIn(large);

/** Types into a new statement, and then new lines before it, in a function in the middle of the file. */
async function editTimes(server: Server) {
  const { line } = uses[uses.length >> 1];
  const at = (character: number) => ({ line: line + 1, character });
  await server.replace(large, at(0), at(0), '(void) (0);\n');
  const type = (column: number, text: string) =>
    delay(50).then(() => timed(() => server.replace(large, at(column), at(column), text)));
  const edit = median(await repeat(EDITS, (key) => type(9, key % 2 === 0 ? '+ 1' : '* 2')));
  return { edit, newLine: median(await repeat(EDITS / 2, () => type(0, '\n'))) };
}

async function hoverTime(server: Server) {
  const answers = await repeat(uses.length, (index) => server.hover(large, uses[index]));
  const answered = uses.filter((_, index) => answers[index] !== null);
  return median(await repeat(answered.length, (index) => timed(() => server.hover(large, answered[index]))));
}

/** A first day with the project, and the next morning. */
async function inEditor(commandFor: (cacheFolder: string) => Command) {
  const cacheFolder = scratchFolder();
  const launch = async () => {
    const start = performance.now();
    const server = await new Server(commandFor(cacheFolder), cacheFolder).initialize(root);
    await server.open(large);
    return { server, ms: performance.now() - start };
  };
  const { server, ms: first } = await launch();
  const hoverWhileIndexing = percentile(await hoversWhileIndexing(server, large, uses), 0.99);
  await server.settled();
  const megabytes = server.megabytes('VmHWM');
  await server.stop();
  const again = await launch();
  await again.server.settled();
  const [hover, edits] = [await hoverTime(again.server), await editTimes(again.server)];
  await again.server.stop();
  return { first, again: again.ms, hoverWhileIndexing, megabytes, hover, ...edits };
}

async function clangdIndex() {
  const server = new Server(clangdCommand(database, scratchFolder()));
  // clangd starts on the database when a file of it is opened.
  const ms = await timed(async () =>
    Promise.all([(await server.initialize(root)).open(units.at(-1)!.path), server.indexed]),
  );
  const megabytes = server.megabytes('VmHWM');
  await server.stop();
  return { ms, megabytes };
}

async function checks(round: number) {
  const cacheFolder = scratchFolder();
  const { ms: cold, megabytes } = await runCheck(root);
  await runCheck(root, cacheFolder);
  const after = async (path: string, text: string) => {
    appendFileSync(path, text);
    return (await runCheck(root, cacheFolder)).ms;
  };
  const unchanged = (await runCheck(root, cacheFolder)).ms;
  const source = await after(units[units.length >> 1].path, `\nint added_${round}(void) { return ${round}; }\n`);
  return { cold, megabytes, unchanged, source, header: await after(commonHeader(), `\n/* round ${round} */\n`) };
}

/** The project's header that most units name in an `#include`. */
function commonHeader() {
  const named = units.flatMap(({ path }) => readFileSync(path, 'latin1').match(/(?<=#include ")[^"]+/g) ?? []);
  const count = (path: string) => named.filter((name) => `/${path}`.endsWith(`/${name}`)).length;
  const headers = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.h'));
  return join(
    root,
    headers.reduce((best, path) => (count(path) > count(best) ? path : best)),
  );
}

/** Both sides take turns, so that a slow spell of the machine falls on both. */
const playRound = async (round: number) => ({
  opaq: await inEditor(opaqCommand),
  clangd: await inEditor((cacheFolder) => clangdCommand(database, cacheFolder)),
  index: await clangdIndex(),
  check: await checks(round),
});

type Round = Awaited<ReturnType<typeof playRound>>;

async function main() {
  const lines = units.reduce((sum, unit) => sum + unit.lines, 0);
  console.log(`${units.length} units, ${lines} lines; the open file has ${units[0].lines}. Medians of ${ROUNDS}.\n`);
  const rounds = await repeat(ROUNDS, playRound);
  const row = (name: string, pick: (round: Round) => [number, number], goal: number | '') => {
    const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => pick(round)[side])));
    return [name, ours, theirs, ours / theirs, goal];
  };
  const served = (key: keyof Round['opaq']) => (round: Round) =>
    [round.opaq[key], round.clangd[key]] as [number, number];
  const checked = (key: keyof Round['check']) => (round: Round) =>
    [round.check[key], round.index.ms] as [number, number];
  printTable([
    ['', 'Opaq', 'clangd', 'ratio', 'goal'],
    row('Launch to first diagnostics, no cache, ms', served('first'), 1.5),
    row('The same on reopening, ms', served('again'), 0.7),
    row('Edit to diagnostics, ms', served('edit'), 0.15),
    row('New line to diagnostics, ms', served('newLine'), ''),
    row('Hover, ms', served('hover'), 1),
    row('Hover while indexing, 99th percentile, ms', served('hoverWhileIndexing'), ''),
    row("The server's peak memory on first indexing, MB", served('megabytes'), 1),
    row('Cold check, against indexing, ms', checked('cold'), asked ? 0.7 : 1),
    row('Check after one .c file changed, ms', checked('source'), 0.15),
    row('Check after a comment in a common header, ms', checked('header'), ''),
    row('Check with no change, ms', checked('unchanged'), 0.1),
    row("The cold check's peak memory, MB", ({ check, index }) => [check.megabytes, index.megabytes], ''),
  ]);
}

void main();
