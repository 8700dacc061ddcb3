/*
 * A witness is a host that notes each answer which the machine gives it. What was worked out from those answers alone
 * still holds while they do, and a later process can find that out without repeating any of the work.
 */
import type { Dirent } from 'node:fs';
import { digestOf } from '../environment/digest';
import type { ProgramOutput, Programs } from '../environment/host';
import type { FileVersion } from '../facts/facts';
import { COMPILER_VARIABLES, pathsBehind } from './compiler-answers';
import { DISK, DiskHost, isBuildOutput } from './disk';
import { SystemPrograms } from './programs';
import { stampOf } from './stamps';

const machine = new DiskHost();

const QUESTIONS = {
  text: (path: string) => machine.peekUtf8(path) ?? machine.readText(path, Infinity),
  entries: DISK.entriesOf,
  file: (path: string) => DISK.truePath(path, 'file'),
  directory: (path: string) => DISK.truePath(path, 'directory'),
  exists: DISK.exists,
  stamp: (path: string) => stampOf(path).stamp,
  programs: (name: string) => machine.programs.find(name),
  variable: (name: string) => machine.programs.environment(name),
};

type Question = keyof typeof QUESTIONS;

/** While a file or folder keeps its `stamp`, it need not be read again. */
export type Sighting = readonly [question: Question, subject: string, digest: string, stamp?: string];

export function stillHolds([question, subject, digest, stamp]: Sighting): boolean {
  if (stamp !== undefined && stampOf(subject).stamp === stamp) return true;
  return digestOfAnswer(question, QUESTIONS[question](subject)) === digest;
}

export class Witness extends DiskHost {
  /** Digesting them can wait. Only texts are digested at once, so that they are not kept. */
  private readonly fresh: [Question, string, unknown][] = [];
  private readonly sightings = new Map<string, Sighting>();
  private readonly stamped = new Map<string, Sighting>();

  constructor(system: Programs = new SystemPrograms()) {
    const programs: Programs = {
      find: (name) => this.note('programs', name, system.find(name)),
      environment: (name) => this.note('variable', name, system.environment(name)),
      run: (program, args) => this.noteCompiler(program, system.run(program, args)),
    };
    super(programs, {
      entriesOf: (path) => this.note('entries', path, DISK.entriesOf(path)),
      truePath: (path, kind) => this.note(kind, path, DISK.truePath(path, kind)),
      exists: (path) => this.note('exists', path, DISK.exists(path)),
    });
  }

  override readText(path: string, maxBytes?: number): ReturnType<DiskHost['readText']> {
    return this.note('text', path, super.readText(path, maxBytes));
  }

  override peekUtf8(path: string): Buffer | undefined {
    const bytes = super.peekUtf8(path);
    return bytes && this.note('text', path, bytes);
  }

  /** Call when all that was worked out so far has been dropped. */
  startAfresh(): void {
    this.fresh.length = 0;
    this.sightings.clear();
  }

  /** All that it has seen, with the index's `versions` in place of what it saw of those files. Pauses after each. */
  *stepsToTestify(versions: Iterable<FileVersion>): Generator<void, Sighting[]> {
    for (let next; (next = this.fresh.pop()); yield) {
      const [question, subject, answer] = next;
      add(this.sightings, [question, subject, digestOfAnswer(question, answer)]);
    }
    const indexed = new Map<string, Sighting>();
    for (const { path, digest, problem } of versions)
      add(indexed, ['text', path, problem === undefined ? digest : digestOfAnswer('text', { problem })]);
    const testimony: Sighting[] = [];
    for (const [key, sighting] of new Map([...this.sightings, ...indexed])) {
      const known = this.stamped.get(key);
      const best = known?.[2] === sighting[2] && known[3] !== undefined ? known : withStamp(sighting);
      this.stamped.set(key, best);
      testimony.push(best);
      yield;
    }
    return testimony;
  }

  private note<Answer>(question: Question, subject: string, answer: Answer): Answer {
    if (question === 'text') add(this.sightings, [question, subject, digestOfAnswer(question, answer)]);
    else this.fresh.push([question, subject, answer]);
    return answer;
  }

  private noteCompiler(program: string, output: ProgramOutput | undefined): ProgramOutput | undefined {
    for (const path of pathsBehind(this.programs, program, output)) this.note('stamp', path, QUESTIONS.stamp(path));
    for (const name of COMPILER_VARIABLES) this.programs.environment(name);
    return output;
  }
}

/** Two answers to one question give a digest that nothing has. */
function add(sightings: Map<string, Sighting>, [question, subject, digest]: Sighting): void {
  const key = `${question} ${subject}`;
  sightings.set(key, [question, subject, (sightings.get(key)?.[2] ?? digest) === digest ? digest : '']);
}

function digestOfAnswer(question: Question, answer: unknown): string {
  if (typeof answer === 'string' || answer instanceof Buffer) return digestOf(answer);
  return digestOf(question === 'entries' ? namesIn(answer as Dirent[]) : JSON.stringify([answer]));
}

function namesIn(entries: readonly Dirent[]): string {
  const kindOf = (entry: Dirent): string => (entry.isFile() ? 'f' : entry.isDirectory() ? 'd' : 'l');
  const kept = entries.filter(({ name }) => !isBuildOutput(name));
  return kept.map((entry) => `${kindOf(entry)}${entry.name}/`).join('');
}

function withStamp(sighting: Sighting): Sighting {
  const [question, subject, digest] = sighting;
  if (question !== 'text' && question !== 'entries') return sighting;
  const { stamp, isSettled } = stampOf(subject);
  return isSettled && stillHolds(sighting) ? [question, subject, digest, stamp] : sighting;
}
