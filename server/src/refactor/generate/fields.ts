import { isSigned } from '../../layout/integers';
import { siteOf } from '../../preprocess/origin';
import type { Token } from '../../preprocess/token';
import { integerNameOf } from '../../semantic/arithmetic';
import type { Checked } from '../../semantic/model';
import type { Derivation, Specifiers } from '../../syntax/ast';
import { tokensOf, type Piece } from '../../syntax/piece';
import { asRecord, pointeeOf, qualifiersOf, resolved, unqualified, withoutArrays } from '../../types/queries';
import type { Member, Qualifiers, RecordDefinition, Type } from '../../types/type';
import type { Unit } from '../../units/unit';
import { guardsAt } from '../edit/conditionals';
import { afterTrailingComments, beforeLeadingComments } from '../edit/lines';
import { tokensIn, writtenText } from '../edit/written';
import { placeIn, type Job } from '../job';
import { refuse } from '../refusal';
import { checkedOf } from '../units';
import { fromType, named, withQualifiers, withoutQualifiers, type CType, type Step } from './c-type';
import type { Module } from './module';
import { hasBody } from './nested-types';

/** A member, or a member of a struct without a name of its own inside the record: `pos.x`. */
export class Field {
  readonly names: readonly string[];
  readonly member: Member;
  readonly type: Type;
  readonly isPacked: boolean;
  private readonly checked: Checked;

  /** `unit` is the one in which `path` was typed. */
  constructor(
    private readonly job: Job,
    private readonly module: Module,
    unit: Unit,
    readonly path: readonly Member[],
  ) {
    const { isPacked, pragmaPackAtClose } = job.subject.definition;
    this.names = path.flatMap(({ name }) => name ?? []);
    this.member = path[path.length - 1];
    this.type = this.member.type;
    this.isPacked = isPacked || pragmaPackAtClose !== undefined || path.some((member) => member.isPacked);
    const { checked } = job.subject;
    const piece = this.member.origin.piece as Piece;
    this.checked = piece === checked.piece ? checked : checkedOf(unit, piece);
  }

  /** For the names of accessors: without a prefix that all members share, such as `m_` or `st_` in `struct stat`. */
  get words(): string[] {
    const { fact, tag } = this.job.subject;
    const prefix = /^[a-z]{1,5}_(?=[a-z])/i.exec(this.names.findLast((name) => name.includes('_')) ?? '')?.[0] ?? '';
    const sharing = fact.members.filter(({ name }) => name.startsWith(prefix)).length;
    const isTypical =
      prefix === 'm_' ||
      (prefix[0] === tag[0].toLowerCase() && sharing >= Math.min(3, Math.max(2, fact.members.length)));
    const isNoise = prefix !== '' && isTypical && sharing * 3 >= fact.members.length * 2;
    // `seat_get_name` says as much as `seat_get_seat_name`.
    const isTaken = (name: string): boolean => fact.members.some((other) => other.name === name);
    const repeatsType = prefix === `${tag.toLowerCase()}_` && !isTaken(this.names[0].slice(prefix.length));
    return this.names.map((name) =>
      (isNoise || repeatsType) && name.startsWith(prefix) ? name.slice(prefix.length) : name,
    );
  }

  get isArray(): boolean {
    return resolved(this.type).kind === 'array';
  }

  /** `va_list` and `jmp_buf` are arrays of the system's own types on some targets only. */
  get isSystemObject(): boolean {
    const plain = resolved(this.type);
    const element = plain.kind === 'array' && this.type.kind === 'typedef' ? resolved(plain.element) : undefined;
    return (
      (plain.kind === 'scalar' && plain.name === '__builtin_va_list') ||
      (element?.kind === 'record' && /^_/.test(element.tag ?? ''))
    );
  }

  /** Its value points into the object, or to plain memory that can be written and is likely the object's own. */
  get leadsInside(): boolean {
    const pointee = pointeeOf(this.type);
    return (
      this.isArray || (!!pointee && !qualifiersOf(pointee).isConst && /^(scalar|pointer)$/.test(resolved(pointee).kind))
    );
  }

