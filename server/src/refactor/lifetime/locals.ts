import type { Extent } from '../../preprocess/origin';
import type { Token } from '../../preprocess/token';
import type { Checked, Declared, Initialization, Typed } from '../../semantic/model';
import type { Declaration, Statement } from '../../syntax/ast';
import { asRecord, qualifiersOf, resolved } from '../../types/queries';
import type { Member, Type } from '../../types/type';
import { guardsAt } from '../edit/conditionals';
import { afterTrailingComments, indentAt, sliceOf } from '../edit/lines';
import { extentAt, tokensIn } from '../edit/written';
import { named, pointerOf } from '../generate/c-type';
import { allowsC99, provide, warnsOf } from '../generate/dialect';
import { Field } from '../generate/fields';
import type { Module } from '../generate/module';
import { indentUnitIn } from '../generate/style';
import type { Job } from '../job';
import { appliedTo, isAddressOf, isPure, isZero } from '../rewrite/expressions';
import { isPrinted } from '../rewrite/uses';
import type { Need } from '../survey/needs';
import type { LifetimeFunctions } from './functions';
import { returnTypeOf, type Releases } from './releases';
import { declaresLate, lifetimeOf, type Lifetime } from './scope';

/** How the members of a new object get their first values. */
export interface Filler {
  /** The statement, without its semicolon. */
  assign(field: Field, variable: string): (value: string) => string;
  /** A pointer to an array's elements. */
  elements(field: Field, variable: string): string;
}

interface InitialValue {
  readonly path: readonly Member[];
  readonly value: Typed;
  readonly extent: Extent;
}

interface Local {
  readonly need: Need;
  readonly declared: Declared;
  readonly declaration: Declaration;
  readonly lifetime: Lifetime;
  readonly values: readonly InitialValue[];
  /** The statement after which the object is checked and filled. */
  readonly anchor: Statement;
}

/** Of arrays, only text can be stored, and only if it fits with its terminator. */
function canStore(type: Type, value: Typed, { piece }: Checked): boolean {
  const [target, given] = [resolved(type), resolved(value.type)];
  if (target.kind !== 'array') return true;
  const isChars = target.element.kind === 'scalar' && target.element.name === 'char' && value.node.kind === 'string';
  const hasNul = piece.tokens.slice(value.node.from, value.node.to).some(({ text }) => /\\[0x]/.test(text));
  const [room, length] = [target.length, given.kind === 'array' ? given.length : undefined];
  return isChars && !hasNul && typeof room === 'number' && typeof length === 'number' && length <= room;
}

function usesOf({ checked }: Need, declared: Declared): Typed[] {
  return checked.expressions.filter(({ entity }) => entity === declared.entity);
}

