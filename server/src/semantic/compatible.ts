import type { Abi } from '../layout/abi';
import { isSameRecord, qualifiersOf, resolved } from '../types/queries';
import type { FunctionType, Type } from '../types/type';
import { integerNameOf } from './arithmetic';

/** Whether C calls two types compatible, their outermost qualifiers aside. Undefined when a part is unknown. */
export function areCompatible(first: Type, second: Type, abi: Abi): boolean | undefined {
  const [a, b] = [resolved(first), resolved(second)];
  if (a.kind === 'unknown' || b.kind === 'unknown') return undefined;
  if (a.kind === 'enum' && b.kind === 'enum')
    return a.tag === b.tag && (a.tag !== undefined || a.definition?.id === b.definition?.id);
  if (a.kind === 'enum' || b.kind === 'enum') return integerNameOf(a, abi) === integerNameOf(b, abi);
  if (a.kind === 'pointer' && b.kind === 'pointer')
    return hasSameQualifiers(a.pointee, b.pointee) && areCompatible(a.pointee, b.pointee, abi);
  if (a.kind === 'array' && b.kind === 'array') {
    const differs = typeof a.length === 'number' && typeof b.length === 'number' && a.length !== b.length;
    return !differs && areCompatible(a.element, b.element, abi);
  }
  if (a.kind === 'function' && b.kind === 'function') return areCompatibleFunctions(a, b, abi);
  if (a.kind === 'record' && b.kind === 'record') return isSameRecord(a, b);
  if (a.kind === 'scalar' && b.kind === 'scalar') return a.name === b.name;
  if (a.kind === 'bitInt' && b.kind === 'bitInt') return a.bits === b.bits && a.isSigned === b.isSigned;
  if (a.kind === 'complex' && b.kind === 'complex') return areCompatible(a.element, b.element, abi);
  if (a.kind === 'vector' && b.kind === 'vector')
    return a.sizeBytes === b.sizeBytes && areCompatible(a.element, b.element, abi);
  return a.kind === b.kind;
}

function hasSameQualifiers(first: Type, second: Type): boolean {
  const [a, b] = [qualifiersOf(first), qualifiersOf(second)];
  return !a.isConst === !b.isConst && !a.isVolatile === !b.isVolatile;
}

function areCompatibleFunctions(a: FunctionType, b: FunctionType, abi: Abi): boolean | undefined {
  const [ours, theirs] = [a.parameters, b.parameters];
  if (ours && theirs && (ours.length !== theirs.length || a.isVariadic !== b.isVariadic)) return false;
  const parameters = ours && theirs ? ours.map(({ type }, index) => areCompatible(type, theirs[index].type, abi)) : [];
  const answers = [areCompatible(a.returns, b.returns, abi), ...parameters];
  return answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
}
