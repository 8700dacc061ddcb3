import { isUnknown, type EnumDefinition, type IntegerName, type Type, type Unknown } from '../types/type';
import { unsignedOf, type Abi } from './abi';

const SIGNED_BY_RANK: readonly IntegerName[] = ['signed char', 'short', 'int', 'long', 'long long'];
const INTEGER_NAME = /^(_Bool|((un)?signed )?(char|short|int|long|long long|__int128))$/;

/** The storage width, so 8 for `_Bool`. */
export function integerBits(name: IntegerName, abi: Abi): number {
  return (abi.scalars[name]?.size ?? 16) * 8;
}

export function isSigned(name: IntegerName, abi: Abi): boolean {
  return name === 'char' ? abi.charIsSigned : name !== '_Bool' && !name.startsWith('unsigned');
}

export function isIntegerName(name: string): name is IntegerName {
  return INTEGER_NAME.test(name);
}

/** The integer type that an enum is stored as. */
export function enumBaseType(definition: EnumDefinition, abi: Abi): IntegerName | Unknown {
  if (definition.fixedType) return fixedBaseType(definition.fixedType);
  if (abi.algorithm === 'msvc') return 'int';
  let lowest = 0n;
  let highest = 0n;
  for (const { value } of definition.enumerators) {
    if (isUnknown(value)) return value;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  const isShort = definition.isPacked || abi.shortEnums;
  const candidates = SIGNED_BY_RANK.slice(isShort ? 0 : 2).map((name) => (lowest < 0n ? name : unsignedOf(name)));
  return candidates.find((name) => holds(name, lowest, abi) && holds(name, highest, abi)) ?? 'long long';
}

function holds(name: IntegerName, value: bigint, abi: Abi): boolean {
  const wrap = isSigned(name, abi) ? BigInt.asIntN : BigInt.asUintN;
  return wrap(integerBits(name, abi), value) === value;
}

function fixedBaseType(type: Type): IntegerName | Unknown {
  if (type.kind === 'typedef') return type.doubt ? { unknown: type.doubt } : fixedBaseType(type.aliased);
  if (type.kind === 'unknown') return { unknown: type.reason };
  if (type.kind === 'scalar' && isIntegerName(type.name)) return type.name;
  return { unknown: 'the underlying type of the enum is not an integer type' };
}
