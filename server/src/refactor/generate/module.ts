import type { FunctionFact } from '../../facts/facts';
import { ALIASES_BY_KEY, FUNCTIONS_BY_FILE } from '../../index/lookups';
import { isPrivateHeader } from '../../model/file-kinds';
import type { SourceFile } from '../../preprocess/source-file';
import { closerOf } from '../../preprocess/token';
import type { Qualifiers } from '../../types/type';
import { render, type Text } from '../edit/changes';
import { directiveAround, guarded, guardsAt, isNeverBuilt } from '../edit/conditionals';
import { addInclude, afterIncludesAt, afterIncluding, spellingBeside } from '../edit/includes';
import {
  afterTrailingComments,
  beforeLeadingComments,
  holds,
  indentAt,
  lineStart,
  precedesBlankLine,
  vocabularyOf,
  wordsIn,
} from '../edit/lines';
import { prerequisitesOf } from '../edit/providers';
import type { Job } from '../job';
import { refuse } from '../refusal';
import { sourceAndItsParts } from '../subject';
import { declares, macrosOf } from '../units';
import { named, pointerOf, withQualifiers, type CType } from './c-type';
import { usualDecoration, type Decoration } from './decoration';
import { castsVoidPointers, standardHeaderFor } from './dialect';
import { DocComments, type Documentation } from './doc-comments';
import type { Naming } from './naming';
import { NestedTypes } from './nested-types';
import { placed, underGuards } from './placement';
import { commonest, signatureOf, type Signature } from './signature';
import { spellingOf, type Spelling } from './spelling';
import { Style } from './style';

export interface NewFunction {
  readonly name: string;
  readonly returns: CType;
  parameters(): string[];
  readonly body: readonly string[];
  readonly guards: readonly string[];
  /** Functions are written in this order. */
  readonly rank: number;
  readonly documentation: Documentation;
  /** The module's functions that it goes after, the closest first. Without any it goes last, or else first. */
  readonly relatives: readonly string[];
  readonly isFirst?: boolean;
}

/** The owner's header and `.c` file, and the functions that a job adds to them in the owner's style. */
export class Module {
  readonly style: Style;
  readonly naming: Naming;
  readonly nestedTypes: NestedTypes;
  /** The name for a parameter that points to the record. */
  readonly self: string;
  private readonly spelling: Spelling;
  private readonly prototypes: readonly Signature[];
  private readonly definitions: readonly Signature[];
  private readonly functions: NewFunction[] = [];
  private latestOffset = Infinity;
  private readonly movedDefinitions: Text[] = [];
  private readonly movedFunctions: Pick<NewFunction, 'name' | 'guards'>[] = [];

  /** `header` is the one to extend, if that is not the one which clients include. */
  constructor(
    private readonly job: Job,
    private readonly chosenHeader?: SourceFile,
  ) {
    const { owner, implementation } = job.subject;
    const header = this.findHeader();
    const isOffered = ({ name }: Signature): boolean => !implementation || !holds(implementation, name);
    const inHeader = header ? this.signaturesIn(header).filter(isOffered) : [];
    const isApi = ({ name }: Signature): boolean => owner.api.some((known) => known.name === name.text);
    const preferApi = (all: readonly Signature[]): readonly Signature[] => (all.some(isApi) ? all.filter(isApi) : all);
    const defined = (job.isSourceNew ? inHeader : this.signaturesIn(job.source)).filter(
      (one) => one.brace && !(implementation && isOffered(one)),
    );
    this.prototypes = preferApi(inHeader.filter(({ brace }) => !brace));
    this.definitions = preferApi(defined.filter(({ lead }) => !lead.some(({ text }) => text === 'static')));
    this.style = new Style(job, this.prototypes, defined);
    this.spelling = spellingOf(job.subject, header, inHeader.filter(isApi));
    this.naming = this.spelling.naming;
    this.nestedTypes = new NestedTypes(job, this);
    this.self = this.parameterName(this.spelling.parameter ?? this.naming.noun, 'self');
  }

  /** The header that declares the record to its clients. */
  get header(): SourceFile {
    const { fact } = this.job.subject;
    return this.findHeader() ?? refuse(fact.place, `no header declares \`${fact.name}\`, so it has no clients`);
  }

