/**
 * Applies `hide` and `reorder` to every struct in the headers of real projects, one at a time, and recompiles the
 * units that read a changed file. Usage: refactor-sweep.ts [--syntax-only | --plan-only] [--verbose] [PROJECT[:ACTION]...]
 */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { RecordFact } from '../../server/src/facts/facts';
import { NEEDS_BY_RECORD, RECORDS_BY_FILE } from '../../server/src/project/lookups';
import { join, relative, resolve } from '../../server/src/project/paths';
import type { Workspace } from '../../server/src/project/workspace';
import { planRefactor, type Plan } from '../../server/src/refactor/refactor';
import { Refusal, describeObstacle } from '../../server/src/refactor/refusal';
import { sourceFor } from '../../server/src/refactor/subject';
import { cacheFolder } from '../support/cache';
import { corpus, type CorpusName } from '../support/corpus';
import { compileCommandsIn, workspaceAt } from '../support/disk-project';
import { loadInstalledParser } from '../support/parser';
import { printTable, scratchFolder } from './measuring';

const { values: options, positionals } = parseArgs({
  options: { 'syntax-only': { type: 'boolean' }, 'plan-only': { type: 'boolean' }, verbose: { type: 'boolean' } },
  allowPositionals: true,
});
const BY_VALUE = /^(variable|member|element|parameter|return|signature|literal|value|dereference|arithmetic)$/;

interface Compiled {
  readonly complaints: string[];
  /** `T name` for a function that it defines and `U name` for one that it needs. */
  readonly symbols: string[];
}

/** A copy of a project in which one plan at a time is applied and built. */
class Trial {
  private readonly original: string;
  private readonly copy = scratchFolder();
  private readonly commands;
  private readonly baseline = new Map<string, Compiled>();

  constructor(
    name: CorpusName,
    private readonly workspace: Workspace,
  ) {
    this.original = join(cacheFolder, name);
    cpSync(this.original, this.copy, { recursive: true, verbatimSymlinks: true });
    const commands = compileCommandsIn(corpus(name).compileCommands);
    this.commands = new Map(commands.map((entry) => [resolve(entry.directory, entry.file), entry]));
  }

  /** Errors, warnings and link faults that the project did not have before. */
  faultsOf({ files }: Plan): string[] {
    const { index, outsiders } = this.workspace;
    const readers = files.flatMap(({ path }) => [path, ...index.unitsReading(path), ...outsiders.including(path)]);
    const units = [...new Set(readers)].filter((path) => this.commands.has(path) || (path.endsWith('.c') && !index.isRead(path) && existsSync(path)));
    const created = files.filter(({ before, path }) => !before && path.endsWith('.c')).map(({ path }) => path);
    for (const unit of units) if (!this.baseline.has(unit)) this.baseline.set(unit, this.compile(unit));
    for (const { path, after } of files) writeFileSync(this.inCopy(path), after);
    const results = [
      ...units.map((unit) => this.compile(unit)),
      ...created.map((path) => this.compile(path)),
    ];
    for (const { path, before } of files) {
      if (before) cpSync(path, this.inCopy(path));
      else rmSync(this.inCopy(path));
    }
    const earlier = units.map((unit) => this.baseline.get(unit)!);
    const known = new Set(earlier.flatMap(({ complaints }) => complaints));
    const knownLinkFaults = new Set(linkFaults(earlier));
    return [
      ...results.flatMap(({ complaints }) => complaints).filter((complaint) => !known.has(complaint)),
      ...linkFaults(results).filter((fault) => !knownLinkFaults.has(fault)),
    ];
  }

  private inCopy(text: string) {
    return text.replaceAll(this.original, this.copy);
  }

  /** A file that the build does not list borrows the flags of one that it does. */
  private compile(path: string): Compiled {
    const { directory, flags } = this.commands.get(path) ?? [...this.commands.values()][0];
    const object = join(this.copy, 'trial.o');
    const mode = options['syntax-only'] ? ['-fsyntax-only'] : ['-c', '-O0', '-g0', '-o', object];
    const args = [...flags, '-Wall', '-Wextra', ...mode, path].map((argument) => this.inCopy(argument));
    const { stderr, status } = spawnSync('gcc', args, { cwd: this.inCopy(directory), encoding: 'utf8' });
    const complaints = stderr.match(/\b(warning|error): .*/g) ?? [];
    const listing =
      status === 0 && !options['syntax-only'] ? spawnSync('nm', ['-g', object], { encoding: 'utf8' }).stdout : '';
    return { complaints, symbols: listing.match(/\b[TU] \w+$/gm) ?? [] };
  }
}