/** Turns local variables of the record into objects that are created, and destroyed on every way out of their scope. */
export class LocalRewriter {
  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly functions: LifetimeFunctions,
    private readonly releases: Releases,
    private readonly filler: Filler,
  ) {}

  /** `needs` are one variable, once for each configuration. Gives the reason if it can't be converted. */
  convert(needs: readonly Need[]): string | undefined {
    const examined = needs.map((need) => this.examine(need));
    const locals = examined.filter((local) => typeof local !== 'string');
    const objection = examined.find((local) => typeof local === 'string') ?? this.objectionToAll(locals);
    if (objection) return objection;
    this.writeDeclaration(locals[0]);
    for (const { need, declared, lifetime } of locals) {
      this.job.pointerised.add(declared.entity);
      for (const use of usesOf(need, declared)) this.writeUse(need.checked, use);
      this.releases.add(need, declared.entity, lifetime);
    }
    return undefined;
  }

  private examine(need: Need): Local | string {
    const { checked } = need;
    const declared = checked.declared.find(({ entity }) => entity.origin.from === need.use.from);
    const { declaration, entity, specifiers } = declared ?? {};
    if (!declared || !declaration || !specifiers || entity?.scope !== 'block' || entity.storage)
      return 'it outlives its function';
    const { isConst, isVolatile } = qualifiersOf(entity.type);
    const isPlain = specifiers.attributes.length + declared.declarator.attributes.length === 0;
    if (!asRecord(entity.type) || isConst || isVolatile || !isPlain) return 'it is more than a plain variable';
    const lifetime = lifetimeOf(checked, declaration);
    if (typeof lifetime === 'string') return lifetime;
    const values = this.initialValues(need, declared);
    if (values === undefined) return 'its initialiser is more than a list of single values';
    const anchor = this.anchorFor(need, declaration, lifetime, values);
    if (anchor === undefined) return 'this build allows no statement before the declarations that follow it';
    const local = { need, declared, declaration, lifetime, values, anchor };
    return this.objectionTo(local) ?? local;
  }

  private objectionTo({ need, declared, declaration, lifetime, anchor, values }: Local): string | undefined {
    const { checked } = need;
    const { survey, workspace } = this.job;
    const { tokens } = checked.piece;
    const { block, exits } = lifetime;
    if (survey.files.some((path) => /\b(sig|_)?longjmp\b/.test(workspace.sources.get(path).text)))
      return '`longjmp` may leave its scope';
    const edges = [
      declared.entity.origin.from,
      block.to - 1,
      anchor.to - 1,
      ...exits.flatMap(({ statement }) => [statement.from, statement.to - 1]),
    ];
    const isWritten = extentAt(tokens, declared.item ?? declared.declarator, undefined) !== undefined;
    if (!isWritten || edges.some((at) => tokens[at].expansion)) return 'a macro declares it or leaves its scope';
    const { name, origin } = declared.entity;
    const file = workspace.sources.get(checked.piece.file.path);
    const [first, ...others] = [origin.from, declaration.to - 1, anchor.to - 1, block.to - 1].map((at) =>
      guardsAt(file, tokens[at].start).join(),
    );
    if (others.some((guards) => guards !== first)) return 'its scope differs between configurations';
    const hides = ({ entity }: Declared): boolean =>
      entity.name === name && entity.origin.from > declaration.to && entity.origin.from < block.to;
    if (checked.declared.some(hides)) return 'another variable hides it';
    const uses = usesOf(need, declared);
    if (uses.some((use) => !this.isConvertible(checked, use))) return 'a macro uses it';
    if (values.length > 0 && uses.some(({ node }) => node.from < declaration.to)) return 'its own declaration uses it';
    const returnsVoidValue =
      exits.some(({ statement }) => statement.keyword === 'return' && statement.parts.length > 0) &&
      resolved(returnTypeOf(checked)).kind === 'void';
    return returnsVoidValue ? 'a `return` passes on a call without a value' : undefined;
  }

  /** A macro may drop the variable's name in this build and use it in another. */
  private objectionToAll(locals: readonly Local[]): string | undefined {
    const [{ need, declared, lifetime }] = locals;
    const { tokens } = need.checked.piece;
    const name = tokens[declared.entity.origin.from];
    const seen = new Set(locals.flatMap((local) => usesOf(local.need, local.declared)).map(({ token }) => token.start));
    const written = tokensIn({ file: name.file, start: name.end, end: tokens[lifetime.block.to - 1].end });
    const isUnseen = ({ text, start }: Token, at: number): boolean =>
      text === name.text && !seen.has(start) && !/^(\.|->|struct|union)$/.test(written[at - 1]?.text);
    const isInitialisedAlike = ({ values }: Local): boolean =>
      values.map(({ extent }) => extent.start).join() === locals[0].values.map(({ extent }) => extent.start).join();
    if (!locals.every(isInitialisedAlike)) return 'its initialiser differs between configurations';
    return written.some(isUnseen) ? 'a macro uses it' : undefined;
  }

  /** The `&` or `.` must be written beside the name, and the name in no macro's body. */
  private isConvertible({ piece: { tokens } }: Checked, use: Typed): boolean {
    const outer = appliedTo(use);
    const operator = isAddressOf(outer)
      ? use.node.from - 1
      : outer?.node.kind === 'member'
        ? use.node.to
        : use.node.from;
    const isBeside = operator === use.node.from || (outer === use.parent && !tokens[operator].expansion);
    return isBeside && !use.token.expansion && !isPrinted(this.job, tokens, use.token);
  }

  private initialValues({ checked }: Need, { item }: Declared): InitialValue[] | undefined {
    if (item?.initializer === undefined) return [];
    const listOf = (list: unknown): Initialization | undefined =>
      checked.initializations.find((one) => one.list === list);
    const isAllZero = (list: Initialization | undefined): boolean =>
      list?.entries.every(({ entry, value }) => (value ? isZero(value, checked) : isAllZero(listOf(entry.value)))) ??
      false;
    const entries = listOf(item.initializer)?.entries.filter(
      ({ entry, value }) => !(value ? isZero(value, checked) : isAllZero(listOf(entry.value))),
    );
    const values = entries?.flatMap(({ path = [], value }) => {
      const members = path.flatMap((step) => ('member' in step ? [step.member] : []));
      const extent =
        value && (extentAt(checked.piece.tokens, value.node, undefined) ?? this.job.editable(checked, value.node));
      const isSingle = members.length === path.length && members.filter(({ name }) => name).length === 1;
      const last = members.at(-1);
      const isWritable = last && value && canStore(last.type, value, checked) && !qualifiersOf(last.type).isConst;
      return value && extent && isSingle && isWritable ? [{ path: members, value, extent }] : [];
    });
    return values?.length === entries?.length ? values : undefined;
  }

  private anchorFor(
    need: Need,
    declaration: Declaration,
    { rest }: Lifetime,
    values: readonly InitialValue[],
  ): Statement | undefined {
    const count = rest.findIndex(({ kind }) => kind !== 'declaration');
    const last = (count < 0 ? rest : rest.slice(0, count)).at(-1);
    if (last === undefined || declaresLate(need.checked)) return declaration;
    const later = need.checked.expressions.filter(({ node }) => node.from >= declaration.to && node.to <= last.to);
    const isIndependent =
      later.every((one) => isPure(one) && one.entity?.origin.from !== need.use.from) &&
      values.every(({ value }) => isPure(value));
    if (values.length === 0 || isIndependent) return last;
    const mayMix = allowsC99(this.job, need.unit) && !warnsOf(this.job, 'declaration-after-statement');
    return mayMix ? declaration : undefined;
  }

  private writeDeclaration({ need, declared, declaration, values, anchor }: Local): void {
    const { job, module } = this;
    const { tokens } = need.checked.piece;
    const { name } = declared.entity;
    const item = extentAt(tokens, declared.item ?? declared.declarator, undefined) as Extent;
    const { file } = item;
    const type = declaration.items.length === 1 ? extentAt(tokens, declaration.specifiers, undefined) : undefined;
    const declarator = type ? module.style.declare(pointerOf(named(sliceOf(type))), name) : `*${name}`;
    job.changes.replace(
      { file: item.file, start: (type ?? item).start, end: item.end },
      `${declarator} = ${module.style.call(this.functions.create())}`,
    );
    provide(job, file, 'abort', '<stdlib.h>');
    const assignments = values.map(({ path, extent }) => {
      const field = new Field(job, module, need.unit, path);
      const elements = field.isArray ? this.filler.elements(field, name) : undefined;
      if (elements) provide(job, file, 'strcpy', '<string.h>');
      const assign = elements
        ? (value: string): string => module.style.call('strcpy', elements, value)
        : this.filler.assign(field, name);
      return (): string => `${assign(job.changes.textOf(extent))};`;
    });
    const check = [`if (${name} == NULL)`, `${indentUnitIn(file, item.start)}${module.style.call('abort')};`];
    const indent = indentAt(file, item.start);
    const { end } = tokens[anchor.to - 1];
    const offset = afterTrailingComments(file, end);
    job.changes.insert(file.path, offset, () => {
      const lines = [...check, ...assignments.map((text) => text())];
      return offset === end
        ? ` ${lines.map((line) => line.trim()).join(' ')}`
        : lines.map((line) => `${indent}${line}\n`).join('');
    });
  }

  private writeUse({ piece: { tokens } }: Checked, use: Typed): void {
    const { changes } = this.job;
    const { token, node } = use;
    const outer = appliedTo(use);
    if (isAddressOf(outer))
      changes.replace({ file: token.file, start: tokens[node.from - 1].start, end: token.end }, token.text);
    else if (outer?.node.kind === 'member') changes.replace(tokens[node.to], '->');
    else changes.replace(token, tokens[node.from - 1].text === '/' ? `(*${token.text})` : `*${token.text}`);
  }
}
