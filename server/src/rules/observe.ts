import { extended } from '../extended';
import type { RuleFact } from '../facts/facts';
import { reportFault } from '../faults';
import type { Checked } from '../semantic/model';
import type { Origin } from '../types/type';
import { RULES } from './registry';

const OBSERVERS = RULES.filter((rule) => rule.observe);

/** Rules that are switched off run too, so that facts do not depend on settings. */
export function observeWithRules(checked: Checked): RuleFact<Origin>[] {
  const facts: RuleFact<Origin>[] = [];
  // Most declarations are prototypes and typedefs, of which these rules have nothing to say.
  const hasExpressions = checked.expressions.length > 0;
  for (const rule of OBSERVERS) {
    if (rule.needsExpressions && !hasExpressions) continue;
    try {
      for (const fact of rule.observe?.(checked) ?? []) facts.push(extended(fact, { rule: rule.id }));
    } catch (error) {
      reportFault(rule.id, error);
    }
  }
  return facts;
}
