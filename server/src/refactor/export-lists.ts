/** A shared library that names its exports one by one must name its new functions too, or its clients can't link. */
import { ancestors, dirname, isInside, join } from '../environment/paths';
import { FUNCTIONS_BY_NAME } from '../index/lookups';
import { SourceFile } from '../preprocess/source-file';
import { installWarning } from './build-files/installs';
import { editedFile, type FileEdit } from './edit/changes';
import { nextLine } from './edit/lines';
import type { Job } from './job';

export interface Exports {
  readonly header: string;
  /** The functions whose example the new ones follow. */
  readonly siblings: readonly string[];
  readonly added: readonly { readonly name: string; readonly isConditional: boolean }[];
}

interface Entry {
  readonly name: string;
  readonly offset: number;
  lineFor(other: string): string;
}

const LIST_NAME = /\.(def|map|vers?|syms?|symbols|exp|exports|version|vscript|lds?)$|^(exports?|symbols|versions?)$/i;
const ENTRY = /^([ \t]*)(\w+)(;?)(?:[ \t]+(?:@|\/\*|#|;).*|[ \t]*)$/gm;
const UNEXPORTED = /\blocal\s*:[^]*?(?=\}|\bglobal\s*:)/g;

interface ExportList {
  readonly file: SourceFile;
  readonly names: ReadonlySet<string>;
  /** Its last entry for one of the project's functions. */
  readonly last: Entry;
  /** It has most of the header's functions, or the header has none and is installed, so the new ones belong in it too. */
  readonly takesNew: boolean;
}

function exportListsOf(job: Job): ExportList[] {
  const { exports, workspace } = job;
  if (exports === undefined) return [];
  return listsNear(job, exports.header).flatMap((path) => {
    // Nothing watches such files, so they are not kept.
    const file = new SourceFile(path, workspace.sources.textOf(path));
    const entries = entriesIn(file.text);
    const names = new Set(entries.map(({ name }) => name));
    const last = entries.findLast(({ name }) => workspace.index.find(FUNCTIONS_BY_NAME, name).length > 0);
    const { siblings } = exports;
    const takesNew =
      siblings.length > 0
        ? siblings.filter((name) => names.has(name)).length * 2 > siblings.length
        : installWarning(workspace, job.subject.fact) !== undefined;
    return last ? { file, names, last, takesNew } : [];
  });
}

/** What the library exports, if it has a list and that is not to get the new functions. */
export function exportsWithoutNew(job: Job): ReadonlySet<string> | undefined {
  const lists = exportListsOf(job);
  const isClosed = lists.length > 0 && !lists.some(({ takesNew }) => takesNew);
  return isClosed ? new Set(lists.flatMap(({ names }) => [...names])) : undefined;
}

export function editsToExportLists(job: Job): FileEdit[] {
  return exportListsOf(job).flatMap(({ file, names, last, takesNew }) => {
    const { path } = file;
    const missing = (takesNew ? (job.exports?.added ?? []) : []).filter(({ name }) => !names.has(name));
    for (const { name } of missing.filter(({ isConditional }) => isConditional))
      job.notes.push(`\`${name}\` exists in some configurations only: add it to ${job.nameOf(path)} for those.`);
    const lines = missing.flatMap(({ name, isConditional }) => (isConditional ? [] : `${last.lineFor(name)}\n`));
    if (lines.length === 0) return [];
    const start = nextLine(file, last.offset);
    const text = (file.text[start - 1] === '\n' ? '' : '\n') + lines.join('');
    job.notes.push(`${job.nameOf(path)} now exports the new functions.`);
    return [editedFile(file, [{ start, end: start, text }])];
  });
}

/** They lie beside the code or above it. What they list tells them from other files with such names. */
function listsNear({ workspace, source }: Job, header: string): string[] {
  const { root, host } = workspace;
  const folders = [source.path, header].flatMap((path) => ancestors(dirname(path)));
  return [...new Set(folders.filter((folder) => isInside(root, folder)))]
    .flatMap((folder) => host.listFiles(folder).flatMap((name) => (LIST_NAME.test(name) ? join(folder, name) : [])))
    .filter((path) => workspace.isOwnFile(path));
}

function entriesIn(text: string): Entry[] {
  const exported = text.replace(UNEXPORTED, (section) => ' '.repeat(section.length));
  return [...exported.matchAll(ENTRY)].map(({ 1: indent, 2: name, 3: end, index }) => ({
    name,
    offset: index,
    lineFor: (other) => indent + other + end,
  }));
}
