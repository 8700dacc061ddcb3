/** Opaque storage has no members for an initialiser to set. Each function says whether it could do without. */
import { asRecord, qualifiersOf, withoutArrays } from '../../types/queries';
import { directivesIn } from '../edit/conditionals';
import { holds } from '../edit/lines';
import { extentAt, positionKey, tokensIn } from '../edit/written';
import type { Module } from '../generate/module';
import type { Job } from '../job';
import { assignmentsOf, initialValuesOf, isAllZero, type Filler } from '../lifetime/initial-values';
import type { Prologues } from '../lifetime/prologues';
import { statementsAround } from '../lifetime/scope';
import { areUnderSameGuards } from '../lifetime/stages';
import { isSubject } from '../subject';
import type { List } from './initialisers';

/** `{0, NULL}` becomes `{0}`. Inside another list, as a macro's may be, compilers want the `braced` form. */
export function clearList(job: Job, { checked, initialization: { list, type }, brace }: List, braced: string): boolean {
  const isNested = checked.initializations.some((outer) => outer.list.from < list.from && list.to < outer.list.to);
  const isZeroed = isSubject(job.subject, asRecord(withoutArrays(type)), checked) && isAllZero(checked, list);
  const extent = isZeroed && asRecord(type) ? job.editable(checked, list) : undefined;
  const isAsGood = !isNested && list.to - list.from === 3;
  if (extent && !isAsGood) job.changes.replace(extent, isNested || brace.expansion ? braced : '{0}');
  return extent !== undefined;
}

/** A local variable starts out zeroed, and statements then give it its values. */
export function fillVariable(job: Job, module: Module, prologues: Prologues, reading: List, filler: Filler): boolean {
  const {
    checked,
    initialization: { list },
  } = reading;
  const declared = checked.declared.find(({ item }) => item?.initializer === list);
  if (!declared?.declaration || !isSubject(job.subject, asRecord(declared.entity.type), checked)) return false;
  const { entity, declaration } = declared;
  const { isConst, isVolatile } = qualifiersOf(entity.type);
  const { items, index } = statementsAround(checked, declaration.from);
  const extent = extentAt(checked.piece.tokens, list, undefined);
  const values = initialValuesOf(job, checked, declared);
  if (
    entity.scope !== 'block' ||
    entity.storage ||
    isConst ||
    isVolatile ||
    items[index] !== declaration ||
    !extent ||
    !values
  )
    return false;
  const slot = prologues.slotFor(reading, declared, items.slice(index + 1), values);
  const isQuotable = values.every(
    (value) =>
      holds(extent, value.extent) ||
      !tokensIn(value.extent).some(({ text }) => value.value.token.expansion?.macro.parameters?.includes(text)),
  );
  if (
    !slot ||
    !isQuotable ||
    checked.piece.tokens[slot.anchor.to - 1].expansion ||
    !areUnderSameGuards(checked, declaration, slot.anchor) ||
    directivesIn(extent).length > 0
  )
    return false;
  if (!job.isFirst(`fill ${positionKey(extent)}`)) return true;
  job.changes.replace(extent, '{0}');
  prologues.add(reading, slot, assignmentsOf(job, module, reading, values, filler, `&${entity.name}`));
  return true;
}
