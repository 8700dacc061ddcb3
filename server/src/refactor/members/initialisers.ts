import type { Extent } from '../../preprocess/origin';
import { closerOf, splitAt, type Token } from '../../preprocess/token';
import type { Checked, Initialization, Step } from '../../semantic/model';
import { asRecord, resolved } from '../../types/queries';
import type { Member } from '../../types/type';
import { directivesIn } from '../edit/conditionals';
import { afterTrailingComments, sliceOf } from '../edit/lines';
import { extentOfRaw, lift, positionKey } from '../edit/written';
import { allowsC99 } from '../generate/dialect';
import { placeIn, type Job } from '../job';
import { isPure, isZero } from '../rewrite/expressions';
import { isSubject } from '../subject';
import type { Reading } from '../survey/survey';
import { projectPieces } from '../units';
import { hasConditionals } from './chunks';

/** A braced list that sets members of the subject, directly or with braces left out. */
export interface List extends Reading {
  readonly initialization: Initialization;
  readonly brace: Token;
}

type Way = 'permute' | 'designate';
type Entry = Initialization['entries'][number];

export function listsOf({ subject, survey }: Job): List[] {
  const entersSubject = ({ path }: Entry): boolean =>
    path?.some((step) => 'record' in step && step.record.id === subject.fact.id) ?? false;
  return survey.readings.flatMap((reading) => {
    const { checked } = reading;
    const isLost = ({ type, entries }: Initialization): boolean =>
      survey.vocabulary.holdsSubject(type, checked) && entries.some(({ path }) => path === undefined);
    return checked.initializations
      .filter((one) => one.entries.some(entersSubject) || isLost(one))
      .map((initialization) => ({ ...reading, initialization, brace: checked.piece.tokens[initialization.list.from] }));
  });
}

/** `{0}` clears any record. */
export function isUniversalZero({ piece: { tokens } }: Checked, { entries }: Initialization): boolean {
  return (
    entries.length === 1 &&
    entries[0].entry.to === entries[0].entry.from + 1 &&
    tokens[entries[0].entry.from].text === '0'
  );
}

/** Keeps what positional initialisers mean when the members take the given order. */
export function rewriteInitialisers(job: Job, order: readonly number[]): void {
  const lists = listsOf(job);
  const ways = new Map<number, Way>();
  for (const list of lists) {
    const { checked, initialization } = list;
    if (isUniversalZero(checked, initialization) || !isAffected(job, initialization, order)) continue;
    const objection = objectionTo(job, list, lists) ?? rewrite(job, list, order, ways);
    if (objection)
      job.block(placeIn(checked, initialization.list), `this initialiser relies on the order, and ${objection}`);
  }
}

function isAffected({ subject }: Job, { entries }: Initialization, order: readonly number[]): boolean {
  const isMoved = (step: Step): boolean => {
    if (!('record' in step) || step.record.id !== subject.fact.id) return false;
    const index = step.record.members.indexOf(step.member);
    return order[index] !== index || order[index - 1] !== (index > 0 ? index - 1 : undefined);
  };
  return entries.some(({ entry, path }) => entry.designators.length === 0 && (path?.some(isMoved) ?? true));
}

function objectionTo(job: Job, { initialization, brace }: List, all: readonly List[]): string | undefined {
  if (initialization.entries.some(({ path }) => path === undefined)) return 'what its values set is not certain';
  if (hasConditionals(job.subject)) return 'the members differ between configurations';
  if (!job.workspace.isOwnFile(brace.file.path)) return 'it is written outside the project';
  if (brace.expansion === undefined) return undefined;
  const isIt = (token: Token): boolean => token.text === '{' && positionKey(token) === positionKey(brace);
  const pieces = new Set(job.survey.units.flatMap(projectPieces));
  const copies = [...pieces].reduce((count, { tokens }) => count + tokens.filter(isIt).length, 0);
  const ours = all.filter((list) => isIt(list.brace) && pieces.has(list.checked.piece));
  return copies > ours.length ? 'its macro also initialises other types' : undefined;
}

