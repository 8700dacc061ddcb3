import { digestOf } from '../environment/digest';
import { digestOfFlags } from '../environment/flag-digests';
import type { FileVersion, UnitFacts } from '../facts/facts';
import type { Workspace } from '../project/workspace';
import { CommentEdits } from '../units/comment-edits';
import { FactReader, FactWriter, type PackedUnit, type SharedObjects } from './fact-stream';

/** A named list of lines that survives the process. It never throws: a cache that can't be used is only slower. */
export interface CacheStore {
  /** As much of the list as is intact, from its start. Nothing, if another build of Opaq wrote it. */
  read(name: string): Iterable<string>;
  /** Replaces the list, all at once or not at all, pausing after each line. */
  write(name: string, lines: Iterable<string>): Generator<void>;
}

interface Entry extends PackedUnit {
  readonly path: string;
  readonly flags: string;
}

/** Past this share of the units, the main list is written again. */
const MOST_RECENT = 1 / 4;

/**
 * Keeps each unit's facts with all that they were worked out from: its flags, its files' contents, and where its
 * includes led. Units that changed since the main list was written go into a short second one.
 */
export class IndexCache {
  private readonly name: string;
  private readonly fromMain = new Set<UnitFacts>();
  private readonly fromRecent = new Set<UnitFacts>();

  constructor(
    private readonly workspace: Workspace,
    private readonly store: CacheStore,
    private readonly shared: SharedObjects,
  ) {
    const { target, defines, includePaths, compileCommands } = workspace.settings;
    this.name = digestOf(JSON.stringify([workspace.root, target, defines, includePaths, compileCommands]));
  }

  /** Indexes from the cache each stale unit that is unchanged but for its headers' comments, pausing after each. */
  *restore(): Generator<void> {
    const { workspace } = this;
    const startedAt = workspace.clock;
    const verdicts = new Map<FileVersion, boolean>();
    const isOutdated = (version: FileVersion): boolean => {
      if (!verdicts.has(version)) verdicts.set(version, !workspace.analyser.isCurrent(version));
      return verdicts.get(version) as boolean;
    };
    const edits = new CommentEdits(workspace.sources, this.headerTexts());
    for (const [name, restored] of [
      [`${this.name}-recent`, this.fromRecent],
      [this.name, this.fromMain],
    ] as const) {
      for (const stored of this.wantedIn(name)) {
        const changed = stored?.versions.filter(isOutdated) ?? [];
        const facts = stored && edits.carry(stored, changed);
        if (changed.length === 1 && changed[0].path === stored?.path) workspace.outdated.set(stored.path, stored);
        if (facts && this.findsTheSame(facts) && workspace.accept(facts, startedAt)) restored.add(stored);
        yield;
      }
    }
    if (this.fromRecent.size + this.fromMain.size > 0) workspace.settle();
  }

  /** Does nothing when every unit came from the cache as it was. */
  *save(): Generator<void> {
    const { index } = this.workspace;
    const units = index.unitPaths.flatMap((path) => index.unit(path) ?? []);
    const recent = units.filter((facts) => !this.fromMain.has(facts));
    if (recent.every((facts) => this.fromRecent.has(facts))) return;
    if (recent.length <= units.length * MOST_RECENT)
      return yield* this.store.write(`${this.name}-recent`, this.linesFor(recent));
    yield* this.store.write(this.name, this.linesFor(units));
    yield* this.store.write(`${this.name}-headers`, this.headerLinesFor());
    if (this.fromRecent.size > 0) yield* this.store.write(`${this.name}-recent`, []);
  }

  /** Undefined for a unit whose flags have changed. */
  private *wantedIn(name: string): Generator<UnitFacts | undefined> {
    const { workspace } = this;
    const reader = new FactReader(this.shared);
    // The reader holds its objects weakly, and a later unit may need what a changed one brought.
    const seen: (UnitFacts | undefined)[] = [];
    for (const line of this.store.read(name)) {
      const entry = JSON.parse(line) as Entry;
      reader.receive(entry);
      if (!workspace.mayWant(entry.path)) continue;
      seen.push(
        entry.flags === digestOfFlags(workspace.build.flagsFor(entry.path)) ? reader.factsOf(entry) : undefined,
      );
      yield seen.at(-1);
    }
  }

  private findsTheSame({ path, lookups }: UnitFacts): boolean {
    return this.workspace.analyser.findsTheSame(lookups, this.workspace.build.flagsFor(path));
  }

  /** The list is read only once a header turns out to have changed. */
  private headerTexts(): (digest: string) => string | undefined {
    let texts: Map<string, string> | undefined;
    return (digest) => {
      texts ??= new Map(
        Array.from(this.store.read(`${this.name}-headers`), (line) => JSON.parse(line) as [string, string]),
      );
      return texts.get(digest);
    };
  }

  /** Only the headers that several units read are worth their room. */
  private *headerLinesFor(): Generator<string> {
    const { index, sources } = this.workspace;
    for (const path of index.paths) {
      const text = index.unitsReading(path).length > 1 ? sources.textOf(path) : undefined;
      if (text) yield JSON.stringify([digestOf(text), text]);
    }
  }

  private *linesFor(units: readonly UnitFacts[]): Generator<string> {
    const writer = new FactWriter();
    for (const facts of units) {
      const entry: Entry = {
        path: facts.path,
        flags: digestOfFlags(this.workspace.build.flagsFor(facts.path)),
        ...writer.write(facts),
      };
      yield JSON.stringify(entry);
    }
  }
}
