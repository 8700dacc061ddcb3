/** Tests may know a module's insides. They share its private header, where clients get accessors. */
import type { RecordFact } from '../../facts/facts';
import { isPrivateHeader } from '../../model/file-kinds';
import { hasRole } from '../../model/roles';
import { siteOf } from '../../preprocess/origin';
import type { Workspace } from '../../project/workspace';
import type { Job } from '../job';
import { needsInCpp } from '../survey/cpp';
import { needsOf } from '../survey/needs';

/** A header that is private already has no other to give the body to. */
export function isWhiteBoxTest(workspace: Workspace, { place }: RecordFact, path: string): boolean {
  const isTest = (one: string): boolean => hasRole(workspace, one, 'test');
  return isTest(path) && !isTest(place.path) && !isPrivateHeader(workspace.root, place.path);
}

/** Those in C and in C++ that need the body, or may. */
export function testsNeedingBody(job: Job): string[] {
  const { workspace, subject, survey } = job;
  const paths = [
    ...needsOf(job).map(({ token }) => siteOf(token).file.path),
    ...survey.doubts.map(({ place }) => place.path).filter((path) => survey.files.includes(path)),
    ...needsInCpp(workspace, subject.fact, 'body').map(({ place }) => place.path),
  ];
  return [...new Set(paths)].filter((path) => isWhiteBoxTest(workspace, subject.fact, path));
}
