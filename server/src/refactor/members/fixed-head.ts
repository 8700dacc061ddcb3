/** The leading members that other code reads through another type, which must therefore stay in place. */
import { withoutCasts } from '../../facts/contracts';
import { measure } from '../../layout/measure';
import { areCompatible } from '../../semantic/compatible';
import type { Typed } from '../../semantic/model';
import { asRecord, pointeeOf, resolved, withoutArrays } from '../../types/queries';
import type { RecordDefinition, Type } from '../../types/type';
import { placeIn, type Job } from '../job';
import { calleeName } from '../rewrite/expressions';
import { isSubject } from '../subject';
import { bodiesOf } from '../survey/calls';
import type { Reading } from '../survey/survey';
import { isUntyped, targetOf, UntypedPointers, type Sighting } from '../survey/untyped-pointers';
import { LayoutReading } from './layout-uses';

/** Gives their number, and blocks the job where keeping them is not enough. */
export function fixedHeadOf(job: Job): number {
  const { subject, survey } = job;
  const isBase = asRecord(subject.definition.members[0]?.type) !== undefined;
  const pointers = new UntypedPointers(job);
  const heads = survey.readings.flatMap((reading) => new Heads(job, reading).all(pointers));
  return heads.reduce((most, head) => Math.max(most, head), Number(isBase));
}

class Heads extends LayoutReading {
  all(pointers: UntypedPointers): number[] {
    const { expressions, records } = this.checked;
    const casts = expressions.filter(({ node }) => node.kind === 'cast').map((cast) => this.headForCast(cast));
    const sorts = expressions
      .filter((call) => /^(qsort|bsearch|lfind|lsearch)$/.test(calleeName(call) ?? ''))
      .map((call) => this.headForSort(call));
    return [
      ...casts,
      ...sorts,
      ...expressions.flatMap((value) => this.disguisesOf(value, pointers)).map((seen) => this.headForDisguise(seen)),
      ...records.filter(({ keyword }) => keyword === 'union').map((union) => this.headForUnion(union)),
    ];
  }

  /** What a pointer to the record becomes by way of `void *`, or has been. */
  private disguisesOf(value: Typed, pointers: UntypedPointers): Sighting[] {
    const target = targetOf(value);
    if (this.isSubject(pointeeOf(value.type)) && isUntyped(target)) return pointers.destinations(this.reading, value);
    const becomesIt = isUntyped(value.type) && this.isSubject(target && pointeeOf(target));
    return becomesIt ? pointers.sources(this.reading, value) : [];
  }

  private headForDisguise({ pointee, checked }: Sighting): number {
    const { subject, survey } = this.job;
    if (isSubject(subject, asRecord(pointee), checked) || survey.vocabulary.holdsSubject(pointee, checked)) return 0;
    if (this.startsWith(subject.definition.members[0].type, pointee)) return 1;
    const record = asRecord(pointee);
    const definition = record && checked.definitionOf(record);
    return definition ? this.sharedMembers(definition) : 0;
  }

  private headForCast(cast: Typed): number {
    const sides = [pointeeOf(cast.type), pointeeOf(withoutCasts(cast.operands[0]).type)];
    const other = this.isSubject(sides[0]) ? sides[1] : this.isSubject(sides[1]) ? sides[0] : undefined;
    if (other === undefined || this.isSubject(other) || resolved(other).kind === 'void' || this.isForContainer(cast))
      return 0;
    if (this.job.survey.vocabulary.holdsSubject(other, this.checked)) return 0;
    const record = asRecord(other);
    const definition = record && this.checked.definitionOf(record);
    if (record && !definition) return 0;
    if (this.startsWith(this.job.subject.definition.members[0].type, other)) return 1;
    const shared = definition ? this.sharedMembers(definition) : 0;
    const isFromBytes = this.isSubject(sides[0]) && resolved(other).kind === 'scalar';
    if (shared === 0 && !isFromBytes) this.block(cast, 'this cast reads it as another type');
    return shared;
  }

  /** A comparison function that never names the record must be reading its first member. */
  private headForSort({ operands }: Typed): number {
    const comparison = withoutCasts(operands[operands.length - 1]).entity?.name;
    const comparesBytes = ({ checked }: Reading): boolean =>
      checked.byKind.call.some((call) => calleeName(call)?.endsWith('memcmp'));
    const passesRecords = operands.some((argument) => this.isSubject(pointeeOf(withoutCasts(argument).type)));
    if (
      passesRecords &&
      comparison &&
      bodiesOf(this.job, this.reading.unit, comparison)
        .filter(comparesBytes)
        .some(({ checked }) => checked.memberUses.length === 0)
    )
      this.block(operands[0], `\`${comparison}\` orders it by its bytes`);
    const knowsRecord = ({ checked }: Reading): boolean =>
      checked.declared.some(({ entity, isDefinition }) => isDefinition && entity.name === comparison) &&
      checked.typeMentions.some(({ type }) => this.isSubject(pointeeOf(type) ?? type));
    return Number(passesRecords && !this.job.survey.readings.some(knowsRecord));
  }

  private headForUnion({ members, nameOrigin }: RecordDefinition): number {
    if (!members.some(({ type }) => this.isSubject(withoutArrays(type)))) return 0;
    const others = members.filter(({ type }) => !this.isSubject(withoutArrays(type))).map(({ type }) => resolved(type));
    if (others.some((type) => type.kind === 'array' && resolved(type.element).kind === 'scalar'))
      this.job.block(
        placeIn(this.checked, nameOrigin),
        `this union lays \`${this.job.subject.fact.name}\` over an array`,
      );
    const [first] = this.job.subject.definition.members;
    const heads = others.map((type) =>
      type.kind === 'record' && type.definition
        ? this.sharedMembers(type.definition)
        : Number(this.startsWith(first.type, type)),
    );
    return Math.max(0, ...heads);
  }

  private startsWith(type: Type, part: Type): boolean {
    if (areCompatible(type, part, this.checked.language.abi)) return true;
    const plain = resolved(type);
    const first =
      plain.kind === 'array' ? plain.element : plain.kind === 'record' ? plain.definition?.members[0]?.type : undefined;
    return first !== undefined && this.startsWith(first, part);
  }

  private sharedMembers(other: RecordDefinition): number {
    const { members } = this.job.subject.definition;
    // Code that reads one as the other takes any pointer for a pointer, and a signed number for an unsigned one.
    const { abi } = this.checked.language;
    const roomOf = (type: Type): string => JSON.stringify(measure(type, abi));
    const isAlike = (one: Type, two: Type): boolean =>
      areCompatible(one, two, abi) === true ||
      (resolved(one).kind === resolved(two).kind && roomOf(one) === roomOf(two));
    const differs = members.findIndex(({ type }, at) => !other.members[at] || !isAlike(type, other.members[at].type));
    return differs < 0 ? members.length : differs;
  }
}
