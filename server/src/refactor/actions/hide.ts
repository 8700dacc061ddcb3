import { isCSource, isHeader } from '../../environment/language';
import type { SourceFile } from '../../preprocess/source-file';
import type { Action } from '../action';
import { Module } from '../generate/module';
import { isDeclaredInHeader, outerHeaderOf, seersOf } from '../hidden-body';
import type { Job } from '../job';
import { convertLifetimes } from '../lifetime/convert';
import { LifetimeFunctions } from '../lifetime/functions';
import { HeapRewriter } from '../lifetime/heap';
import { fillerOver } from '../lifetime/initial-values';
import { lacksMaker } from '../lifetime/stack-or-heap';
import { againstHiding, indexedNeeds } from '../preconditions';
import { listed, refuse } from '../refusal';
import { blockOtherBodies, relocateBody, type Destination } from '../relocate/body';
import { againstExtracting } from '../relocate/extract';
import { keepersOf, needsPrivateHeader, openPrivateHeader } from '../relocate/private-header';
import { isWhiteBoxTest, testsNeedingBody } from '../relocate/white-box';
import { rewriteContainers } from '../rewrite/containers';
import { Wall } from '../rewrite/wall';
import { compiles, implementationOf } from '../single-header';
import { blockNeeds, explainNeed, needsOf, placeOfNeed, type Need } from '../survey/needs';
import { chooseWayToHide } from './hide-choice';
import { sourceDestination } from './move';
import { storage } from './storage';

const NEVER_CONVERTED = /^(member|element|parameter|return|signature|arithmetic|literal)$/;

export const hide: Action = {
  id: 'hide',
  needsHeader: true,
  changesInterface: true,
  summary: 'make it opaque: move the body, and add the accessors and constructor that clients need',
  title: (_, fact) => `Hide \`${fact.name}\` behind accessors`,
  obstacles(workspace, fact, { breaksAbi, opensToTests = true }) {
    if (!isHeader(fact.place.path))
      return isDeclaredInHeader(workspace, fact) ? [] : againstExtracting(workspace, fact);
    const keepers = keepersOf(workspace, fact);
    const keeps = (path: string): boolean =>
      keepers.has(path) ||
      (opensToTests && !implementationOf(workspace, fact) && isWhiteBoxTest(workspace, fact, path));
    return againstHiding(workspace, fact, keeps, { breaksAbi });
  },

  foresee(workspace, fact, request) {
    const keepers = keepersOf(workspace, fact);
    const mayStay = (path: string, reason: string): boolean =>
      keepers.has(path) ||
      isWhiteBoxTest(workspace, fact, path) ||
      (path === fact.place.path && /^(arithmetic|literal|element)$/.test(reason));
    const obstacles = indexedNeeds(
      workspace,
      fact,
      ({ place: { path }, reason }) => NEVER_CONVERTED.test(reason) && !mayStay(path, reason),
    );
    const mayStore = obstacles.length > 0 && storage.obstacles(workspace, fact, request).length === 0;
    return obstacles.map((one, at) =>
      at === 0 && mayStore ? { ...one, reason: `${one.reason}, which opaque \`storage\` allows` } : one,
    );
  },
  plan(job, { pool, opensToTests }) {
    const { subject } = job;
    const outer = outerHeaderOf(job);
    if (outer) return finishHiding(job, outer, pool);
    if (!isHeader(subject.home.path))
      refuse(subject.fact.place, `no header declares \`${subject.fact.name}\` to all its clients`);
    const module = new Module(job, subject.home);
    const tests = opensToTests ? testsNeedingBody(job) : [];
    const destination = destinationFor(job, module, tests);
    const wall = new Wall(job, module, destination.keepers, needsOf(job));
    const functions = new LifetimeFunctions(job, module, pool);
    // An accessor would serve one of the bodies only.
    blockOtherBodies(job, !needsOf(job).some(({ use, token }) => use.reason === 'access' && !wall.keeps(token)));
    meetNeeds(job, module, wall, functions);
    if (lacksMaker(job) && functions.setUp && !functions.isUsed) {
      functions.construct();
      functions.destruct();
    }
    if (tests.length > 0 && lacksMaker(job) && !functions.isUsed)
      refuse(subject.fact.place, 'only tests could make one afterwards');
    module.openSource();
    relocateBody(job, module, destination, wall.movedBodies);
    module.finish();
  },

  choose: (workspace, fact, request) => chooseWayToHide(workspace, fact, request, hide),
};

/** `tests` are to keep the body. Those that compile a header's implementation need no private header for that. */
function destinationFor(job: Job, module: Module, tests: readonly string[]): Destination {
  const { fact, implementation } = job.subject;
  if (implementation) {
    const keepers = tests.filter((path) => isCSource(path) && compiles(job.compiledUnitOf(path), implementation));
    return { ...sourceDestination(job, module), keepers: new Set(keepers) };
  }
  const isShared = tests.length > 0 || needsPrivateHeader(job.workspace, fact);
  return isShared ? openPrivateHeader(job, tests) : sourceDestination(job, module);
}

/** Gives clients the functions that they need for a body which they lack already. */
export function finishHiding(
  job: Job,
  header: SourceFile,
  pool: number | undefined,
  prepare?: (functions: LifetimeFunctions) => void,
): void {
  const module = new Module(job, header);
  const functions = new LifetimeFunctions(job, module, pool);
  prepare?.(functions);
  meetNeeds(job, module, new Wall(job, module, seersOf(job), needsOf(job)), functions);
  module.finish();
  const made = [functions.existingConstructor, functions.existingDestructor].flatMap((name) =>
    name ? `\`${name}\`` : [],
  );
  if (job.changes.paths.length === 0)
    job.notes.push(
      `\`${job.subject.fact.name}\` is hidden${made.length > 0 ? ` and has ${listed(made)}` : ''} already.`,
    );
}

function meetNeeds(job: Job, module: Module, wall: Wall, functions: LifetimeFunctions): void {
  const { keeps, accessors } = wall;
  wall.blockDoubts(false);
  const contained = rewriteContainers(
    job,
    module,
    functions,
    needsOf(job).filter(({ token }) => !keeps(token)),
  );
  const needs = needsOf(job).filter((need) => !contained.has(need));
  const filler = fillerOver(module, accessors);
  const { met, left } = convertLifetimes(job, needs, {
    module,
    functions,
    keeps,
    filler,
    alwaysFrees: functions.isUsed,
  });
  for (const [need, reason] of left)
    job.block(
      placeOfNeed(job, need),
      `${explainNeed('variable', job.subject.fact.name)} that can't become a pointer: ${reason}`,
    );
  const heap = new HeapRewriter(job, module, functions);
  const isMet = (need: Need): boolean => {
    const { reason } = need.use;
    if (reason === 'dereference' || reason === 'value') return heap.copy(need);
    return reason === 'access' || heap.size(need);
  };
  blockNeeds(
    job,
    needs.filter((need) => !keeps(need.token) && !met.has(need) && !left.has(need) && !isMet(need)),
  );
  wall.rewriteUses(false, contained);
  job.stopIfBlocked();
}
