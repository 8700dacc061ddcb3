import { abiFor } from '../../server/src/layout/abi';
import { layoutOf } from '../../server/src/layout/record';
import {
  isUnknown,
  type Member,
  type RecordDefinition,
  type ScalarName,
  type Type,
  type Unknown,
} from '../../server/src/types/type';

export const X86_64 = abiFor('x86_64-linux-gnu');

const origin = { piece: {}, from: 0, to: 0 };

export function scalar(name: ScalarName): Type {
  return { kind: 'scalar', name };
}

export function array(name: ScalarName, length: number | undefined): Type {
  return { kind: 'array', element: scalar(name), length };
}

export function member(type: Type | ScalarName, extra: Partial<Member> = {}): Member {
  const base = { name: 'm', bitWidth: undefined, isPacked: false, alignments: [], origin, declaration: origin };
  return { ...base, type: typeof type === 'string' ? scalar(type) : type, ...extra };
}

export function record(
  members: readonly (Member | ScalarName)[],
  keyword: 'struct' | 'union' = 'struct',
): RecordDefinition {
  return {
    id: 's',
    keyword,
    tag: 's',
    typedefName: undefined,
    members: members.map((each) => (typeof each === 'string' ? member(each) : each)),
    isPacked: false,
    alignments: [],
    pragmaPackAtOpen: undefined,
    pragmaPackAtClose: undefined,
    bitFieldStyle: undefined,
    mayAlias: false,
    doubt: undefined,
    origin,
    nameOrigin: origin,
  };
}

export function known<T>(value: T | Unknown): T {
  if (isUnknown(value)) throw new Error(value.unknown);
  return value;
}

export function laidOut(definition: RecordDefinition, abi = X86_64) {
  return known(layoutOf(definition, abi));
}
