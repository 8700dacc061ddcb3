import { NONE } from '../base/lists';
import type { FactBlock } from '../facts/facts';
import { comparePlaces, type Place } from '../facts/place';
import { Stamp, type TrackingMemo } from './memo';

export interface Placed {
  readonly place: Place;
}

/** A way to look facts up. Make each one once, as a constant: the index builds and updates a table for it. */
export interface Lookup<Fact extends Placed> {
  facts(block: FactBlock): readonly Fact[];
  keys(fact: Fact): string | readonly string[] | undefined;
}

class Bucket<Fact> extends Stamp {
  isSorted = true;
  /** Those among `facts` that are gone. */
  removed: Set<Fact> | undefined;
  /** A fact may give the same key twice. */
  removals = 0;

  constructor(public facts: Fact[]) {
    super();
  }
}

const byPlace = (a: Placed, b: Placed): number => comparePlaces(a.place, b.place);

/** Facts by key. Sorting and removing wait until a key is asked for, since an edit touches many keys that nobody is. */
export class Table<Fact extends Placed> {
  private readonly buckets = new Map<string, Bucket<Fact>>();
  private readonly keys = new Stamp();

  constructor(
    private readonly lookup: Lookup<Fact>,
    private readonly tracked: TrackingMemo,
  ) {}

  get(key: string, isOrdered: boolean): readonly Fact[] {
    const bucket = this.buckets.get(key);
    this.tracked.read(bucket ?? this.keys);
    if (bucket === undefined) return NONE;
    purge(bucket);
    if (isOrdered && !bucket.isSorted) bucket.facts.sort(byPlace);
    bucket.isSorted ||= isOrdered;
    return bucket.facts;
  }

  add(block: FactBlock): void {
    this.forEachKey(block, (key, fact) => this.insert(key, fact));
  }

  remove(block: FactBlock): void {
    this.forEachKey(block, (key, fact) => this.delete(key, fact));
  }

  private forEachKey(block: FactBlock, act: (key: string, fact: Fact) => void): void {
    for (const fact of this.lookup.facts(block)) {
      const keys = this.lookup.keys(fact);
      if (typeof keys === 'string') act(keys, fact);
      else if (keys) for (const key of keys) act(key, fact);
    }
  }

  private insert(key: string, fact: Fact): void {
    const bucket = this.buckets.get(key);
    (bucket ?? this.keys).touch();
    if (bucket === undefined) return void this.buckets.set(key, new Bucket([fact]));
    if (bucket.removed?.has(fact)) purge(bucket);
    bucket.facts.push(fact);
    bucket.isSorted = false;
  }

  private delete(key: string, fact: Fact): void {
    const bucket = this.buckets.get(key);
    if (bucket === undefined) return;
    bucket.touch();
    (bucket.removed ??= new Set()).add(fact);
    bucket.removals++;
    if (bucket.removals * 2 >= bucket.facts.length) purge(bucket);
    if (bucket.facts.length === 0) this.buckets.delete(key);
  }
}

/** From the end, where the facts of the last edit are. */
function purge<Fact>(bucket: Bucket<Fact>): void {
  const { facts, removed } = bucket;
  if (removed === undefined) return;
  let first = facts.length;
  for (let left = bucket.removals; left > 0 && first > 0;) if (removed.has(facts[--first])) left--;
  bucket.facts = facts.slice(0, first).concat(facts.slice(first).filter((fact) => !removed.has(fact)));
  bucket.removed = undefined;
  bucket.removals = 0;
}
