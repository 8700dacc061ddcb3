/**
 * Finds and types all code that may touch a record. The build's own configuration is read first. What that leaves out
 * (skipped branches, arguments that a macro drops, macros that nothing uses) is then read in variants of the project.
 */
import { placeOfExtent } from '../../facts/place';
import { extentOfToken, type Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import type { Token } from '../../preprocess/token';
import type { Checked } from '../../semantic/model';
import type { Piece } from '../../syntax/piece';
import type { Unit } from '../../units/unit';
import { addTo } from '../../units/workspace-files';
import { draftPool } from '../draft';
import { directiveAround } from '../edit/conditionals';
import { holds } from '../edit/lines';
import { extentOfPiece, positionKey } from '../edit/written';
import type { Obstacle } from '../refusal';
import type { Subject } from '../subject';
import { checkedOf, projectPieces } from '../units';
import { BodyConditions } from './body-conditions';
import { Coverage } from './coverage';
import { doubtsIn, type Doubt } from './doubts';
import { probeFor } from './probes';
import { Readers } from './readers';
import { unseenUses } from './unseen';
import { Variant, type Decision } from './variant';
import { macrosIn, Vocabulary } from './vocabulary';

export interface Reading {
  readonly unit: Unit;
  readonly checked: Checked;
}

export interface Survey {
  /** The declarations that may touch the record. One that holds conditionals may come more than once. */
  readonly readings: readonly Reading[];
  readonly doubts: readonly Doubt[];
  /** The units that see the record, as the build reads them, and the project's files in those. */
  readonly units: readonly Unit[];
  readonly files: readonly string[];
  /** The C++ files that see it. */
  readonly foreignFiles: readonly string[];
  readonly vocabulary: Vocabulary;
  readonly coverage: Coverage;
  /** How the branches that the build skips were reached, one configuration at a time. */
  readonly configurations: readonly (readonly Decision[])[];
}

const MAX_VARIANTS = 24;
const draftOf = draftPool();

/** With `only`, the units that read that file are typed and no others. */
export function surveyOf(subject: Subject, only?: string): Survey {
  return subject.workspace.index.derive(surveyOf, `${subject.fact.id} ${only}`, () =>
    new Surveyor(subject).survey(only),
  );
}

class Surveyor {
  private readonly readings: Reading[] = [];
  private readonly read = new Set<Piece>();
  private readonly coverage = new Coverage();
  private readonly vocabulary: Vocabulary;
  private readonly readers: Readers;
  /** The text of the declarations read so far, by file. Whatever they skip may touch the record. */
  private readonly spans = new Map<string, Extent[]>();
  private readonly tried = new Set<string>();
  private readonly configurations: (readonly Decision[])[] = [];

  constructor(private readonly subject: Subject) {
    this.vocabulary = new Vocabulary(subject);
    this.readers = new Readers(subject);
  }

  survey(only: string | undefined): Survey {
    const { subject, vocabulary, coverage, readings, configurations } = this;
    const { workspace } = subject;
    const { mains, cppFiles: foreignFiles } = this.readers;
    const wanted = mains.filter((path) => only === undefined || workspace.index.reads(path, only));
    const units = wanted.map((path) => (path === subject.unit.main.path ? subject.unit : workspace.readUnit(path)));
    for (const unit of units) this.readUnit(unit, () => true);
    for (const unit of units) coverage.addUnit(unit);
    const ownFiles = (paths: readonly string[]): string[] =>
      [...new Set(paths)].filter((path) => !path.startsWith('<') && workspace.isOwnFile(path));
    const read = ownFiles(units.flatMap(({ runs }) => runs.map(({ segment }) => segment.file.path)));
    const files =
      only === undefined ? read : ownFiles(mains.flatMap((path) => workspace.index.unit(path)?.files ?? [path]));
    const unreached = this.readVariants(
      units,
      read.map((path) => workspace.sources.get(path)),
    );
    const pieces = readings.map(({ checked }) => checked);
    const doubts = [...doubtsIn(subject, vocabulary, pieces), ...unreached, ...unseenUses(subject)];
    return { readings, doubts, units, files, foreignFiles, vocabulary, coverage, configurations };
  }

  private readUnit(unit: Unit, isNews: (piece: Piece) => boolean): void {
    for (const piece of projectPieces(unit)) {
      if (this.read.has(piece) || !this.vocabulary.matches(piece.tokens)) continue;
      this.read.add(piece);
      if (!isNews(piece)) continue;
      const checked = checkedOf(unit, piece);
      this.readings.push({ unit, checked });
      this.vocabulary.learn(checked);
      const span = extentOfPiece(piece);
      addTo(this.spans, span.file.path, span);
      piece.tokens.forEach((token, index) => {
        if (token.text === '{' || this.vocabulary.matchesAt(piece.tokens, index)) this.coverage.addTyped(token);
      });
    }
  }

  /** Gives what is still unread when the variants run out. */
  private readVariants(units: readonly Unit[], files: readonly SourceFile[]): Obstacle[] {
    this.vocabulary.learnMacros(files);
    const conditions = new BodyConditions(this.subject, files);
    for (let count = 0; count < MAX_VARIANTS; count++) {
      const variant = new Variant();
      const members = files.flatMap((file) => this.uncover(file, variant));
      if (variant.isEmpty) this.probeMacros(variant);
      if (variant.isEmpty) return [];
      conditions.follow(variant, members);
      if (variant.forced.length > 0) this.configurations.push(variant.forced);
      this.readVariant(variant, units);
    }
    const reason = 'this branch may need the body, and there are too many alternatives to read them all';
    return files
      .flatMap((file) => file.tokens.filter((_, index) => this.isSkipped(file, index)).slice(0, 1))
      .map((token) => ({ place: placeOfExtent(token), reason }));
  }

  private readVariant(variant: Variant, units: readonly Unit[]): void {
    const draft = draftOf(this.subject.workspace);
    const texts = variant.texts();
    draft.setTexts(texts);
    const changed = units.filter(({ runs }) => runs.some(({ segment }) => texts.has(segment.file.path)));
    const variants = changed.map(({ main, flags }) => draft.read(main.path, flags));
    const isNew = (token: Token, index: number, tokens: readonly Token[]): boolean =>
      [token, extentOfToken(token)].some((at) => texts.has(at.file.path) && !this.coverage.isReached(at)) ||
      (this.vocabulary.matchesAt(tokens, index) && !this.coverage.isTyped(token));
    for (const unit of variants) this.readUnit(unit, ({ tokens }) => tokens.some(isNew));
    for (const unit of variants) this.coverage.addUnit(unit);
  }

  /** Gives the names of members in the branches that it takes. */
  private uncover(file: SourceFile, variant: Variant): Token[] {
    const members: Token[] = [];
    file.tokens.forEach((token, index) => {
      if (token.kind !== 'identifier') return;
      if (this.isSkipped(file, index)) {
        if (!variant.reach(token)) return;
        this.tried.add(`branch ${positionKey(token)}`);
        if (this.vocabulary.isMemberAt(file.tokens, index)) members.push(token);
      } else if (this.isDropped(file, index)) {
        const use = this.coverage.macroUseAround(token);
        if (use === undefined || !variant.reach(token)) return;
        variant.keepArguments(file, use.name);
        this.tried.add(`argument ${positionKey(token)}`);
      }
    });
    return members;
  }

  private isSkipped(file: SourceFile, index: number): boolean {
    const token = file.tokens[index];
    if (this.coverage.isReached(token) || this.tried.has(`branch ${positionKey(token)}`)) return false;
    const directive = directiveAround(file, index);
    if (directive && directive.word !== 'define') return this.readers.leadsToRecord(file, directive);
    const isInSpan = this.spans.get(file.path)?.some((span) => holds(span, token)) ?? false;
    return isInSpan || this.vocabulary.matchesAt(file.tokens, index);
  }

  private isDropped({ tokens }: SourceFile, index: number): boolean {
    const { vocabulary, coverage } = this;
    const token = tokens[index];
    if (!vocabulary.isMemberAt(tokens, index) && !vocabulary.isValueNameAt(tokens, index)) return false;
    return !coverage.isTyped(token) && !coverage.isQuoted(token) && !this.tried.has(`argument ${positionKey(token)}`);
  }

  private probeMacros(variant: Variant): void {
    const { subject, vocabulary, coverage } = this;
    const probed = new Set<string>();
    for (const macro of macrosIn(subject.home)) {
      const key = `macro ${macro.name.start}`;
      const isUsed = macro.body.some((token) => coverage.isTyped(token));
      const probe = isUsed || this.tried.has(key) ? undefined : probeFor(subject, vocabulary, macro);
      if (probe === undefined || probed.has(macro.name.text) || !variant.reach(macro.name)) continue;
      variant.append(subject.workspace.sources.get(subject.unit.main.path), probe);
      probed.add(macro.name.text);
      this.tried.add(key);
    }
  }
}
