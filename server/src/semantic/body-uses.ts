import type { TokenRange } from '../preprocess/token';
import { asRecord, withoutArrays } from '../types/queries';
import type { Type } from '../types/type';
import type { Checker } from './checker';
import type { BodyReason, Typed } from './model';

/** Notes that `range` needs the body of `type`, if that is a record or an array of records. */
export function needBody(
  c: Checker,
  type: Type | undefined,
  reason: BodyReason,
  { from, to }: TokenRange,
  expression?: Typed,
): void {
  const record = type && asRecord(withoutArrays(type));
  if (record === undefined) return;
  const found = c.taggedLike(record);
  if (found?.kind === 'unknown') return;
  const definition = found?.kind === 'record' ? found.definition : record.definition;
  c.bodyUses.push({ type: record, definition, reason, from, to, expression });
}

/** Whether an expression of record type needs the body depends on what holds it, so this runs after typing. */
export function noteValueUses(c: Checker): void {
  for (const typed of c.expressions) {
    if (typed.chosen || !asRecord(typed.type) || typed.node.kind === 'compoundLiteral') continue;
    const { node } = typed;
    const holder = holderOf(typed)?.node;
    const isAddressed = holder?.kind === 'unary' && holder.operator === '&';
    const isCoveredByHolder = holder?.kind === 'measure' || (holder?.kind === 'member' && node.kind !== 'call');
    const isOnlyAsked = holder === undefined && c.tokens[node.from - 2]?.text.includes('typeof');
    if (isAddressed || isCoveredByHolder || isOnlyAsked || node.kind === 'index' || node.kind === 'assignment')
      continue;
    needBody(c, typed.type, node.kind === 'unary' ? 'dereference' : 'value', node, typed);
  }
}

/** The nearest enclosing expression that is more than parentheses. */
export function holderOf(typed: Typed): Typed | undefined {
  let current = typed;
  while (current.parent?.chosen === current) current = current.parent;
  return current.parent;
}
