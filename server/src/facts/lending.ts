import { outermostPart } from '../semantic/access';
import { holderOf } from '../semantic/body-uses';
import type { Typed } from '../semantic/model';
import { pointeeOf, qualifiersOf } from '../types/queries';
import type { Type } from '../types/type';

export function pointsToConst(type: Type): boolean {
  const pointee = pointeeOf(type);
  return pointee !== undefined && qualifiersOf(pointee).isConst === true;
}

/** For a member whose address is taken: whether that ends up stored or passed as a pointer to something writable. */
export function lendsWritablePointer(member: Typed): boolean {
  const part = outermostPart(member);
  const holder = holderOf(part);
  let pointer = holder?.node.kind === 'unary' && holder.node.operator === '&' ? holder : part;
  while (pointer.convertedTo === undefined && pointer.parent && pointeeOf(pointer.parent.type)) {
    if (pointer.parent.node.kind === 'call') return false;
    pointer = pointer.parent;
  }
  const { convertedTo } = pointer;
  return convertedTo !== undefined && pointeeOf(convertedTo) !== undefined && !pointsToConst(convertedTo);
}
