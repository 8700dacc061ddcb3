/**
 * The last check. Every unit that sees an edited file is read again as it will be, and compared with itself as it is:
 *
 * 1. Code that no edit touches must come out of the preprocessor as before, and so must code that moves to another file.
 * 2. The names whose declarations changed must be defined once, in the unit and in its program, and declared alike everywhere.
 *    New functions must be exported as their relatives are, and name no tag for the first time.
 * 3. The code that is edited or uses those names is typed. It must have no new fault, and new calls must reach the
 *    functions that they mean.
 *
 * Conflicts and types are checked again for each set of skipped branches that the survey took.
 */
import { isCSource } from '../../environment/language';
import { placeOf, placeOfExtent, type Place } from '../../facts/place';
import { FUNCTIONS_BY_NAME, OBJECTS_BY_NAME } from '../../index/lookups';
import { mayLink } from '../../model/programs';
import { siteOf } from '../../preprocess/origin';
import type { PieceMemo } from '../../semantic/unit-scope';
import type { Piece } from '../../syntax/piece';
import type { Unit } from '../../units/unit';
import { addTo } from '../../units/workspace-files';
import { draftPool } from '../draft';
import type { FileEdit } from '../edit/changes';
import { extentOfPiece } from '../edit/written';
import type { Job } from '../job';
import { declares, projectPieces } from '../units';
import { textsUnder } from './branches';
import { conflictsIn, type Conflict } from './conflicts';
import { Edited } from './edited';
import { expandAlike, fingerprintOfPiece, identitiesOf } from './expansions';
import { unexportedIn } from './exports';
import { faultsOf, undeclaredFault, type Fault } from './faults';
import { faultsOfSecondCopy } from './second-copy';
import { tagsOfParametersAlone } from './tags';

const [draftOf, pastOf] = [draftPool(), draftPool()];

/** Blocks the job on whatever would be wrong afterwards, and is not now. */
export function verify(job: Job, files: readonly FileEdit[]): void {
  const { workspace, subject } = job;
  if (files.length === 0) return;
  for (const { path, before, replacements } of files)
    if (before && !workspace.isOwnFile(path))
      job.block({ ...replacements[0], file: before }, 'this file is outside the project');
  const draft = draftOf(workspace);
  draft.setTexts(new Map(files.map(({ path, after }) => [path, after])));
  const edited = new Edited(files);
  const readers = readersOf(job, files);
  const verifier = new Verifier(job, edited);
  for (const unit of readers) verifier.compare(unit, draft.read(unit.main.path, unit.flags));
  for (const { path, before } of files)
    if (!before && isCSource(path)) verifier.compareNew(draft.read(path, subject.unit.flags));
  verifier.compareMoved();
  verifier.checkLinking();
  for (const decisions of job.survey.configurations) {
    const { before, after } = textsUnder(decisions, edited, subject.home.path);
    const past = pastOf(workspace);
    past.setTexts(before);
    draft.setTexts(after);
    for (const { main, flags } of readers.filter((unit) => decisions.some(({ file }) => unit.reads(file.path))))
      verifier.compareForced(past.read(main.path, flags), draft.read(main.path, flags));
  }
}

function readersOf(job: Job, files: readonly FileEdit[]): Unit[] {
  const surveyed = new Map(job.survey.units.map((unit) => [unit.main.path, unit]));
  const indexed = files.flatMap(({ path }) => job.workspace.index.unitsReading(path));
  // One that another includes may be compiled by itself too, if it has what that takes.
  const standing = files.flatMap(({ path, before }) =>
    before && isCSource(path) && !surveyed.has(path) && job.unitOf(path).reads(job.subject.home.path) ? path : [],
  );
  return [...new Set([...surveyed.keys(), ...indexed, ...standing])]
    .map((path) => surveyed.get(path) ?? job.unitOf(path))
    .filter((unit) => files.some(({ path }) => unit.reads(path)));
}

/** The pieces that `others` lack, or have fewer copies of. */
function without(pieces: readonly Piece[], others: readonly Piece[]): Piece[] {
  const counts = new Map<string, number>();
  for (const print of others.map(fingerprintOfPiece)) counts.set(print, (counts.get(print) ?? 0) + 1);
  return pieces.filter((piece) => {
    const left = counts.get(fingerprintOfPiece(piece)) ?? 0;
    counts.set(fingerprintOfPiece(piece), left - 1);
    return left <= 0;
  });
}

