/** In a tree of several programs, one that used only the header may not be linked with the owner's `.c` file. */
import { isHeader } from '../../environment/language';
import { dirname } from '../../environment/paths';
import { FUNCTIONS_BY_FILE, FUNCTIONS_BY_NAME } from '../../index/lookups';
import { hasRole } from '../../model/roles';
import type { Workspace } from '../../project/workspace';
import { callersOf } from '../build-files/callers';
import { areJoined, listsNaming, sourcesIn } from '../build-files/lists';
import { vocabularyOf } from '../edit/lines';
import type { Job } from '../job';

function callsInto({ index, sources }: Workspace, callers: readonly string[], callees: readonly string[]): boolean {
  const offered = callees
    .flatMap((path) => index.find(FUNCTIONS_BY_FILE, path))
    .filter(({ isDefinition, isStatic, name }) => isDefinition && !isStatic && name !== 'main');
  return callers.some((path) => offered.some(({ name }) => vocabularyOf(sources.get(path)).has(name)));
}

/** A file that defines the owner's functions too takes its place in some build, as for another platform. */
function blockRivals(job: Job): void {
  const { workspace, source } = job;
  const { index } = workspace;
  for (const { name, isDefinition, isStatic } of index.find(FUNCTIONS_BY_FILE, source.path)) {
    const all = isDefinition && !isStatic ? index.find(FUNCTIONS_BY_NAME, name) : [];
    const sharesHeader = (path: string): boolean =>
      all.some(({ place }) => isHeader(place.path) && [path, source.path].every((one) => index.reads(one, place.path)));
    const rival = all.find(
      ({ place: { path }, ...other }) =>
        other.isDefinition &&
        !other.isStatic &&
        path !== source.path &&
        hasRole(workspace, path, 'own') &&
        sharesHeader(path),
    );
    if (rival)
      return job.block(
        rival.place,
        `this file stands in for ${job.nameOf(source.path)} in some build, and would lack the new functions`,
      );
  }
}

/** Blocks the job where the build's lists show that a new caller goes without the owner, and notes the unclear ones. */
export function checkNewLinkNeeds(job: Job): void {
  const { workspace, source } = job;
  const { index } = workspace;
  const programs = new Set(index.find(FUNCTIONS_BY_NAME, 'main').map(({ place }) => place.path));
  blockRivals(job);
  if (programs.size < 2 || job.isSourceNew) return;
  const strangers = callersOf(job).filter(
    (path) => !callsInto(workspace, [path], [source.path]) && !index.reads(path, source.path),
  );
  const owners = strangers.length > 0 ? listsNaming(workspace, source.path) : [];
  const unclear = strangers.filter((path) => {
    const lists = listsNaming(workspace, path);
    const others = lists.filter((list) => !owners.some((owner) => areJoined(workspace, list, owner)));
    const apart = others.find((list) => {
      const own = sourcesIn(workspace, list);
      const library = owners.flatMap((owner) => sourcesIn(workspace, owner)).filter((one) => !own.includes(one));
      return library.length > 0 && own.length > 1 && !callsInto(workspace, own, library);
    });
    if (apart)
      job.block(
        { file: apart.file, start: apart.start, end: apart.start },
        `${job.nameOf(path)} would have to call ${job.nameOf(source.path)}, and this builds it without that file`,
      );
    return lists.length > 0 ? others.length > 0 : programs.has(path) || dirname(path) !== dirname(source.path);
  });
  if (unclear.length > 0)
    job.notes.push(
      `Check that ${unclear.map((path) => job.nameOf(path)).join(', ')} can link with ${job.nameOf(source.path)}.`,
    );
}
