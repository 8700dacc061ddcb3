import { basename } from '../../environment/paths';
import type { Action } from '../action';
import { Module } from '../generate/module';
import type { Job } from '../job';
import { againstHiding, indexedNeeds } from '../preconditions';
import { blockOtherBodies, relocateBody, type Destination } from '../relocate/body';
import { implementationOf } from '../single-header';
import { sourceAndItsParts, sourceFor } from '../subject';
import { blockNeeds, doubtsOutside, keptIn, needsOf } from '../survey/needs';

export const move: Action = {
  id: 'move',
  changesInterface: true,
  summary: "move the body to the owner's .c file",
  title: (workspace, fact) =>
    `Move \`${fact.name}\` to ${implementationOf(workspace, fact) ? 'the implementation in ' : ''}${basename(sourceFor(workspace, fact))}`,
  obstacles(workspace, fact) {
    const keepers = sourceAndItsParts(workspace, fact);
    return againstHiding(workspace, fact, (path) => keepers.has(path));
  },
  foresee(workspace, fact) {
    const keepers = sourceAndItsParts(workspace, fact);
    return indexedNeeds(workspace, fact, ({ place }) => !keepers.has(place.path));
  },
  plan(job) {
    const module = new Module(job, job.subject.home);
    const destination = sourceDestination(job, module);
    blockAllButKeepers(job, destination.keepers);
    module.openSource();
    relocateBody(job, module, destination);
  },
};

export function sourceDestination({ workspace, source, subject }: Job, module: Module): Destination {
  return { file: source, offset: module.sourceStart, keepers: sourceAndItsParts(workspace, subject.fact) };
}

export function blockAllButKeepers(job: Job, keepers: ReadonlySet<string>): void {
  const keeps = keptIn(job, ({ file }) => keepers.has(file.path));
  blockOtherBodies(job, true);
  blockNeeds(
    job,
    needsOf(job).filter(({ token }) => !keeps(token)),
  );
  job.blockAll(doubtsOutside(job, keepers));
  job.stopIfBlocked();
}
