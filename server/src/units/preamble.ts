/** The facts of a unit's headers depend on its `.c` file only up to the last `#include`, and on the tags that it defines. */
import { digestOf } from '../environment/digest';
import { digestOfFlags } from '../environment/flag-digests';
import { isCSource } from '../environment/language';
import type { UnitFacts } from '../facts/facts';
import type { Unit } from './unit';

export function preambleOf({ main, flags, language, runs }: Unit): string {
  const last = runs.findLastIndex(({ segment }) => segment.file !== main);
  const tags = new Set<string>();
  let end = 0;
  runs.forEach(({ segment, pieces }, at) => {
    if (segment.file !== main) return;
    if (at < last) end = Math.max(end, main.offsetOfToken(segment.resumeAt));
    for (const piece of pieces) for (const tag of piece.declares.tags) tags.add(tag);
  });
  const { lacksHeaders, isApproximate } = language;
  return digestOf([digestOfFlags(flags), lacksHeaders, isApproximate, ...tags, main.text.slice(0, end)].join('\n'));
}

type Inputs = Pick<UnitFacts, 'path' | 'preamble' | 'versions' | 'lookups'>;

export function haveSameHeaders(before: Inputs, now: Inputs): boolean {
  const areAlike = <Item>(a: readonly Item[], b: readonly Item[], isSame: (x: Item, y: Item) => boolean): boolean =>
    a.length === b.length && a.every((item, at) => isSame(item, b[at]));
  return (
    isCSource(now.path) &&
    before.preamble === now.preamble &&
    areAlike(
      before.versions,
      now.versions,
      (a, b) => a.path === b.path && (a.digest === b.digest || a.path === now.path),
    ) &&
    areAlike(before.lookups, now.lookups, (a, b) => a.name === b.name && a.target === b.target)
  );
}
