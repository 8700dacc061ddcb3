import { extentOfToken } from '../../preprocess/origin';
import { SYNTHESISED, type Token, type TokenRange } from '../../preprocess/token';
import type { Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { memberPathsOf, pointeeOf, qualifiersOf } from '../../types/queries';
import type { Member, Qualifiers, RecordDefinition, Type } from '../../types/type';
import type { Unit } from '../../units/unit';
import { addTo } from '../../units/workspace-files';
import { holds } from '../edit/lines';
import { positionKey } from '../edit/written';
import { innerMembersOf } from '../generate/fields';
import type { Job } from '../job';
import { placeOfNeed, type Need } from '../survey/needs';
import { isSelector } from '../survey/vocabulary';
import { isAddressable } from './expressions';
import { Site } from './site';

/** One typed access to a member of the subject. */
export interface Use {
  readonly need: Need;
  readonly base: Typed;
  readonly isArrow: boolean;
  readonly holder: Qualifiers;
  /** It reaches into nested structs without a name: all of `p->pos.x`. */
  readonly expression: Typed;
  readonly path: readonly Member[];
  /** The unit in which `path` was typed. */
  readonly unit: Unit;
}

/** The uses that are written at one place, which one edit must serve. */
export interface WrittenUse {
  readonly site: Site;
  readonly range: TokenRange;
  readonly uses: readonly Use[];
}

export function usesAmong({ subject }: Job, needs: readonly Need[]): Use[] {
  return needs.flatMap((need): Use[] => {
    const access = need.use.reason === 'access' ? need.use.expression : undefined;
    if (access?.node.kind !== 'member') return [];
    const isHidden = need.use.definition === undefined;
    let path = isHidden ? memberPathsOf(subject.definition).get(access.node.name) : access.member?.path;
    if (path === undefined) return [];
    let expression = access;
    for (let outer = access.parent; outer?.node.kind === 'member' && !outer.node.isArrow; outer = outer.parent) {
      const type: Type = path[path.length - 1].type;
      const inner: RecordDefinition | undefined =
        innerMembersOf(path[path.length - 1]) && type.kind === 'record' ? type.definition : undefined;
      const rest: readonly Member[] | undefined = inner && memberPathsOf(inner).get(outer.node.name);
      // Branches that no build takes together may use a member and leave it out.
      if (inner && !rest) return [];
      if (rest === undefined) break;
      [path, expression] = [[...path, ...rest], outer];
    }
    const [base] = access.operands;
    const { isArrow } = access.node;
    const { isConst, isVolatile } = qualifiersOf((isArrow && pointeeOf(base.type)) || base.type);
    const unit = isHidden ? subject.unit : need.unit;
    return [{ need, base, isArrow, holder: { isConst, isVolatile }, expression, path, unit }];
  });
}

/** Finds where the `wanted` uses are written, and blocks the job for those that can't be edited there. */
export function writtenUses(job: Job, all: readonly Use[], isWanted: (use: Use) => boolean): WrittenUse[] {
  const groups = new Map<number, Use[]>();
  for (const use of all) addTo(groups, positionKey(use.need.token), use);
  const shared = sharedSelectors(job, all);
  return [...groups].flatMap(([key, uses]) => {
    const blamed = uses.find(isWanted);
    if (blamed === undefined) return [];
    const found = shared.has(key) ? 'this code is also used on another type' : locate(job, uses);
    if (typeof found !== 'string') return found;
    job.block(
      placeOfNeed(job, blamed.need),
      `\`${blamed.path[0].name ?? blamed.path.at(-1)?.name}\` can't be rewritten: ${found}`,
    );
    return [];
  });
}

/** A macro that takes the member's name serves several members, whose edits must then agree. */
export function byMember(written: WrittenUse): WrittenUse[] {
  if (written.site.memberParameter === undefined) return [written];
  const groups = new Map<string | undefined, Use[]>();
  for (const use of written.uses) addTo(groups, use.path.at(-1)?.name, use);
  return [...groups.values()].map((uses) => ({ ...written, uses }));
}

/** A pointer to the record that a use is of, with the edits inside it. */
export function pointerText(
  { changes, pointerised }: Job,
  { site, range, uses: [{ base, isArrow }] }: WrittenUse,
): string {
  const whole = { from: range.from, to: site.selectorAt };
  const inner = site.withoutParentheses(whole);
  const textOf = (part: TokenRange): string => changes.textOf(site.extent(part));
  const { node, entity } = withoutParentheses(base);
  if (isArrow || (entity && pointerised.has(entity))) return textOf(inner);
  if (node.kind === 'unary' && site.textAt(inner.from) === '*') return textOf({ ...inner, from: inner.from + 1 });
  return site.hasParameterIn(whole) && site.textAt(whole.from) !== '(' ? `&(${textOf(whole)})` : `&${textOf(whole)}`;
}

/** The selectors that select from something else in another expansion or configuration. */
function sharedSelectors(job: Job, ours: readonly Use[]): Set<number> {
  const own = new Set(ours.map(({ need }) => need.use.expression));
  const shared = new Set<number>();
  for (const { checked } of job.survey.readings) {
    for (const { expression, at, record } of checked.memberUses) {
      const isLeftOut = record.id === job.subject.fact.id && checked.unresolvedMembers.includes(at + 2);
      if (expression && !own.has(expression) && !isLeftOut) shared.add(positionKey(checked.piece.tokens[at - 1]));
    }
  }
  return shared;
}

function locate(job: Job, uses: readonly Use[]): WrittenUse | string {
  const { token } = uses[0].need;
  const { path } = token.file;
  if (!job.workspace.isOwnFile(path) || token.flags & SYNTHESISED) return 'it is written outside the project';
  const file = job.workspace.sources.get(path);
  const site = new Site(file, file.tokenIndexAt(token.start));
  const ranges = uses.map(({ need, expression }) =>
    site.rangeOf(need.checked.piece.tokens, expression.node, need.use.from - 1),
  );
  const [range] = ranges;
  const isSame = (other: TokenRange | undefined): boolean => other?.from === range?.from && other?.to === range?.to;
  if (!range || !ranges.every(isSame) || !isSelector(file.tokens[site.selectorAt]))
    return 'a macro puts it together from parts';
  const quotes = uses.some(({ need }) => isPrinted(job, need.checked.piece.tokens, token));
  return quotes ? 'a macro prints its text' : { site, range, uses };
}

const CHECKS = /assert|check|expect|require|verify|ensure|fail|test|^ok\b/i;

/** Whether a macro's string of some code is more than the message of a failed check. */
export function isPrinted({ survey }: Job, tokens: readonly Token[], quoted: Token): boolean {
  if (!survey.coverage.isQuoted(quoted)) return false;
  return tokens.some((token, at) => {
    if (token.kind !== 'string' || !(token.flags & SYNTHESISED) || !token.text.includes(quoted.text)) return false;
    const use = extentOfToken(token);
    if (!holds(use, quoted) || CHECKS.test(use.file.text.slice(use.start, use.file.text.indexOf('(', use.start))))
      return false;
    for (let index = at; index >= 0 && holds(use, extentOfToken(tokens[index])); index--)
      if (tokens[index].expansion && /^(if|\?|\|\||&&)$/.test(tokens[index].text)) return false;
    return true;
  });
}

export function isOfTemporary({ isArrow, base }: Use): boolean {
  return !isArrow && !isAddressable(base);
}
