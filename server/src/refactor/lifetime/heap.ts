import { withoutCasts } from '../../facts/contracts';
import { holderOf } from '../../semantic/body-uses';
import { integerValueOf } from '../../semantic/constants';
import type { Checked, Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { asRecord, pointeeOf, qualifiersOf, resolved } from '../../types/queries';
import type { Type } from '../../types/type';
import type { Module } from '../generate/module';
import { placeIn, type Job } from '../job';
import { calleeName, isAddressable, isValueUnused, mayVary } from '../rewrite/expressions';
import { isSubject } from '../subject';
import type { Keeps, Need } from '../survey/needs';
import type { LifetimeFunctions } from './functions';

function pointsToSubject({ subject }: Job, checked: Checked, type: Type | undefined): boolean {
  return type !== undefined && isSubject(subject, asRecord(pointeeOf(type)), checked);
}

/** The `sizeof` of exactly one object, if that is what the need is. */
export function sizeOfOne({ use: { reason, expression }, checked }: Need): Typed | undefined {
  const isSizeof = reason === 'sizeof' && checked.piece.tokens[expression?.node.from ?? 0].text === 'sizeof';
  return isSizeof && asRecord(expression?.subject) ? expression : undefined;
}

/** Replaces what clients do on the heap, and by value, with calls. Each method says whether it could. */
export class HeapRewriter {
  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly functions: LifetimeFunctions,
  ) {}

  allocation(need: Need): boolean {
    const { checked } = need;
    const size = sizeOfOne(need);
    const call = size && holderOf(size);
    if (!size || !call || !allocatesOne(checked, call, size)) return false;
    const cast = holderOf(call)?.node.kind === 'cast' ? holderOf(call) : undefined;
    let outer = call;
    while (outer.parent?.chosen === outer) outer = outer.parent;
    if (!pointsToSubject(this.job, checked, cast?.type ?? outer.convertedTo)) return false;
    const extent = (cast && this.job.editable(checked, cast.node)) ?? this.job.editable(checked, call.node);
    if (extent) this.job.changes.replace(extent, this.module.style.call(this.functions.create()));
    return extent !== undefined;
  }

  size(need: Need): boolean {
    const size = sizeOfOne(need);
    const extent = size && mayVary(need.checked, size) && this.job.editable(need.checked, size.node);
    if (extent) this.job.changes.replace(extent, this.module.style.call(this.functions.size()));
    return Boolean(extent);
  }

  /** `*a = *b;` */
  copy({ use: { expression }, checked }: Need): boolean {
    const assignment = expression && holderOf(expression);
    if (assignment?.node.kind !== 'assignment' || !isValueUnused(checked, assignment)) return false;
    const [to, from] = assignment.operands.map((operand) => this.addressOf(checked, operand));
    const extent = this.job.editable(checked, assignment.node);
    if (!extent || !to || !from || assignment.operands.some(({ type }) => qualifiersOf(type).isVolatile)) return false;
    const name = this.functions.copy();
    this.job.changes.replace(extent, () => this.module.style.call(name, to(), from()));
    return true;
  }

  /** With a pool, a `free` that is left would be given memory that is not the heap's. */
  frees(keeps: Keeps): void {
    const { job, functions } = this;
    for (const { checked } of job.survey.readings) {
      for (const expression of checked.expressions) {
        const isFree =
          expression.node.kind === 'name' && expression.node.name === 'free' && expression.entity?.kind !== 'object';
        if (!isFree || keeps(expression.token)) continue;
        const call = holderOf(expression);
        const argument = call && calleeName(call) === 'free' ? call.operands.at(1) : undefined;
        if (argument && !pointsToSubject(job, checked, withoutCasts(argument).type)) continue;
        const isPlain = argument && withoutCasts(argument) === withoutParentheses(argument);
        const isConst = argument && qualifiersOf(pointeeOf(argument.type) ?? argument.type).isConst;
        const isWritten = expression.token.expansion === undefined;
        if (isPlain && !isConst && isWritten && !job.survey.coverage.isQuoted(expression.token))
          job.changes.replace(expression.token, functions.destroy());
        else if (functions.pool)
          job.block(placeIn(checked, expression.node), 'this `free` may be given an object from the pool');
      }
    }
  }

  private addressOf(checked: Checked, object: Typed): (() => string) | undefined {
    const { node, operands, entity } = withoutParentheses(object);
    const isPointerised = entity !== undefined && this.job.pointerised.has(entity);
    const isDereference = node.kind === 'unary' && resolved(operands[0].type).kind === 'pointer';
    if (!isAddressable(object) || !(isDereference || isPointerised)) return undefined;
    const extent = this.job.editable(checked, isDereference ? operands[0].node : node);
    return extent && (() => (isPointerised ? entity.name : this.job.changes.textOf(extent)));
  }
}

function allocatesOne({ language }: Checked, call: Typed, size: Typed): boolean {
  const others = call.operands.slice(1).filter((argument) => withoutParentheses(argument) !== size);
  if (calleeName(call) === 'malloc') return others.length === 0;
  return calleeName(call) === 'calloc' && others.length === 1 && integerValueOf(others[0], language.abi) === 1n;
}
