/** A unit's outline is what it includes and declares at file scope, without positions or the bodies of functions. */
import { gather } from '../base/lists';
import type { FactBlock, UnitFacts } from '../facts/facts';

export function haveSameOutline(before: UnitFacts, after: UnitFacts): boolean {
  const changedIn = ({ blocks }: UnitFacts, others: ReadonlySet<FactBlock>): string =>
    gather(blocks, (block) => (others.has(block) ? undefined : outlineOf(block)))
      .sort()
      .join('\n');
  return changedIn(before, new Set(after.blocks)) === changedIn(after, new Set(before.blocks));
}

function outlineOf({ path, functions, objects, records, aliases, includes, notes }: FactBlock): string[] {
  const entries = [
    ...functions.map(({ name, isDefinition, isStatic, returns, takes }) => [
      name,
      isDefinition,
      isStatic,
      returns,
      takes,
    ]),
    ...objects.map(({ name, isDefinition, holds }) => [name, isDefinition, holds]),
    ...gather(records, ({ id, typedefName, position }) => (position === 'local' ? undefined : `${id} ${typedefName}`)),
    ...aliases.map(({ key, typedefName }) => [key, typedefName]),
    ...includes.map(({ target }) => target),
    ...(notes ? [[notes.isGenerated, notes.licensor, notes.userSections?.length]] : []),
  ];
  return entries.map((entry) => `${path} ${JSON.stringify(entry)}`);
}
