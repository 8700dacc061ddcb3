import { LRUCache } from 'lru-cache';
import { reportFault } from '../base/faults';
import { Build } from '../config/build';
import type { Settings } from '../config/settings';
import { digestOf } from '../environment/digest';
import type { Flags } from '../environment/flags';
import { globMatcher } from '../environment/globs';
import type { Host } from '../environment/host';
import { isCSource, isHeader, isSourceOrHeader, looksLikeCpp } from '../environment/language';
import { isInside, relative, stem } from '../environment/paths';
import type { UnitFacts } from '../facts/facts';
import type { Observer } from '../facts/observe';
import { FactIndex } from '../index/fact-index';
import { Outsiders } from '../index/outsiders';
import { Analyser, type SourceChange } from '../units/analyser';
import { CommentEdits } from '../units/comment-edits';
import { Sources } from '../units/sources';
import type { Unit } from '../units/unit';
import { soughtName } from '../units/unit-facts';
import { WorkspaceFiles } from '../units/workspace-files';

export interface DiskChange {
  readonly path: string;
  readonly kind: 'created' | 'changed' | 'deleted';
}

/** One project under fixed settings: its files, their index, and what is left to index. */
export class Workspace {
  readonly index = new FactIndex();
  readonly sources: Sources;
  readonly outsiders: Outsiders;
  build: Build;
  readonly analyser: Analyser;
  /** Hears of every change, so that workers can follow. */
  onChange: (change: SourceChange) => void = () => {};
  /** Counts changes, so that facts which were worked out before one can be told from those after. */
  clock = 0;
  /** Cached facts of units whose own file has changed. What they say of headers may still hold. */
  readonly outdated = new Map<string, UnitFacts>();
  private readonly changedAt = new Map<string, number>();
  private relistedAt = 0;
  /** The last `clock` at which every stale unit has been tried for a mere comment edit. */
  private commentsTriedAt = 0;
  private readonly isExcluded: (relativePath: string) => boolean;
  private listed: ReadonlySet<string>;
  /** The units to index, each with the file whose new text is the only reason, if there is one. */
  private readonly stale = new Map<string, string | undefined>();
  /** What headers held before their latest edits, by digest. */
  private readonly earlierTexts = new LRUCache<string, string>({ max: EARLIER_TEXTS });
  /** Units that threw. They are tried again after they change. */
  private readonly failed = new Set<string>();
  /** Whether it has been decided, since the last change to includes, which files are units of their own. */
  private isSettled = false;
  /** The units of open files, kept until something that they read changes. */
  private readonly liveUnits = new Map<string, Unit>();

  constructor(
    readonly host: Host,
    readonly root: string,
    readonly settings: Settings,
    observer: Observer,
  ) {
    this.build = new Build(host, root, settings);
    this.listed = new Set(this.build.listedFiles);
    this.isExcluded = globMatcher(settings.exclude);
    this.sources = new Sources(host);
    const files = new WorkspaceFiles(host.listSources(root, settings.exclude));
    this.analyser = new Analyser(host, this.sources, files, observer);
    this.outsiders = new Outsiders(this.sources, this.index, () => this.files.paths);
    for (const path of this.listed.size > 0 ? this.listed : this.files.paths.filter(isCSource))
      this.stale.set(path, undefined);
  }

  get files(): WorkspaceFiles {
    return this.analyser.files;
  }

  /** True when the index reflects every file as it is now. */
  get isComplete(): boolean {
    if (this.stale.size === 0 && !this.isSettled) this.settle();
    return this.stale.size === 0;
  }

  /** The units that wait to be indexed. More may follow them. */
  get staleUnits(): string[] {
    return this.isComplete ? [] : [...this.stale.keys()];
  }

  get staleCount(): number {
    return this.stale.size;
  }

  isStale(path: string): boolean {
    return this.stale.has(path);
  }

  /** Whether facts for this unit are wanted, or may turn out to be once the rest is indexed. */
  mayWant(path: string): boolean {
    return this.stale.has(path) || (this.listed.size === 0 && this.files.has(path) && !this.index.unit(path));
  }

  /** Settles the stale units in which only a header's comments changed, without reading them. It stops at a change. */
  *stepsOverCommentEdits(): Generator<void> {
    const since = this.clock;
    if (this.commentsTriedAt === since) return;
    const edits = new CommentEdits(this.sources, (digest) => this.earlierTexts.get(digest));
    for (const [unit, changed] of this.stale) {
      const old = this.index.unit(unit);
      const version = changed && old?.versions.find(({ path }) => path === changed);
      const facts = old && version && edits.carry(old, [version]);
      if (facts && this.accept(facts, since)) yield;
      if (this.clock > since) return;
    }
    this.commentsTriedAt = since;
  }

