/** The bytes that stand in for a record's members. They must be enough in every configuration. */
import { measure } from '../../layout/measure';
import { layoutOf } from '../../layout/record';
import { siteOf } from '../../preprocess/origin';
import { tokensOf } from '../../syntax/piece';
import { asRecord, withoutArrays } from '../../types/queries';
import { isUnknown, type Member, type RecordDefinition, type ScalarName, type Unknown } from '../../types/type';
import { onDesktop } from '../desktop';
import { indentAt } from '../edit/lines';
import { tokensIn } from '../edit/written';
import type { Job } from '../job';
import { hasConditionals } from '../members/chunks';
import { refuse } from '../refusal';
import type { Subject } from '../subject';
import type { Survey } from '../survey/survey';
import { ConfiguredSizes, type ConfiguredPart } from './configured-sizes';
import { allowsC11 } from './dialect';
import { hasFlexibleArray } from './fields';
import type { Module } from './module';

/** `double` comes before `long`, which is narrower than a pointer on 64-bit Windows. */
const ALIGNERS: readonly ScalarName[] = ['char', 'short', 'int', 'double', 'long', 'long double'];

/** The bytes of the largest integer or pointer that a build is likely to choose. */
const WIDEST = 8;

export interface Blob {
  /** From brace to brace. */
  readonly text: string;
  /** The initialiser that clears it, with every brace. */
  readonly zero: string;
  /** For a note. */
  readonly extent: string;
}

interface Extra {
  readonly member: Member;
  readonly isNested: boolean;
}

const roundedUp = (size: number, align: number): number => Math.ceil(size / align) * align;

/** A union with a scalar of the right alignment is valid in C89 and C++, which `_Alignas` is not. */
export function blobFor(job: Job, module: Module): Blob {
  const { style, header } = module;
  const { home, body, unit, fact, definition } = job.subject;
  const { abi } = unit.language;
  const known = <Value>(value: Value | Unknown): Value =>
    isUnknown(value) ? refuse(fact.place, `its size is unknown: ${value.unknown}`) : value;
  const layout = known(layoutOf(definition, abi));
  if (hasFlexibleArray(definition) || layout.size === 0) refuse(fact.place, 'it has no fixed size');
  const extras = membersElsewhere(job).map(({ member, isNested }) => ({
    ...known(measure(member.type, abi)),
    isNested,
  }));
  const align = Math.max(layout.align, ...extras.map((one) => one.align));
  const configured = header === home ? new ConfiguredSizes(job, module).parts : [];
  const elements = [...new Set(configured.flatMap(({ element }) => element ?? []))];
  // A member that is added, or grows, moves those after it by no more than this. A nested one may also move its record.
  const room = extras.reduce(
    (sum, one) => sum + roundedUp(one.size + (one.align - 1) * (one.isNested ? 2 : 1), align),
    roundedUp(layout.size, align),
  );
  const needsSlack = definition.members.length > configured.length || configured.length > 1;
  // A type that the build chooses may also be aligned more strictly, and then has padding on both sides.
  const slackFor = ({ element }: ConfiguredPart): number => align - 1 + (element ? 2 * Math.max(WIDEST - align, 0) : 0);
  const fixed = configured.reduce((rest, one) => rest - one.size + (needsSlack ? slackFor(one) : 0), room);
  const desktop = layoutOnDesktop(job.subject) ?? layout;
  const growth = (desktop.size * room) / layout.size - room;
  const steps = growth > 0 ? Math.ceil(growth / (WIDEST - abi.pointerBytes)) : 0;
  const widening = steps > 0 ? [`${steps} * (${style.call('sizeof', 'void *')} - ${abi.pointerBytes})`] : [];
  const length = [...(fixed > 0 ? [String(fixed)] : []), ...configured.map((one) => one.text), ...widening].join(' + ');
  const aligner = ALIGNERS.find(
    (name) => abi.scalars[name]?.align === align && (abi.scalars[name]?.size ?? Infinity) <= room,
  );
  if (aligner === undefined && !allowsC11(job, unit))
    refuse(fact.place, `before C11 nothing can give storage an alignment of ${align}`);
  const bytes = `unsigned char bytes[${length}];`;
  const parts = align === 1 ? [bytes] : aligner ? [bytes, `${aligner} alignment;`] : [`_Alignas(${align}) ${bytes}`];
  if (align < WIDEST) parts.push(...elements.map((type, at) => `${type} alignment${at + parts.length};`));
  if (desktop.align > align) parts.push(`void *alignment${parts.length};`);
  const isFlat = definition.keyword === 'union' || parts.length === 1;
  const lines = [
    '/* Private: only room for the members. */',
    ...(isFlat ? parts : ['union {', ...parts.map((part) => style.indent + part), '} opaque;']),
  ];
  const indent = header === home ? indentAt(home, body.end - 1) : '';
  return {
    text: ['{', ...lines.map((line) => indent + style.indent + line), `${indent}}`].join('\n'),
    zero: isFlat ? '{{0}}' : '{{{0}}}',
    extent:
      fixed === layout.size && configured.length === 0
        ? `the ${fixed} bytes that it needs`
        : `room for each configuration, ${length} bytes,`,
  };
}

function layoutOnDesktop(subject: Subject): { size: number; align: number } | undefined {
  const wide = onDesktop(subject);
  const layout = wide && layoutOf(wide.definition, wide.abi);
  return layout && !isUnknown(layout) ? layout : undefined;
}

/** Those of the branches that this build skips, in the record or in one that is defined inside it. */
function membersElsewhere({ subject, survey }: Job): Extra[] {
  const { fact } = subject;
  const versions = survey.readings.flatMap(({ checked }) => checked.records.filter(({ id }) => id === fact.id));
  const differs = (): never => refuse(fact.place, 'its size differs between configurations');
  if (versions.length < 2 && hasConditionals(subject) && !isAllRead(subject, survey)) differs();
  const keyOf = ({ origin, name }: Member): string => `${siteOf(tokensOf(origin)[origin.from]).start} ${name}`;
  const counted = new Set(subject.checked.records.flatMap(({ members }) => members.map(keyOf)));
  const hasGrown = new Map<RecordDefinition, boolean>();
  const extrasAt = (member: Member, isNested: boolean): Extra[] => {
    const isNew = counted.size < counted.add(keyOf(member)).size;
    const held = asRecord(withoutArrays(member.type))?.definition;
    const inner = held?.origin.piece === member.origin.piece ? held : undefined;
    const within = inner && !hasGrown.has(inner) ? inner.members.flatMap((one) => extrasAt(one, true)) : [];
    const hadGrown = inner && hasGrown.get(inner);
    if (inner && !hadGrown) hasGrown.set(inner, !isNew && within.length > 0);
    if (isNew) return [{ member, isNested }];
    // Room for them would be needed once for each element or declarator.
    if (hadGrown || (within.length > 0 && !asRecord(member.type))) differs();
    return within;
  };
  return versions.flatMap(({ members }) => members.flatMap((member) => extrasAt(member, false)));
}

function isAllRead({ body }: Subject, { coverage }: Survey): boolean {
  return tokensIn(body).every((token) => token.text !== ';' || coverage.isReached(token));
}
