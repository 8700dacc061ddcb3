/**
 * Asks a real compiler for the layout of records and compares it with ours.
 *
 * Probes are appended to the source and compiled, never run, so any cross compiler serves. Each probe is a
 * constant that starts with a magic number, by which it is found in the object file whatever its format.
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** As `opaq layout --format json` prints it. */
export interface ReportedMember {
  name: string | null;
  type: string;
  offsetBits: number;
  sizeBits: number;
  bitField: boolean;
  members?: ReportedMember[];
}

export interface ReportedRecord {
  name: string;
  size?: number;
  align?: number;
  members?: ReportedMember[];
  unknown?: string;
}

export interface Compilation {
  /** The compiler and its flags, without an input, `-c` or `-o`. */
  command: readonly string[];
  /** C text after which the records are in scope, such as one `#include`. */
  source: string;
  cwd?: string;
}

export interface Verdict {
  exact: string[];
  /** One line for each record, with its first difference. */
  wrong: string[];
  unknown: string[];
  /** Records that the compiler would not probe, such as those inside functions, with its message. */
  unchecked: string[];
}

interface Claim {
  what: string;
  ours: string;
  /** Defines the probe with this id. */
  probe: (id: number) => string;
  read: (probe: Probe) => string;
}

interface Probe {
  word: (index: number) => number;
  bytes: Buffer;
  isBigEndian: boolean;
}

const MAGIC = 0x4f70a1715e9b3cd7n;
const PROBE_FILE = 'opaq-probes';

export function checkLayouts(records: readonly ReportedRecord[], compilation: Compilation): Verdict {
  const known = records.filter((record) => record.unknown === undefined);
  const unknown = records.filter((record) => record.unknown).map((record) => `${record.name}: ${record.unknown}`);
  const verdict: Verdict = { exact: [], wrong: [], unknown, unchecked: [] };
  let nextId = 0;
  const claims = known.map((record) => claimsOf(record).map((claim) => ({ ...claim, id: nextId++ })));
  const lines = claims.map((list) => list.map((claim) => claim.probe(claim.id)).join(' '));
  const { object, refusals } = compileProbes(lines, `${compilation.source}\n${undefinitions(known)}`, compilation);
  const probes = findProbes(object);

  known.forEach(({ name }, index) => {
    if (refusals.has(index)) return void verdict.unchecked.push(`${name}: ${refusals.get(index)}`);
    for (const claim of claims[index]) {
      const probe = probes.get(claim.id);
      if (!probe) throw new Error(`The probe for ${claim.what} of ${name} is not in the object file.`);
      const theirs = claim.read(probe);
      if (theirs !== claim.ours)
        return void verdict.wrong.push(`${name}: ${claim.what} is ${theirs}, not ${claim.ours}`);
    }
    verdict.exact.push(name);
  });
  return verdict;
}

function namedMembers(members: readonly ReportedMember[] = []): ReportedMember[] {
  return members.flatMap((member) => (member.name === null ? namedMembers(member.members) : [member]));
}

/** Headers define macros named like members, such as `sa_handler`. */
function undefinitions(records: readonly ReportedRecord[]): string {
  const names = records.flatMap((record) => [
    record.name.split(' ').at(-1),
    ...namedMembers(record.members).map((member) => member.name),
  ]);
  return [...new Set(names)]
    .filter((name) => /^\w+$/.test(name ?? '') && name !== 'defined')
    .map((name) => `#undef ${name}\n`)
    .join('');
}

function claimsOf(record: ReportedRecord): Claim[] {
  const { name } = record;
  const members = namedMembers(record.members).map((member) => {
    if (member.bitField) return bitFieldClaim(name, member);
    // A flexible array has no `sizeof`.
    const size = member.sizeBits === 0 && !/\[0]/.test(member.type) ? '0' : `sizeof(((${name} *)0)->${member.name})`;
    const offset = `__builtin_offsetof(${name}, ${member.name})`;
    return pairClaim(`offset+size of ${member.name}`, [member.offsetBits / 8, member.sizeBits / 8], [offset, size]);
  });
  return [...members, pairClaim('size+align', [record.size, record.align], [`sizeof(${name})`, `_Alignof(${name})`])];
}