function systemFilesOf({ preprocessed }: Unit): string {
  return [...new Set(preprocessed.segments.filter((one) => one.isSystem).map((one) => one.segment.file.path))].join();
}

/** `names` are those that the differing pieces declare. */
function differenceOf(before: Unit, after: Unit): { gone: Piece[]; fresh: Piece[]; names: Set<string> } {
  const piecesOf = systemFilesOf(before) === systemFilesOf(after) ? projectPieces : (unit: Unit) => unit.pieces;
  const [old, now] = [piecesOf(before), piecesOf(after)];
  const [gone, fresh] = [without(old, now), without(now, old)];
  const names = new Set([...gone, ...fresh].flatMap(({ declares }) => [...declares.names, ...declares.tags]));
  return { gone, fresh, names };
}

class Verifier {
  private readonly faults: PieceMemo<readonly Fault[]> = new WeakMap();
  private readonly gone = new Set<Piece>();
  private readonly fresh = new Set<Piece>();

  constructor(
    private readonly job: Job,
    private readonly edited: Edited,
  ) {}

  compare(before: Unit, after: Unit): void {
    const { gone, fresh, names } = differenceOf(before, after);
    const [ownGone, ownFresh] = [gone, fresh].map((all) => all.filter(({ path }) => this.isOwn(path)));
    if (before.main.path === after.main.path) {
      this.checkUntouched(before, after, ownGone, ownFresh);
      for (const piece of ownGone) this.gone.add(piece);
    }
    for (const piece of ownFresh) this.fresh.add(piece);
    this.checkConflicts(before, after, names);
    this.checkTypes(before, after, new Set([...gone, ...fresh]), names);
    this.checkTags(before, after, ownGone, ownFresh);
    this.checkExports(after);
  }

  /** A new `.c` file takes over code of the subject's unit, and is linked with it, so its headers must define nothing. */
  compareNew(unit: Unit): void {
    const { subject } = this.job;
    this.compare(subject.unit, unit);
    const shared = projectPieces(unit).filter(({ path }) => subject.unit.reads(path) && path !== unit.main.path);
    for (const piece of shared)
      for (const what of faultsOfSecondCopy(unit, piece))
        this.block(
          placeOfExtent(extentOfPiece(piece)),
          `${what}, since the new ${this.job.nameOf(unit.main.path)} includes this`,
        );
  }

  /** Forced branches need not fit together, so a function that has faults under them already proves nothing. */
  compareForced(before: Unit, after: Unit): void {
    const { gone, fresh, names } = differenceOf(before, after);
    this.checkConflicts(before, after, names);
    this.checkTypes(before, after, new Set([...gone, ...fresh]), names, true);
  }

  compareMoved(): void {
    const byIdentity = new Map<string, Piece[]>();
    for (const piece of this.fresh) for (const identity of identitiesOf(piece)) addTo(byIdentity, identity, piece);
    for (const piece of this.gone) {
      const successors = identitiesOf(piece).flatMap((identity) => byIdentity.get(identity) ?? []);
      if (successors.some(({ path }) => path === piece.path)) continue;
      const moved = successors.find(
        (other) => !expandAlike(piece, other, piece.head !== undefined && this.edited.touchesMacroIn('before', piece)),
      );
      if (moved)
        this.job.block(extentOfPiece(piece), `this code would see other macros in ${this.job.nameOf(moved.path)}`);
    }
  }

  /** A function that gains external linkage must be the only thing of that name in its programs. */
  checkLinking(): void {
    const { workspace, subject } = this.job;
    const namesOf = ({ head }: Piece): readonly string[] => head?.declares.names ?? [];
    const isExternal = (piece: Piece): boolean =>
      !piece.head?.tokens.some(({ text }) => /^(static|_*inline_*)$/.test(text));
    const had = new Set([...this.gone].filter(isExternal).flatMap(namesOf));
    for (const name of [...this.fresh]
      .filter(isExternal)
      .flatMap(namesOf)
      .filter((one) => !had.has(one))) {
      const functions = workspace.index.find(FUNCTIONS_BY_NAME, name).filter(({ isStatic }) => !isStatic);
      for (const { place, isDefinition } of [...functions, ...workspace.index.find(OBJECTS_BY_NAME, name)])
        if (isDefinition && place.path !== subject.home.path && mayLink(workspace, place.path, subject.unit.main.path))
          this.job.block(place, `afterwards \`${name}\` would be defined twice in one program`);
    }
  }