  /** A name that no macro or type takes, and that C++ allows. */
  parameterName(...candidates: string[]): string {
    const unit = this.job.sourceUnit;
    const isFree = (name: string): boolean =>
      !macrosOf(unit).has(name) &&
      unit.scope.before().find(name) === undefined &&
      !unit.language.keywords.has(name) &&
      !/^(class|new|delete|this|template|operator|namespace|private|public|try|catch|\d.*)$/.test(name);
    return candidates.find((name) => name !== this.self && isFree(name)) ?? `${candidates[0]}_arg`;
  }

  /** A typedef of a pointer can't be qualified, so `wanted` yields to it where `needed` does not. */
  pointerType(needed: Qualifiers = {}, wanted: Qualifiers = needed): CType {
    const { handle } = this.spelling;
    if (handle && !needed.isConst && !needed.isVolatile) return named(handle);
    return pointerOf(withQualifiers(this.recordType, wanted));
  }

  get recordType(): CType {
    if (this.spelling.typeName.includes(' ')) this.giveTag();
    return named(this.spelling.typeName);
  }

  /** A `void *` as a value of `type`, cast if the module would cast it. */
  fromVoidPointer(type: CType, value: string): string {
    return castsVoidPointers(this.job) ? `(${this.style.declare(type)})${value}` : value;
  }

  /** Gives a record without a tag its tag. */
  giveTag(): void {
    const { fact, checked, specifier, tag } = this.job.subject;
    if (fact.tag !== undefined || !this.job.isFirst('tag')) return;
    const { tokens } = checked.piece;
    const beforeBrace = this.job.editable(checked, { from: specifier.from, to: specifier.body?.from ?? specifier.to });
    if (beforeBrace && !tokens[specifier.from].expansion)
      this.job.changes.insert(fact.place.path, beforeBrace.end, ` ${tag}`);
    else refuse(fact.place, 'it needs a tag, but a macro writes it');
  }

  add(newFunction: NewFunction): void {
    this.functions.push(newFunction);
  }

  /** The header's own code calls the new functions from this offset on. */
  declareBefore(offset: number): void {
    this.latestOffset = Math.min(this.latestOffset, offset);
  }

  /** Code to stand before the new functions. `moved` says that it is a function which leaves the header. */
  addDefinition(text: Text, moved?: Pick<NewFunction, 'name' | 'guards'>): void {
    this.movedDefinitions.push(text);
    if (moved) this.movedFunctions.push(moved);
  }

  get addsMaker(): boolean {
    return this.functions.some(({ isFirst }) => isFirst);
  }

  /** The identifiers that the header gains. */
  get newHeaderWords(): string[] {
    return wordsIn([...this.functions.map((one) => this.prototypeOf(one)), ...this.nestedTypes.texts()].join('\n'));
  }

  /** Where in the `.c` file a body can go: after the headers, and before any part of its code that it includes. */
  get sourceStart(): number {
    const { job } = this;
    if (job.isSourceNew) return 0;
    const { source, sourceUnit, subject, workspace } = job;
    if (subject.implementation) return afterIncludesAt(source, subject.implementation.opening);
    const parts = sourceAndItsParts(workspace, subject.fact);
    const inclusions = sourceUnit.preprocessed.inclusions;
    const afterHome = inclusions.slice(inclusions.findIndex(({ found }) => found?.file.path === subject.home.path) + 1);
    const part = afterHome.find(
      ({ directive, found }) => directive.first.file.path === source.path && parts.has(found?.file.path ?? ''),
    );
    const isPlain = part && guardsAt(source, part.directive.first.start).length === 0;
    const beforePart = isPlain ? beforeLeadingComments(source, part.directive.first.start) : Infinity;
    return Math.min(afterIncluding(sourceUnit, subject.home.path, source), beforePart);
  }

  /** Creates the `.c` file if there is none. */
  openSource(): void {
    const { job } = this;
    if (!job.isSourceNew || !job.isFirst('source')) return;
    job.changes.create(job.source.path, job.subject.home.path);
    for (const name of prerequisitesOf(job)) job.changes.insert(job.source.path, 0, `#include ${name}\n`);
    addInclude(job, job.source, spellingBeside(job, job.source.path, job.subject.home.path));
  }

