import { holderOf } from '../../semantic/body-uses';
import type { Checked, Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import type { ControlPart, Expression } from '../../syntax/ast';
import { qualifiersOf, resolved } from '../../types/queries';

const discarded = new WeakMap<Checked, ReadonlySet<Expression>>();

/** The expressions that stand as statements, or as the first or last part of a `for`. */
function statementExpressions(checked: Checked): ReadonlySet<Expression> {
  const known = discarded.get(checked);
  if (known) return known;
  const found = new Set<Expression>();
  const visit = (part: ControlPart): void => {
    if (part.kind === 'expression' && part.expression) found.add(part.expression);
    else if (part.kind === 'function') visit(part.body);
    else if (part.kind === 'block') part.items.forEach(visit);
    else if (part.kind === 'control') {
      for (const inner of part.parts) {
        if (inner.kind !== 'value') visit(inner);
        else if (part.keyword === 'for') {
          const { from, to } = inner.expression;
          if (from === part.from + 2 || checked.piece.tokens[to].text === ')') found.add(inner.expression);
        }
      }
    }
  };
  if (checked.item) visit(checked.item);
  for (const { node } of checked.expressions)
    if (node.kind === 'statements') node.block.items.slice(0, -1).forEach(visit);
  discarded.set(checked, found);
  return found;
}

export function isValueUnused(checked: Checked, expression: Typed): boolean {
  const { parent } = expression;
  if (parent === undefined) return statementExpressions(checked).has(expression.node);
  const { node } = parent;
  if (node.kind === 'cast') return resolved(parent.type).kind === 'void';
  if (node.kind === 'binary' && node.operator === ',')
    return parent.operands[0] === expression || isValueUnused(checked, parent);
  return node.kind === 'parentheses' && isValueUnused(checked, parent);
}

/** Whether evaluating it twice, or a little later, is the same. */
export function isPure({ node, operands, type }: Typed): boolean {
  if (node.kind === 'measure') return true;
  const acts = /^(call|assignment|update|statements|asm|reinterpret|compoundLiteral)$/.test(node.kind);
  return !acts && !qualifiersOf(type).isVolatile && operands.every(isPure);
}

export function ancestorsOf(expression: Typed): Typed[] {
  return expression.parent ? [expression.parent, ...ancestorsOf(expression.parent)] : [];
}

export function isInTypeof({ piece }: Checked, expression: Typed): boolean {
  const root = ancestorsOf(expression).at(-1) ?? expression;
  return piece.tokens[root.node.from - 2]?.text.includes('typeof') ?? false;
}

export function isUnevaluated(checked: Checked, expression: Typed): boolean {
  return isInTypeof(checked, expression) || ancestorsOf(expression).some(({ node }) => node.kind === 'measure');
}

/** Whether it lies where only constants may: outside functions, or in the initialiser of a static variable. */
export function mustBeConstant({ item, declared }: Checked, { node }: Typed): boolean {
  const isStatic = declared.some(
    (one) => one.entity.storage === 'static' && one.item && one.item.from <= node.from && node.to <= one.item.to,
  );
  return item?.kind !== 'function' || isStatic;
}

export function isAddressable(expression: Typed): boolean {
  const { node, entity, operands } = withoutParentheses(expression);
  if (node.kind === 'name') return entity?.kind === 'object' && entity.storage !== 'register';
  if (node.kind === 'member') return node.isArrow || isAddressable(operands[0]);
  return node.kind === 'index' || node.kind === 'compoundLiteral' || (node.kind === 'unary' && node.operator === '*');
}

/** The expression of which this one is the first operand, parentheses aside. */
export function appliedTo(expression: Typed): Typed | undefined {
  const holder = holderOf(expression);
  return holder && withoutParentheses(holder.operands[0]) === withoutParentheses(expression) ? holder : undefined;
}

export function isAddressOf(expression: Typed | undefined): boolean {
  return expression?.node.kind === 'unary' && expression.node.operator === '&';
}

export function calleeName({ node, operands }: Typed): string | undefined {
  const callee = node.kind === 'call' ? withoutParentheses(operands[0]).node : undefined;
  return callee?.kind === 'name' ? callee.name : undefined;
}
