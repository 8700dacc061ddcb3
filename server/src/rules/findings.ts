import { comparePlaces } from '../facts/place';
import { RULE_FACTS_BY_FILE } from '../project/lookups';
import type { Workspace } from '../project/workspace';
import { RULES } from './registry';
import type { Finding } from './rule';

/** The findings in one file, in order, each once however many units read the file. */
export function findingsIn(workspace: Workspace, path: string): Finding[] {
  if (!workspace.isOwnFile(path)) return [];
  const findings = new Map<string, Finding>();
  for (const rule of RULES) {
    const severity = workspace.settings.rules[rule.id] ?? rule.defaultSeverity;
    if (severity === 'off' || (rule.needsWholeProject && !workspace.isComplete)) continue;
    const facts = workspace.index.find(RULE_FACTS_BY_FILE, `${rule.id} ${path}`);
    for (const { place, message, related = [], fixes = [] } of rule.review({ workspace, path, facts })) {
      const key = `${rule.id} ${place.line} ${place.column}`;
      if (place.path === path && !findings.has(key))
        findings.set(key, { rule: rule.id, severity, place, message, related, fixes });
    }
  }
  return [...findings.values()].sort((a, b) => comparePlaces(a.place, b.place) || a.rule.localeCompare(b.rule));
}