  /** Writes the functions that were added. */
  finish(): void {
    const { job, functions } = this;
    functions.sort((a, b) => a.rank - b.rank);
    if (functions.length > 0) this.writePrototypes();
    if (functions.length + this.movedDefinitions.length === 0) return;
    this.openSource();
    job.exports = {
      header: this.header.path,
      siblings: (this.prototypes.length > 0 ? this.prototypes : this.definitions).map(({ name }) => name.text),
      added: [...this.movedFunctions, ...functions].map(({ name, guards }) => ({
        name,
        isConditional: guards.length > 0,
      })),
    };
    this.writeDefinitions();
  }

  /** For a module that is only a header: its build knows of no `.c` file. */
  finishInHeader(keyword: string): void {
    const { functions, header, prototypesOffset: offset } = this;
    const inline = { before: ['static', keyword], wrapper: undefined, after: [] };
    if (functions.length === 0) return;
    functions.sort((a, b) => a.rank - b.rank);
    const text = underGuards(functions, (one) => this.definitionOf(one, inline), '\n\n', guardsAt(header, offset));
    this.job.changes.insertParagraph(header, offset, 'function', text);
  }

  /** The decoration of the header's prototypes, and that of the definitions. */
  decorations(): { readonly prototype: readonly string[]; readonly definition: readonly string[] } {
    return {
      prototype: usualDecoration(this.prototypes, macrosOf(this.job.subject.unit)).before,
      definition: usualDecoration(this.definitions, macrosOf(this.job.sourceUnit)).before,
    };
  }

  /** Where the header has declared the record. */
  get afterRecord(): number {
    const { header } = this;
    const { home, span, fact } = this.job.subject;
    if (header.path === home.path) return span.end;
    const aliases = this.job.workspace.index
      .find(ALIASES_BY_KEY, fact.key)
      .filter(({ place }) => place.path === header.path);
    const alias = aliases.findLast(({ typedefName, isForward }) => typedefName ?? isForward) ?? aliases.at(0);
    return header.text.indexOf(';', alias ? header.offsetAt(alias.place) : 0) + 1;
  }

  /** After the header's last function over the record, or else after the record. */
  get prototypesOffset(): number {
    const { header, afterRecord: earliest } = this;
    const guards = guardsAt(header, earliest).join();
    const last = this.prototypes.findLast(({ end }) => end >= earliest && guardsAt(header, end).join() === guards);
    return Math.min(afterTrailingComments(header, last?.end ?? earliest), this.latestOffset);
  }

  private findHeader(): SourceFile | undefined {
    const { workspace, owner } = this.job.subject;
    const path = owner.headers.find((one) => !isPrivateHeader(workspace.root, one)) ?? owner.headers.at(0);
    return this.chosenHeader ?? (path === undefined ? undefined : workspace.sources.get(path));
  }

  private signaturesIn(file: SourceFile): Signature[] {
    const facts = this.job.workspace.index.find(FUNCTIONS_BY_FILE, file.path);
    const distinct = new Map<number, FunctionFact>(facts.map((fact) => [fact.place.line, fact]));
    return [...distinct.values()].flatMap((fact) => signatureOf(file, fact) ?? []);
  }

  private definitionOf({ name, returns, parameters, body }: NewFunction, decoration: Decoration): string {
    return this.style.define(
      this.style.head(returns, this.style.signature(name, parameters()), decoration, true),
      body,
    );
  }

  private prototypeOf({ name, returns, parameters }: NewFunction): string {
    const decoration = usualDecoration(this.prototypes, macrosOf(this.job.subject.unit));
    return `${this.style.head(returns, this.style.signature(name, parameters()), decoration, false)};`;
  }

  private writeDefinitions(): void {
    const { job, functions } = this;
    const { source } = job;
    const last = this.definitionsOffset();
    const earliest = this.definitionsStart;
    const decoration = usualDecoration(this.definitions, macrosOf(job.sourceUnit));
    const comments = new DocComments(this.definitions);
    const textOf = (one: NewFunction): string =>
      comments.textOf(one.documentation) + this.definitionOf(one, decoration);
    if (this.movedDefinitions.length > 0)
      job.changes.insertParagraph(source, last, 'function', () => this.movedDefinitions.map(render).join('\n\n'));
    // A pool stands among the moved definitions, and must come before the functions that use it.
    const hasPool = this.movedDefinitions.length > this.movedFunctions.length;
    const neighbours = hasPool ? [] : this.definitions.filter(({ file }) => file.path === source.path);
    for (const [offset, group] of placed(functions, neighbours, earliest, last))
      job.changes.insertParagraph(
        source,
        offset,
        'function',
        underGuards(group, textOf, '\n\n', guardsAt(source, offset)),
      );
  }

