import { buildBlock } from '../facts/block';
import type { FactBlock, UnitFacts } from '../facts/facts';
import { Locator } from '../facts/locator';
import { observe, type Observations } from '../facts/observe';
import { tagsDefinedIn } from '../facts/tags';
import type { Inclusion } from '../preprocess/preprocessor';
import type { Segment } from '../preprocess/segment';
import { observeWithRules } from '../rules/observe';
import type { Checked } from '../semantic/model';
import type { PieceMemo } from '../semantic/unit-scope';
import type { Run } from '../syntax/runs';
import { basename } from './paths';
import type { Provenance } from './provenance';
import type { Unit } from './unit';
import { unitProblems } from './unit-problems';

interface BuiltBlock {
  readonly observed: readonly Observations[];
  readonly target: string | undefined;
  readonly locator: Locator;
  readonly block: FactBlock;
}

const MAX_VARIANTS = 8;
const observations: PieceMemo<Observations> = new WeakMap();
const builtBlocks = new WeakMap<Run, BuiltBlock[]>();
let digestCount = 0;

function digest(checked: Checked): Observations {
  digestCount++;
  return observe(checked, observeWithRules(checked));
}

/** How many declarations this thread has typed for the index. */
export function declarationsTyped(): number {
  return digestCount;
}

/**
 * Types whatever of the unit's own code has not been typed in the same surroundings before. It pauses after each
 * declaration that took work, so that a server can answer requests in between.
 */
export function* factsOf(unit: Unit, provenance: Provenance): Generator<void, UnitFacts> {
  const blocks = new Set<FactBlock>();
  let allowsPrivateAccess = false;
  const systemRuns = unit.runs.filter((_, index) => unit.preprocessed.segments[index].isSystem);
  let order = 0;
  for (const [index, { segment, isSystem, inclusion }] of unit.preprocessed.segments.entries()) {
    const run = unit.runs[index];
    const first = order;
    order += run.pieces.length;
    if (isSystem) continue;
    allowsPrivateAccess ||= definesOptIn(segment);
    if (segment.file.path.startsWith('<')) continue;
    const observed: Observations[] = [];
    for (let at = first; at < order; at++) {
      const before = digestCount;
      observed.push(unit.scope.digest(at, observations, digest));
      if (digestCount > before) yield;
    }
    blocks.add(blockOf(run, observed, inclusion));
  }
  return {
    path: unit.main.path,
    problems: unitProblems(unit),
    blocks: [...blocks],
    ...provenance.of(unit),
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

function blockOf(run: Run, observed: readonly Observations[], inclusion: Inclusion | undefined): FactBlock {
  const target = inclusion?.found?.file.path;
  const variants = builtBlocks.get(run) ?? [];
  const fits = (built: BuiltBlock): boolean =>
    built.target === target && built.observed.every((one, index) => one === observed[index]) && built.locator.isCurrent;
  const known = variants.find(fits);
  if (known) return known.block;
  const locator = new Locator();
  const block = buildBlock(run, observed, inclusion, locator);
  builtBlocks.set(run, [{ observed, target, locator, block }, ...variants.slice(0, MAX_VARIANTS - 1)]);
  return block;
}
