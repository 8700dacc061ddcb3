import { basename } from '../environment/paths';
import { buildBlock } from '../facts/block';
import type { FactBlock, UnitFacts } from '../facts/facts';
import { Locator } from '../facts/locator';
import { observe, type Observations, type Observer } from '../facts/observe';
import { tagsDefinedIn } from '../facts/tags';
import type { Inclusion } from '../preprocess/preprocessor';
import type { Segment } from '../preprocess/segment';
import type { Checked } from '../semantic/model';
import type { Grounds, PieceMemo, UnitScope, Variant } from '../semantic/unit-scope';
import type { Run } from '../syntax/runs';
import { haveSameHeaders, preambleOf } from './preamble';
import type { Provenance } from './provenance';
import type { Unit } from './unit';
import { unitProblems } from './unit-problems';

interface BuiltBlock {
  readonly observed: readonly Observations[];
  readonly target: string | undefined;
  readonly locator: Locator;
  readonly block: FactBlock;
  /** Known once a second unit has come to the same block. Later ones then need not go through its declarations. */
  grounds: Grounds | undefined;
}

const MAX_VARIANTS = 8;
const observations: PieceMemo<Observations> = {
  get: (piece) => piece.observations as Variant<Observations> | undefined,
  set: (piece, latest) => (piece.observations = latest),
};
const builtBlocks = (run: Run): readonly BuiltBlock[] => run.blocks as readonly BuiltBlock[];

/**
 * Types whatever of the unit's own code has not been typed in the same surroundings before. It pauses after each
 * declaration that took work, so that a server can answer requests in between. The `earlier` facts of the
 * unit spare it its headers, if only its own code has changed since.
 */
export function* factsOf(
  unit: Unit,
  provenance: Provenance,
  observer: Observer,
  earlier?: UnitFacts,
): Generator<void, UnitFacts> {
  const digest = (checked: Checked): Observations => observe(checked, observer(checked));
  const { path } = unit.main;
  const inputs = { path, preamble: preambleOf(unit), ...provenance.of(unit) };
  const keepsHeaders = earlier !== undefined && haveSameHeaders(earlier, inputs);
  const blocks = new Set<FactBlock>(keepsHeaders ? earlier.blocks.filter((block) => block.path !== path) : []);
  let allowsPrivateAccess = false;
  const systemRuns = unit.runs.filter((_, index) => unit.preprocessed.segments[index].isSystem);
  let order = 0;
  for (const [index, { segment, isSystem, inclusion }] of unit.preprocessed.segments.entries()) {
    const run = unit.runs[index];
    const first = order;
    order += run.pieces.length;
    if (isSystem) continue;
    allowsPrivateAccess ||= definesOptIn(segment);
    if (segment.file.path.startsWith('<') || (keepsHeaders && segment.file !== unit.main)) continue;
    blocks.add(
      sharedBlock(unit.scope, run, first, inclusion) ??
        (yield* stepsToBlock(unit.scope, run, first, inclusion, digest)),
    );
  }
  return {
    ...inputs,
    problems: unitProblems(unit),
    blocks: [...blocks],
    allowsPrivateAccess,
    systemTags: tagsDefinedIn(systemRuns, blocks),
  };
}

const sought = new Map<string, string>();

export function soughtName(name: string): string {
  let last = sought.get(name);
  if (last === undefined) sought.set(name, (last = basename(name.replaceAll('\\', '/')).toLowerCase()));
  return last;
}

const optIns = new WeakMap<Segment, boolean>();

function definesOptIn(segment: Segment): boolean {
  let defines = optIns.get(segment);
  if (defines === undefined)
    optIns.set(
      segment,
      (defines = segment.writes.macros.some((macro) => macro?.name.text.endsWith('ALLOW_PRIVATE_ACCESS'))),
    );
  return defines;
}

function isUsable(built: BuiltBlock, inclusion: Inclusion | undefined): boolean {
  return built.target === inclusion?.found?.file.path && built.locator.isCurrent;
}

/** `first` is the order of the run's first piece in the unit. */
function sharedBlock(
  scope: UnitScope,
  run: Run,
  first: number,
  inclusion: Inclusion | undefined,
): FactBlock | undefined {
  const fits = (built: BuiltBlock): boolean =>
    built.grounds !== undefined && isUsable(built, inclusion) && scope.agreesWith(built.grounds, first);
  return builtBlocks(run).find(fits)?.block;
}

function* stepsToBlock(
  scope: UnitScope,
  run: Run,
  first: number,
  inclusion: Inclusion | undefined,
  digest: (checked: Checked) => Observations,
): Generator<void, FactBlock> {
  const results: Variant<Observations>[] = [];
  for (let order = first; order < first + run.pieces.length; order++) {
    const known = scope.recall(order, observations);
    results.push(known ?? scope.digest(order, observations, digest));
    if (known === undefined) yield;
  }
  const observed = results.map(({ value }) => value);
  const variants = builtBlocks(run);
  const same = variants.find(
    (built) => isUsable(built, inclusion) && built.observed.every((one, at) => one === observed[at]),
  );
  if (same) {
    same.grounds = scope.groundsOf(first, results);
    return same.block;
  }
  const locator = new Locator();
  const block = buildBlock(run, observed, inclusion, locator);
  const built = { observed, target: inclusion?.found?.file.path, locator, block, grounds: undefined };
  run.blocks = [built, ...variants.slice(0, MAX_VARIANTS - 1)];
  return block;
}
