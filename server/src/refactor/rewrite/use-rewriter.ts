import type { Abi } from '../../layout/abi';
import type { TokenRange } from '../../preprocess/token';
import { accessOf, outermostPart } from '../../semantic/access';
import { commonType, integerNameOf, promoted } from '../../semantic/arithmetic';
import { holderOf } from '../../semantic/body-uses';
import { areCompatible } from '../../semantic/compatible';
import type { Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { INT, decayed, isFloating, pointeeOf, qualifiersOf, resolved, unqualified } from '../../types/queries';
import type { Type } from '../../types/type';
import { lift, positionKey } from '../edit/written';
import type { Accessors, Holder, Operation } from '../generate/accessors';
import { fromType, type CType } from '../generate/c-type';
import { warnsOf } from '../generate/dialect';
import { Field, holdsAggregates } from '../generate/fields';
import type { Module } from '../generate/module';
import type { Job } from '../job';
import { placeOfNeed } from '../survey/needs';
import { dependsOnOrder } from './evaluation-order';
import {
  appliedTo,
  droppedConditionAround,
  isAddressOf,
  isInTypeof,
  isOnlyReadThrough,
  isPure,
  isUnevaluated,
  isValueUnused,
  mustBeConstant,
} from './expressions';
import { isOfTemporary, pointerText, type Use, type WrittenUse } from './uses';

/** An assignment to the member, or a step of it, as written. */
interface Change {
  readonly kind: 'change';
  readonly range: TokenRange;
  readonly right: TokenRange | undefined;
  readonly operation: Operation;
  /** A setter would lose its value, or evaluate something twice or in another order. */
  readonly needsOperation: boolean;
  readonly needsParentheses: boolean;
}

/** `place` is the member as an object, which serves any use but that of a bit-field. */
type Form = Change | { readonly kind: 'read' | 'elements' | 'place' };

const PLACE: Form = { kind: 'place' };

/** Replaces one written member access by calls to accessors. */
export class UseRewriter {
  private readonly field: Field;
  private readonly holder: Holder;
  private dependsOnOrder = false;

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly accessors: Accessors,
    private readonly written: WrittenUse,
  ) {
    const { uses } = written;
    this.field = new Field(job, module, uses[0].unit, uses[0].path);
    this.holder = {
      isConst: uses.some(({ holder }) => holder.isConst),
      isVolatile: uses.some(({ holder }) => holder.isVolatile),
      acceptsConst: uses.every(({ expression }) => isOnlyReadThrough(expression)),
      givesWritable: uses.some((use) => !use.holder.isConst && !this.onlyReads(use)),
    };
  }

  rewrite(): void {
    const { job, field, written } = this;
    const form = merged(written.uses.map((use) => this.formOf(use)));
    for (const use of written.uses) {
      const objection = this.objectionTo(use, form);
      if (objection) return job.block(placeOfNeed(job, use.need), `\`${field.names.join('.')}\` ${objection}`);
    }
    if (written.uses.some(isOfTemporary)) return this.writeValueRead();
    if (this.dependsOnOrder) this.noteOrder();
    if (form.kind === 'change') this.dropValueOpenly();
    if (form.kind === 'change') this.writeChange(form);
    else if (form.kind === 'place') this.writePlace();
    else if (form.kind === 'read')
      job.changes.replace(written.site.extent(written.range), this.read(this.isComputedWith()));
    else
      job.changes.replace(written.site.extent(written.range), this.call(this.accessors.elements(field, this.holder)));
  }

  private writeValueRead(): void {
    const { job, module, written } = this;
    const { site, range } = written;
    const callee = this.pasted(this.accessors.valueGetter(this.field));
    const value = site.extent({ from: range.from, to: site.selectorAt });
    job.changes.replace(site.extent(range), () => module.style.call(callee, job.changes.textOf(value)));
  }

  private objectionTo(use: Use, { kind }: Form): string | undefined {
    const {
      expression,
      need: { checked },
    } = use;
    if (isOfTemporary(use) && (kind !== 'read' || this.field.isArray))
      return 'is taken from a value that has no address';
    if (mustBeConstant(checked, expression) && !isUnevaluated(checked, expression))
      return 'is used in a constant, where no function can be called';
    if (kind === 'place' && this.field.isBitField)
      return this.dependsOnOrder
        ? 'is a bit-field, and a setter would evaluate the two sides of this assignment in another order'
        : 'is a bit-field that a macro changes';
    if (this.computesInOwnWidth(expression, checked.language.abi))
      return 'is a bit-field wider than `int`: GCC computes this in its width, which no getter can return';
    const pointsInside = kind === 'place' || this.field.isArray;
    const element = resolved(pointeeOf(this.field.type) ?? this.field.type);
    const isBytes = this.field.isArray && element.kind === 'scalar' && element.name.includes('char');
    return pointsInside && this.field.isPacked && !isBytes ? 'is packed, so no pointer to it is safe' : undefined;
  }

  private computesInOwnWidth(expression: Typed, abi: Abi): boolean {
    const bitsOf = (type: Type): number => (abi.scalars[integerNameOf(type, abi) ?? 'int']?.size ?? 0) * 8;
    const width = this.field.member.bitWidth;
    if (typeof width !== 'number' || width <= bitsOf(INT) || width >= bitsOf(this.field.type)) return false;
    for (let value = expression, outer = holderOf(value); outer; value = outer, outer = holderOf(value)) {
      const { node, operands } = outer;
      const other = operands.find((operand) => withoutParentheses(operand) !== value);
      const isWide = other && !other.member && (isFloating(other.type) || bitsOf(other.type) > width);
      if (node.kind === 'update' || (node.kind === 'assignment' && appliedTo(value)) || node.kind === 'conditional')
        continue;
      if (node.kind === 'unary') return /^[-~]$/.test(node.operator);
      if (node.kind !== 'binary' || (isWide && !/<<|>>/.test(node.operator))) return false;
      if (/^([-+*]|<<)$/.test(node.operator) || withoutParentheses(other ?? value).token.text === '-') return true;
      if (!/^([&|^/%]|>>)$/.test(node.operator)) return false;
    }
    return false;
  }

  private noteOrder(): void {
    const { path, line } = placeOfNeed(this.job, this.written.uses[0].need);
    this.job.notes.push(
      `${this.job.nameOf(path)}:${line}: one side of this assignment may change what the other reads, so it assigns through a pointer, which keeps the compiler's order of evaluation.`,
    );
  }

  /** `a && (p->n = 1);` passes `-Wunused-value`, and the same with a call does not. */
  private dropValueOpenly(): void {
    const { job } = this;
    for (const { need, expression } of this.written.uses) {
      const condition = droppedConditionAround(need.checked, appliedTo(expression) ?? expression);
      const extent = condition && job.editable(need.checked, condition.node);
      if (extent && job.isFirst(`void ${positionKey(extent)}`))
        job.changes.replace(extent, () => `(void)(${job.changes.textOf(extent)})`);
    }
  }

  private onlyReads({ need, expression }: Use): boolean {
    if (this.field.isSystemObject || isInTypeof(need.checked, expression)) return false;
    const isUntyped = expression.type.kind === 'unknown';
    if (isUntyped && this.field.isArray && holderOf(expression)?.node.kind !== 'call') return false;
    const access = isUntyped && this.field.isArray ? 'address' : accessOf(expression);
    if (access !== 'address') return access === 'read' || access === 'unevaluated';
    const part = outermostPart(expression);
    const pointer = isAddressOf(appliedTo(part)) ? (appliedTo(part) as Typed) : part;
    return isOnlyReadThrough(pointer);
  }

  private formOf(use: Use): Form {
    const { field } = this;
    const { expression, need } = use;
    const outer = appliedTo(expression);
    const kind = outer?.node.kind;
    const isAsked = !holderOf(expression) && isInTypeof(need.checked, expression);
    if (field.isSystemObject || isAddressOf(outer) || holderOf(expression)?.node.kind === 'asm') return PLACE;
    if (!field.isBitField && this.isWarnedCast(expression)) return PLACE;
    if (field.isArray) {
      if (kind === 'measure' || isAsked) return PLACE;
      return { kind: use.holder.isConst || this.onlyReads(use) ? 'read' : 'elements' };
    }
    if (outer && (kind === 'assignment' || kind === 'update')) return this.changeOf(use, outer) ?? PLACE;
    if (outer?.node.kind === 'member' && !outer.node.isArrow) return this.isCheapToCopy(use) ? { kind: 'read' } : PLACE;
    return outer?.node.kind === 'index' && !pointeeOf(field.type) && !this.onlyReads(use) ? PLACE : { kind: 'read' };
  }

  /** `-Wbad-function-cast` objects when a call is cast to another kind of type. */
  private isWarnedCast(expression: Typed): boolean {
    const cast = holderOf(expression);
    if (cast?.node.kind !== 'cast' || !warnsOf(this.job, 'bad-function-cast')) return false;
    const [from, to] = [decayed(this.field.type), cast.type]
      .map(resolved)
      .map((type) =>
        isFloating(type) ? 'float' : type.kind === 'scalar' && type.name === '_Bool' ? 'bool' : type.kind,
      );
    return to !== 'void' && (from !== to || this.field.isBitField);
  }

  private isCheapToCopy(use: Use): boolean {
    const { isVolatile } = qualifiersOf(this.field.type);
    return (
      !holdsAggregates(this.field.type) && !isVolatile && this.onlyReads(use) && accessOf(use.expression) !== 'address'
    );
  }

  private changeOf({ need, base }: Use, change: Typed): Change | undefined {
    const { site, range: access } = this.written;
    const { tokens } = need.checked.piece;
    const { node, operands } = change;
    if (node.kind !== 'assignment' && node.kind !== 'update') return undefined;
    // A vector takes a scalar operand too, which no parameter would.
    if (resolved(this.field.type).kind === 'vector' && node.operator !== '=') return undefined;
    const left = site.withParentheses(access);
    const isPrefix = node.kind === 'update' && node.isPrefix;
    const at = isPrefix ? left.from - 1 : left.to;
    const operator = tokens[isPrefix ? node.from : operands[0].node.to];
    if (site.textAt(at) !== node.operator || positionKey(site.tokens[at]) !== positionKey(operator)) return undefined;
    const value = operands.at(1);
    const right = value && site.rightOperand(at, lift(tokens[node.to - 1], operator.expansion));
    if (value && !right) return undefined;
    this.dependsOnOrder ||= value !== undefined && dependsOnOrder(this.job, need, base, value);
    if (this.dependsOnOrder) return undefined;
    const range = { from: Math.min(at, left.from), to: right?.to ?? Math.max(at + 1, left.to) };
    // What ends a macro is its value, for users that we can't see too.
    const isUnused = isValueUnused(need.checked, change) && site.textAt(site.withParentheses(range).to) !== undefined;
    const isRepeatable = isPure(base) && (!value || isPure(value)) && !site.isInMacroBody && !this.field.isAtomic;
    return {
      kind: 'change',
      range,
      right,
      operation: {
        operator: node.operator,
        isPostfix: node.kind === 'update' && !isPrefix && !isUnused,
        operand:
          value && node.operator !== '='
            ? this.operandType(need.checked.language.abi, node.operator, value)
            : undefined,
      },
      needsOperation: !isUnused || (node.operator !== '=' && !isRepeatable),
      needsParentheses: /^(binary|conditional|assignment)$/.test(value?.node.kind ?? ''),
    };
  }

  /** The type in which `member op= value` computes, where passing the value as the member's type would change it. */
  private operandType(abi: Abi, operator: string, value: Typed): CType | undefined {
    const own = unqualified(this.field.type);
    const given = promoted(value.type, abi);
    const isCount = pointeeOf(own) !== undefined || /<<|>>/.test(operator);
    const type = resolved(
      isCount ? given : commonType(this.field.promotedValue ? given : promoted(own, abi), given, abi),
    );
    return type.kind === 'unknown' || areCompatible(type, own, abi) ? undefined : fromType(unqualified(type));
  }

  private writeChange({ range, right, operation, needsOperation, needsParentheses }: Change): void {
    const { job, field, holder, accessors } = this;
    const { site } = this.written;
    const { operator } = operation;
    const operand = (): string => (right ? job.changes.textOf(site.extent(right)) : '1');
    const argument = (): string => (right ? job.changes.textOf(site.extent(site.withoutParentheses(right))) : '1');
    const gap = right ? site.file.text.slice(site.tokens[right.from - 1].end, site.tokens[right.from].start) : '';
    const space = /\n|\S/.test(gap) ? gap : ' ';
    const callWith = (name: string, value: () => string): void => {
      const callee = this.pasted(name);
      job.changes.replace(site.extent(range), () =>
        this.module.style.call(callee, `${pointerText(this.job, this.written)},${value()}`),
      );
    };
    if (needsOperation && !right)
      job.changes.replace(site.extent(range), this.call(accessors.operation(field, holder, operation)));
    else if (needsOperation) callWith(accessors.operation(field, holder, operation), () => space + argument());
    else if (operator === '=') callWith(accessors.setter(field, holder), () => space + argument());
    else {
      const current = this.read(true);
      const binary = right ? operator.slice(0, -1) : operator[0];
      const value = (): string => (needsParentheses ? `(${operand()})` : operand());
      callWith(
        accessors.setter(field, holder),
        () => ` ${accessors.narrowed(field, `${current()} ${binary}${space}${value()}`)}`,
      );
    }
  }

  private writePlace(): void {
    const { site, range, uses } = this.written;
    const { changes } = this.job;
    const isConst =
      this.holder.isConst || uses.every((use) => use.expression.type.kind !== 'unknown' && this.onlyReads(use));
    const pointer = this.call(this.accessors.pointer(this.field, { ...this.holder, isConst }));
    const [before, after] = [site.textAt(range.from - 1), site.textAt(range.to)];
    const isPostfixed = /^(->|\.|\[|\(|\+\+|--)$/.test(after ?? '');
    const group = site.withParentheses(range);
    if (
      site.textAt(group.from - 1) === '&' &&
      !isPostfixed &&
      uses.every(({ expression }) => isAddressOf(appliedTo(expression)))
    )
      changes.replace(site.extent({ ...group, from: group.from - 1 }), pointer);
    else if (after === '.') changes.replace(site.extent({ ...range, to: range.to + 1 }), () => `${pointer()}->`);
    else {
      const isBare =
        before !== '/' &&
        uses.every(
          ({ expression, need }) =>
            !/^(->|\.|\[|\(|\+\+|--)$/.test(need.checked.piece.tokens[expression.node.to]?.text),
        ) &&
        (!site.isInMacroBody || (before === '(' && after === ')'));
      changes.replace(site.extent(range), () => (isBare ? `*${pointer()}` : `(*${pointer()})`));
    }
  }

  private isComputedWith(): boolean {
    return this.written.uses.some(({ expression }) =>
      /^(binary|unary|conditional)$/.test(holderOf(expression)?.node.kind ?? ''),
    );
  }

  private read(isComputedWith: boolean): () => string {
    const { accessors, field, holder } = this;
    const needsPromotion = isComputedWith && field.promotedValue && accessors.existingGetter(field, holder);
    const call = this.call(accessors.getter(field, holder));
    if (this.written.uses.some(({ expression }) => this.isWarnedCast(expression))) return () => `+${call()}`;
    return needsPromotion ? () => `(${this.module.style.declare(field.promotedValue as CType)})${call()}` : call;
  }

  private call(name: string): () => string {
    const callee = this.pasted(name);
    return () => this.module.style.call(callee, pointerText(this.job, this.written));
  }

  /** Where a macro takes the member's name, it makes the accessor's name of that: `node_get_##link`. */
  private pasted(name: string): string {
    const { job, field, written } = this;
    const parameter = written.site.memberParameter;
    if (parameter === undefined) return name;
    const member = field.names.join('.');
    const at = name.lastIndexOf(member);
    if (at < 0)
      job.block(
        placeOfNeed(job, written.uses[0].need),
        `a macro takes the name \`${member}\`, and can't make \`${name}\` of it`,
      );
    job.called.add(name);
    return [name.slice(0, at), parameter, name.slice(at + member.length)].filter(Boolean).join('##');
  }
}

function merged(forms: readonly Form[]): Form {
  const [first] = forms;
  const changes = forms.filter((form): form is Change => form.kind === 'change');
  if (changes.length === 0 && forms.every(({ kind }) => kind !== 'place'))
    return forms.find(({ kind }) => kind === 'elements') ?? first;
  if (changes.length < forms.length) return PLACE;
  const isAlike = ({ range, operation }: Change): boolean =>
    range.to === changes[0].range.to && operation.operand?.base === changes[0].operation.operand?.base;
  const demanding = changes.find(({ operation }) => operation.isPostfix) ?? changes.find((one) => one.needsOperation);
  return changes.every(isAlike) ? (demanding ?? first) : PLACE;
}
