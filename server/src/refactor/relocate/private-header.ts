import { basename, dirname, join, stem } from '../../environment/paths';
import type { RecordFact } from '../../facts/facts';
import { FUNCTIONS_BY_FILE, INCLUDES_BY_FILE } from '../../index/lookups';
import { isPrivateHeader, moduleNameOf } from '../../model/file-kinds';
import { ownerOf } from '../../model/ownership';
import { siteOf } from '../../preprocess/origin';
import { SourceFile } from '../../preprocess/source-file';
import type { Workspace } from '../../project/workspace';
import { isIncludeGuard } from '../edit/conditionals';
import { addInclude, afterIncluding, includesOf, quotedPath } from '../edit/includes';
import { nextLine, vocabularyOf } from '../edit/lines';
import { wordsOfName } from '../generate/naming';
import type { Job } from '../job';
import { listed } from '../refusal';
import { implementationOf } from '../single-header';
import { sourceAndItsParts, sourceFor, sourcesNeeding } from '../subject';
import { needsOf } from '../survey/needs';
import { Readers } from '../survey/readers';
import type { Destination } from './body';

/** The module's private header if it has one that builds on the public one, or else the name for a new one. */
export function privateHeaderFor(workspace: Workspace, fact: RecordFact): string {
  const { root, index, host } = workspace;
  const home = fact.place.path;
  const includesHome = (path: string): boolean =>
    index.find(INCLUDES_BY_FILE, path).some(({ target }) => target === home);
  // A static function's prototype, or an external function's code, can stand in one unit only.
  const isShareable = (path: string): boolean =>
    index.find(FUNCTIONS_BY_FILE, path).every(({ isStatic, isDefinition }) => isStatic === isDefinition);
  const existing = [...ownerOf(workspace, fact).files].find(
    (path) =>
      isPrivateHeader(root, path) &&
      moduleNameOf(path) === moduleNameOf(home) &&
      includesHome(path) &&
      isShareable(path),
  );
  const habit = workspace.files.paths
    .map((path) => /[_-](private|priv|internal|impl)\.h$/.exec(path)?.[0])
    .find(Boolean);
  const names = [habit ?? '_private.h', '_impl.h', '_internal.h', '_local.h'].map((suffix) =>
    join(dirname(sourceFor(workspace, fact)), stem(home) + suffix),
  );
  // A namesake in another folder would be hidden from the files beside the new one.
  const isFree = (path: string): boolean =>
    host.findFile(root, path) === undefined && workspace.files.withStem(stem(path), '.h', path).length === 0;
  return existing ?? names.find(isFree) ?? names[0];
}

/** The files of the module that may include a private header: all but its public headers. */
export function insidersOf(workspace: Workspace, fact: RecordFact): Set<string> {
  const { files, sources } = ownerOf(workspace, fact);
  const isInsider = (path: string): boolean =>
    path !== fact.place.path && (!path.endsWith('.h') || isPrivateHeader(workspace.root, path));
  return new Set(
    [...files, ...sources, ...sourcesNeeding(workspace, fact), sourceFor(workspace, fact)].filter(isInsider),
  );
}

/** Creates the private header if need be, and includes it in `tests` and wherever the module needs the body. */
export function openPrivateHeader(job: Job, tests: readonly string[] = []): Destination {
  const { workspace, subject } = job;
  const path = privateHeaderFor(workspace, subject.fact);
  const insiders = insidersOf(workspace, subject.fact);
  const needing = needsOf(job)
    .map(({ token }) => siteOf(token).file.path)
    .filter((one) => insiders.has(one));
  const users = new Set([...needing, ...tests, ...(job.isSourceNew ? [] : [job.source.path])]);
  for (const user of users) {
    const isIncluded =
      user === path || workspace.index.find(INCLUDES_BY_FILE, user).some(({ target }) => target === path);
    const include = job.survey.foreignFiles.includes(user) ? includeInCpp : includeAfterHome;
    if (!isIncluded) include(job, user, quotedPath(user, path));
  }
  if (tests.length > 0)
    job.notes.push(
      `The members stay visible to ${listed(tests.map((one) => job.nameOf(one)))}, through ${job.nameOf(path)}. Those that only tests use get no accessor; \`accessors\` adds one.`,
    );
  const keepers = new Set([path, ...users]);
  if (!workspace.index.isRead(path)) return { file: createHeader(job, path), offset: 0, keepers };
  return { file: workspace.sources.get(path), offset: afterIncluding(job.unitOf(path), subject.home.path), keepers };
}

