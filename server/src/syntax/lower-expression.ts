import type { TokenRange } from '../preprocess/token';
import type {
  Designator,
  Expression,
  Initializer,
  InitializerEntry,
  InitializerList,
  TypeName,
  TypeOrExpression,
} from './ast';
import { lowerBuiltin } from './lower-builtin';
import { lowerTypeName } from './lower-declaration';
import { lowerBlock } from './lower-statement';
import type { Lowering } from './lowering';
import type { RawNode } from './parser';

export function lowerExpression(l: Lowering, node: RawNode): Expression {
  const from = l.from(node);
  const to = l.to(node);
  const children = node.children;
  const [first, second] = children;
  switch (node.type) {
    case 'identifier':
    case 'number_literal':
      return lowerLeaf(l, node);
    case 'parenthesized_expression':
      if (first.type === 'compound_statement') return { kind: 'statements', from, to, block: lowerBlock(l, first) };
      return { kind: 'parentheses', from, to, operand: lowerExpression(l, first) };
    case 'field_expression': {
      const isArrow = l.word(second.first - 1) === '->';
      return {
        kind: 'member',
        from,
        to,
        operand: lowerExpression(l, first),
        isArrow,
        name: l.token(second.first).text,
      };
    }
    case 'subscript_expression':
      return { kind: 'index', from, to, operand: lowerExpression(l, first), index: lowerExpression(l, second) };
    case 'call_expression':
      return { kind: 'call', from, to, callee: lowerExpression(l, first), args: lowerAll(l, second.children) };
    case 'unary_expression':
    case 'pointer_expression': {
      const operator = l.spelling(node.first);
      const kind = l.context.keywords.get(l.token(node.first).text)?.role === 'measure' ? 'measure' : 'unary';
      return { kind, from, to, operator, operand: lowerExpression(l, first) };
    }
    case 'alignof_expression':
      return { kind: 'measure', from, to, operator: l.spelling(node.first), operand: lowerTypeName(l, first) };
    case 'update_expression':
      if (first.first === node.first) return postfix(lowerExpression(l, first), l.word(node.last), to);
      return {
        kind: 'update',
        from,
        to,
        operator: l.word(node.first),
        isPrefix: true,
        operand: lowerExpression(l, first),
      };
    case 'binary_expression':
    case 'comma_expression':
    case 'assignment_expression': {
      const kind = node.type === 'assignment_expression' ? 'assignment' : 'binary';
      const operator = l.token(first.last + 1).text;
      return { kind, from, to, operator, left: lowerExpression(l, first), right: lowerExpression(l, second) };
    }
    case 'conditional_expression':
      return { kind: 'conditional', from, to, parts: lowerAll(l, children) };
    case 'cast_expression':
      return { kind: 'cast', from, to, typeName: lowerTypeName(l, first), operand: lowerExpression(l, second) };
    case 'compound_literal_expression':
      return {
        kind: 'compoundLiteral',
        from,
        to,
        typeName: lowerTypeName(l, first),
        initializer: lowerList(l, second),
      };
    default:
      return l.fail(node);
  }
}

const lowerAll = (l: Lowering, nodes: readonly RawNode[]): Expression[] =>
  nodes.map((node) => lowerExpression(l, node));

function lowerLeaf(l: Lowering, node: RawNode): Expression {
  const from = l.from(node);
  const to = l.to(node);
  const token = l.token(node.first);
  if (from === to || token.kind === 'other') return l.fail(node);
  if (token.kind === 'punctuator') return { kind: 'labelAddress', from, to };
  if (token.kind !== 'identifier') return { kind: token.kind, from, to };
  if (to > from + 1) return lowerBuiltin(l, node);
  const word = l.word(node.first);
  return word === 'x' || word === '0' ? { kind: 'name', from, to, name: token.text } : l.fail(node);
}

/** The grammar reads `-x++` as `(-x)++`. The postfix operator binds tighter, so it moves inside. */
function postfix(operand: Expression, operator: string, to: number): Expression {
  const isPrefixed =
    operand.kind === 'unary' || operand.kind === 'cast' || (operand.kind === 'update' && operand.isPrefix);
  if (isPrefixed) return { ...operand, to, operand: postfix(operand.operand, operator, to) };
  if (operand.kind === 'measure' && operand.operand.kind !== 'typeName') {
    return { ...operand, to, operand: postfix(operand.operand, operator, to) };
  }
  return { kind: 'update', from: operand.from, to, operator, isPrefix: false, operand };
}

export function lowerInitializer(l: Lowering, node: RawNode): Initializer {
  return node.type === 'initializer_list' ? lowerList(l, node) : lowerExpression(l, node);
}

function lowerList(l: Lowering, node: RawNode): InitializerList {
  return {
    kind: 'list',
    from: l.from(node),
    to: l.to(node),
    entries: node.children.map((entry) => lowerEntry(l, entry)),
  };
}

const NO_DESIGNATORS: readonly Designator[] = [];

function lowerEntry(l: Lowering, node: RawNode): InitializerEntry {
  const from = l.from(node);
  const to = l.to(node);
  if (node.type !== 'initializer_pair')
    return { from, to, designators: NO_DESIGNATORS, value: lowerInitializer(l, node) };
  const children = node.children;
  const designators = children.slice(0, -1).map((child) => lowerDesignator(l, child));
  return { from, to, designators, value: lowerInitializer(l, children[children.length - 1]) };
}

function lowerDesignator(l: Lowering, node: RawNode): Designator {
  if (node.type.startsWith('field_')) return { kind: 'member', name: l.token(node.last).text, at: l.to(node) - 1 };
  const [index, lastIndex] = lowerAll(l, node.children);
  return { kind: 'index', index, lastIndex };
}

export function readExpression(l: Lowering, range: TokenRange): Expression {
  return lowerExpression(...l.island(range, '!'));
}

export function readTypeName(l: Lowering, range: TokenRange): TypeName {
  return lowerTypeName(...l.island(range, '_Alignof'));
}

export function readTypeOrExpression(l: Lowering, range: TokenRange): TypeOrExpression {
  return l.startsType(range.from) ? readTypeName(l, range) : readExpression(l, range);
}
