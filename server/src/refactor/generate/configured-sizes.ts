/** The parts of a record whose size a build can choose, each with that size as an expression. */
import { basename } from '../../environment/paths';
import { measure } from '../../layout/measure';
import { siteOf, type Extent } from '../../preprocess/origin';
import type { Token } from '../../preprocess/token';
import { tokensOf, type Piece } from '../../syntax/piece';
import { asRecord, pointeeOf, resolved } from '../../types/queries';
import { isUnknown, type Member, type Origin, type Type } from '../../types/type';
import { branchesAround, directivesIn, guardsAt } from '../edit/conditionals';
import { extentOfPiece, writtenText } from '../edit/written';
import type { Job } from '../job';
import { refuse } from '../refusal';
import { checkedOf } from '../units';
import type { Module } from './module';
import { hasBody } from './nested-types';

export interface ConfiguredPart {
  /** What it takes in this build, and so what `text` stands in for. */
  readonly size: number;
  readonly text: string;
  /** The type of its elements, if their alignment may change too. */
  readonly element: string | undefined;
}

export class ConfiguredSizes {
  /** One struct may be reached along exponentially many paths. */
  private readonly verdicts = new Map<Member, boolean>();

  constructor(
    private readonly job: Job,
    private readonly module: Module,
  ) {}

  get parts(): ConfiguredPart[] {
    const { definition } = this.job.subject;
    return definition.members.flatMap((member) => this.partsAt(member, definition.keyword === 'union'));
  }

  private partsAt(member: Member, overlaps: boolean): ConfiguredPart[] {
    const { unit, checked, fact } = this.job.subject;
    const { tokens } = checked.piece;
    const declaration = checked.declarations.find(({ from }) => from === member.declaration.from);
    if (!declaration || !this.varies(member)) return [];
    const { specifiers, items } = declaration;
    const inner = hasBody(specifiers.base) ? asRecord(member.type)?.definition : undefined;
    if (inner) return inner.members.flatMap((one) => this.partsAt(one, overlaps || inner.keyword === 'union'));
    const steps =
      items.find(({ declarator }) => declarator.nameAt === member.origin.from)?.declarator.derivations ?? [];
    const lengths = steps
      .slice(steps.findLastIndex(({ kind }) => kind !== 'array') + 1)
      .map((step) =>
        step.kind === 'array' && typeof step.length === 'object'
          ? `(${writtenText(tokens, step.length)})`.replace(/^\((\d+)\)$/, '$1')
          : '',
      );
    const each = lengths.reduce<Type>((type) => pointeeOf(type) ?? type, member.type);
    const [whole, one] = [member.type, each].map((type) => measure(type, unit.language.abi));
    if (isUnknown(whole) || isUnknown(one)) return [];
    if (hasBody(specifiers.base) && this.typeVaries(each))
      refuse(fact.place, 'its size differs between configurations');
    // The type of a member under `#if` need not exist elsewhere.
    const isNamed = !hasBody(specifiers.base) && !this.isConditional(siteOf(tokens[specifiers.from]));
    const isChosen = this.typeVaries(each) || this.tokensVary({ ...specifiers, piece: checked.piece });
    const element =
      isNamed && isChosen && steps.length === lengths.length ? writtenText(tokens, specifiers) : undefined;
    if (!element && lengths.length === 0) return [];
    const factor = element ? [this.module.style.call('sizeof', element)] : one.size === 1 ? [] : [one.size];
    const size = overlaps || member.bitWidth !== undefined ? 0 : whole.size;
    return [{ size, text: [...factor, ...lengths].join(' * '), element }];
  }

  private varies(member: Member): boolean {
    const { type, declaration } = member;
    const verdict =
      this.verdicts.get(member) ?? (type.kind !== 'pointer' && (this.typeVaries(type) || this.tokensVary(declaration)));
    this.verdicts.set(member, verdict);
    return verdict;
  }

  private typeVaries(type: Type): boolean {
    if (type.kind === 'array') return this.typeVaries(type.element);
    if (type.kind === 'typedef') {
      const isPlain = /^(record|enum|pointer)$/.test(resolved(type).kind);
      const { origin, aliased } = type;
      if (!origin || !this.isOwn(origin)) return false;
      const { tokens } = origin.piece as Piece;
      return (
        this.isConditional(extentOfPiece(origin.piece as Piece)) ||
        (!isPlain && this.tokensVary({ ...origin, from: 0, to: tokens.length })) ||
        this.typeVaries(aliased)
      );
    }
    const definition = type.kind === 'record' ? type.definition : undefined;
    if (!definition || !this.isOwn(definition.origin)) return false;
    const isInline = definition.origin.piece === this.job.subject.checked.piece;
    return (
      (!isInline && this.hasAlternatives(definition.origin)) || definition.members.some((member) => this.varies(member))
    );
  }

  /** Whether they come from a macro that the build can set, or count the enumerators that it leaves in. */
  private tokensVary(origin: Origin): boolean {
    const { unit } = this.job.subject;
    const counts = (token: Token): boolean => {
      const entity =
        token.kind === 'identifier' ? checkedOf(unit, origin.piece as Piece).lookUp(token.text) : undefined;
      return entity?.kind === 'enumerator' && this.isOwn(entity.origin) && this.hasAlternatives(entity.origin);
    };
    return tokensOf(origin)
      .slice(origin.from, origin.to)
      .some((token) => this.isChosen(token) || counts(token));
  }

  private isChosen({ expansion }: Token): boolean {
    if (expansion === undefined) return false;
    const { file, start } = expansion.macro.name;
    const isOwn = !file.path.startsWith('<') && this.job.workspace.isOwnFile(file.path);
    const isElsewhere =
      file.path === '<command line>' ||
      (isOwn && (branchesAround(file, start).length > 0 || /conf|opt|setting/i.test(basename(file.path))));
    return isElsewhere || this.isChosen(expansion.name);
  }

  private hasAlternatives({ piece }: Origin): boolean {
    const extent = extentOfPiece(piece as Piece);
    return this.isConditional(extent) || directivesIn(extent).some(({ word }) => word.startsWith('if'));
  }

  private isConditional({ file, start }: Extent): boolean {
    const { home, body } = this.job.subject;
    const shared = guardsAt(home, body.start);
    return guardsAt(file, start).some((guard) => !shared.includes(guard));
  }

  private isOwn(origin: Origin): boolean {
    const { path } = siteOf(tokensOf(origin)[origin.from]).file;
    return !path.startsWith('<') && this.job.workspace.isOwnFile(path);
  }
}
