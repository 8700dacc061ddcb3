import { splitAt } from '../preprocess/token';
import type {
  Attribute,
  Assertion,
  Declaration,
  Declarator,
  DeclaratorItem,
  Derivation,
  FunctionDefinition,
  TypeName,
} from './ast';
import { lowerAttributes } from './lower-attributes';
import { lowerExpression, lowerInitializer, readExpression } from './lower-expression';
import { lowerSpecifiers, wordsOf } from './lower-specifiers';
import { lowerBlock } from './lower-statement';
import type { Lowering } from './lowering';
import type { RawNode } from './parser';
import type { Modifier } from './rendering';

/** A declaration or a member declaration, or a lone type, which is how the grammar gives `struct s;`. */
export function lowerDeclaration(l: Lowering, node: RawNode): Declaration | Assertion {
  const isLoneType = node.type !== 'declaration' && node.type !== 'field_declaration';
  const [type, ...rest] = isLoneType ? [node] : node.children;
  const to = l.to(isLoneType ? { ...node, last: node.last + 1 } : node);
  const assertion = l.modifiersBefore(node.first).find((modifier) => modifier.word === '_Static_assert');
  if (assertion?.operand) {
    const [condition] = splitAt(',', l.context.tokens, assertion.operand);
    return { kind: 'assertion', from: assertion.from, to, condition: readExpression(l, condition) };
  }
  const specifiers = lowerSpecifiers(l, type);
  const items: DeclaratorItem[] = [];
  rest.forEach((child, index) => {
    const width = rest[index + 1]?.type === 'bitfield_clause' ? rest[index + 1] : undefined;
    if (child.type !== 'bitfield_clause') items.push(lowerItem(l, child, width, index === 0));
  });
  return { kind: 'declaration', from: specifiers.from, to, specifiers, items };
}

function lowerItem(l: Lowering, node: RawNode, width: RawNode | undefined, isFirst: boolean): DeclaratorItem {
  const [declarator, value] = node.type === 'init_declarator' ? node.children : [node];
  const around = [
    ...(isFirst ? [] : l.modifiersBefore(node.first)),
    ...(width ? l.modifiersBefore(width.last + 1) : []),
  ];
  const last = width ?? node;
  return {
    from: (isFirst ? undefined : around[0]?.from) ?? l.from(node),
    to: l.modifiersBefore(last.last + 1).at(-1)?.to ?? l.to(last),
    declarator: lowerDeclarator(l, declarator, around),
    initializer: value && lowerInitializer(l, value),
    bitWidth: width && lowerExpression(l, width.children[0]),
  };
}

export function lowerFunction(l: Lowering, node: RawNode): FunctionDefinition {
  const [type, head, body, surplus] = node.children;
  const specifiers = lowerSpecifiers(l, type);
  const declarator = lowerDeclarator(l, head, []);
  const isFunction = declarator.derivations.at(-1)?.kind === 'function' && declarator.nameAt !== undefined;
  if (!isFunction || surplus || body.type !== 'compound_statement') l.fail(head);
  return { kind: 'function', from: specifiers.from, to: l.to(node), specifiers, declarator, body: lowerBlock(l, body) };
}

export function lowerTypeName(l: Lowering, node: RawNode): TypeName {
  const [type, rest] = node.children;
  const specifiers = lowerSpecifiers(l, type);
  const { from, to } = specifiers;
  const declarator = rest
    ? lowerDeclarator(l, rest, [])
    : { from: to, to, nameAt: undefined, derivations: [], attributes: [] };
  return { kind: 'typeName', from, to: declarator.to, specifiers, declarator };
}

type Form = 'name' | 'parenthesized' | Derivation['kind'];

const FORMS: ReadonlyMap<string, Form> = new Map([
  ...['identifier', 'field_identifier', 'type_identifier'].map((type) => [type, 'name'] as const),
  ...(['parenthesized', 'pointer', 'array', 'function'] as const).flatMap((form) => [
    [`${form}_declarator`, form] as const,
    [`abstract_${form}_declarator`, form] as const,
  ]),
]);

function lowerDeclarator(l: Lowering, outermost: RawNode, around: readonly Modifier[]): Declarator {
  const derivations: Derivation[] = [];
  const modifiers = [...around];
  const nested: Attribute[] = [];
  if (l.word(outermost.last) !== '*') modifiers.push(...l.modifiersBefore(outermost.last + 1));
  let nameAt: number | undefined;
  for (let node: RawNode | undefined = outermost; node;) {
    const children: readonly RawNode[] = node.children;
    const startsWithBracket: boolean =
      node.type === 'abstract_array_declarator' && l.word(node.first) === '[' && children[0]?.first !== node.first;
    const inner: RawNode | undefined =
      children[0] && FORMS.has(children[0].type) && !startsWithBracket ? children[0] : undefined;
    const own = inner ? children.slice(1) : children;
    const form = FORMS.get(node.type);
    if (form === 'name') nameAt = l.from(node) < l.to(node) ? l.from(node) : undefined;
    else if (form === 'parenthesized') {
      for (const attribute of lowerAttributes(l, l.modifiersBefore(node.first + 1)))
        nested.push({ ...attribute, depth: derivations.length });
    } else derivations.push(lowerDerivation(l, node, form, own));
    if (inner && inner.last < node.last && l.word(inner.last) !== '*')
      modifiers.push(...l.modifiersBefore(inner.last + 1));
    node = inner;
  }
  return {
    from: l.from(outermost),
    to: l.to(outermost),
    nameAt,
    derivations,
    attributes: nested.length > 0 ? [...nested, ...lowerAttributes(l, modifiers)] : lowerAttributes(l, modifiers),
  };
}

function lowerDerivation(l: Lowering, node: RawNode, form: Form | undefined, own: readonly RawNode[]): Derivation {
  if (form === 'pointer' && own.length === 0) {
    const modifiers = l.modifiersBefore(node.first + 1);
    return { kind: 'pointer', qualifiers: wordsOf(modifiers, 'qualifier'), attributes: lowerAttributes(l, modifiers) };
  }
  if (form === 'array') {
    if (own.length > 0) return { kind: 'array', length: lowerExpression(l, own[0]) };
    return { kind: 'array', length: l.word(node.last - 1) === '*' ? 'variable' : undefined };
  }
  if (form !== 'function' || own.length !== 1) return l.fail(own[1] ?? node);
  const list = own[0].children;
  const parameters = list.filter((child) => child.type !== 'variadic_parameter');
  if (parameters.some((child) => child.type !== 'parameter_declaration')) return l.fail(own[0]);
  return {
    kind: 'function',
    parameters: parameters.map((child) => lowerTypeName(l, child)),
    isVariadic: list.length > parameters.length,
  };
}
