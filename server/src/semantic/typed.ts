import type { Expression } from '../syntax/ast';
import type { Type } from '../types/type';
import type { Checker } from './checker';
import type { Typed } from './model';

const NO_OPERANDS: readonly Typed[] = [];

export function typed(c: Checker, node: Expression, type: Type, operands: readonly Typed[] = NO_OPERANDS): Typed {
  const result: Typed = {
    node,
    type,
    operands,
    parent: undefined,
    entity: undefined,
    subject: undefined,
    convertedTo: undefined,
    member: undefined,
    value: undefined,
    token: c.tokens[node.from],
    chosen: undefined,
  };
  for (const operand of operands) operand.parent = result;
  c.expressions.push(result);
  groupOf(c, node.kind)?.push(result);
  return result;
}

/** Spelled out, since a computed key would be looked up the slow way. */
function groupOf({ byKind }: Checker, kind: Expression['kind']): Typed[] | undefined {
  if (kind === 'name') return byKind.name;
  if (kind === 'member') return byKind.member;
  if (kind === 'call') return byKind.call;
  if (kind === 'assignment') return byKind.assignment;
  if (kind === 'cast') return byKind.cast;
  return kind === 'unary' ? byKind.unary : kind === 'index' ? byKind.index : undefined;
}

/** An expression that stands for one of its operands. */
export function choosing(c: Checker, node: Expression, chosen: Typed, operands: readonly Typed[]): Typed {
  const result = typed(c, node, chosen.type, operands);
  result.chosen = chosen;
  return result;
}

export function withoutParentheses(expression: Typed): Typed {
  let current = expression;
  while (current.chosen) current = current.chosen;
  return current;
}
