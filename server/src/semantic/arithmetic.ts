import { unsignedOf, type Abi } from '../layout/abi';
import { enumBaseType, integerBits, isIntegerName, isSigned } from '../layout/measure';
import { INT, isFloating, resolved, scalar, unknownType, unqualified } from '../types/queries';
import { isUnknown, type IntegerName, type Type } from '../types/type';

/** The standard integer type that `type` is or, for an enum, is stored as. */
export function integerNameOf(type: Type, abi: Abi): IntegerName | undefined {
  const plain = resolved(type);
  if (plain.kind === 'scalar') return isIntegerName(plain.name) ? plain.name : undefined;
  const base = plain.kind === 'enum' && plain.definition ? enumBaseType(plain.definition, abi) : undefined;
  return isUnknown(base) ? undefined : base;
}

/** `value` converted to an integer or pointer type; undefined for other types. */
export function converted(value: bigint, type: Type, abi: Abi): bigint | undefined {
  const plain = resolved(type);
  if (plain.kind === 'pointer') return BigInt.asUintN(abi.pointerBytes * 8, value);
  if (plain.kind === 'bitInt')
    return plain.isSigned ? BigInt.asIntN(plain.bits, value) : BigInt.asUintN(plain.bits, value);
  const name = integerNameOf(plain, abi);
  if (name === undefined) return undefined;
  if (name === '_Bool') return BigInt(value !== 0n);
  return isSigned(name, abi)
    ? BigInt.asIntN(integerBits(name, abi), value)
    : BigInt.asUintN(integerBits(name, abi), value);
}

export function fits(value: bigint, name: IntegerName, abi: Abi): boolean {
  return converted(value, scalar(name), abi) === value;
}

const RANKS: ReadonlyMap<string, number> = new Map(
  ['int', 'long', 'long long', '__int128'].flatMap((name, rank) => [
    [name, rank + 1] as const,
    [`unsigned ${name}`, rank + 1] as const,
  ]),
);
const rankOf = (name: IntegerName): number => RANKS.get(name) ?? 0;

export function promoted(type: Type, abi: Abi): Type {
  if (type === INT) return type;
  const name = integerNameOf(type, abi);
  if (name === undefined) return unqualified(type);
  if (rankOf(name) > 0) return resolved(type).kind === 'enum' ? scalar(name) : unqualified(type);
  return isSigned(name, abi) || integerBits(name, abi) < integerBits('int', abi) ? INT : scalar('unsigned int');
}

/** The usual arithmetic conversions. */
export function commonType(leftType: Type, rightType: Type, abi: Abi): Type {
  const left = promoted(leftType, abi);
  const right = promoted(rightType, abi);
  const a = resolved(left);
  const b = resolved(right);
  if (a === b) return left;
  for (const kind of ['unknown', 'vector'])
    if (a.kind === kind || b.kind === kind) return a.kind === kind ? left : right;
  if (a.kind === 'complex' || b.kind === 'complex') {
    const real = (type: Type): Type => (type.kind === 'complex' ? type.element : type);
    return { kind: 'complex', element: commonType(real(a), real(b), abi) };
  }
  if (isFloating(a) || isFloating(b)) return floatRank(a, abi) >= floatRank(b, abi) ? left : right;
  const [x, y] = [integerNameOf(a, abi), integerNameOf(b, abi)];
  if (x && y) return x === y ? left : scalar(commonInteger(x, y, abi));
  const bitsOf = (type: Type, name: IntegerName | undefined): number =>
    type.kind === 'bitInt' ? type.bits : name ? integerBits(name, abi) : NaN;
  const difference = bitsOf(a, x) - bitsOf(b, y);
  return difference > 0 ? left : difference < 0 ? right : unknownType('the type of this operation is not known');
}

function floatRank(type: Type, abi: Abi): number {
  if (type.kind !== 'scalar' || !isFloating(type)) return 0;
  return (abi.scalars[type.name]?.size ?? 16) + (type.name === 'long double' ? 0.5 : type.name === 'double' ? 0.25 : 0);
}

function commonInteger(a: IntegerName, b: IntegerName, abi: Abi): IntegerName {
  const [low, high] = rankOf(a) <= rankOf(b) ? [a, b] : [b, a];
  if (isSigned(low, abi) || !isSigned(high, abi)) return high;
  return integerBits(high, abi) > integerBits(low, abi) ? high : unsignedOf(high);
}
