import type { FactBlock, FileNotes, UnitFacts } from '../facts/facts';
import { Table, type Lookup, type Placed } from './fact-table';
import { Memo, Stamp, TrackingMemo } from './memo';
import { haveSameOutline } from './outline';

export type { Lookup, Placed };

class FileBlocks extends Stamp {
  readonly blocks = new Set<FactBlock>();
}

/** The facts of all units. A block that many units share is held once. */
export class FactIndex {
  private readonly units = new Map<string, UnitFacts>();
  private readonly useCounts = new Map<FactBlock, number>();
  private readonly blocksByPath = new Map<string, FileBlocks>();
  private readonly unitsByFile = new Map<string, Set<string>>();
  private readonly tables = new Map<object, Table<Placed>>();
  private readonly derived = new Memo();
  private readonly kept = new Memo();
  private readonly tracked = new TrackingMemo();
  /** The input of whatever is not tracked more closely. */
  private readonly anything = new Stamp();

  get unitPaths(): string[] {
    return [...this.units.keys()];
  }

  /** The files that have facts: all that are no system headers. */
  get paths(): string[] {
    this.tracked.read(this.anything);
    return [...this.blocksByPath.keys()].sort();
  }

  unit(path: string): UnitFacts | undefined {
    this.tracked.read(this.anything);
    return this.units.get(path);
  }

  /** The units that read a file, sorted. */
  unitsReading(path: string): string[] {
    return [...(this.unitsByFile.get(path) ?? [])].sort();
  }

  isRead(path: string): boolean {
    return this.unitsByFile.has(path);
  }

  reads(unit: string, path: string): boolean {
    return this.unitsByFile.get(path)?.has(unit) ?? false;
  }

  /** Whether some unit reads both files. */
  shareUnit(first: string, second: string): boolean {
    const [a, b] = [this.unitsByFile.get(first), this.unitsByFile.get(second)];
    if (a === undefined || b === undefined) return false;
    const [fewer, more] = a.size < b.size ? [a, b] : [b, a];
    for (const unit of fewer) if (more.has(unit)) return true;
    return false;
  }

  blocksIn(path: string): FactBlock[] {
    const file = this.blocksByPath.get(path);
    this.tracked.read(file ?? this.anything);
    return [...(file?.blocks ?? [])];
  }

  notesOf(path: string): FileNotes | undefined {
    return this.track(FileBlocks, path, () => this.blocksIn(path).find(({ notes }) => notes)?.notes);
  }

  /** In order of place. A fact may appear more than once, from units that read its file differently. */
  find<Fact extends Placed>(lookup: Lookup<Fact>, key: string): readonly Fact[] {
    return this.tableOf(lookup).get(key, true);
  }

  /** For counting, where there may be many. The order depends on history, so no result may. */
  findUnordered<Fact extends Placed>(lookup: Lookup<Fact>, key: string): readonly Fact[] {
    return this.tableOf(lookup).get(key, false);
  }

  private tableOf<Fact extends Placed>(lookup: Lookup<Fact>): Table<Fact> {
    let table = this.tables.get(lookup) as Table<Fact> | undefined;
    if (table === undefined) {
      this.tables.set(lookup, (table = new Table(lookup, this.tracked)) as Table<Placed>);
      for (const block of this.useCounts.keys()) table.add(block);
    }
    return table;
  }

  /** `compute`'s result, kept until the index next changes. `topic` is any constant that names the question. */
  derive<Value>(topic: object, key: string, compute: () => Value): Value {
    this.tracked.read(this.anything);
    return this.derived.recall(topic, key, compute);
  }

  /** Like `derive`, but it outlasts edits that leave the outline alone. It must hold no places, since those move. */
  keep<Value>(topic: object, key: string, compute: () => Value): Value {
    return this.kept.recall(topic, key, () => this.tracked.untracked(compute));
  }

  /**
   * Like `keep`, but it also ends when a fact that `compute` looked up changes, so it may hold places. `compute` must
   * read no text, and no typed code.
   */
  track<Value>(topic: object, key: string, compute: () => Value): Value {
    return this.tracked.recall(topic, key, compute);
  }

  /** Undefined removes the unit. */
  set(path: string, facts: UnitFacts | undefined): void {
    const old = this.units.get(path);
    if (!old || !facts || !haveSameOutline(old, facts)) this.forgetKept();
    for (const block of facts?.blocks ?? []) this.retain(block);
    for (const block of old?.blocks ?? []) this.release(block);
    for (const file of old?.files ?? []) removeFrom(this.unitsByFile, file, path);
    for (const file of facts?.files ?? []) insertInto(this.unitsByFile, file, path);
    if (facts) this.units.set(path, facts);
    else this.units.delete(path);
    this.forgetDerived();
  }

  forgetDerived(): void {
    this.derived.clear();
    this.anything.touch();
  }

  forgetKept(): void {
    this.kept.clear();
    this.tracked.clear();
  }

  private retain(block: FactBlock): void {
    const count = this.useCounts.get(block) ?? 0;
    this.useCounts.set(block, count + 1);
    if (count > 0) return;
    const file = this.blocksByPath.get(block.path) ?? new FileBlocks();
    this.blocksByPath.set(block.path, file);
    file.blocks.add(block);
    file.touch();
    for (const table of this.tables.values()) table.add(block);
  }

  private release(block: FactBlock): void {
    const count = (this.useCounts.get(block) ?? 1) - 1;
    if (count > 0) return void this.useCounts.set(block, count);
    this.useCounts.delete(block);
    const file = this.blocksByPath.get(block.path) as FileBlocks;
    file.blocks.delete(block);
    file.touch();
    if (file.blocks.size === 0) this.blocksByPath.delete(block.path);
    for (const table of this.tables.values()) table.remove(block);
  }
}

function insertInto<Value>(table: Map<string, Set<Value>>, key: string, value: Value): void {
  const values = table.get(key);
  if (values) values.add(value);
  else table.set(key, new Set([value]));
}

function removeFrom<Value>(table: Map<string, Set<Value>>, key: string, value: Value): void {
  const values = table.get(key);
  if (values?.delete(value) && values.size === 0) table.delete(key);
}
