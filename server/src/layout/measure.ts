import { isUnknown, type Type, type Unknown } from '../types/type';
import type { Abi } from './abi';
import { enumBaseType } from './integers';
import { minimumAlign } from './metrics';
import { typeMetrics } from './record';
import { isFlexibleArray } from './type-metrics';

export { enumBaseType, integerBits, isIntegerName, isSigned } from './integers';

export interface Measure {
  readonly size: number;
  readonly align: number;
}

/** `sizeof` and `_Alignof`, in bytes. */
export function measure(type: Type, abi: Abi): Measure | Unknown {
  const metrics = typeMetrics(type, abi);
  if (isUnknown(metrics)) return metrics;
  if (isFlexibleArray(type)) return { unknown: 'the array has no length' };
  return { size: metrics.size, align: minimumAlign(metrics, abi) };
}

/** `__alignof__`, which exceeds `_Alignof` for `double` and `long long` on 32-bit x86. */
export function preferredAlign(type: Type, abi: Abi): number | Unknown {
  const metrics = typeMetrics(type, abi);
  if (isUnknown(metrics)) return metrics;
  if (abi.algorithm === 'gcc' || metrics.isUserAligned) return metrics.align;
  return Math.max(metrics.align, scalarAlign(type, abi));
}

function scalarAlign(type: Type, abi: Abi): number {
  switch (type.kind) {
    case 'typedef':
      return scalarAlign(type.aliased, abi);
    case 'array':
    case 'complex':
      return scalarAlign(type.element, abi);
    case 'scalar':
      return abi.scalars[type.name]?.align ?? 1;
    case 'enum': {
      const name = type.definition && enumBaseType(type.definition, abi);
      return typeof name === 'string' ? scalarAlign({ kind: 'scalar', name }, abi) : 1;
    }
    default:
      return 1;
  }
}
