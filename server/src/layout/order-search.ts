import { roundUp } from './metrics';

/** Members that move together. Sizes and alignments are bytes. */
export interface Block {
  readonly size: number;
  readonly align: number;
  readonly parts: readonly { readonly sizeBits: number; readonly align: number; readonly isBitField: boolean }[];
}

/** Indexes into the blocks. */
type Order = readonly number[];
type Cost = (order: Order) => number;

/** Blocks placed in all before the search for short edits gives up; a few milliseconds. */
const STEP_BUDGET = 200_000;
/** Up to this many blocks, the smallest size is found exactly. */
const MAX_EXACT_BLOCKS = 12;

/**
 * Orders worth laying out, for blocks that start at byte `start`; `sizeAt` gives the record's size for where they end.
 * First comes an order of the least size. The others try to reach that size by moving few blocks.
 */
export function searchOrder(blocks: readonly Block[], start: number, sizeAt: (end: number) => number): Order[] {
  const endOf: Cost = (order) => order.reduce((at, index) => endAfter(blocks[index], at), start);
  const original = blocks.map((_, index) => index);
  const [tightest, byAlignment] = tightOrders(blocks, start);
  const goal = sizeAt(Math.min(endOf(tightest), endOf(byAlignment)));
  const isSmallest = (order: Order): boolean => sizeAt(endOf(order)) <= goal;
  const shortEdit = fewestMoves(original, isSmallest) ?? improveStepwise(original, endOf, isSmallest);
  return [tightest, byAlignment, shortEdit, gatherPaddedStretches(blocks, start)];
}

/** An order of the least size, and the order by alignment. */
export function tightOrders(blocks: readonly Block[], start: number): Order[] {
  const byAlignment = blocks.map((_, index) => index).sort((a, b) => blocks[b].align - blocks[a].align);
  const isExact = blocks.length <= MAX_EXACT_BLOCKS;
  return [isExact ? exactOrder(blocks, start) : greedyOrder(blocks, byAlignment, start), byAlignment];
}

/** Bit-fields are modelled as System V packs them, which is close enough to propose an order. */
function endAfter(block: Block, offset: number): number {
  let bit = offset * 8;
  for (const { sizeBits, align, isBitField } of block.parts) {
    const fits = isBitField && sizeBits > 0 && (align === 1 || (bit % (align * 8)) + sizeBits <= align * 8);
    bit = (fits ? bit : roundUp(bit, align * 8)) + sizeBits;
  }
  return Math.ceil(bit / 8);
}

/** An earlier start never gives a later end, so each subset of the blocks needs only its earliest end. */
function exactOrder(blocks: readonly Block[], start: number): Order {
  const ends = new Float64Array(1 << blocks.length).fill(Infinity);
  const lasts = new Uint8Array(ends.length);
  ends[0] = start;
  for (let subset = 1; subset < ends.length; subset++) {
    for (let last = blocks.length - 1; last >= 0; last--) {
      const end = subset & (1 << last) ? endAfter(blocks[last], ends[subset ^ (1 << last)]) : Infinity;
      if (end < ends[subset]) [ends[subset], lasts[subset]] = [end, last];
    }
  }
  const order: number[] = [];
  for (let subset = ends.length - 1; subset > 0; subset ^= 1 << lasts[subset]) order.unshift(lasts[subset]);
  return order;
}

/** Always takes the most aligned of the blocks that leave the smallest hole. */
function greedyOrder(blocks: readonly Block[], byAlignment: Order, start: number): Order {
  const left = [...byAlignment];
  const order: number[] = [];
  for (let at = start; left.length > 0;) {
    const waste = (position: number): number => endAfter(blocks[left[position]], at) - at - blocks[left[position]].size;
    let best = 0;
    for (let next = 1; next < left.length && waste(best) > 0; next++) if (waste(next) < waste(best)) best = next;
    at = endAfter(blocks[left[best]], at);
    order.push(...left.splice(best, 1));
  }
  return order;
}

function withMove(order: Order, from: number, to: number): Order {
  return order.toSpliced(from, 1).toSpliced(to, 0, order[from]);
}

/** Every order that is one move away, the nearest moves first. */
function* neighbours(order: Order): Generator<Order> {
  for (let distance = 1; distance < order.length; distance++) {
    for (let low = 0; low + distance < order.length; low++) {
      yield withMove(order, low + distance, low);
      if (distance > 1) yield withMove(order, low, low + distance);
    }
  }
}

/** Breadth first, so the answer has the fewest moves. Undefined when the budget runs out. */
function fewestMoves(original: Order, isSmallest: (order: Order) => boolean): Order | undefined {
  if (isSmallest(original)) return original;
  const queue = [original];
  const seen = new Set([original.join()]);
  let steps = 0;
  for (const order of queue) {
    for (const next of neighbours(order)) {
      if ((steps += next.length * 4) > STEP_BUDGET) return undefined;
      if (isSmallest(next)) return next;
      const key = next.join();
      if (!seen.has(key)) queue.push(next);
      seen.add(key);
    }
  }
  return undefined;
}

/** Repeats the single move that ends the blocks soonest, until the size is reached or no move helps. */
function improveStepwise(original: Order, endOf: Cost, isSmallest: (order: Order) => boolean): Order {
  let current = original;
  for (let steps = 0; !isSmallest(current) && steps < STEP_BUDGET;) {
    let best = { order: current, end: endOf(current) };
    for (const order of neighbours(current)) {
      if ((steps += order.length) > STEP_BUDGET) break;
      const end = endOf(order);
      if (end < best.end) best = { order, end };
    }
    if (best.order === current) break;
    current = best.order;
  }
  return current;
}

/** For long records: the stretches between the most aligned blocks stay, except those with a hole, which are pooled. */
function gatherPaddedStretches(blocks: readonly Block[], start: number): Order {
  const widest = blocks.reduce((align, block) => Math.max(align, block.align), 1);
  const kept: number[] = [];
  const pooled: number[] = [];
  let stretch: number[] = [];
  let at = start;
  let hasHole = false;
  blocks.forEach((block, index) => {
    const end = endAfter(block, at);
    hasHole ||= end - at > block.size;
    at = end;
    if (block.align < widest || block.size % widest !== 0) return void stretch.push(index);
    (hasHole ? pooled : kept).push(...stretch);
    kept.push(index);
    [stretch, hasHole] = [[], false];
  });
  return [...kept, ...[...pooled, ...stretch].sort((a, b) => blocks[b].align - blocks[a].align)];
}