/** The public header may rely on what is included before it, so the private one must not come earlier. */
function includeAfterHome(job: Job, path: string, name: string): void {
  const unit = job.compiledUnitOf(path);
  const file = job.workspace.sources.get(path);
  const { home } = job.subject;
  const direct = unit.preprocessed.inclusions.find(
    ({ directive, found }) => directive.first.file.path === path && found?.file.path === home.path,
  );
  if (!unit.reads(home.path)) return addInclude(job, file, name);
  const offset = direct
    ? file.text.indexOf('\n', direct.directive.last.end) + 1
    : afterIncluding(unit, home.path, file);
  job.changes.insert(path, offset, `#include ${name}\n`);
}

/** Right after the include that leads to the public header, which may stand in an `extern "C"` block. */
function includeInCpp(job: Job, path: string, name: string): void {
  const file = job.workspace.sources.get(path);
  const readers = new Readers(job.subject);
  const leading = [...file.directives.values()].findLast((directive) => readers.leadsToRecord(file, directive));
  if (leading) job.changes.insert(path, nextLine(file, file.tokens[leading.end - 1].end), `#include ${name}\n`);
  else
    job.block(file.tokens[0], `this C++ code needs the body of \`${job.subject.fact.name}\`, and gets it indirectly`);
}

function createHeader(job: Job, path: string): SourceFile {
  const { changes, subject, source } = job;
  const { home } = subject;
  const file = new SourceFile(path, '');
  const usesPragma = /^\s*#\s*pragma\s+once/m.test(home.text);
  const guard = job.claimName(guardLike(home, path));
  const asInSource = includesOf(source).find((name) => basename(name.slice(1, -1)) === basename(home.path));
  changes.create(path, home.path);
  changes.insert(path, 0, usesPragma ? '#pragma once\n' : `#ifndef ${guard}\n#define ${guard}\n`);
  // Its users include the public header first, and one without a guard can't be read again.
  const first = home.directives.get(0);
  if (usesPragma || (first && isIncludeGuard(home, first)))
    addInclude(job, file, asInSource ?? quotedPath(path, home.path));
  if (!usesPragma) changes.insertParagraph(file, 0, 'end', '#endif');
  job.notes.push(`${job.nameOf(path)} is private: don't install it.`);
  return file;
}

/** `LIB_DOOR_PRIVATE_H_` for a header whose guard is `LIB_DOOR_H_`. */
function guardLike(home: SourceFile, path: string): string {
  const upper = (name: string): string => wordsOfName(stem(name)).join('_').toUpperCase();
  const [first] = [...vocabularyOf(home)].filter((word) => word.includes(`${upper(home.path)}_H`));
  return first?.replace(`${upper(home.path)}_H`, `${upper(path)}_H`) ?? `${upper(path).replace(/^\d/, 'H_$&')}_H`;
}

/** The files of one module go on sharing the body. If its header is private already, only one of them is to keep it. */
export function needsPrivateHeader(workspace: Workspace, fact: RecordFact): boolean {
  if (implementationOf(workspace, fact)) return false;
  return !isPrivateHeader(workspace.root, fact.place.path) && sourcesNeeding(workspace, fact).length > 1;
}

/** The module's files that will see the body once it is hidden. */
export function keepersOf(workspace: Workspace, fact: RecordFact): Set<string> {
  return needsPrivateHeader(workspace, fact) ? insidersOf(workspace, fact) : sourceAndItsParts(workspace, fact);
}
