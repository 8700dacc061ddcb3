import type { Checked, Typed } from '../semantic/model';
import { areCompatible } from '../semantic/compatible';
import { withoutParentheses } from '../semantic/typed';
import type { Origin } from '../types/type';
import type { AccessorFact } from './facts';

/** A function counts only if calling it is the same as touching the member: no checks, no conversions. */
export function accessorsIn(checked: Checked): AccessorFact<Origin>[] {
  const { item, declared, expressions, language } = checked;
  if (item?.kind !== 'function' || item.body.items.length !== 1 || checked.flaws.length > 0) return [];
  const [statement] = item.body.items;
  const last = expressions.at(-1);
  const own = declared.find((candidate) => candidate.declarator === item.declarator)?.entity;
  const parameters = own?.type.kind === 'function' ? own.type.parameters : undefined;
  if (!last || !own || !parameters) return [];
  const isParameter = (expression: Typed, position: number): boolean => {
    const { entity } = withoutParentheses(expression);
    return entity?.scope === 'parameter' && entity.name === parameters[position].name;
  };
  const top = withoutParentheses(last);
  const isGetter = statement.kind === 'control' && statement.keyword === 'return' && parameters.length === 1;
  const isSetter =
    statement.kind === 'expression' &&
    parameters.length === 2 &&
    top.node.kind === 'assignment' &&
    top.node.operator === '=';
  if (!isGetter && !(isSetter && isParameter(top.operands[1], 1))) return [];
  const access = isGetter ? top : withoutParentheses(top.operands[0]);
  const exchanged = isGetter ? last.convertedTo : parameters[1].type;
  if (access.node.kind !== 'member' || !access.node.isArrow || !access.member || !isParameter(access.operands[0], 0))
    return [];
  if (!exchanged || !areCompatible(access.type, exchanged, language.abi)) return [];
  return [
    {
      record: access.member.record.id,
      member: access.node.name,
      kind: isGetter ? 'getter' : 'setter',
      name: own.name,
      place: own.origin,
    },
  ];
}
