import { relative } from '../environment/paths';
import { placeOf, placeOfExtent, writtenAt, type Place } from '../facts/place';
import { FUNCTIONS_BY_NAME, OBJECTS_BY_NAME, RECORDS_BY_KEY } from '../index/lookups';
import type { Extent } from '../preprocess/origin';
import { SourceFile } from '../preprocess/source-file';
import type { TokenRange } from '../preprocess/token';
import type { Workspace } from '../project/workspace';
import type { Checked, Entity } from '../semantic/model';
import type { Unit } from '../units/unit';
import { Changes } from './edit/changes';
import { vocabularyOf } from './edit/lines';
import { innermostExtent } from './edit/written';
import type { Exports } from './export-lists';
import { Refusal, type Obstacle } from './refusal';
import { compiles } from './single-header';
import { compilingUnitOf, sourceFor, type Subject } from './subject';
import { surveyOf, type Survey } from './survey/survey';
import { declares } from './units';

export function placeIn({ piece }: Checked, { from, to }: TokenRange): Place {
  return placeOf({ piece, from, to });
}

/** One refactor while it is worked out: its edits so far, and what stands in its way. */
export class Job {
  readonly workspace: Workspace;
  readonly changes: Changes;
  /** What the user must know or do afterwards. */
  readonly notes: string[] = [];
  /** The owner's `.c` file. Empty when it does not exist yet. */
  readonly source: SourceFile;
  readonly isSourceNew: boolean;
  /** The includes to add, by the place where they go. */
  readonly pendingIncludes = new Map<string, string[]>();
  /** Variables of the record that become pointers to it. */
  readonly pointerised = new Set<Entity>();
  /** The standard library's names that new code uses. Without a compiler, Opaq has no headers that declare them. */
  readonly provided = new Set<string>();
  /** New accessors through which clients still reach the insides. */
  readonly openings: string[] = [];
  /** The functions that new code calls. */
  readonly called = new Set<string>();
  /** The functions with external linkage that the header gains. */
  exports: Exports | undefined;
  /** Things that must be done once only, such as adding an include. */
  private readonly done = new Set<string>();
  private readonly obstacles: Obstacle[] = [];
  private readonly units = new Map<string, Unit>();

  /** `only` is the one use that the job is about, if it is no more than that. */
  constructor(
    readonly subject: Subject,
    private readonly only?: Place,
  ) {
    const { workspace, fact } = subject;
    const path = sourceFor(workspace, fact);
    this.workspace = workspace;
    this.changes = new Changes(workspace.sources);
    this.isSourceNew = !workspace.index.isRead(path);
    this.source = this.isSourceNew ? new SourceFile(path, '') : workspace.sources.get(path);
    this.units.set(subject.unit.main.path, subject.unit);
  }

  get survey(): Survey {
    return surveyOf(this.subject, this.only && writtenAt(this.only).path);
  }

  /** A file as its own unit. */
  unitOf(path: string): Unit {
    const unit = this.units.get(path) ?? this.workspace.readUnit(path);
    this.units.set(path, unit);
    return unit;
  }

  /** A header as its own unit, or a `.c` file as the build compiles it. */
  compiledUnitOf(path: string): Unit {
    return this.unitOf(compilingUnitOf(this.workspace, path));
  }

  /** The unit of the owner's `.c` file, or failing that one that sees the body. */
  get sourceUnit(): Unit {
    const { unit, implementation } = this.subject;
    if (implementation) return this.survey.units.find((one) => compiles(one, implementation)) ?? unit;
    return this.isSourceNew ? unit : this.compiledUnitOf(this.source.path);
  }

  nameOf(path: string): string {
    return relative(this.workspace.root, path);
  }

  isFirst(step: string): boolean {
    return this.done.size < this.done.add(step).size;
  }

  /** The first of `names` that nothing in the project uses, or else a numbered one. It is then taken. */
  claimName(...names: string[]): string {
    const { index, sources } = this.workspace;
    const { files, foreignFiles, units } = this.survey;
    const mentions = (path: string, name: string): boolean =>
      sources.textOf(path).includes(name) && vocabularyOf(sources.get(path)).has(name);
    const isUsed = (name: string): boolean =>
      index.find(FUNCTIONS_BY_NAME, name).length + index.find(RECORDS_BY_KEY, name).length > 0 ||
      index.find(OBJECTS_BY_NAME, name).length > 0 ||
      [...files, ...foreignFiles].some((path) => mentions(path, name)) ||
      units.some((unit) => unit.scope.before().find(name)) ||
      declares(this.sourceUnit, name);
    for (let attempt = 0; ; attempt++) {
      const name = names[attempt] ?? `${names[0]}${attempt - names.length + 2}`;
      if (!isUsed(name) && this.isFirst(`name ${name}`)) return name;
    }
  }

  /** The text to edit for these tokens, if there is one that stands for them alone. */
  editable({ piece }: Checked, range: TokenRange): Extent | undefined {
    return innermostExtent(piece.tokens, range, (path) => this.workspace.isOwnFile(path));
  }

  block(where: Place | Extent, reason: string): void {
    this.obstacles.push({ place: 'file' in where ? placeOfExtent(where) : where, reason });
  }

  blockAll(obstacles: readonly Obstacle[]): void {
    for (const { place, reason } of obstacles) this.block(place, reason);
  }

  stopIfBlocked(): void {
    if (this.obstacles.length > 0) throw new Refusal(this.obstacles);
  }
}