/** `ways` remembers what was done to each written list, since a macro or a conditional may have it read again. */
function rewrite(job: Job, list: List, order: readonly number[], ways: Map<number, Way>): string | undefined {
  const { entries, type } = list.initialization;
  const isFlat =
    isSubject(job.subject, asRecord(type), list.checked) &&
    entries.every(({ entry, path }) => entry.designators.length === 0 && path?.length === 1);
  const values = isFlat ? writtenValues(job, list) : undefined;
  const [{ value: first }] = entries;
  if (values?.length === 1 && first && !list.brace.expansion && isZero(first, list.checked))
    return void job.changes.replace(values[0], '0');
  const filled = order
    .map((index) => job.subject.definition.members[index])
    .filter(({ name, bitWidth }) => name !== undefined || bitWidth === undefined);
  const keepsEffects = entries.filter(({ value }) => value && !isPure(value)).length < 2;
  const canDesignate = allowsC99(job, list.unit) && entries.every(({ path }) => designatorOf(path ?? []));
  const isTidy =
    values?.length === filled.length &&
    values[0].file.commentsBetween(
      values[0].start,
      afterTrailingComments(values[0].file, values[values.length - 1].end),
    ).length === 0;
  const isForCpp = list.brace.expansion !== undefined && job.survey.foreignFiles.length > 0;
  const canPermute = values !== undefined && keepsEffects;
  const key = positionKey(list.brace);
  const way = ways.get(key) ?? (canPermute && (isTidy || !canDesignate || isForCpp) ? 'permute' : 'designate');
  const isFirst = ways.size < ways.set(key, way).size;
  if (way === 'permute' && canPermute) return isFirst ? permute(job, list, values, filled) : undefined;
  return way === 'designate' && canDesignate
    ? designate(job, list)
    : 'it can be neither reordered nor given designators';
}

/** Undefined unless the text has one value for each entry. */
export function writtenValues({ workspace }: Job, { brace, initialization }: List): Extent[] | undefined {
  const file = workspace.sources.get(brace.file.path);
  const open = file.tokenIndexAt(brace.start);
  const close = closerOf(file.tokens, open);
  if (close === file.tokens.length || directivesIn(extentOfRaw(file, { from: open, to: close + 1 })).length > 0)
    return undefined;
  const values = splitAt(',', file.tokens, { from: open + 1, to: close })
    .filter(({ from, to }) => from < to)
    .map((range) => extentOfRaw(file, range));
  const isVariadic = values.some((value) => sliceOf(value).includes('__VA_ARGS__'));
  return values.length === initialization.entries.length && !isVariadic ? values : undefined;
}

/** The comments after a value that has its line to itself, or the place where they would go. */
function commentAfter({ file, end }: Extent): Extent | undefined {
  const next = file.tokens[file.tokenIndexAt(end)];
  const start = next.text === ',' ? next.end : end;
  const lineEnd = afterTrailingComments(file, start);
  return lineEnd > start
    ? { file, start, end: Math.max(start, file.text.slice(0, lineEnd).trimEnd().length) }
    : undefined;
}

function permute(
  { changes, subject }: Job,
  { initialization }: List,
  values: readonly Extent[],
  members: readonly Member[],
): undefined {
  const indexOf = ({ path }: Entry): number =>
    path?.[0] && 'record' in path[0] ? path[0].record.members.indexOf(path[0].member) : -1;
  const given = members.map((member) =>
    initialization.entries.findIndex((entry) => indexOf(entry) === subject.definition.members.indexOf(member)),
  );
  const wanted = given.slice(0, given.findLastIndex((at) => at >= 0) + 1);
  const zeroFor = ({ type }: Member): string => (/^(record|array)$/.test(resolved(type).kind) ? '{0}' : '0');
  const comments = values.map(commentAfter);
  const movesComments = wanted.length === values.length && comments.every(Boolean);
  const originals: (() => string)[] = [];
  const textAt = (slot: number): string => (wanted[slot] < 0 ? zeroFor(members[slot]) : originals[wanted[slot]]());
  values.forEach((value, slot) => {
    const slots = slot === values.length - 1 ? wanted.map((_, at) => at).slice(slot) : [slot];
    originals.push(changes.cut(value, () => slots.map(textAt).join(', ')));
    if (movesComments) changes.replace(comments[slot] as Extent, sliceOf(comments[wanted[slot]] as Extent));
  });
}

function designatorOf(path: readonly Step[]): string | undefined {
  const last = path.at(-1);
  if (last === undefined || ('member' in last && last.member.name === undefined)) return undefined;
  return path
    .map((step) => ('index' in step ? `[${step.index}]` : step.member.name ? `.${step.member.name}` : ''))
    .join('');
}

function designate(job: Job, { checked, initialization, brace }: List): string | undefined {
  const { tokens } = checked.piece;
  const file = job.workspace.sources.get(brace.file.path);
  for (const { entry, path } of initialization.entries) {
    if (entry.designators.length > 0) continue;
    const separator = tokens[entry.from - 1];
    const start = brace.expansion ? separator.end : lift(tokens[entry.from], undefined)?.start;
    const first = start === undefined ? undefined : file.tokens[file.tokenIndexAt(start)];
    if (
      !first ||
      separator.expansion !== brace.expansion ||
      first.start < separator.end ||
      first.text === '__VA_ARGS__'
    )
      return 'a macro writes several of its values';
    if (job.isFirst(`designator ${positionKey(first)} ${designatorOf(path ?? [])}`)) {
      if (!job.isFirst(`designated ${positionKey(first)}`))
        return 'its values set other members in another configuration';
      job.changes.insert(file.path, first.start, `${designatorOf(path ?? [])} = `);
    }
  }
  return undefined;
}
