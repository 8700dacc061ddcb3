import { resolved } from '../types/queries';
import { holderOf } from './body-uses';
import type { Typed } from './model';
import { withoutParentheses } from './typed';

/** `modify` reads and writes, as `+=` does. `address` covers an array that decays too. */
export type Access = 'read' | 'write' | 'modify' | 'address' | 'unevaluated';

/** The largest expression that names `expression` or a part of the same object: `p->a.b[2]` for `p->a`. */
export function outermostPart(expression: Typed): Typed {
  const holder = holderOf(expression);
  if (holder === undefined || withoutParentheses(holder.operands[0]) !== withoutParentheses(expression))
    return expression;
  const { node } = holder;
  const { kind } = resolved(expression.type);
  const isDereferenced = node.kind === 'member' || (node.kind === 'unary' && node.operator === '*');
  const entersArray =
    node.kind === 'index' ? kind === 'array' || kind === 'vector' : kind === 'array' && isDereferenced;
  return entersArray || (node.kind === 'member' && !node.isArrow) ? outermostPart(holder) : expression;
}

function positionIn(holder: Typed | undefined, part: Typed): number {
  return holder?.operands.findIndex((operand) => withoutParentheses(operand) === part) ?? -1;
}

/** What is done to the object that `expression` names, or to a part of it. */
export function accessOf(expression: Typed): Access {
  for (let outer = expression.parent; outer; outer = outer.parent)
    if (outer.node.kind === 'measure') return 'unevaluated';
  const part = outermostPart(expression);
  const holder = holderOf(part);
  const node = holder?.node;
  if (node?.kind === 'assignment' && positionIn(holder, part) === 0) return node.operator === '=' ? 'write' : 'modify';
  if (node?.kind === 'update' || (node?.kind === 'asm' && positionIn(holder, part) < node.outputs.length))
    return 'modify';
  return (node?.kind === 'unary' && node.operator === '&') || resolved(part.type).kind === 'array' ? 'address' : 'read';
}
