import type { Block, ControlPart, Statement } from './ast';
import { lowerDeclaration, lowerFunction } from './lower-declaration';
import { lowerExpression } from './lower-expression';
import type { Lowering } from './lowering';
import type { RawNode } from './parser';
import { NotUnderstood, flawAt } from './rendering';
import { afterGroup } from './words';

/** `open` is the index of its brace in the rendering. */
export function lowerBlock(l: Lowering, open: number): Block {
  const { froms, tos } = l.rendering;
  const close = afterGroup(l.rendering, open) - 1;
  if (close === open) l.failAt(open);
  const items: Statement[] = [];
  for (let at = open + 1; at < close;) {
    const part = l.part('statement', at, close);
    if (part.isParsed) for (const node of part.nodes) items.push(lowerOrSkip(part, node));
    else items.push(...salvaged(part, at));
    at = part.partEnd;
  }
  return { kind: 'block', from: froms[open], to: tos[close], items };
}

/** The blocks of a statement that has an error are still read, so that a half-typed `if` does not hide its body. */
function salvaged(part: Lowering, start: number): Statement[] {
  const { blocks, rendering } = part;
  part.context.flaws.push(flawAt(part.context.tokens, part.errorAt));
  const to = rendering.tos[blocks[0] ?? part.partEnd - 1];
  return [{ kind: 'broken', from: rendering.froms[start], to }, ...blocks.map((open) => lowerBlock(part, open))];
}

function noteFlaw({ context }: Lowering, error: unknown): void {
  if (!(error instanceof NotUnderstood)) throw error;
  context.flaws.push(flawAt(context.tokens, error.at));
}

/** A statement that can't be read costs that statement, not the function. */
function lowerOrSkip(l: Lowering, node: RawNode): Statement {
  try {
    return lowerStatement(l, node);
  } catch (error) {
    noteFlaw(l, error);
    return { kind: 'broken', from: l.from(node), to: l.to(node) };
  }
}

export function lowerStatement(l: Lowering, node: RawNode): Statement {
  switch (node.type) {
    case 'expression_statement':
      return lowerExpressionStatement(l, node);
    case 'compound_statement':
      return lowerBlock(l, l.start(node));
    case 'function_definition':
      return lowerFunction(l, node);
    case 'declaration':
    case 'struct_specifier':
    case 'union_specifier':
    case 'enum_specifier':
    case 'primitive_type':
    case 'type_identifier':
      return lowerDeclaration(l, node);
    default:
      return node.isStatement ? lowerControl(l, node) : l.fail(node);
  }
}

function lowerExpressionStatement(l: Lowering, node: RawNode): Statement {
  const { children } = node;
  if (children.length === 0 && l.word(node.first) !== ';') {
    const controlled = l.part('statement', l.start(node), l.end(node));
    return lowerStatement(controlled, controlled.root);
  }
  const expression = children.length > 0 ? lowerExpression(l, children[0]) : undefined;
  return { kind: 'expression', from: l.from(node), to: l.to(node), expression };
}

function lowerControl(l: Lowering, node: RawNode): Statement {
  const keyword = node.type === 'labeled_statement' ? 'label' : l.token(node.first).text;
  const parts: ControlPart[] = [];
  for (const child of node.children) {
    if (child.isStatement) parts.push(lowerOrSkip(l, child));
    else if (child.type !== 'statement_identifier') parts.push(lowerValuePart(l, child));
  }
  return { kind: 'control', from: l.from(node), to: l.to(node), keyword, parts };
}

function lowerValuePart(l: Lowering, node: RawNode): ControlPart {
  try {
    return { kind: 'value', expression: lowerExpression(l, node) };
  } catch (error) {
    noteFlaw(l, error);
    return { kind: 'broken', from: l.from(node), to: l.to(node) };
  }
}
