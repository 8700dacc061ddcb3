import { buildBlock } from '../facts/block';
import type { FactBlock, UnitFacts } from '../facts/facts';
import { Locator } from '../facts/locator';
import { observe, type Observations } from '../facts/observe';
import type { Inclusion } from '../preprocess/preprocessor';
import type { Segment } from '../preprocess/segment';
import { observeWithRules } from '../rules/observe';
import type { Checked } from '../semantic/model';
import type { PieceMemo } from '../semantic/unit-scope';
import type { Run } from '../syntax/runs';
import { basename } from './paths';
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
const digest = (checked: Checked): Observations => observe(checked, observeWithRules(checked));

/** Types whatever of the unit's own code has not been typed in the same surroundings before. */
export function factsOf(unit: Unit): UnitFacts {
  const blocks = new Set<FactBlock>();
  const files = new Set<string>();
  const soughtNames = new Set<string>();
  let allowsPrivateAccess = false;
  let order = 0;
  unit.preprocessed.segments.forEach(({ segment, isSystem, inclusion }, index) => {
    const run = unit.runs[index];
    const first = order;
    order += run.pieces.length;
    const isFile = !segment.file.path.startsWith('<');
    if (isFile) files.add(segment.file.path);
    if (inclusion) soughtNames.add(soughtName(inclusion.directive.name));
    for (const { request } of segment.probes) soughtNames.add(soughtName(request.name));
    if (isSystem) return;
    allowsPrivateAccess ||= definesOptIn(segment);
    if (isFile)
      blocks.add(
        blockOf(
          run,
          run.pieces.map((_, offset) => unit.scope.digest(first + offset, observations, digest)),
          inclusion,
        ),
      );
  });
  return {
    path: unit.main.path,
    problems: unitProblems(unit),
    blocks: [...blocks],
    files: [...files],
    soughtNames: [...soughtNames],
    allowsPrivateAccess,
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
