import { gather } from '../../base/lists';
import { calleeOf } from '../../facts/conduct';
import { withoutCasts } from '../../facts/contracts';
import { isWrittenInPlace } from '../../preprocess/origin';
import { spell, type TokenRange } from '../../preprocess/token';
import { accessOf } from '../../semantic/access';
import { integerValueOf } from '../../semantic/constants';
import type { Checked, Declared, Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { asRecord, isSameRecord, pointeeOf, resolved } from '../../types/queries';
import { isUnknown, type RecordDefinition, type RecordType, type Type } from '../../types/type';

/** Several rules ask the same of a declaration, so it keeps the answer. */
export function perDeclaration<Value>(compute: (checked: Checked) => Value): (checked: Checked) => Value {
  return (checked) => {
    const answers = (checked.answers ??= new Map());
    if (!answers.has(compute)) answers.set(compute, compute(checked));
    return answers.get(compute) as Value;
  };
}

export function isOperator(
  { node }: Typed,
  kind: 'unary' | 'binary' | 'assignment' | 'measure',
  operator: string,
): boolean {
  return node.kind === kind && node.operator === operator;
}

export function isEvaluated(expression: Typed): boolean {
  for (let outer = expression.parent; outer; outer = outer.parent) if (outer.node.kind === 'measure') return false;
  return true;
}

/** The expression with the parentheses around it. */
export function withParentheses(expression: Typed): Typed {
  return expression.parent?.chosen === expression ? withParentheses(expression.parent) : expression;
}

const ABOUT_MEMORY = /alloc|free$|mem|bzero|bcopy|read|write|send|recv|qsort|bsearch/i;

/** The few calls whose names suggest that they allocate, free, copy or fill memory. */
export const memoryCallsIn = perDeclaration(({ byKind }) =>
  byKind.call.filter((call) => ABOUT_MEMORY.test(calleeOf(call))),
);

export interface Cast extends Typed {
  /** No cast is written, so its node is that of its operand. */
  readonly isImplicit?: boolean;
  /** It goes by way of `void *`, which tells the compiler that it is meant. */
  readonly isThroughVoid?: boolean;
}

/** The casts to a pointer to a record, and the conversions that do the same without one. */
export const recordCastsIn = perDeclaration((checked): Cast[] => [
  ...gather(checked.byKind.cast, (cast): Cast | undefined => {
    const held = recordPointedTo(cast.type) && valueHeldBy(checked, cast.operands[0]);
    return held ? { ...cast, operands: [held], isThroughVoid: true } : recordPointedTo(cast.type) && cast;
  }),
  ...gather(checked.conversions, (value) => asCast(checked, value)),
]);

function asCast(checked: Checked, value: Typed): Cast | undefined {
  const type = value.convertedTo as Type;
  const target = type === value.type ? undefined : recordPointedTo(type);
  if (!target || resolved(type).kind !== 'pointer') return undefined;
  const operand = valueHeldBy(checked, value) ?? value;
  const source = pointeeOf(withoutVoidCasts(operand).type);
  const plain = source && resolved(source);
  if (!plain || plain.kind === 'void' || (plain.kind === 'record' && isSameRecord(plain, target))) return undefined;
  const isThroughVoid = isVoidPointer(value.type);
  return { ...value, type, operands: [operand], chosen: undefined, entity: undefined, isImplicit: true, isThroughVoid };
}

/** What a local `void *` was initialised with, if it can't have changed. */
export function valueHeldBy(checked: Checked, use: Typed): Typed | undefined {
  const { entity } = withoutParentheses(use);
  if (entity?.scope !== 'block' || !isVoidPointer(entity.type)) return undefined;
  const declared = checked.declared.find((one) => one.entity === entity);
  return declared?.value && usesOf(checked, declared).every((other) => accessOf(other) === 'read')
    ? declared.value
    : undefined;
}

/** The implicit conversions to an enum or a record, and those between pointers of which one is to `void`. */
export const notableConversionsIn = perDeclaration(({ conversions }) => conversions.filter(isNotable));

function isNotable({ type, convertedTo = type }: Typed): boolean {
  const target = resolved(convertedTo);
  const { kind } = target;
  if (kind !== 'pointer') return kind === 'enum' || kind === 'record';
  return isVoidPointer(target) !== isVoidPointer(type);
}

export function constantOf({ language }: Checked, expression: Typed): bigint | undefined {
  const value = integerValueOf(expression, language.abi);
  return isUnknown(value) ? undefined : value;
}

export function recordPointedTo(type: Type): RecordType | undefined {
  return asRecord(pointeeOf(type));
}

export function bodyOf(checked: Checked, type: Type | undefined): RecordDefinition | undefined {
  const record = asRecord(type);
  return record && checked.definitionOf(record);
}

export function isVoidPointer(type: Type): boolean {
  const plain = resolved(type);
  return plain.kind === 'pointer' && resolved(plain.pointee).kind === 'void';
}

export function isByte(type: Type): boolean {
  const plain = resolved(type);
  return plain.kind === 'scalar' && plain.name.endsWith('char');
}

/** Looks through parentheses, and through casts to `void *`, which only silence the compiler. */
export function withoutVoidCasts(expression: Typed): Typed {
  const inner = withoutParentheses(expression);
  return inner.node.kind === 'cast' && isVoidPointer(inner.type) ? withoutVoidCasts(inner.operands[0]) : inner;
}

/** The pointer type that a `void *` value is next used as, with the outermost expression on the way. */
export function destinationOf(expression: Typed): { type: Type; whole: Typed } | undefined {
  const whole = withParentheses(expression);
  if (!isVoidPointer(whole.type) && resolved(whole.type).kind !== 'unknown') return { type: whole.type, whole };
  if (whole.convertedTo) return { type: whole.convertedTo, whole };
  return whole.parent?.node.kind === 'cast' ? destinationOf(whole.parent) : undefined;
}

/** The source of a range, where no macro has a part in it. */
export function textOf({ piece }: Checked, { from, to }: TokenRange): string | undefined {
  const tokens = piece.tokens.slice(from, to);
  return tokens.every(isWrittenInPlace) ? spell(tokens) : undefined;
}

/** The uses of a variable that the declaration itself declares. */
export function usesOf(checked: Checked, { entity: { origin } }: Declared): Typed[] {
  return checked.byKind.name.filter(
    ({ entity }) => entity?.origin.piece === origin.piece && entity.origin.from === origin.from,
  );
}

/** `p + 1` and `&p[1]` are what follows the object. */
export function isPastTheObject(pointer: Typed): boolean {
  const addressed = isOperator(pointer, 'unary', '&') ? withoutCasts(pointer.operands[0]) : undefined;
  return (
    pointer.node.kind === 'binary' || (addressed?.node.kind === 'index' && addressed.operands[1].token.text !== '0')
  );
}