function linkFaults(units: readonly Compiled[]): string[] {
  const symbols = units.flatMap((unit) => unit.symbols);
  const isOfLibc = (symbol: string) => /^U (calloc|free|abort|memset|memcpy)$/.test(symbol);
  return symbols.flatMap((symbol, at) => {
    if (symbol.startsWith('T')) return symbols.indexOf(symbol) < at ? [`${symbol.slice(2)} is defined twice`] : [];
    return isOfLibc(symbol) || symbols.includes(`T${symbol.slice(1)}`) ? [] : [`${symbol.slice(2)} is not defined`];
  });
}

function structsIn(workspace: Workspace): RecordFact[] {
  const headers = workspace.index.paths.filter((path) => path.endsWith('.h') && workspace.isOwnFile(path));
  const records = headers.flatMap((path) => workspace.index.find(RECORDS_BY_FILE, path));
  const structs = records.filter(
    ({ position, name, tag, typedefName }) => position === 'top' && !name.startsWith('union') && (tag ?? typedefName),
  );
  return [...new Map(structs.map((record) => [record.id, record])).values()];
}

function isHeldByPointer(workspace: Workspace, record: RecordFact) {
  const source = sourceFor(workspace, record);
  return !workspace.index
    .find(NEEDS_BY_RECORD, record.id)
    .some(({ reason, place }) => BY_VALUE.test(reason) && place.path !== source);
}

const rows: (string | number)[][] = [
  ['', 'structs', 'applied', 'nothing to do', 'refused', 'broken', 'held by pointer', 'of those applied'],
];
const reasons = new Map<string, number>();

function sweep(name: CorpusName, action: string, workspace: Workspace, trial: Trial | undefined) {
  const counts = { structs: 0, applied: 0, idle: 0, refused: 0, broken: 0, byPointer: 0, byPointerApplied: 0 };
  for (const record of structsIn(workspace)) {
    const plan = planRefactor(workspace, { action, record: record.id });
    const isApplied = !(plan instanceof Refusal) && plan.files.length > 0;
    const byPointer = isHeldByPointer(workspace, record);
    const label = `${name}: ${action} ${record.name} (${relative(workspace.root, record.place.path)}${byPointer ? ', by pointer' : ''})`;
    const faults = isApplied && trial ? [...new Set(trial.faultsOf(plan))] : [];
    counts.structs++;
    counts[isApplied ? 'applied' : plan instanceof Refusal ? 'refused' : 'idle']++;
    counts.broken += Number(faults.length > 0);
    counts.byPointer += Number(byPointer);
    counts.byPointerApplied += Number(byPointer && isApplied);
    if (faults.length > 0) console.log(`BROKEN ${label}\n  ${faults.slice(0, 5).join('\n  ')}`);
    if (plan instanceof Refusal) {
      const kinds = new Set(
        plan.obstacles.map(
          ({ reason }) => `${action}: ${reason.replace(/`[^`]*`/g, '…').replace(/ that can't become.*/, '')}`,
        ),
      );
      for (const kind of kinds) reasons.set(kind, (reasons.get(kind) ?? 0) + 1);
      const examples = [...new Map(plan.obstacles.map((one) => [one.reason, one])).values()].slice(0, 4);
      if (options.verbose)
        console.log(`refused ${label}\n  ${examples.map((one) => describeObstacle(workspace.root, one)).join('\n  ')}`);
    } else if (options.verbose && isApplied) console.log(`applied ${label}`);
    workspace.index.forgetDerived();
  }
  rows.push([`${name} ${action}`, ...Object.values(counts).map(String)]);
  if (counts.broken > 0) process.exitCode = 1;
}

function main() {
  for (const argument of positionals.length > 0 ? positionals : ['libbpf', 'dtc', 'kconfig', 'libctf']) {
    const [name, only] = argument.split(':') as [CorpusName, string?];
    const workspace = workspaceAt(corpus(name).root);
    workspace.indexAll();
    const trial = options['plan-only'] ? undefined : new Trial(name, workspace);
    for (const action of only?.split(',') ?? ['hide', 'reorder']) sweep(name, action, workspace, trial);
  }
  printTable(rows);
  console.log('\nStructs refused, by reason (one may have several):');
  for (const [reason, count] of [...reasons].sort((a, b) => b[1] - a[1]).slice(0, 12))
    console.log(`${String(count).padStart(4)}  ${reason}`);
}

void loadInstalledParser().then(main);
