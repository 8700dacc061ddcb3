import type { Block, ControlPart, Statement } from './ast';
import { lowerDeclaration, lowerFunction } from './lower-declaration';
import { lowerExpression } from './lower-expression';
import type { Lowering } from './lowering';
import type { RawNode } from './parser';
import { NotUnderstood, flawAt } from './rendering';

const LONE_TYPES: ReadonlySet<string> = new Set([
  'struct_specifier',
  'union_specifier',
  'enum_specifier',
  'primitive_type',
  'type_identifier',
]);

export function lowerBlock(l: Lowering, node: RawNode): Block {
  return {
    kind: 'block',
    from: l.from(node),
    to: l.to(node),
    items: node.children.map((item) => lowerOrSkip(l, item)),
  };
}

/** A statement that can't be read costs that statement, not the function. */
function lowerOrSkip(l: Lowering, node: RawNode): Statement {
  try {
    return lowerStatement(l, node);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    l.context.flaws.push(flawAt(l.context.tokens, error.at));
    return { kind: 'broken', ...l.range(node) };
  }
}

export function lowerStatement(l: Lowering, node: RawNode): Statement {
  if (node.type === 'declaration' || LONE_TYPES.has(node.type)) return lowerDeclaration(l, node);
  if (node.type === 'compound_statement') return lowerBlock(l, node);
  if (node.type === 'function_definition') return lowerFunction(l, node);
  const from = l.from(node);
  const to = l.to(node);
  const children = node.children;
  if (node.type === 'expression_statement') {
    return { kind: 'expression', from, to, expression: children[0] && lowerExpression(l, children[0]) };
  }
  if (!isStatement(node)) return l.fail(node);
  const keyword = node.type === 'labeled_statement' ? 'label' : l.token(node.first).text;
  const parts = children.filter((child) => child.type !== 'statement_identifier').map((child) => lowerPart(l, child));
  return { kind: 'control', from, to, keyword, parts };
}

function lowerPart(l: Lowering, node: RawNode): ControlPart {
  return isStatement(node) ? lowerOrSkip(l, node) : { kind: 'value', expression: lowerExpression(l, node) };
}

const isStatement = ({ type }: RawNode): boolean =>
  type.endsWith('_statement') || type.endsWith('_clause') || type === 'declaration';
