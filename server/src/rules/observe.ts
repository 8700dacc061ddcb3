import type { RuleFact } from '../facts/facts';
import { contained } from '../faults';
import type { Checked } from '../semantic/model';
import type { Origin } from '../types/type';
import { RULES } from './registry';

/** Rules that are switched off run too, so that facts do not depend on settings. */
export function observeWithRules(checked: Checked): RuleFact<Origin>[] {
  return RULES.flatMap(
    (rule) => contained(rule.id, () => rule.observe?.(checked))?.map((fact) => ({ ...fact, rule: rule.id })) ?? [],
  );
}
