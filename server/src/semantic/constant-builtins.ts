import type { Abi } from '../layout/abi';
import { integerBits } from '../layout/measure';
import { resolved } from '../types/queries';
import { isUnknown, type Unknown } from '../types/type';
import { integerValueOf } from './constants';
import type { Typed } from './model';
import { withoutParentheses } from './typed';

/** The value of a call that compilers fold, as macros such as `ilog2` rely on; undefined for any other call. */
export function foldBuiltin({ operands: [callee, first] }: Typed, abi: Abi): bigint | Unknown | undefined {
  const name = callee.node.kind === 'name' ? /^__builtin_(\w+)$/.exec(callee.node.name)?.[1] : undefined;
  if (name === undefined || first === undefined) return undefined;
  if (name === 'strlen') return lengthOfLiteral(first);
  const value = integerValueOf(first, abi);
  if (name === 'constant_p') return isUnknown(value) && hasUnknownPart(first) ? value : BigInt(!isUnknown(value));
  if (isUnknown(value) || name === 'expect') return value;
  const swappedBits = /^bswap(16|32|64)$/.exec(name)?.[1];
  if (swappedBits) return swapBytes(value, Number(swappedBits));
  const [, operation, longs] = /^(clz|ctz|ffs|popcount)(l{0,2})$/.exec(name) ?? [];
  if (operation === undefined) return undefined;
  const bits = integerBits((['int', 'long', 'long long'] as const)[longs.length], abi);
  const digits = BigInt.asUintN(bits, value).toString(2);
  const trailingZeros = digits.length - 1 - digits.lastIndexOf('1');
  if (operation === 'popcount') return BigInt(digits.replaceAll('0', '').length);
  if (digits === '0') return operation === 'ffs' ? 0n : undefined;
  return BigInt(operation === 'clz' ? bits - digits.length : operation === 'ctz' ? trailingZeros : trailingZeros + 1);
}

function hasUnknownPart({ type, subject, operands }: Typed): boolean {
  return subject !== undefined || resolved(type).kind === 'unknown' || operands.some(hasUnknownPart);
}

function lengthOfLiteral(argument: Typed): bigint | undefined {
  const { node, type, token } = withoutParentheses(argument);
  const isPlain = node.kind === 'string' && node.to === node.from + 1 && !/\\[0x]/.test(token.text);
  return isPlain && type.kind === 'array' && typeof type.length === 'number' ? BigInt(type.length - 1) : undefined;
}

function swapBytes(value: bigint, bits: number): bigint {
  let swapped = 0n;
  for (let shift = 0n; shift < bits; shift += 8n) swapped = (swapped << 8n) | ((value >> shift) & 0xffn);
  return swapped;
}
