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
  return result;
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
