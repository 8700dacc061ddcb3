import type { TokenRange } from '../preprocess/token';
import type { Expression, TypeName, TypeOrExpression } from './ast';
import { lowerBuiltin } from './lower-builtin';
import { lowerTypeName } from './lower-declaration';
import { lowerList } from './lower-initializer';
import { lowerBlock } from './lower-statement';
import type { Lowering } from './lowering';
import type { RawNode } from './parser';
import { afterSelections, isLeaf } from './words';

export function lowerExpression(l: Lowering, node: RawNode): Expression {
  const { type, children } = node;
  if (type === 'identifier' || type === 'number_literal') return lowerValue(l, l.start(node), l.end(node));
  if (children.length === 0) l.fail(node);
  const from = l.from(node);
  const to = l.to(node);
  const first = children[0];
  const second = children.length > 1 ? children[1] : first;
  switch (type) {
    case 'parenthesized_expression':
      if (first.type === 'compound_statement')
        return { kind: 'statements', from, to, block: lowerBlock(l, l.start(first)) };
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
      return { kind: 'call', from, to, callee: lowerExpression(l, first), args: lowerArguments(l, second) };
    case 'unary_expression':
    case 'pointer_expression': {
      const token = l.token(node.first);
      const keyword = l.context.keywords.of(token);
      const kind = keyword?.role === 'measure' ? 'measure' : 'unary';
      return { kind, from, to, operator: keyword?.word ?? token.text, operand: lowerExpression(l, first) };
    }
    case 'alignof_expression':
      return {
        kind: 'measure',
        from,
        to,
        operator: l.context.keywords.spelling(l.token(node.first)),
        operand: lowerTypeName(l, first),
      };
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
        initializer: lowerList(l, l.start(second)),
      };
    default:
      return l.fail(node);
  }
}

const lowerAll = (l: Lowering, nodes: readonly RawNode[]): Expression[] =>
  nodes.map((node) => lowerExpression(l, node));

function lowerArguments(l: Lowering, list: RawNode): Expression[] {
  const { children } = list;
  return children.length === 1 ? l.listOf(l.start(list) + 1, l.end(list) - 1, lowerValue) : lowerAll(l, children);
}

/** The expression that one word of an outline stands for; `start` and `end` count the rendering's words. */
export function lowerValue(l: Lowering, start: number, end: number): Expression {
  const { rendering } = l;
  const { words, tos } = rendering;
  if (start < end && isLeaf(words[start]) && afterSelections(rendering, start + 1, end) === end) {
    let operand = lowerLeaf(l, start);
    for (let at = start + 2; at < end; at += 2) {
      const to = tos[at];
      const isArrow = words[at - 1] === '->';
      operand = { kind: 'member', from: operand.from, to, operand, isArrow, name: l.context.tokens[to - 1].text };
    }
    return operand;
  }
  // The grammar takes a keyword for a name where nothing else fits.
  if (end - start <= 1) l.failAt(start);
  const part = l.part('value', start, end);
  return lowerExpression(part, part.root);
}

function lowerLeaf(l: Lowering, index: number): Expression {
  const from = l.rendering.froms[index];
  const to = l.rendering.tos[index];
  const { kind, text } = l.context.tokens[from];
  if (from === to || kind === 'other') return l.failAt(index);
  if (kind === 'identifier')
    return to > from + 1 ? lowerBuiltin(l, { from, to }) : { kind: 'name', from, to, name: text };
  return { kind: kind === 'punctuator' ? 'labelAddress' : kind, from, to };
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

export function readExpression(l: Lowering, range: TokenRange): Expression {
  const island = l.island(range, '!');
  const [operand] = island.root.children;
  if (operand?.type !== 'parenthesized_expression') island.fail(island.root);
  return lowerExpression(island, operand.children[0]);
}

export function readTypeName(l: Lowering, range: TokenRange): TypeName {
  const island = l.island(range, '_Alignof');
  if (island.root.type !== 'alignof_expression') island.fail(island.root);
  return lowerTypeName(island, island.root.children[0]);
}

export function readTypeOrExpression(l: Lowering, range: TokenRange): TypeOrExpression {
  return l.startsType(range.from) ? readTypeName(l, range) : readExpression(l, range);
}
