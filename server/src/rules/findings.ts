import { contained } from '../base/faults';
import { gather } from '../base/lists';
import { comparePlaces } from '../facts/place';
import { RULE_FACTS_BY_FILE } from '../index/lookups';
import { hasRole, roleOf, takesAdvice } from '../model/roles';
import type { Workspace } from '../project/workspace';
import { addTo } from '../units/workspace-files';
import { RULES } from './registry';
import type { Finding, Report, Rule, Sketch } from './rule';
import { suppresses, suppressionsOf, unusedSuppression, unusedSuppressions } from './unused-suppression';

/** The findings in one file, in order, each once however many units read the file. */
export function findingsIn(workspace: Workspace, path: string): Finding[] {
  if (!workspace.isOwnFile(path) || roleOf(workspace, path).isFetched) return [];
  const active = RULES.filter(
    (rule) => isActive(workspace, rule) && (!isAdvice(rule) || hasRole(workspace, path, 'own')),
  );
  const reviewed = gather(active, (rule) => findingsOf(workspace, rule, review(workspace, rule, path)));
  const own = reviewed.filter(({ place }) => place.path === path);
  const suppressions = suppressionsOf(workspace, path);
  if (suppressions.length > 0 && active.includes(unusedSuppression)) {
    const unused = unusedSuppressions(workspace, suppressions, own, { all: RULES, active });
    own.push(...findingsOf(workspace, unusedSuppression, unused));
  }
  const shown = own.filter((finding) => !suppressions.some((suppression) => suppresses(suppression, finding)));
  return withoutRepeats(
    distinct(shown.filter((finding) => !finding.isAdvice || takesAdvice(workspace, finding.place))),
  );
}

/** Whatever severity the user gives it, a rule that is below `warning` by default is about design. */
function isAdvice({ defaultSeverity }: Rule): boolean {
  return defaultSeverity !== 'warning' && defaultSeverity !== 'error';
}

interface Candidate extends Pick<Finding, 'rule' | 'severity' | 'place'> {
  readonly idiom: string | undefined;
  readonly isAdvice: boolean;
  report: Report | Sketch | undefined;
}

/** Undefined if the rule fails at it. */
function findingOf(candidate: Candidate): Finding | undefined {
  const { rule, severity, place, report: given } = candidate;
  const report = given && 'complete' in given ? contained(rule, () => given.complete()) : given;
  candidate.report = report;
  return (
    report && {
      rule,
      severity,
      place,
      message: report.message,
      related: report.related ?? [],
      fixes: report.fixes ?? [],
    }
  );
}

const MAX_LISTED_REPEATS = 20;

/** The first finding of each idiom stands for the others, and lists them. */
function withoutRepeats(candidates: readonly Candidate[]): Finding[] {
  const groups = new Map<string | Candidate, Candidate[]>();
  for (const one of candidates) addTo(groups, one.idiom === undefined ? one : `${one.rule} ${one.idiom}`, one);
  return gather([...groups.values()], ([candidate, ...others]) => {
    const first = findingOf(candidate);
    if (!first || others.length === 0) return first;
    const repeats = others.slice(0, MAX_LISTED_REPEATS).map(({ place }) => ({ place, message: 'and here' }));
    const message = `${first.message} This file has ${others.length} more like it.`;
    return { ...first, message, related: [...first.related, ...repeats] };
  });
}

/** The first review builds the index's tables and reads the outsiders. This does that work with pauses. */
export function* stepsToPrepareReview(workspace: Workspace, paths: readonly string[]): Generator<void> {
  if (paths.length > 0) yield* workspace.outsiders.stepsToRead();
  for (const path of paths) {
    for (const rule of RULES) {
      if (isActive(workspace, rule)) review(workspace, rule, path);
      yield;
    }
  }
}

function review(workspace: Workspace, rule: Rule, path: string): (Report | Sketch)[] {
  const facts = workspace.index.find(RULE_FACTS_BY_FILE, `${rule.id} ${path}`);
  return contained(rule.id, () => rule.review({ workspace, path, facts })) ?? [];
}

function isActive({ settings, isComplete }: Workspace, rule: Rule): boolean {
  return (settings.rules[rule.id] ?? rule.defaultSeverity) !== 'off' && (isComplete || !rule.needsWholeProject);
}

function findingsOf({ settings }: Workspace, rule: Rule, reports: readonly (Report | Sketch)[]): Candidate[] {
  const { id, defaultSeverity } = rule;
  const severity = (settings.rules[id] ?? defaultSeverity) as Finding['severity'];
  const places = new Map<string, Set<string>>();
  for (const { idiom, place } of reports)
    if (idiom !== undefined) places.set(idiom, (places.get(idiom) ?? new Set()).add(`${place.line} ${place.column}`));
  const isHabit = (idiom: string | undefined): boolean =>
    idiom !== undefined && (places.get(idiom)?.size ?? 0) > (rule.maxRepeats ?? 1);
  return reports.map((report) => ({
    rule: id,
    severity,
    place: report.place,
    report,
    idiom: isHabit(report.idiom) ? report.idiom : undefined,
    isAdvice: isAdvice(rule),
  }));
}

const compareTexts = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

function compareWording(first: Candidate, second: Candidate): number {
  const [a, b] = [first, second].map(findingOf);
  return (
    compareTexts(a?.message ?? '', b?.message ?? '') ||
    compareTexts(JSON.stringify([a, first.idiom]), JSON.stringify([b, second.idiom]))
  );
}

/** Units may disagree about one place. The choice between them must not depend on which was indexed first. */
function distinct(findings: readonly Candidate[]): Candidate[] {
  const sorted = findings.toSorted(
    (a, b) => comparePlaces(a.place, b.place) || compareTexts(a.rule, b.rule) || compareWording(a, b),
  );
  const byStart = new Map<string, Candidate>();
  for (const finding of sorted) {
    const key = `${finding.rule} ${finding.place.line} ${finding.place.column}`;
    if (!byStart.has(key)) byStart.set(key, finding);
  }
  return [...byStart.values()];
}
