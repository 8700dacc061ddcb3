/** Which way `hide` takes: storage where that suits callers, else an opaque pointer, if need be open to tests. */
import { isHeader } from '../../environment/language';
import type { RecordFact } from '../../facts/facts';
import type { Workspace } from '../../project/workspace';
import type { Action, Plan, Request } from '../action';
import { isDeclaredInHeader, seersOf } from '../hidden-body';
import { Job } from '../job';
import { reasonForStorage } from '../lifetime/stack-or-heap';
import { Refusal } from '../refusal';
import { afterExtracting } from '../relocate/extract';
import { keepersOf } from '../relocate/private-header';
import { testsNeedingBody } from '../relocate/white-box';
import { attempt, run } from '../run';
import { isImplemented } from '../single-header';
import { subjectOf } from '../subject';
import { storage } from './storage';

export function chooseWayToHide(workspace: Workspace, fact: RecordFact, request: Request, hide: Action): Plan {
  if (isImplemented(workspace, fact))
    return { files: [], notes: [`\`${fact.name}\` is hidden already, in its header's implementation.`] };
  const isInHeader = isHeader(fact.place.path);
  if (!isInHeader && !isDeclaredInHeader(workspace, fact))
    return afterExtracting(workspace, fact, request, (next, moved) =>
      chooseWayToHide(next, moved, { ...request, record: moved.id }, hide),
    );
  const tried = (action: Action, opensToTests = false): Plan | Refusal =>
    attempt(() => run(workspace, fact, { ...request, opensToTests }, action));
  const job = hide.obstacles(workspace, fact, request).length === 0 ? new Job(subjectOf(workspace, fact)) : undefined;

  const isFreeToChoose = job && request.pool === undefined && !request.heap;
  const why = isFreeToChoose && reasonForStorage(job, isInHeader ? keepersOf(workspace, fact) : seersOf(job));
  const stored = why ? tried(storage) : undefined;
  if (stored && !(stored instanceof Refusal)) {
    const note = `${why}, so this is the \`storage\` refactor: callers keep their variables. \`hide --heap\` or \`hide --pool N\` gives an opaque pointer instead.`;
    return { ...stored, notes: [note, ...stored.notes] };
  }

  const strict = tried(hide);
  if (!(strict instanceof Refusal)) return strict;
  const lenient = job && isInHeader && testsNeedingBody(job).length > 0 ? tried(hide, true) : strict;
  if (!(lenient instanceof Refusal)) return lenient;

  // The lines that stand in the way even then say more than the tests' own.
  const refusal = lenient.obstacles.every(({ place }) => place === fact.place) ? strict : lenient;
  if ((stored ?? tried(storage)) instanceof Refusal) throw refusal;
  const reason = `\`storage\` would work: it hides the members of \`${fact.name}\`, and callers can still hold one by value`;
  throw new Refusal(refusal.obstacles, { place: fact.place, reason });
}
