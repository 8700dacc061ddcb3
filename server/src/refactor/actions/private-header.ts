import { basename } from '../../environment/paths';
import { isPrivateHeader } from '../../model/file-kinds';
import type { Action } from '../action';
import { Module } from '../generate/module';
import { againstHiding, indexedNeeds, unless } from '../preconditions';
import { relocateBody } from '../relocate/body';
import { insidersOf, openPrivateHeader, privateHeaderFor } from '../relocate/private-header';
import { isWhiteBoxTest, testsNeedingBody } from '../relocate/white-box';
import { implementationOf } from '../single-header';
import { blockAllButKeepers } from './move';

export const privateHeader: Action = {
  id: 'private-header',
  changesInterface: true,
  summary: 'move the body to a private header, for a module of several .c files',
  title: (workspace, fact) =>
    `Put \`${fact.name}\` in the private header ${basename(privateHeaderFor(workspace, fact))}`,
  obstacles(workspace, fact) {
    const insiders = insidersOf(workspace, fact);
    return [
      ...unless(!isPrivateHeader(workspace.root, fact.place.path), fact, 'its header is private already'),
      ...unless(!implementationOf(workspace, fact), fact, 'the library is one header; `hide` keeps it so'),
      ...againstHiding(workspace, fact, (path) => insiders.has(path) || isWhiteBoxTest(workspace, fact, path)),
    ];
  },
  foresee(workspace, fact) {
    const insiders = insidersOf(workspace, fact);
    return indexedNeeds(
      workspace,
      fact,
      ({ place: { path } }) => !insiders.has(path) && !isWhiteBoxTest(workspace, fact, path),
    );
  },
  plan(job) {
    const destination = openPrivateHeader(job, testsNeedingBody(job));
    blockAllButKeepers(job, destination.keepers);
    relocateBody(job, new Module(job, job.subject.home), destination);
  },
};
