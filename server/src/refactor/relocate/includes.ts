import type { Directive } from '../../preprocess/directives';
import type { Unit } from '../../project/unit';
import { dirname } from '../../project/paths';
import { branchesAround, extentOfDirective } from '../edit/conditionals';
import { addInclude, includedName, includesOf } from '../edit/includes';
import { afterTrailingComments, lineStart, vocabularyOf } from '../edit/lines';
import type { Job } from '../job';
import type { Destination } from './body';
import type { Companions } from './companions';

interface Provider {
  readonly directive: Directive;
  readonly name: string;
  /** What it declares or defines, itself or through its own includes. */
  readonly provides: ReadonlySet<string>;
  /** Whether all that it brings in is the system's. A project's header may be included for other reasons. */
  readonly isSystem: boolean;
}

/** Gives the body the includes that it needs. The header loses one only if nobody could be relying on it. */
export function carryIncludes(job: Job, destination: Destination, companions: Companions): void {
  const { home } = job.subject;
  const needed = companions.leavingWords;
  const staying = companions.stayingWords();
  const providers = providersIn(job.unitOf(home.path));
  for (const provider of providers) {
    const { directive, name, provides, isSystem } = provider;
    const extent = extentOfDirective(home, directive);
    const isPortable = name.startsWith('<') || dirname(home.path) === dirname(destination.file.path);
    if (!isPortable || branchesAround(home, extent.start).length > 0 || !meets(needed, provides)) continue;
    const reliesOnIt = (path: string): boolean => {
      const file = job.workspace.sources.get(path);
      return meets(vocabularyOf(file), provides) && !includesOf(file).includes(name);
    };
    const isSpare = isSystem && !meets(staying, provides) && !companions.otherFiles.some(reliesOnIt);
    if (isSystem) addInclude(job, destination.file, name);
    if (!isSpare || destination.keepers.size > 1) continue;
    const end = afterTrailingComments(home, extent.end);
    job.changes.replace({ file: home, start: lineStart(home, extent.start), end }, '');
  }
}

function meets(words: ReadonlySet<string>, names: ReadonlySet<string>): boolean {
  for (const word of words) if (names.has(word)) return true;
  return false;
}

function providersIn({ main, preprocessed: { segments }, runs }: Unit): Provider[] {
  return segments.flatMap(({ segment, inclusion }, index) => {
    const directive = inclusion?.found && main.directives.get(main.tokenIndexAt(inclusion.directive.first.start));
    const name = segment.file === main && directive && includedName(main, directive);
    if (!name) return [];
    const provides = new Set<string>();
    for (let inner = index + 1; inner < segments.length && segments[inner].segment.file !== main; inner++) {
      for (const macro of segments[inner].segment.writes.macros) if (macro) provides.add(macro.name.text);
      for (const { declares } of runs[inner].pieces)
        for (const word of [...declares.names, ...declares.tags]) provides.add(word);
    }
    return [{ directive, name, provides, isSystem: inclusion.found?.isSystem === true }];
  });
}