function pairClaim(what: string, ours: (number | undefined)[], expressions: string[]): Claim {
  return {
    what,
    ours: ours.join('+'),
    probe: (id) => `unsigned long long opaq_probe_${id}[] = { ${MAGIC}ULL, ${id}, ${expressions.join(', ')} };`,
    read: (probe) => `${probe.word(2)}+${probe.word(3)}`,
  };
}

/** Sets every bit of the bit-field in an object that is otherwise zero. */
function bitFieldClaim(record: string, member: ReportedMember): Claim {
  return {
    what: `bit offset+width of ${member.name}`,
    ours: `${member.offsetBits}+${member.sizeBits}`,
    probe: (id) =>
      `struct opaq_probe_${id} { unsigned long long opaq_head[4]; ${record} opaq_value; } opaq_probe_${id} = ` +
      `{ { ${MAGIC}ULL, ${id}, __builtin_offsetof(struct opaq_probe_${id}, opaq_value), sizeof(${record}) }, { .${member.name} = -1 } };`,
    read: ({ word, bytes, isBigEndian }) => {
      const value = bytes.subarray(word(2), word(2) + word(3));
      const setBits: number[] = [];
      value.forEach((byte, index) => {
        for (let bit = 0; byte !== 0 && bit < 8; bit++) {
          if (byte & (isBigEndian ? 0x80 >> bit : 1 << bit)) setBits.push(index * 8 + bit);
        }
      });
      return `${setBits[0]}+${setBits.length}`;
    },
  };
}

/** Compiles again without the lines that the compiler rejects, and says which those were. */
function compileProbes(
  lines: readonly string[],
  source: string,
  { command, cwd }: Compilation,
): { object: Buffer; refusals: Map<number, string> } {
  const directory = mkdtempSync(join(tmpdir(), 'opaq-oracle-'));
  const [input, output] = [join(directory, 'probes.c'), join(directory, 'probes.o')];
  const refusals = new Map<number, string>();
  const quiet = /clang/.test(command[0]) ? ['-ferror-limit=0', '-fno-crash-diagnostics', '-Wno-everything'] : [];
  try {
    for (;;) {
      const kept = lines.map((line, index) => (refusals.has(index) ? '' : line));
      writeFileSync(input, `${source}#line 1 "${PROBE_FILE}"\n${kept.join('\n')}\n`);
      const flags = [...command.slice(1), ...quiet, '-w', '-g0', '-fno-lto', '-c', input, '-o', output];
      const run = spawnSync(command[0], flags, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
      if (run.error) throw run.error;
      if (run.status === 0) return { object: readFileSync(output), refusals };
      const before = refusals.size;
      for (const [, line, message] of run.stderr.matchAll(
        new RegExp(`^${PROBE_FILE}:(\\d+):\\d+: error: (.*)`, 'gm'),
      )) {
        if (!refusals.has(Number(line) - 1)) refusals.set(Number(line) - 1, message);
      }
      if (refusals.size === before)
        throw new Error(
          `${command.join(' ')} failed:\n${
            run.stderr
              .match(/^.*error.*$/gm)
              ?.slice(0, 10)
              .join('\n') ?? run.stderr
          }`,
        );
    }
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

function findProbes(object: Buffer): Map<number, Probe> {
  const probes = new Map<number, Probe>();
  for (const isBigEndian of [false, true]) {
    const magic = Buffer.from(MAGIC.toString(16), 'hex');
    if (!isBigEndian) magic.reverse();
    for (let at = object.indexOf(magic); at >= 0; at = object.indexOf(magic, at + magic.length)) {
      const bytes = object.subarray(at);
      const word = (index: number): number =>
        Number(isBigEndian ? bytes.readBigUInt64BE(index * 8) : bytes.readBigUInt64LE(index * 8));
      probes.set(word(1), { word, bytes, isBigEndian });
    }
  }
  return probes;
}