  private isOwn(path: string): boolean {
    return this.job.workspace.isOwnFile(path) || this.job.changes.isNew(path);
  }

  private checkUntouched(before: Unit, after: Unit, gone: readonly Piece[], fresh: readonly Piece[]): void {
    const what = 'this code would see other macros';
    const known = new Set(fresh.length > 0 ? projectPieces(before).map(fingerprintOfPiece) : []);
    for (const piece of gone)
      if (after.reads(piece.path) && !this.edited.touchesPiece('before', piece))
        this.job.block(extentOfPiece(piece), `afterwards ${what}`);
    for (const piece of fresh)
      if (
        before.reads(piece.path) &&
        !known.has(fingerprintOfPiece(piece)) &&
        !this.edited.touchesPiece('after', piece)
      )
        this.block(placeOfExtent(extentOfPiece(piece)), what);
  }

  private checkConflicts(before: Unit, after: Unit, names: ReadonlySet<string>): void {
    const conflicts = conflictsIn(after, names);
    const known = conflicts.length > 0 ? conflictsIn(before, names) : [];
    const count = (all: readonly Conflict[], name: string): number => all.filter((one) => one.name === name).length;
    for (const { name, what, token } of conflicts)
      if (count(conflicts, name) > count(known, name)) this.block(placeOfExtent(token), what);
  }

  private checkExports(after: Unit): void {
    const { job } = this;
    for (const name of after.reads(job.source.path) ? unexportedIn(job, after) : [])
      job.block(job.subject.fact.place, `afterwards \`${name}\` would not be exported as its relatives are`);
  }

  private checkTags(before: Unit, after: Unit, gone: readonly Piece[], fresh: readonly Piece[]): void {
    const tags = tagsOfParametersAlone(after, fresh);
    const known = tags.length > 0 ? tagsOfParametersAlone(before, gone) : [];
    for (const tag of tags.filter(({ text }) => !known.some((old) => old.text === text)))
      this.block(placeOfExtent(siteOf(tag)), `\`${tag.text}\` would first be named in a parameter list`);
  }

  private checkTypes(
    before: Unit,
    after: Unit,
    changed: ReadonlySet<Piece>,
    names: ReadonlySet<string>,
    isForced = false,
  ): void {
    const { survey, provided } = this.job;
    const isAffected = (piece: Piece): boolean =>
      changed.has(piece) || piece.tokens.some(({ text }) => names.has(text)) || survey.vocabulary.matches(piece.tokens);
    const excused = new Set([...provided].filter((name) => !declares(after, name)).map(undeclaredFault));
    const faults = this.faultsIn(after, isAffected).filter(({ what }) => !excused.has(what));
    if (faults.length === 0) return;
    const known = this.faultsIn(before, isAffected);
    // A rewritten use may repeat its operand, and with it a name that was unknown already.
    const isKnown = ({ what, owner }: (typeof faults)[number]): boolean =>
      known.some((old) =>
        old.owner === owner ? isForced || old.what === what : old.what === what && /declared|known member/.test(what),
      );
    for (const fault of faults) if (!isKnown(fault)) this.block(fault.place(), fault.what);
  }

  private faultsIn(unit: Unit, isWanted: (piece: Piece) => boolean): { what: string; owner: string; place(): Place }[] {
    const own = new Set(projectPieces(unit));
    return unit.pieces.flatMap((piece, order) => {
      if (!own.has(piece) || !isWanted(piece)) return [];
      const { value } =
        unit.scope.recall(order, this.faults) ??
        unit.scope.digest(order, this.faults, (checked) => [
          ...faultsOf(checked, this.job.called),
          ...this.captures(piece),
        ]);
      const owner = piece.head ? piece.declares.names.join() : '';
      return value.map(({ what, at }) => ({ what, owner, place: () => placeOf({ piece, from: at, to: at + 1 }) }));
    });
  }

  /** New calls that a macro of the same name would take over. */
  private captures({ tokens }: Piece): Fault[] {
    const { called, provided } = this.job;
    return tokens.flatMap(({ expansion }, at) => {
      const name = expansion?.name.text ?? '';
      const isCaptured =
        expansion && called.has(name) && !provided.has(name) && !this.edited.touches('after', expansion.macro.name);
      return isCaptured ? [{ at, what: `\`${name}\` would mean a macro here, not the function` }] : [];
    });
  }

  private block(place: Place, what: string): void {
    this.job.block(this.edited.placeBefore(place) ?? this.job.subject.fact.place, `afterwards ${what}`);
  }
}
