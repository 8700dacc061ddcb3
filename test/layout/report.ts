import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { checkLayouts, type ReportedRecord, type Verdict } from '../support/layout-oracle';

const OPAQ = resolve('dist/opaq.js');

/** Lets `opaq` take include paths and macros from the compiler that the command names. */
export const ASK_COMPILER = ['--allow-compiler', '*'];

/** What `opaq layout --all` says about C text that a project builds with this command. */
export function reportedRecords(
  source: string,
  command: readonly string[],
  options: readonly string[] = [],
): ReportedRecord[] {
  const root = mkdtempSync(join(tmpdir(), 'opaq-layout-'));
  try {
    const entry = { directory: root, file: 'unit.c', arguments: [...command, '-c', 'unit.c'] };
    writeFileSync(join(root, 'compile_commands.json'), JSON.stringify([entry]));
    writeFileSync(join(root, 'unit.c'), source);
    const args = [OPAQ, 'layout', 'unit.c', '--all', '--format', 'json', '--no-cache', ...options];
    const run = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8', maxBuffer: 1 << 30 });
    if (run.status !== 0 && run.status !== 1) throw new Error(`opaq layout failed:\n${run.stderr}`);
    return JSON.parse(run.stdout).records;
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

export interface Comparison extends Verdict {
  /** Tags that the compiler sees defined and the report leaves out. */
  missing: string[];
}

export function compareWithCompiler(
  source: string,
  command: readonly string[],
  options?: readonly string[],
): Comparison {
  const records = reportedRecords(source, command, options);
  const reported = new Set(records.map((record) => record.name));
  const missing = definedTags(source, command).filter((name) => !reported.has(name));
  const verdict = checkLayouts(records, { command, source });
  if (command[0].includes('clang')) verdict.wrong.push(...differencesFromDump(records, source, command));
  return { ...verdict, missing };
}

/** C can't ask for the offset of an unnamed member, but clang can print it. */
function differencesFromDump(records: readonly ReportedRecord[], source: string, command: readonly string[]): string[] {
  const chosen = records.filter(({ members }) => members?.some((member) => member.name === null));
  const uses = chosen.map(({ name }, index) => `enum { opaq_use_${index} = sizeof(${name}) > 0 };\n`).join('');
  const dump = outputOf(
    command,
    ['-Wno-everything', '-fsyntax-only', '-Xclang', '-fdump-record-layouts-simple'],
    source + uses,
  );
  const layouts = dump.matchAll(/^Type: (.*)$[^]*?FieldOffsets: \[(.*)]/gm);
  const offsets = new Map([...layouts].map(([, name, list]) => [name, list]));
  return chosen.flatMap(({ name, members = [] }) => {
    const ours = members.map((member) => member.offsetBits).join(', ');
    return offsets.get(name) === ours ? [] : [`${name}: the bit offsets are ${offsets.get(name)}, not ${ours}`];
  });
}

export function faultsOf({ wrong, unknown, unchecked, missing }: Comparison): string[] {
  return Object.entries({ wrong, unknown, unchecked, missing }).flatMap(([kind, lines]) =>
    lines.map((line) => `${kind}: ${line}`),
  );
}

function outputOf([compiler, ...flags]: readonly string[], action: readonly string[], input: string): string {
  return execFileSync(compiler, [...flags, '-w', ...action, '-xc', '-'], {
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 30,
  });
}

export function preprocessed(source: string, command: readonly string[]): string {
  return outputOf(command, ['-E', '-P'], source);
}

function definedTags(source: string, command: readonly string[]): string[] {
  const bodies = preprocessed(source, command).matchAll(/\b(struct|union)\s+(\w+)\s*\{/g);
  return [...bodies].map(([, keyword, tag]) => `${keyword} ${tag}`);
}
