/**
 * One action on one record, in four steps: objections from the index, a survey of all code that may touch the record,
 * the action's edits, and a check of the edited code. Any of them can end it with a `Refusal`; none touches a file.
 */
import type { RecordFact } from '../facts/facts';
import type { Workspace } from '../project/workspace';
import type { Action, Plan, Request } from './action';
import { checkLinks } from './build-files/linking';
import { editsToBuildLists } from './build-files/lists';
import { editsToExportLists } from './export-lists';
import { warnsOf } from './generate/dialect';
import { editsToOriginals } from './generated-files';
import { Job } from './job';
import { Refusal, listed, topOf } from './refusal';
import { subjectOf } from './subject';
import { verify } from './verify/verify';

export function run(
  workspace: Workspace,
  fact: RecordFact,
  request: Request,
  action: Pick<Action, 'obstacles' | 'plan'>,
): Plan {
  const obstacles = action.obstacles(workspace, fact, request);
  if (obstacles.length > 0) throw new Refusal(obstacles);
  const job = new Job(subjectOf(workspace, fact), request.at);
  action.plan(job, request);
  blockUnreadable(job);
  job.stopIfBlocked();
  const files = job.changes.files();
  verify(job, files);
  checkLinks(job);
  const originals = editsToOriginals(job, files);
  job.stopIfBlocked();
  noteOpenings(job);
  // The attributes are GCC's, and how to write them for other compilers is the project's choice.
  if (job.exports && warnsOf(job, 'suggest-attribute'))
    job.notes.push('The build turns on `-Wsuggest-attribute`, so GCC may ask for attributes on the new functions.');
  const lists = [...editsToExportLists(job), ...editsToBuildLists(job, files)];
  return { files: [...files, ...originals, ...lists], notes: [...new Set(job.notes)] };
}

export function attempt(work: () => Plan): Plan | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Such a file counts as empty, so the survey finds nothing in it. */
function blockUnreadable(job: Job): void {
  const { workspace, subject } = job;
  for (const [path, cause] of workspace.sources.problems)
    if (workspace.files.has(path) || (workspace.index.isRead(path) && workspace.isOwnFile(path)))
      job.block(topOf(path), `this file could not be read (${cause}), and may use \`${subject.fact.name}\``);
}

function noteOpenings({ openings, notes, subject }: Job): void {
  if (openings.length === 0) return;
  const names = listed(openings.map((name) => `\`${name}\``));
  notes.push(
    `${names} still hand${openings.length === 1 ? 's' : ''} out a pointer to the insides of \`${subject.fact.name}\`; an operation would hide more.`,
  );
}
