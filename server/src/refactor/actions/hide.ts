import { isHeader } from '../../environment/language';
import type { RecordFact } from '../../facts/facts';
import type { SourceFile } from '../../preprocess/source-file';
import type { Workspace } from '../../project/workspace';
import type { Action, Plan } from '../action';
import { Module } from '../generate/module';
import { isDeclaredInHeader, outerHeaderOf, seersOf } from '../hidden-body';
import { Job } from '../job';
import { convertLifetimes } from '../lifetime/convert';
import { LifetimeFunctions } from '../lifetime/functions';
import { HeapRewriter } from '../lifetime/heap';
import { fillerOver } from '../lifetime/initial-values';
import { lacksMaker, reasonForStorage } from '../lifetime/stack-or-heap';
import { againstHiding, indexedNeeds } from '../preconditions';
import { Refusal, listed, refuse } from '../refusal';
import { blockOtherBodies, relocateBody } from '../relocate/body';
import { afterExtracting, againstExtracting } from '../relocate/extract';
import { insidersOf, needsPrivateHeader, openPrivateHeader } from '../relocate/private-header';
import { isWhiteBoxTest, testsNeedingBody } from '../relocate/white-box';
import { rewriteContainers } from '../rewrite/containers';
import { Wall } from '../rewrite/wall';
import { attempt, run } from '../run';
import { sourceAndItsParts, subjectOf } from '../subject';
import { blockNeeds, explainNeed, needsOf, placeOfNeed, type Need } from '../survey/needs';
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
      keepers.has(path) || (opensToTests && isWhiteBoxTest(workspace, fact, path));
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
    const { workspace, subject } = job;
    const outer = outerHeaderOf(job);
    if (outer) return finishHiding(job, outer, pool);
    if (!isHeader(subject.home.path))
      refuse(subject.fact.place, `no header declares \`${subject.fact.name}\` to all its clients`);
    const module = new Module(job, subject.home);
    const tests = opensToTests ? testsNeedingBody(job) : [];
    const destination =
      tests.length > 0 || needsPrivateHeader(workspace, subject.fact)
        ? openPrivateHeader(job, tests)
        : sourceDestination(job, module);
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

  choose(workspace, fact, request): Plan {
    if (!isHeader(fact.place.path) && !isDeclaredInHeader(workspace, fact))
      return afterExtracting(
        workspace,
        fact,
        request,
        (next, moved) => hide.choose?.(next, moved, { ...request, record: moved.id }) as Plan,
      );
    const inStorage = (): Plan | Refusal => attempt(() => run(workspace, fact, request, storage));
    const job = hide.obstacles(workspace, fact, request).length === 0 ? new Job(subjectOf(workspace, fact)) : undefined;
    const why =
      job && request.pool === undefined && !request.heap
        ? reasonForStorage(job, isHeader(fact.place.path) ? keepersOf(workspace, fact) : seersOf(job))
        : undefined;
    const preferred = why === undefined ? undefined : inStorage();
    if (preferred && !(preferred instanceof Refusal))
      return {
        ...preferred,
        notes: [
          `${why}, so this is the \`storage\` refactor: callers keep their variables. \`hide --heap\` or \`hide --pool N\` gives an opaque pointer instead.`,
          ...preferred.notes,
        ],
      };
    const hidden = (opensToTests: boolean): Plan | Refusal =>
      attempt(() => run(workspace, fact, { ...request, opensToTests }, hide));
    const strict = hidden(false);
    if (!(strict instanceof Refusal)) return strict;
    const involvesTests = job !== undefined && isHeader(fact.place.path) && testsNeedingBody(job).length > 0;
    const lenient = involvesTests ? hidden(true) : strict;
    if (!(lenient instanceof Refusal)) return lenient;
    // What stands in the way even then says more than the tests' own lines.
    const plan = lenient.obstacles.every(({ place }) => place === fact.place) ? strict : lenient;
    if ((preferred ?? inStorage()) instanceof Refusal) throw plan;
    const reason = `\`storage\` would work: it hides the members of \`${fact.name}\`, and callers can still hold one by value`;
    throw new Refusal(plan.obstacles, { place: fact.place, reason });
  },
};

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

function keepersOf(workspace: Workspace, fact: RecordFact): Set<string> {
  return needsPrivateHeader(workspace, fact) ? insidersOf(workspace, fact) : sourceAndItsParts(workspace, fact);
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
