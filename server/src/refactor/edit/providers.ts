import { dirname } from '../../environment/paths';
import type { Directive } from '../../preprocess/directives';
import type { Unit } from '../../units/unit';
import type { Job } from '../job';
import { checkedOf, declares } from '../units';
import { includedName } from './includes';
import { vocabularyOf } from './lines';

export interface Provider {
  readonly directive: Directive;
  readonly name: string;
  /** What it declares or defines, itself or through its own includes. */
  readonly provides: ReadonlySet<string>;
  /** Whether all that it brings in is the system's. A project's header may be included for other reasons. */
  readonly isSystem: boolean;
}

export function meets(words: ReadonlySet<string>, names: ReadonlySet<string>): boolean {
  for (const word of words) if (names.has(word)) return true;
  return false;
}

/** The includes of a unit's main file. */
export function providersIn({ main, preprocessed: { segments }, runs }: Unit): Provider[] {
  return segments.flatMap(({ segment, inclusion }, index) => {
    const directive = inclusion?.found && main.directives.get(main.tokenIndexAt(inclusion.directive.first.start));
    const name = segment.file === main && directive && includedName(main, directive);
    if (!name) return [];
    const provides = new Set<string>();
    for (let inner = index + 1; inner < segments.length && segments[inner].segment.file !== main; inner++) {
      for (const macro of segments[inner].segment.writes.macros) if (macro) provides.add(macro.name.text);
      for (const { declares: found } of runs[inner].pieces)
        for (const word of [...found.names, ...found.tags]) provides.add(word);
    }
    return [{ directive, name, provides, isSystem: inclusion.found?.isSystem === true }];
  });
}

/** What must be included before the subject's header, if that leaves some of its includes to its users. */
export function prerequisitesOf(job: Job): string[] {
  const { home, unit } = job.subject;
  const alone = job.unitOf(home.path);
  // A member or a parameter may have the name of a system's function, such as `link`.
  const own = unit.pieces.filter(({ path }) => path === home.path).map((piece) => checkedOf(unit, piece));
  const inner = new Set(
    own
      .flatMap(({ declared, records }) => [
        ...declared.map(({ entity }) => entity),
        ...records.flatMap(({ members }) => members),
      ])
      .map(({ name }) => name),
  );
  const missing = new Set([...vocabularyOf(home)].filter((word) => !declares(alone, word) && !inner.has(word)));
  const providers = providersIn(unit);
  const position = providers.findIndex(({ provides }) =>
    provides.has(job.subject.fact.tag ?? job.subject.fact.typedefName ?? ''),
  );
  const isPortable = (name: string): boolean =>
    name.startsWith('<') || dirname(unit.main.path) === dirname(job.source.path);
  return providers
    .slice(0, Math.max(position, 0))
    .filter(({ name, provides }) => isPortable(name) && meets(missing, provides))
    .map(({ name }) => name);
}
