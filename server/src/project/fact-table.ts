import type { FactBlock } from '../facts/facts';
import { comparePlaces, type Place } from '../facts/place';
import { addTo } from './workspace-files';

export interface Placed {
  readonly place: Place;
}

/** A way to look facts up. Make each one once, as a constant: the index builds and updates a table for it. */
export interface Lookup<Fact extends Placed> {
  facts(block: FactBlock): readonly Fact[];
  keys(fact: Fact): string | readonly string[] | undefined;
}

/** Facts by key. Sorting and removing wait until a key is asked for, since an edit touches many keys that nobody is. */
export class Table<Fact extends Placed> {
  private readonly byKey = new Map<string, Fact[]>();
  private readonly removed = new Map<string, Set<Fact>>();
  private readonly sorted = new Set<string>();

  constructor(private readonly lookup: Lookup<Fact>) {}

  get(key: string): readonly Fact[] {
    this.purge(key);
    const facts = this.byKey.get(key);
    if (facts && !this.sorted.has(key)) {
      facts.sort((a, b) => comparePlaces(a.place, b.place));
      this.sorted.add(key);
    }
    return facts ?? [];
  }

  add(block: FactBlock): void {
    for (const fact of this.lookup.facts(block)) {
      for (const key of this.keysOf(fact)) {
        if (this.removed.get(key)?.has(fact)) this.purge(key);
        addTo(this.byKey, key, fact);
        this.sorted.delete(key);
      }
    }
  }

  remove(block: FactBlock): void {
    const touched = new Map<string, Set<Fact>>();
    for (const fact of this.lookup.facts(block)) {
      for (const key of this.keysOf(fact)) {
        const gone = this.removed.get(key) ?? new Set<Fact>();
        this.removed.set(key, gone.add(fact));
        touched.set(key, gone);
      }
    }
    for (const [key, gone] of touched) if (gone.size * 2 >= (this.byKey.get(key)?.length ?? 0)) this.purge(key);
  }

  private purge(key: string): void {
    const gone = this.removed.get(key);
    if (gone === undefined) return;
    this.removed.delete(key);
    const kept = (this.byKey.get(key) ?? []).filter((fact) => !gone.has(fact));
    if (kept.length > 0) this.byKey.set(key, kept);
    else if (this.byKey.delete(key)) this.sorted.delete(key);
  }

  private keysOf(fact: Fact): readonly string[] {
    const keys = this.lookup.keys(fact);
    return typeof keys === 'string' ? [keys] : (keys ?? []);
  }
}
