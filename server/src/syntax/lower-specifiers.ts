import type { BaseType, EnumSpecifier, RecordSpecifier, Specifiers } from './ast';
import { lowerAttributes } from './lower-attributes';
import { lowerDeclaration } from './lower-declaration';
import { lowerExpression, readExpression, readTypeName, readTypeOrExpression } from './lower-expression';
import type { Lowering } from './lowering';
import type { RawNode } from './parser';
import type { Modifier } from './rendering';

export function wordsOf(modifiers: readonly Modifier[], role: Modifier['role']): string[] {
  return modifiers.filter((modifier) => modifier.role === role).map((modifier) => modifier.word);
}

/** `node` is the one type word or tagged type; all other specifiers were lifted from around it. */
export function lowerSpecifiers(l: Lowering, node: RawNode): Specifiers {
  const before = l.modifiersBefore(node.first);
  const after = l.modifiersBefore(node.last + 1);
  if (before.length + after.length === 0) {
    return {
      from: l.from(node),
      to: l.to(node),
      base: lowerBase(l, node, before, after),
      storage: undefined,
      qualifiers: [],
      attributes: [],
    };
  }
  const ofBody = l.word(node.last) === '}' ? modifiersOfBody(before, after) : [];
  const own = [...before, ...after].filter((modifier) => !ofBody.includes(modifier));
  return {
    from: before[0]?.from ?? l.from(node),
    to: after.at(-1)?.to ?? l.to(node),
    base: lowerBase(l, node, own, ofBody),
    storage: own.find((modifier) => modifier.role === 'storage')?.word,
    qualifiers: wordsOf(own, 'qualifier'),
    attributes: lowerAttributes(l, own),
  };
}

/** GNU attributes right after the closing brace belong to the type, and so does a `__declspec` before its keyword. */
function modifiersOfBody(before: readonly Modifier[], after: readonly Modifier[]): Modifier[] {
  const end = after.findIndex((modifier) => modifier.word !== '__attribute__');
  return [...before.filter((modifier) => modifier.word === '__declspec'), ...(end < 0 ? after : after.slice(0, end))];
}

function lowerBase(l: Lowering, node: RawNode, own: readonly Modifier[], ofBody: readonly Modifier[]): BaseType {
  const types = own.filter((modifier) => modifier.role === 'type');
  if (node.type === 'struct_specifier' || node.type === 'union_specifier') return lowerRecord(l, node, ofBody);
  if (node.type === 'enum_specifier') return lowerEnum(l, node, ofBody, own);
  if (node.type !== 'primitive_type' && node.type !== 'type_identifier') return l.fail(node);
  const isImplicit = l.from(node) === l.to(node);
  if (types.length === 0 && !isImplicit)
    return l.token(node.first).kind === 'identifier' ? { kind: 'name', at: l.from(node) } : l.fail(node);
  const { word, operand } = types.find((modifier) => modifier.operand) ?? {};
  if (operand && (word === 'typeof' || word === 'typeof_unqual' || word === '_Atomic')) {
    return { kind: word, operand: word === '_Atomic' ? readTypeName(l, operand) : readTypeOrExpression(l, operand) };
  }
  return { kind: 'basic', words: wordsOf(types, 'type'), bitWidth: operand && readExpression(l, operand) };
}

interface TaggedParts {
  readonly tagAt: number | undefined;
  readonly body: RawNode | undefined;
  readonly inner: readonly Modifier[];
}

function partsOf(l: Lowering, node: RawNode): TaggedParts {
  const children = node.children;
  const tag = children.find((child) => child.type === 'type_identifier');
  const body = children.find((child) => child !== tag);
  const inner = [...l.modifiersBefore(node.first + 1), ...(tag && body ? l.modifiersBefore(body.first) : [])];
  return { tagAt: tag && l.from(tag), body, inner };
}

function lowerRecord(l: Lowering, node: RawNode, ofBody: readonly Modifier[]): RecordSpecifier {
  const { tagAt, body, inner } = partsOf(l, node);
  const items = body && body.children.map((item) => lowerDeclaration(l, item));
  return {
    kind: 'record',
    from: l.from(node),
    to: l.to(node),
    keyword: node.type === 'struct_specifier' ? 'struct' : 'union',
    tagAt,
    attributes: lowerAttributes(l, [...inner, ...ofBody]),
    body: body && items && { ...l.range(body), items },
  };
}

function lowerEnum(l: Lowering, node: RawNode, ofBody: readonly Modifier[], own: readonly Modifier[]): EnumSpecifier {
  const { tagAt, body, inner } = partsOf(l, node);
  const fixedType = [...inner, ...own].find((modifier) => modifier.role === 'fixedType')?.operand;
  const enumerators =
    body &&
    body.children.map((enumerator) => {
      const [name, value] = enumerator.children;
      return { at: l.from(name), value: value && lowerExpression(l, value) };
    });
  return {
    kind: 'enum',
    from: l.from(node),
    to: l.to(node),
    tagAt,
    attributes: lowerAttributes(l, [...inner, ...ofBody]),
    fixedType: fixedType && readTypeName(l, fixedType),
    enumerators,
  };
}
