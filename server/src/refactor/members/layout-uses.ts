import { withoutCasts } from '../../facts/contracts';
import { RECORDS_BY_ID } from '../../index/lookups';
import { measure } from '../../layout/measure';
import { layoutOf } from '../../layout/record';
import { macroNamesOf } from '../../preprocess/origin';
import { integerNameOf } from '../../semantic/arithmetic';
import { holderOf } from '../../semantic/body-uses';
import { integerValueOf } from '../../semantic/constants';
import type { Checked, Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { asRecord, pointeeOf, resolved } from '../../types/queries';
import { isUnknown, type Type } from '../../types/type';
import { placeIn, type Job } from '../job';
import { contractsOf } from '../preconditions';
import { ancestorsOf, appliedTo, calleeName, isAddressOf, isZero } from '../rewrite/expressions';
import { isSubject } from '../subject';
import type { Reading } from '../survey/survey';

const FINDS_CONTAINER = /container|entry|_of$|^(S|C|ST|T)?(LIST|AILQ)_/i;
const COPIES = /^(__builtin_)?(memcpy|memmove|memcmp)$/;
const IGNORES_LAYOUT =
  /^(__builtin_)?(mem(set|cpy|move|cmp)|(explicit_)?bzero|qsort(_r)?|bsearch|.*(alloc|free|dup|zero).*)$/i;

/** Blocks the job on code that relies on the order of all the members. */
export function blockLayoutUses(job: Job): void {
  const { survey, workspace } = job;
  const holders = [...survey.vocabulary.holders].flatMap((id) => workspace.index.find(RECORDS_BY_ID, id).slice(0, 1));
  for (const holder of holders) job.blockAll(contractsOf(workspace, holder));
  for (const reading of survey.readings) new LayoutUses(job, reading).check();
}

function isOnlyTestedForZero(call: Typed, checked: Checked): boolean {
  const holder = holderOf(call);
  if (holder === undefined)
    return call.convertedTo === undefined || integerNameOf(call.convertedTo, checked.language.abi) === '_Bool';
  const { node, operands } = holder;
  if (node.kind === 'conditional') return appliedTo(call) === holder;
  if (node.kind !== 'unary' && node.kind !== 'binary') return false;
  return (
    /^(!|&&|\|\|)$/.test(node.operator) ||
    (/^[!=]=$/.test(node.operator) && operands.some((one) => isZero(one, checked)))
  );
}

/** One declaration, read for what it assumes of the layout. */
export class LayoutReading {
  protected readonly checked: Checked;

  constructor(
    protected readonly job: Job,
    protected readonly reading: Reading,
  ) {
    this.checked = reading.checked;
  }

  protected block({ node }: Typed, why: string): void {
    this.job.block(
      placeIn(this.checked, node),
      `the layout of \`${this.job.subject.fact.name}\` is a contract: ${why}`,
    );
  }

  protected isSubject(type: Type | undefined): boolean {
    return isSubject(this.job.subject, asRecord(type), this.checked);
  }

  protected isForContainer(expression: Typed): boolean {
    const isSubtracted = ancestorsOf(expression).some(({ node }) => node.kind === 'binary' && node.operator === '-');
    const isInMacro = macroNamesOf(expression.token).some((name) => FINDS_CONTAINER.test(name) && name !== 'offsetof');
    const isCastBack = ancestorsOf(expression).some(
      ({ node, type }) => node.kind === 'cast' && this.isSubject(pointeeOf(type)),
    );
    return isInMacro || (isSubtracted && isCastBack);
  }
}

class LayoutUses extends LayoutReading {
  check(): void {
    for (const expression of this.checked.expressions) {
      if (expression.node.kind === 'offsetof') this.checkOffsetof(expression);
      else if (expression.node.kind === 'call') this.checkCall(expression);
      else if (isAddressOf(expression)) this.checkAddress(expression);
    }
  }

  private checkOffsetof(expression: Typed): void {
    if (this.isSubject(expression.subject) && !this.isForContainer(expression))
      this.block(expression, '`offsetof` is taken');
  }

  /** `&((T *)0)->m`, and stepping from one member's address to the next. */
  private checkAddress(address: Typed): void {
    const access = withoutParentheses(address.operands[0]);
    if (access.member?.record.id !== this.job.subject.fact.id || this.isForContainer(address)) return;
    const outer = ancestorsOf(address).find(({ node }) => node.kind !== 'parentheses' && node.kind !== 'cast');
    const steps = outer?.node.kind === 'index' || (outer?.node.kind === 'binary' && /^[+-]$/.test(outer.node.operator));
    if (withoutCasts(access.operands[0]).node.kind === 'number') this.block(address, 'an offset is taken');
    else if (steps && !pointeeOf(access.type)) this.block(address, "this code steps on from a member's address");
  }

  private checkCall(call: Typed): void {
    const { abi } = this.checked.language;
    const name = calleeName(call) ?? '';
    const args = call.operands.slice(1);
    const pointees = args.map((argument) => pointeeOf(withoutCasts(argument).type));
    const isBytes = (type: Type | undefined): boolean => type !== undefined && resolved(type).kind === 'scalar';
    const isUntyped = ({ convertedTo }: Typed): boolean => !!convertedTo && !asRecord(pointeeOf(convertedTo));
    const passesBytes = args.some((argument, at) => this.isSubject(pointees[at]) && isUntyped(argument));
    const passesSize = args.some(
      (argument) => this.isSubject(withoutParentheses(argument).subject) && argument.node.kind !== 'cast',
    );
    if (passesBytes && (COPIES.test(name) ? pointees.some(isBytes) : passesSize && !IGNORES_LAYOUT.test(name)))
      this.block(call, `\`${name || 'this call'}\` handles its bytes`);
    if (!/^(__builtin_)?mem/.test(name) || args.length !== 3) return;
    const holds = (type: Type | undefined): boolean =>
      type !== undefined && this.job.survey.vocabulary.holdsSubject(type, this.checked);
    const measuresIt = (part: Typed): boolean =>
      (part.node.kind === 'measure' && holds(part.subject)) || part.operands.some(measuresIt);
    if (
      name.endsWith('memcmp') &&
      (pointees.some(holds) || measuresIt(args[2])) &&
      !isOnlyTestedForZero(call, this.checked)
    )
      this.block(call, '`memcmp` orders it by its bytes');
    else if (pointees.slice(0, 2).some(holds) && this.isPartOfOne(args[2]))
      this.block(call, `\`${name}\` handles only its first bytes`);
    const count = integerValueOf(args[2], abi);
    for (const argument of args.map(withoutCasts)) {
      const part = isAddressOf(argument) ? withoutParentheses(argument.operands[0]) : argument;
      const isMember =
        part.member?.record.id === this.job.subject.fact.id &&
        (part !== argument || resolved(part.type).kind === 'array');
      const size = isMember ? measure(part.type, abi) : undefined;
      if (size && !isUnknown(size) && !isUnknown(count) && size.size > 0 && count > size.size)
        this.block(call, `\`${name}\` spans several members`);
    }
  }

  private isPartOfOne(size: Typed): boolean {
    const count = integerValueOf(size, this.checked.language.abi);
    const layout = layoutOf(this.job.subject.definition, this.checked.language.abi);
    return !isUnknown(count) && !isUnknown(layout) && count > 0 && count < layout.size;
  }
}