  get isBitField(): boolean {
    return this.member.bitWidth !== undefined;
  }

  get isAtomic(): boolean {
    let type = this.type;
    while (type.kind === 'typedef') type = type.aliased;
    return type.kind === 'atomic';
  }

  get isWritable(): boolean {
    return !this.isArray && this.path.every(({ type }) => !qualifiersOf(type).isConst) && !holdsConst(this.type);
  }

  /** Its name, or the macro that declares it. */
  get written(): Token {
    return siteOf(tokensOf(this.member.origin)[this.member.origin.from]);
  }

  /** The first sentence of its comment, which clients no longer see once the body is hidden. */
  get meaning(): string | undefined {
    const { tokens } = this.checked.piece;
    const { from, to } = this.member.declaration;
    const [first, last] = [siteOf(tokens[from]), siteOf(tokens[to - 1])];
    const { file } = first;
    const trailing = file.text.slice(last.end, afterTrailingComments(file, last.end)).trim();
    const leading = file.text.slice(beforeLeadingComments(file, first.start), first.start).trim();
    // A plain comment above may be the heading of several members.
    const comment = trailing || (/^\/(\*[*!]|\/[/!])/.test(leading) ? leading : '');
    const text = comment
      .replace(/\*+\/|^\s*(\/[*/]+|\*(?!\**\/))!?<?|[@\\]brief/gm, ' ')
      .replace(/\s+/g, ' ')
      .trim();
    const sentence = /^[A-Za-z]\S* .*?(?=\.(?: [A-Z]|$)|$)/.exec(text)?.[0];
    return sentence && !/\/\*|[@\\]/.test(sentence)
      ? sentence.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase())
      : undefined;
  }

  /** The conditions under which it exists. */
  get guards(): string[] {
    const { home, body } = this.job.subject;
    const { written } = this;
    const guards = guardsAt(home, written.file.path === home.path ? written.start : body.start);
    const isOwn = guards.length > guardsAt(home, body.start).length;
    const twin = tokensIn(body).find(
      ({ text, start }) => text === written.text && guardsAt(home, start).some((guard) => !guards.includes(guard)),
    );
    if (isOwn && twin && this.names.length === 1)
      refuse(
        placeIn(this.checked, this.member.origin),
        `\`${written.text}\` is declared differently in another branch`,
      );
    return guards;
  }

  /** As declared, with the qualifiers of the object that holds it. */
  declared(holder: Qualifiers = {}): CType {
    return withQualifiers(this.spelled(), holder, this.type);
  }

  element(holder: Qualifiers): CType {
    const written = this.spelled();
    const element = pointeeOf(this.type) as Type;
    const type = written.steps.length > 0 ? { ...written, steps: written.steps.slice(0, -1) } : fromType(element);
    return withQualifiers(type, holder, element);
  }

  /** The type in which a value for it is passed. */
  get value(): CType {
    const { type } = this;
    const hidesQualifiers = this.isAtomic || (type.kind === 'typedef' && unqualified(type.aliased) !== type.aliased);
    return hidesQualifiers ? fromType(unqualified(type)) : withoutQualifiers(this.spelled());
  }

  /** A narrow bit-field computes as an `int` whatever its declared type, and so must what a getter returns. */
  get promotedValue(): CType | undefined {
    const { abi } = this.checked.language;
    const width = this.member.bitWidth;
    const name = integerNameOf(this.type, abi);
    const bitsOf = (scalar: 'int' | 'short'): number => (abi.scalars[scalar]?.size ?? 0) * 8;
    if (typeof width !== 'number' || name === undefined || width > bitsOf('int')) return undefined;
    if (/char|_Bool/.test(name) || (name.includes('short') && bitsOf('short') < bitsOf('int'))) return undefined;
    if (isSigned(name, abi)) return name === 'int' ? undefined : named('int');
    if (width === bitsOf('int')) return name === 'unsigned int' ? undefined : named('unsigned int');
    // These promote to `int` too, and let the compiler see that the value is not negative.
    if (width <= 8) return named('unsigned char');
    return named(width <= bitsOf('short') && bitsOf('short') < bitsOf('int') ? 'unsigned short' : 'int');
  }

  private spelled(): CType {
    const { checked, member } = this;
    const declaration = checked.declarations.find(({ from }) => from === member.declaration.from);
    const declarator = declaration?.items.find((item) => item.declarator.nameAt === member.origin.from)?.declarator;
    const base = declaration && this.baseOf(declaration.specifiers);
    if (!declaration || !declarator || base === undefined) return fromType(this.type);
    const steps = declarator.derivations.map((derivation) => this.stepOf(derivation));
    return { qualifiers: declaration.specifiers.qualifiers, base, steps };
  }

  private baseOf({ base, from, to, attributes }: Specifiers): string | undefined {
    const { piece, language } = this.checked;
    const { tokens } = piece;
    if (attributes.some(({ name }) => name === 'mode' || name === 'vector_size')) return undefined;
    const { tag } = this.job.subject.fact;
    if (base.kind === 'record' && !base.body && tag && tokens[base.tagAt ?? -1]?.text === tag)
      return this.module.recordType.base;
    if (hasBody(base)) return this.module.nestedTypes.hoist(this.checked, base, this.names.join('_'));
    if (base.kind === 'name') return writtenText(tokens, { from: base.at, to: base.at + 1 });
    if (base.kind !== 'basic') return undefined;
    const isType = (at: number): boolean => /type$/i.test(language.keywords.get(tokens[at].text)?.role ?? '');
    const words = Array.from({ length: to - from }, (_, index) => from + index).filter(isType);
    const isOneRun = words.length === base.words.length && words[words.length - 1] - words[0] === words.length - 1;
    return isOneRun && !base.bitWidth
      ? writtenText(tokens, { from: words[0], to: words[0] + words.length })
      : undefined;
  }

  private stepOf(derivation: Derivation): Step {
    const { tokens } = this.checked.piece;
    if (derivation.kind === 'pointer') {
      const qualifiers = derivation.qualifiers.filter((word) => /^(const|volatile|_Atomic)$/.test(word));
      return { kind: 'pointer', qualifiers, isBlock: derivation.qualifiers.includes('^') };
    }
    if (derivation.kind === 'array') {
      const { length } = derivation;
      return { kind: 'array', text: `[${typeof length === 'object' ? writtenText(tokens, length) : ''}]` };
    }
    const parameters = derivation.parameters.map((parameter) => writtenText(tokens, parameter));
    return { kind: 'function', text: `(${[...parameters, ...(derivation.isVariadic ? ['...'] : [])].join(', ')})` };
  }
}

const constHolders = new WeakMap<RecordDefinition, boolean>();

function holdsConst(type: Type): boolean {
  const definition = asRecord(withoutArrays(type))?.definition;
  if (definition === undefined) return false;
  const answer =
    constHolders.get(definition) ??
    definition.members.some((member) => qualifiersOf(member.type).isConst || holdsConst(member.type));
  constHolders.set(definition, answer);
  return answer;
}

/** The members of a member whose struct type has no name, which are reached by accessors of their own. */
export function innerMembersOf({ type }: Member): readonly Member[] | undefined {
  const isPlain = type.kind === 'record' && type.tag === undefined && !type.isConst && !type.isVolatile;
  return isPlain ? type.definition?.members : undefined;
}

export function hasFlexibleArray({ members }: RecordDefinition): boolean {
  const last = members.length > 0 ? resolved(members[members.length - 1].type) : undefined;
  return last?.kind === 'array' && (last.length === undefined || last.length === 0);
}

/** A struct that is too large to be worth returning by value. */
export function holdsAggregates(type: Type): boolean {
  const members = asRecord(type)?.definition?.members ?? [];
  return members.length > 4 || members.some((member) => /^(record|array)$/.test(resolved(member.type).kind));
}
