/** Code for a small target is commonly built for a 64-bit desktop too, if only for its tests. */
import type { Abi } from '../layout/abi';
import { counterpartIn, unitOnTarget } from '../report/find-record';
import type { RecordDefinition } from '../types/type';
import type { Subject } from './subject';

export const UNLESS_DESKTOP = '#if !defined(__LP64__) && !defined(_WIN64)';

export interface Laid {
  readonly definition: RecordDefinition;
  readonly abi: Abi;
}

/** The record as that build sees it. Undefined if the target's own pointers are as wide. */
export function onDesktop({ workspace, unit, definition }: Subject): Laid | undefined {
  if (unit.language.abi.pointerBytes >= 8) return undefined;
  const wide = unitOnTarget(workspace, unit, 'x86_64-linux-gnu');
  const counterpart = counterpartIn(wide, definition);
  return counterpart && { definition: counterpart.definition, abi: wide.language.abi };
}
