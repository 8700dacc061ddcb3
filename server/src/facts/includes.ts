import { OPENS_CONDITIONAL, type Directive } from '../preprocess/directives';
import type { Inclusion } from '../preprocess/preprocessor';
import type { SourceFile } from '../preprocess/source-file';
import type { IncludeFact } from './facts';
import { placeOfExtent } from './place';

type Surroundings = Pick<IncludeFact, 'isConditional' | 'isConfigured'>;

const known = new WeakMap<SourceFile, Map<number, Surroundings>>();

export function includeFact({ directive: { name, isAngled, first, last }, found }: Inclusion): IncludeFact {
  const { file, start } = first;
  const surroundings = known.get(file) ?? surroundingsIn(file);
  known.set(file, surroundings);
  return {
    name,
    place: placeOfExtent({ file, start, end: last.end }),
    target: found?.file.path,
    isSystem: found?.isSystem ?? false,
    isAngled,
    ...(surroundings.get(start) ?? { isConditional: true, isConfigured: false }),
  };
}

/** By the offset of each `#include`. */
function surroundingsIn({ written, directives }: SourceFile): Map<number, Surroundings> {
  const all = [...directives.values()];
  const isGuarded = all[0]?.at === 0 && all[0].nextBranch?.end === written.length && all[1]?.word === 'define';
  const surroundings = new Map<number, Surroundings>();
  let depth = 0;
  let previous: Directive | undefined;
  let lastCode = ';';
  for (const directive of isGuarded ? all.slice(2) : all) {
    const { word, at } = directive;
    const followsDirective = at === (previous ?? (isGuarded ? all[1] : undefined))?.end;
    if (!followsDirective && at > 0) lastCode = written.textAt(at - 1) as string;
    if (OPENS_CONDITIONAL.has(word)) depth++;
    else if (word === 'endif') depth--;
    else if (word === 'include') {
      const isConfigured = followsDirective && (previous?.word === 'define' || previous?.word === 'undef');
      surroundings.set(written.startAt(at), { isConditional: depth > 0 || '=,('.includes(lastCode), isConfigured });
    }
    previous = directive;
  }
  return surroundings;
}
