import { countWhile } from '../preprocess/search';
import type { Namespace, Run } from '../syntax/runs';

export const NO_ENTRY = 0;
const LONG_CHAIN = 32;

/**
 * Which of a unit's declarations may declare each name. Every unit fills one with all that its headers declare, which
 * takes a `Map` several times as long.
 */
export class DeclarationTable {
  /** Open addressing; each slot has the latest entry of one name. */
  private readonly slots: Int32Array;
  /** An entry is an index into this, where it has a name's id, a declaration's order, and the name's earlier entry. */
  private readonly entries: Int32Array;
  /** The entries of a name that has too many to go through, the latest first. */
  private readonly longChains = new Map<number, number[]>();

  constructor(runs: readonly Run[], namespace: Namespace) {
    const declared = runs.map((run) => run.declares(namespace));
    const count = declared.reduce((sum, pairs) => sum + pairs.length / 2, 0);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1)));
    this.entries = new Int32Array(3 * count + 1);
    let entry = NO_ENTRY + 1;
    let first = 0;
    declared.forEach((pairs, index) => {
      for (let at = 0; at < pairs.length; at += 2, entry += 3) this.add(entry, pairs[at], first + pairs[at + 1]);
      first += runs[index].pieces.length;
    });
  }

  latest(id: number): number {
    return this.slots[this.slotOf(id)];
  }

  latestBefore(id: number, order: number): number {
    let entry = this.latest(id);
    for (let steps = 0; entry !== NO_ENTRY && this.orderOf(entry) >= order; entry = this.earlier(entry)) {
      if (++steps < LONG_CHAIN) continue;
      const chain = this.chainOf(id);
      return chain[countWhile(chain.length, (at) => this.orderOf(chain[at]) >= order)] ?? NO_ENTRY;
    }
    return entry;
  }

  orderOf(entry: number): number {
    return this.entries[entry + 1];
  }

  earlier(entry: number): number {
    return this.entries[entry + 2];
  }

  private chainOf(id: number): number[] {
    let chain = this.longChains.get(id);
    if (chain === undefined) {
      this.longChains.set(id, (chain = []));
      for (let entry = this.latest(id); entry !== NO_ENTRY; entry = this.earlier(entry)) chain.push(entry);
    }
    return chain;
  }

  private add(entry: number, id: number, order: number): void {
    const slot = this.slotOf(id);
    this.entries[entry] = id;
    this.entries[entry + 1] = order;
    this.entries[entry + 2] = this.slots[slot];
    this.slots[slot] = entry;
  }

  private slotOf(id: number): number {
    const { slots, entries } = this;
    const mask = slots.length - 1;
    let slot = (Math.imul(id, 0x9e3779b1) >>> 8) & mask;
    while (slots[slot] !== NO_ENTRY && entries[slots[slot]] !== id) slot = (slot + 1) & mask;
    return slot;
  }
}