  indexAll(): void {
    for (const steps = this.stepsOverCommentEdits(); !steps.next().done;);
    while (!this.isComplete) for (const path of this.staleUnits) this.indexUnit(path);
  }

  indexUnit(path: string): void {
    for (const steps = this.stepsToIndex(path); !steps.next().done;);
  }

  /** Brings the index up to date for one file, ahead of the rest. The workspace may change at any pause. */
  *stepsToIndexFile(path: string): Generator<void> {
    const unit = this.unitFor(path).main.path;
    if (this.mayWant(unit) || (unit === path && !this.index.unit(path))) yield* this.stepsToIndex(unit);
  }

  /** Takes a unit's facts, wherever they were worked out, unless something that it read has changed `since` then. */
  accept(facts: UnitFacts, since: number): boolean {
    const hasChanged = (path: string): boolean => (this.changedAt.get(path) ?? 0) > since;
    if (since < this.clock && (this.relistedAt > since || facts.files.some(hasChanged))) return false;
    const before = this.index.unit(facts.path)?.files;
    if (before?.length !== facts.files.length || before.some((file, at) => file !== facts.files[at])) this.unsettle();
    for (const { path, problem } of facts.versions) if (problem) this.sources.problems.set(path, problem);
    this.index.set(facts.path, facts);
    this.stale.delete(facts.path);
    this.outdated.delete(facts.path);
    return true;
  }

  *stepsToIndex(path: string): Generator<void> {
    const since = this.clock;
    try {
      const isLive = this.liveUnits.has(path) || this.sources.isOpen(path);
      const earlier = this.index.unit(path) ?? this.outdated.get(path);
      const unit = isLive ? this.liveUnit(path) : this.readUnit(path);
      this.accept(yield* this.analyser.stepsToFacts(unit, isLive, earlier), since);
    } catch (error) {
      // The unit then counts as an outsider, whose text still keeps rules from claiming too much.
      reportFault(`indexing ${path}`, error);
      this.failed.add(path);
      this.drop(path);
    }
  }

  /** A file read as a unit of its own, by default with the flags that the build gives it. */
  readUnit(path: string, flags: Flags = this.build.flagsFor(path)): Unit {
    return this.analyser.read(path, flags);
  }

  /** The unit in which to understand a file. A header is read through a file that includes it, if there is one. */
  unitFor(path: string): Unit {
    if (this.listed.has(path)) return this.liveUnit(path);
    const readers = this.index.unitsReading(path).filter((unit) => unit !== path);
    const namesakes = isCSource(path) ? [] : this.files.withStem(stem(path), '.c', path);
    const candidates = [...namesakes.filter((unit) => this.stale.has(unit) || readers.includes(unit)), ...readers];
    for (const candidate of candidates) {
      const unit = this.liveUnit(candidate);
      if (unit.reads(path)) return unit;
    }
    return this.liveUnit(path);
  }

  /** Frees the files that no open one needs. */
  rest(): void {
    this.analyser.releaseAllBut([...this.liveUnits.values()]);
  }

  /** Whether findings in a file are the user's concern. */
  isOwnFile(path: string): boolean {
    if (this.sources.isOpen(path)) return !this.isExcluded(relative(this.root, path));
    const isFragment = !isSourceOrHeader(path) && !this.isExcluded(relative(this.root, path));
    return this.files.has(path) || (isInside(this.root, path) && (this.listed.has(path) || isFragment));
  }

  /** An editor's text for a file; undefined when it closes the file. */
  setText(path: string, text: string | undefined): void {
    const wasOpen = this.sources.isOpen(path);
    if (this.apply({ kind: 'text', path, text })) this.invalidate(path);
    if (wasOpen !== this.sources.isOpen(path)) this.unsettle();
    if (text === undefined) this.liveUnits.clear();
    else if (!wasOpen && isCSource(path) && !this.index.isRead(path)) this.stale.set(path, undefined);
  }

  /** Changes to configuration files need a new workspace instead; see `Build.isConfigFile`. */
  diskChanged(changes: readonly DiskChange[]): void {
    const moved = changes.filter(({ kind }) => kind !== 'changed');
    if (moved.length > 0) this.relist(moved);
    for (const { path } of changes) {
      if (this.sources.isOpen(path)) continue;
      this.apply({ kind: 'disk', path });
      this.invalidate(path);
    }
    for (const path of [...this.stale.keys(), ...this.index.unitPaths])
      if (moved.length > 0 && !this.exists(path)) this.drop(path);
  }

