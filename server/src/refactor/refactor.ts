import { reportFault } from '../base/faults';
import type { RecordFact } from '../facts/facts';
import { pathOfRecord } from '../facts/observe';
import type { Place } from '../facts/place';
import { RECORDS_BY_ID } from '../index/lookups';
import type { Workspace } from '../project/workspace';
import type { Action, Plan, Request } from './action';
import { installWarning } from './build-files/installs';
import { withContinuations } from './edit/continuations';
import { addInclude, quotedPath } from './edit/includes';
import { withShortLines } from './edit/long-lines';
import { omittedHeaderOf } from './hidden-body';
import type { Job } from './job';
import { unless } from './preconditions';
import { Refusal, refuse, topOf, type Obstacle } from './refusal';
import { ACTIONS } from './registry';
import { run } from './run';
import { originalOf, throughCopies } from './staging/copies';
import { afterStep } from './staging/stage';

export function actionOf({ action }: Request): Action {
  const found = ACTIONS.find(({ id }) => id === action);
  if (found === undefined) throw new Error(`there is no refactor named ${action}`);
  return found;
}

/** A cheap look that finds the commonest obstacles. `planRefactor` may refuse where this finds none. */
export function foreseenObstacles(workspace: Workspace, fact: RecordFact, request: Request): Obstacle[] {
  const general = generalObstacles(workspace, fact);
  const obstacles = general.length > 0 ? general : actionOf(request).obstacles(workspace, fact, request);
  const foresee = (): Obstacle[] => actionOf(request).foresee?.(workspace, fact, request) ?? [];
  return obstacles.length > 0
    ? obstacles
    : workspace.index.derive(foreseenObstacles, `${request.action} ${fact.id}`, foresee);
}

function generalObstacles(workspace: Workspace, fact: RecordFact): Obstacle[] {
  const { path } = fact.place;
  const isOwn = workspace.isOwnFile(path) || originalOf(workspace, path) !== path;
  return [
    ...unless(workspace.isComplete, fact, 'the project is still being indexed'),
    ...unless(isOwn, fact, `\`${fact.name}\` is defined outside the project`),
  ];
}

export function planRefactor(workspace: Workspace, request: Request): Plan | Refusal {
  try {
    return plan(workspace, request);
  } catch (error) {
    if (error instanceof Refusal) return error;
    reportFault(`refactor ${request.action}`, error);
    return new Refusal([{ place: startOf(request), reason: `Opaq failed with an internal error: ${String(error)}` }]);
  }
}

function startOf({ record }: Request): Place {
  return topOf(pathOfRecord(record));
}

function plan(workspace: Workspace, request: Request): Plan {
  const { files, notes } = throughCopies(workspace, request, (seen, record) => {
    const fact = seen.index.find(RECORDS_BY_ID, record).at(0);
    if (!fact) return refuse(startOf(request), 'the record is no longer there');
    const obstacles = generalObstacles(seen, fact);
    if (obstacles.length > 0) throw new Refusal(obstacles);
    const action = actionOf(request);
    const asked = { ...request, record };
    const planned = withOwnHeader(seen, fact, asked, action);
    const warning = action.changesInterface && planned.files.length > 0 ? installWarning(seen, fact) : undefined;
    return { ...planned, notes: [...(warning ? [warning] : []), ...planned.notes] };
  });
  return { files: files.map((file) => withShortLines(workspace, withContinuations(file))), notes };
}

/** An action that extends the header first has the owner include it, if that was forgotten. */
function withOwnHeader(workspace: Workspace, fact: RecordFact, request: Request, action: Action): Plan {
  const go = (seen: Workspace, record: RecordFact): Plan =>
    action.choose?.(seen, record, request) ?? run(seen, record, request, action);
  const header = action.needsHeader ? omittedHeaderOf(workspace, fact) : undefined;
  if (header === undefined) return go(workspace, fact);
  const include = (job: Job): void => addInclude(job, job.subject.home, quotedPath(fact.place.path, header));
  const first = run(workspace, fact, request, { obstacles: () => [], plan: include });
  return afterStep(workspace, fact, first, (next) => go(next, next.index.find(RECORDS_BY_ID, fact.id).at(0) ?? fact));
}
