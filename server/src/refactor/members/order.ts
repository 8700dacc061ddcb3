import type { Abi } from '../../layout/abi';
import { bestOrder } from '../../layout/best-order';
import { scalar } from '../../types/queries';
import { isUnknown, type Member, type RecordDefinition } from '../../types/type';
import type { Chunk } from './chunks';

/** The members' indexes in the smallest order that keeps the first `fixedHead`, each chunk, and each section. */
export function smallestOrder(
  definition: RecordDefinition,
  abi: Abi,
  chunks: readonly Chunk[],
  fixedHead: number,
): number[] {
  const { members } = definition;
  const starts = [0, ...chunks.flatMap((chunk) => (chunk.marker && chunk.members[0] > 0 ? [chunk.members[0]] : []))];
  const groups = chunks.filter((chunk) => !chunk.parts && chunk.members.length > 1).map((chunk) => chunk.members);
  let order = members.map((_, index) => index);
  // A gain in one section may become possible only once a later one is packed.
  for (const [section, from] of [...starts.entries(), ...(starts.length > 1 ? starts.entries() : [])]) {
    const to = starts[section + 1] ?? members.length;
    const isLast = to === members.length;
    const current = order;
    const tried = [...current.map((index) => members[index]), ...(isLast ? [] : [openEnd(members[0])])];
    const best = bestOrder({ ...definition, members: tried }, abi, {
      fixedHead: Math.max(fixedHead, from),
      groups: [
        ...groups.map((group) => group.map((index) => current.indexOf(index))),
        ...(isLast ? [] : [[to, members.length]]),
      ],
    });
    if (!isUnknown(best)) order = best.order.filter((at) => at < members.length).map((at) => current[at]);
  }
  return order;
}

/**
 * `sources` are the indexes of the chunks in their new order. Gives for each the chunk whose lines it takes or shares:
 * its own if it is in the longest run that keeps its order, and else that of a neighbour in its section.
 */
export function placesAmong(chunks: readonly Chunk[], sources: readonly number[]): number[] {
  const runs: number[][] = [];
  const longest = (some: readonly number[][]): number[] => some.reduce((a, b) => (b.length > a.length ? b : a), []);
  for (const [at, source] of sources.entries())
    runs.push([...longest(runs.filter((_, earlier) => sources[earlier] < source)), at]);
  const staying = longest(runs);
  const sectionOf = (source: number): number => chunks.slice(0, source + 1).filter(({ marker }) => marker).length;
  return sources.map((source, at) => {
    const neighbours = staying.filter((other) => sectionOf(sources[other]) === sectionOf(source));
    return sources[neighbours.findLast((other) => other <= at) ?? neighbours[0]];
  });
}

/** An array of no length stays last, and so does whatever is grouped with it. */
function openEnd(like: Member): Member {
  return {
    ...like,
    name: 'end',
    type: { kind: 'array', element: scalar('char'), length: 0 },
    bitWidth: undefined,
    alignments: [],
  };
}
