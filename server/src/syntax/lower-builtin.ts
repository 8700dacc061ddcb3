import { closerOf, splitAt, type TokenRange } from '../preprocess/token';
import type { Association, Designator, Expression } from './ast';
import { readExpression, readTypeName } from './lower-expression';
import type { Lowering } from './lowering';
import { NotUnderstood } from './rendering';

/** The forms that the normaliser reduced to one word: built-ins that take a type, and `asm`. */
export function lowerBuiltin(l: Lowering, range: TokenRange): Expression {
  const word = l.context.keywords.spelling(l.context.tokens[range.from]);
  if (word === 'asm') return lowerAsm(l, range);
  const [first, ...rest] = splitAt(',', l.context.tokens, { from: range.from + 2, to: range.to - 1 });
  if (rest.length === 0) throw new NotUnderstood(range.from);
  switch (word) {
    case '_Generic': {
      const associations = rest.map((part) => lowerAssociation(l, part));
      return { kind: 'generic', ...range, operand: readExpression(l, first), associations };
    }
    case '__builtin_offsetof':
      return { kind: 'offsetof', ...range, typeName: readTypeName(l, first), path: lowerPath(l, rest[0]) };
    case '__builtin_types_compatible_p':
      return { kind: 'typesCompatible', ...range, typeNames: [readTypeName(l, first), readTypeName(l, rest[0])] };
    case '__builtin_bit_cast':
      return { kind: 'reinterpret', ...range, typeName: readTypeName(l, first), operand: readExpression(l, rest[0]) };
    case '__builtin_has_attribute':
      return {
        kind: 'call',
        ...range,
        callee: { kind: 'name', from: range.from, to: range.from + 1, name: word },
        args: [],
      };
    default:
      return { kind: 'reinterpret', ...range, operand: readExpression(l, first), typeName: readTypeName(l, rest[0]) };
  }
}

function lowerAssociation(l: Lowering, range: TokenRange): Association {
  const [type] = splitAt(':', l.context.tokens, range);
  if (type.to === range.to) throw new NotUnderstood(range.from);
  const isDefault = l.context.tokens[range.from].text === 'default';
  return {
    typeName: isDefault ? undefined : readTypeName(l, type),
    value: readExpression(l, { from: type.to + 1, to: range.to }),
  };
}

function lowerPath(l: Lowering, { from, to }: TokenRange): Designator[] {
  const { tokens } = l.context;
  const path: Designator[] = [];
  for (let at = from; at < to; at++) {
    if (tokens[at].kind === 'identifier') path.push({ kind: 'member', name: tokens[at].text, at });
    else if (tokens[at].text === '[') {
      const close = closerOf(tokens, at, to);
      path.push({ kind: 'index', index: readExpression(l, { from: at + 1, to: close }) });
      at = close;
    } else if (tokens[at].text !== '.') throw new NotUnderstood(at);
  }
  return path;
}

function lowerAsm(l: Lowering, range: TokenRange): Expression {
  const { tokens } = l.context;
  let open = range.from;
  while (open < range.to && tokens[open].text !== '(') open++;
  const [, outputs, inputs] = splitAt(':', tokens, { from: open + 1, to: range.to - 1 });
  const operands = ({ from, to }: TokenRange = { from: 0, to: 0 }): Expression[] => {
    const found: Expression[] = [];
    for (let at = from; at < to; at++) {
      if (tokens[at].text !== '(') continue;
      const close = closerOf(tokens, at, to);
      found.push(readExpression(l, { from: at + 1, to: close }));
      at = close;
    }
    return found;
  };
  return { kind: 'asm', ...range, outputs: operands(outputs), inputs: operands(inputs) };
}