  private relist(changes: readonly DiskChange[]): void {
    this.host.forget();
    const before = this.files;
    this.apply({ kind: 'files', paths: this.host.listSources(this.root, this.settings.exclude) });
    this.relistedAt = ++this.clock;
    this.liveUnits.clear();
    // An editor reports a folder that appears or goes, but not the files in it.
    const added = this.files.paths.filter((path) => !before.has(path));
    const removed = before.paths.filter((path) => !this.files.has(path));
    for (const path of removed) this.apply({ kind: 'disk', path });
    const names = new Set([...changes.map(({ path }) => path), ...added, ...removed].map(soughtName));
    for (const path of this.index.unitPaths)
      if (this.index.unit(path)?.lookups.some(({ name }) => names.has(soughtName(name))))
        this.stale.set(path, undefined);
    if ([...added, ...removed, ...changes.map(({ path }) => path)].some(isCSource)) this.rebuild();
    this.unsettle();
  }

  /** A database may name a file before it exists, and files that it does not name borrow flags from those that do. */
  private rebuild(): void {
    const before = this.listed;
    this.build = new Build(this.host, this.root, this.settings);
    this.listed = new Set(this.build.listedFiles);
    if (before.size === this.listed.size && [...before].every((path) => this.listed.has(path))) return;
    for (const path of [...this.listed, ...this.index.unitPaths])
      if (!before.has(path) || !this.listed.has(path)) this.stale.set(path, undefined);
  }

  private apply(change: SourceChange): boolean {
    const before = change.kind === 'files' || isCSource(change.path) ? undefined : this.sources.held(change.path)?.text;
    if (before) this.earlierTexts.set(digestOf(before), before);
    this.onChange(change);
    return this.analyser.apply(change);
  }

  private exists(path: string): boolean {
    return this.sources.isOpen(path) || this.host.findFile(this.root, path, true) !== undefined;
  }

  private invalidate(path: string): void {
    this.changedAt.set(path, ++this.clock);
    if (this.failed.delete(path)) this.stale.set(path, undefined);
    for (const unit of this.index.unitsReading(path))
      this.stale.set(unit, this.stale.has(unit) && this.stale.get(unit) !== path ? undefined : path);
    for (const [main, unit] of this.liveUnits) if (unit.reads(path)) this.liveUnits.delete(main);
    this.outsiders.forget(path);
    this.index.forgetDerived();
  }

  private unsettle(): void {
    this.isSettled = false;
    this.outsiders.forget();
    this.index.forgetKept();
    this.index.forgetDerived();
  }

  private drop(path: string): void {
    this.stale.delete(path);
    this.index.set(path, undefined);
    this.unsettle();
  }

  /**
   * Without a compilation database every `.c` file is a unit, unless another includes it, and so is each header that
   * no `.c` file reaches. With one, only listed and open files are.
   */
  settle(): void {
    const candidates = new Set([...(this.listed.size > 0 ? [] : this.files.paths), ...this.sources.openPaths]);
    const isWanted = (path: string): boolean => {
      const isIncluded = this.index
        .unitsReading(path)
        .some((unit) => unit !== path && isCSource(unit) && !this.index.reads(path, unit));
      if (!candidates.has(path) || isIncluded || this.failed.has(path)) return false;
      const mayBeC = isCSource(path) || isHeader(path) || this.sources.isOpen(path);
      return mayBeC && (isCSource(path) || !looksLikeCpp(path, this.sources.textOf(path)));
    };
    for (const path of [...this.index.unitPaths, ...this.stale.keys()])
      if (!this.listed.has(path) && !isWanted(path)) this.drop(path);
    const missing = [...candidates].filter((path) => this.index.unit(path) === undefined && isWanted(path));
    for (const path of missing.some(isCSource) ? missing.filter(isCSource) : missing) this.stale.set(path, undefined);
    this.isSettled = this.stale.size === 0;
  }

  private liveUnit(path: string): Unit {
    const unit = this.liveUnits.get(path) ?? this.readUnit(path);
    unit.scope.keepLongDeclarations();
    this.liveUnits.delete(path);
    this.liveUnits.set(path, unit);
    const [oldest] = this.liveUnits.keys();
    if (this.liveUnits.size > this.sources.openPaths.length + SPARE_LIVE_UNITS) this.liveUnits.delete(oldest);
    return unit;
  }
}

const SPARE_LIVE_UNITS = 4;
const EARLIER_TEXTS = 32;
