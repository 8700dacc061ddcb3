import type { RecordFact } from '../../facts/facts';
import { bestOrder } from '../../layout/best-order';
import { layoutOf } from '../../layout/record';
import { definitionIn } from '../../project/records';
import type { Workspace } from '../../project/workspace';
import { isUnknown, type RecordDefinition } from '../../types/type';
import type { Action } from '../action';
import { indentAt, lineStart, sliceOf, startsLine } from '../edit/lines';
import type { Job } from '../job';
import { chunksOf, textOfMembers, wholeLines, type Chunk } from '../members/chunks';
import { fixedHeadOf } from '../members/fixed-head';
import { groupsOf, membersOf, smallestGrouping, writeGroups } from '../members/headings';
import { rewriteInitialisers } from '../members/initialisers';
import { blockLayoutUses } from '../members/layout-uses';
import { placesAmong, smallestOrder } from '../members/order';
import { contractsOf, outsideUsers, unless } from '../preconditions';
import { refuse, type Obstacle } from '../refusal';
import { needsInCpp } from '../survey/cpp';
import { twinObstacles } from '../survey/twins';

export const reorder: Action = {
  id: 'reorder',
  changesInterface: true,
  summary: 'reorder the members for the smallest size, and rewrite positional initialisers',
  title: (_, fact) => `Reorder the members of \`${fact.name}\` to save space`,
  obstacles: (workspace, fact) => [
    ...outsideUsers(workspace, fact),
    ...contractsOf(workspace, fact),
    ...twinObstacles(workspace, fact),
    ...needsInCpp(workspace, fact, 'order'),
  ],
  foresee: alreadySmallest,
  plan(job) {
    const { subject } = job;
    const { definition, fact, unit } = subject;
    const { abi } = unit.language;
    const sizeOf = (record: RecordDefinition): number => {
      const layout = layoutOf(record, abi);
      return isUnknown(layout) ? refuse(fact.place, `its size is unknown: ${layout.unknown}`) : layout.size;
    };
    const sizeIn = (order: readonly number[]): number =>
      sizeOf({ ...definition, members: order.map((index) => definition.members[index]) });
    const size = sizeOf(definition);
    const chunks = chunksOf(subject);
    const hasGain = sizeIn(smallestOrder(definition, abi, chunks, 0)) < size;
    if (hasGain) blockLayoutUses(job);
    const fixedHead = hasGain ? fixedHeadOf(job) : 0;
    const groups = hasGain ? groupsOf(chunks) : undefined;
    const regrouped = groups && smallestGrouping(definition, abi, groups, fixedHead);
    const order = regrouped
      ? membersOf(regrouped)
      : hasGain
        ? smallestOrder(definition, abi, chunks, fixedHead)
        : undefined;
    const kept = groups ? 'its meaning and its members under their headings' : 'its meaning';
    if (!order || sizeIn(order) === size)
      return void job.notes.push(`No order that keeps ${kept} makes \`${fact.name}\` smaller than ${size} bytes.`);
    job.blockAll(job.survey.doubts.filter(({ member }) => member === undefined));
    rewriteInitialisers(job, order);
    if (groups && regrouped) writeGroups(job, groups, regrouped);
    else writeMembers(job, chunks, order);
    job.notes.push(`\`${fact.name}\` shrinks from ${size} to ${sizeIn(order)} bytes on ${abi.target}.`);
  },
};

function alreadySmallest(workspace: Workspace, fact: RecordFact): Obstacle[] {
  const unit = workspace.unitFor(fact.place.path);
  const definition = definitionIn(unit, fact);
  const best = definition && bestOrder(definition, unit.language.abi);
  if (best === undefined) return [];
  return isUnknown(best)
    ? unless(false, fact, `its size is unknown: ${best.unknown}`)
    : unless(best.savedBytes > 0, fact, 'no order is smaller');
}

/** Members that keep their order keep their lines, and the others join them, so that blank lines and markers stay. */
function writeMembers({ changes }: Job, chunks: readonly Chunk[], order: readonly number[]): void {
  const runs: { chunk: Chunk; members: number[] }[] = [];
  for (const member of order) {
    const chunk = chunks.find(({ members }) => members.includes(member)) as Chunk;
    if (runs.at(-1)?.chunk === chunk) runs.at(-1)?.members.push(member);
    else runs.push({ chunk, members: [member] });
  }
  const texts = runs.map(({ chunk, members }) => textOfMembers(chunk, members, sliceOf(chunk.extent)));
  const slots = chunks.filter(({ members }) => members.length > 0);
  const { file } = slots[0].extent;
  const indent = slots.map(({ extent }) => indentAt(file, extent.start)).find(Boolean) ?? '';
  const indented = (text: string): string => (text.startsWith('#') ? text : indent + text);
  const hasOwnLines = ({ extent }: Chunk): boolean => wholeLines(extent).end > extent.end;
  const sources = runs.map(({ chunk }) => slots.indexOf(chunk));
  const places = slots.every(hasOwnLines) ? placesAmong(slots, sources) : sources.toSorted((a, b) => a - b);
  for (const [place, slot] of slots.entries()) {
    const { extent } = slot;
    const dealt = texts.filter((_, at) => places[at] === place);
    if (dealt.join() === sliceOf(extent)) continue;
    if (dealt.length === 0) changes.replace(wholeLines(extent), '');
    else if (hasOwnLines(slot))
      changes.replace({ file, start: lineStart(file, extent.start), end: extent.end }, dealt.map(indented).join('\n'));
    else {
      const onOwnLines = (text: string): string =>
        /\/\/|#/.test(text) ? `${startsLine(file, extent.start) ? '' : '\n'}${text}\n${indent}` : text;
      changes.replace(extent, dealt.map(onOwnLines).join(' '));
    }
  }
}
