import { hasFaulted } from '../base/faults';
import { digestOf } from '../environment/digest';
import { digestOfFlags } from '../environment/flag-digests';
import type { FileVersion, IncludeLookup } from '../facts/facts';
import type { Workspace } from '../project/workspace';
import { searchKeyOf } from '../units/analyser';
import type { CacheStore } from './index-cache';

/** All that a result was worked out from. */
interface Inputs {
  readonly project: string;
  readonly units: readonly (readonly [path: string, flags: string])[];
  readonly versions: readonly FileVersion[];
  readonly lookups: readonly IncludeLookup[];
  /** For each search path: a unit that has it, and the indexes of the lookups that were made along it. */
  readonly searches: readonly (readonly [unit: string, lookups: readonly number[]])[];
}

/**
 * Keeps the answer to one question about a whole project, so that asking again while nothing has changed needs no
 * index at all. Make it before the workspace reads any source.
 */
export class ResultCache<Result> {
  private readonly name: string;
  private readonly project: string;
  /** What this thread read. Rules search files that belong to no unit, too. */
  private readonly seen: FileVersion[] = [];

  /** `question` is plain data, and so is the result. */
  constructor(
    private readonly workspace: Workspace,
    private readonly store: CacheStore,
    question: unknown,
  ) {
    const { root, settings, files, build, host } = workspace;
    this.name = digestOf(JSON.stringify([root, settings, question]));
    const configuration = build.configFiles.map((path) => host.readText(path, Infinity));
    this.project = digestOf(JSON.stringify([files.paths, build.listedFiles, configuration]));
  }

  async get(compute: () => Promise<Result>): Promise<Result> {
    const [inputs, known] = this.store.read(this.name);
    if (known !== undefined && this.areCurrent(JSON.parse(inputs) as Inputs)) return JSON.parse(known) as Result;
    this.workspace.sources.onRead = (path, content, problem) =>
      this.seen.push({ path, digest: digestOf(content), problem });
    const result = await compute();
    // An internal error is logged where it happens, so the next run should meet it again.
    const lines = hasFaulted() ? [] : [JSON.stringify(this.inputs()), JSON.stringify(result)];
    for (const steps = this.store.write(this.name, lines); !steps.next().done;);
    return result;
  }

  private areCurrent({ project, units, versions, lookups, searches }: Inputs): boolean {
    const { build, analyser } = this.workspace;
    return (
      project === this.project &&
      units.every(([path, flags]) => digestOfFlags(build.flagsFor(path)) === flags) &&
      versions.every((version) => analyser.isCurrent(version)) &&
      searches.every(([unit, made]) =>
        analyser.findsTheSame(
          made.map((at) => lookups[at]),
          build.flagsFor(unit),
        ),
      )
    );
  }

  private inputs(): Inputs {
    const { build, index } = this.workspace;
    const units = index.unitPaths.flatMap((path) => index.unit(path) ?? []);
    const versions = new Set(this.seen);
    const numbers = new Map<IncludeLookup, number>();
    const searches = new Map<string, { unit: string; made: Set<number> }>();
    for (const unit of units) {
      const key = searchKeyOf(build.flagsFor(unit.path));
      const search = searches.get(key) ?? { unit: unit.path, made: new Set<number>() };
      searches.set(key, search);
      for (const version of unit.versions) versions.add(version);
      for (const lookup of unit.lookups) {
        if (!numbers.has(lookup)) numbers.set(lookup, numbers.size);
        search.made.add(numbers.get(lookup) as number);
      }
    }
    // A file that changed during the run is here twice, and so can never be current.
    const distinct = new Map([...versions].map((version) => [version.path + version.digest, version]));
    return {
      project: this.project,
      units: units.map(({ path }) => [path, digestOfFlags(build.flagsFor(path))]),
      versions: [...distinct.values()],
      lookups: [...numbers.keys()],
      searches: [...searches.values()].map(({ unit, made }) => [unit, [...made]]),
    };
  }
}