  private writePrototypes(): void {
    const { job, header, prototypesOffset: last } = this;
    const comments = new DocComments(this.prototypes);
    const textOf = (one: NewFunction): string => comments.textOf(one.documentation) + this.prototypeOf(one);
    const isSpaced = commonest(
      this.prototypes.slice(0, -1).map(({ end }) => precedesBlankLine(header, afterTrailingComments(header, end))),
    );
    const separator = comments.areUsed || isSpaced ? '\n\n' : '\n';
    const { home, declaration } = job.subject;
    const margin = header.path === home.path ? indentAt(home, declaration.start) : '';
    const needsTypes = header.path !== home.path && this.nestedTypes.texts().length > 0;
    const groups = placed(this.functions, needsTypes ? [] : this.prototypes, this.afterRecord, last);
    for (const [offset, group] of groups) {
      const lines = underGuards(group, textOf, separator, guardsAt(header, offset));
      const text = this.withCLinkage(lines.replace(/^(?=[^#\r\n])/gm, margin), offset);
      const isInList = offset !== last && separator === '\n' && offset === lineStart(header, offset);
      if (isInList) job.changes.insert(header.path, offset, `${text}\n`);
      else job.changes.insertParagraph(header, offset, 'function', text);
    }
    const offset = Math.min(...groups.keys());
    const lines = this.functions.map((one) => this.prototypeOf(one)).join('\n');
    const vocabulary = vocabularyOf(header);
    for (const word of new Set(this.newHeaderWords)) {
      const name = standardHeaderFor(word);
      const isKeyword = job.subject.unit.language.keywords.has(word);
      if (name && !isKeyword && !vocabulary.has(word) && !declares(job.unitOf(header.path), word))
        addInclude(job, header, name);
    }
    const tags = [...lines.matchAll(/\b(?:struct|union) (\w+)/g)].filter(([, tag]) => !vocabulary.has(tag));
    const unknown = new Set(
      tags.filter(([, tag]) => tag !== job.subject.tag && !this.nestedTypes.has(tag)).map(([name]) => `${name};`),
    );
    if (unknown.size > 0)
      job.changes.insertParagraph(
        header,
        groups.size > 1 || offset !== last ? afterTrailingComments(header, this.afterRecord) : offset,
        'type',
        [...unknown].join('\n'),
      );
  }

  /** A header that gives its functions C linkage must do so for the new ones too. */
  withCLinkage(prototypes: string, offset: number): string {
    const { header } = this;
    // Some headers close the block under `#if 0` too, for editors that would indent it.
    const tokens = header.tokens.filter(
      (token, at) => !directiveAround(header, at) && !(/^[{}]$/.test(token.text) && isNeverBuilt(header, token.start)),
    );
    const open = tokens.findIndex(({ text }, at) => text === '{' && tokens[at - 1]?.text === '"C"');
    const isInside =
      open >= 0 && tokens[open].start < offset && offset <= (tokens[closerOf(tokens, open)]?.start ?? Infinity);
    if (isInside || (open < 0 && (this.job.survey.foreignFiles.length === 0 || this.prototypes.length > 0)))
      return prototypes;
    const onlyInCpp = (line: string): string => guarded(line, ['#ifdef __cplusplus']);
    return [onlyInCpp('extern "C" {'), prototypes, onlyInCpp('}')].join('\n');
  }

  private get definitionsStart(): number {
    const { source, subject } = this.job;
    return source.path === subject.home.path && !subject.implementation ? subject.declaration.end : this.sourceStart;
  }

  private definitionsOffset(): number {
    const { source, subject } = this.job;
    const earliest = this.definitionsStart;
    const guards = guardsAt(source, earliest).join();
    const last = this.definitions.findLast(
      ({ file, end, name }) =>
        file.path === source.path && end > earliest && name.text !== 'main' && guardsAt(source, end).join() === guards,
    );
    if (last) return afterTrailingComments(source, last.end);
    return guards === '' && !subject.implementation ? source.text.length : afterTrailingComments(source, earliest);
  }
}
