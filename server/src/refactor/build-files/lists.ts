/** Names a new file in the build, beside a file that must go wherever it goes. */
import { isCSource, isHeader } from '../../environment/language';
import { basename, dirname, normalisePath, relative, stem } from '../../environment/paths';
import { FUNCTIONS_BY_NAME } from '../../index/lookups';
import type { SourceFile } from '../../preprocess/source-file';
import type { Workspace } from '../../project/workspace';
import { editedFile, type FileEdit, type Replacement } from '../edit/changes';
import { indentAt, nextLine, startsLine } from '../edit/lines';
import type { Job } from '../job';
import { listed } from '../refusal';
import { callersOf } from './callers';
import { installs } from './installs';
import { requiredBy } from './references';
import { mentionsOf, statementsNear, wildcardFor, wordsOf, type BuildStatement, type Mention } from './statements';

const LISTING_COMMAND =
  /^(add_(library|executable)|target_sources|executable|(both_|static_|shared_)?librar(y|ies)|idf_component_register|zephyr_(library_)?sources)$/;

export function editsToBuildLists(job: Job, files: readonly FileEdit[]): FileEdit[] {
  const { workspace, notes } = job;
  const edits = new Map<string, { file: SourceFile; replacements: Replacement[] }>();
  for (const { path } of files.filter(({ before }) => before === undefined)) {
    const edited = files.flatMap((file) => (file.before && isCSource(file.path) ? file.path : []));
    const clients = [...new Set([...edited, ...callersOf(job)])];
    const all = statementsNear(workspace, [path, job.subject.home.path, ...clients]);
    const pattern = all.flatMap((one) => (listsSources(one, all) && wildcardFor(one, path)) || []).at(0);
    const direct = isHeader(path) ? placesForHeader(job, all, path) : placesForSource(job, all, path, clients);
    const places = direct.length > 0 || pattern || isHeader(path) ? direct : placesBesideShared(job, path, clients);
    const found = places.filter(
      ({ mention }) => !pattern || !areJoined(workspace, mention.statement, pattern.statement),
    );
    for (const { mention, word } of found) {
      const { file } = mention.statement;
      const edit = edits.get(file.path) ?? { file, replacements: [] };
      edit.replacements.push(insertion(mention, word));
      edits.set(file.path, edit);
    }
    const lists = listed(found.map(({ mention }) => job.nameOf(mention.statement.file.path)));
    if (lists) notes.push(`${job.nameOf(path)} is new, and is now named in ${lists}.`);
    else if (pattern) notes.push(`${job.nameOf(path)} is new, and ${describeWildcard(job, pattern, clients)}.`);
    else if (!isHeader(path)) notes.push(`${job.nameOf(path)} is new: add it to the build.`);
    else if (all.length > 0) notes.push(`${job.nameOf(path)} is new: add it wherever the build lists headers.`);
  }
  return [...edits.values()].map(({ file, replacements }) =>
    editedFile(
      file,
      replacements.sort((a, b) => a.start - b.start),
    ),
  );
}

function describeWildcard(job: Job, { word, statement }: Mention, clients: readonly string[]): string {
  const { workspace } = job;
  const isStale = statement.system === 'cmake' && !statement.text.includes('CONFIGURE_DEPENDS');
  const getsIt = (client: string): boolean =>
    listsNaming(workspace, client).some((list) => areJoined(workspace, list, statement));
  const others = listed(clients.filter((client) => !getsIt(client)).map((client) => job.nameOf(client)));
  const takes = `\`${word}\` in ${job.nameOf(statement.file.path)} takes it in${isStale ? ' when CMake next runs' : ''}`;
  return others ? `${takes}. Check that ${others} can link with it` : takes;
}

const objectOf = (source: string): string => source.replace(/\.c$/, '.o');

/** Whether a list has a `.c` file, or its object. */
function names(workspace: Workspace, list: BuildStatement, source: string): boolean {
  return (
    [source, objectOf(source)].some((path) => mentionsOf(workspace, list, path).length > 0) ||
    wildcardFor(list, source) !== undefined
  );
}

/** Among the statements near it, and any `others`. */
export function listsNaming(
  workspace: Workspace,
  source: string,
  others: readonly BuildStatement[] = [],
): BuildStatement[] {
  const near = statementsNear(workspace, [source]);
  const paths = new Set(near.map(({ file }) => file.path));
  const all = [...near, ...others.filter(({ file }) => !paths.has(file.path))];
  return all.filter((one) => names(workspace, one, source) && listsSources(one, all));
}

export function sourcesIn(workspace: Workspace, list: BuildStatement): string[] {
  return wordsOf(list)
    .flatMap(({ word }) => workspace.files.withStem(stem(word), '.c', list.file.path))
    .filter((path) => names(workspace, list, path));
}

/** How other statements refer to a list. Meson's targets go by the variables that hold them. */
function nameOf(list: BuildStatement): string | undefined {
  return list.kind === 'command' ? (/^\s*(\w+)\s*=/.exec(list.text)?.[1] ?? wordsOf(list)[1]?.word) : list.head;
}

export function isSharedLibrary({ head, text }: BuildStatement): boolean {
  return (
    /^((shared_)?library|both_libraries)$|_la_SOURCES$/.test(head) ||
    (head === 'add_library' && /\bSHARED\b/.test(text))
  );
}

/** Whether two lists feed one target: they have one name, or some statement has the names of both. */
export function areJoined(workspace: Workspace, first: BuildStatement, second: BuildStatement): boolean {
  const [a, b] = [first, second].map(nameOf);
  const hasBoth = ({ text }: BuildStatement): boolean => {
    const words: readonly (string | undefined)[] = text.match(/[\w./+@*-]+/g) ?? [];
    return words.includes(a) && words.includes(b);
  };
  const joins = (one: BuildStatement): boolean => one.kind !== 'rule' || one.head === a;
  if (a === b) return true;
  const all = statementsNear(workspace, [first.file.path, second.file.path]);
  const linksInside = definitionOf(first, all).some((one) => wordsOf(one).some(({ word }) => word === b));
  return linksInside || all.filter(joins).some(hasBoth);
}

interface Addition {
  readonly mention: Mention;
  readonly word: string;
}

function beside(workspace: Workspace, statement: BuildStatement, sibling: string, path: string): Addition[] {
  return mentionsOf(workspace, statement, sibling)
    .slice(0, 1)
    .map((mention) => {
      const word = mention.word.slice(0, -basename(sibling).length) + relative(dirname(sibling), path);
      return { mention, word: word.includes('$') ? word : normalisePath(word) };
    });
}

/** Beside the header that it comes from, unless that list is installed. Automake needs it named in any case. */
function placesForHeader(
  { workspace, subject, source }: Job,
  all: readonly BuildStatement[],
  path: string,
): Addition[] {
  const isList = (one: BuildStatement): boolean =>
    one.kind !== 'recipe' && (one.kind !== 'command' || LISTING_COMMAND.test(one.head)) && !installs(one, all);
  const lists = all.filter(isList);
  const found = lists.flatMap((one) =>
    isHeader(subject.home.path) ? beside(workspace, one, subject.home.path, path) : [],
  );
  const unserved = lists.filter(
    ({ system, head, file }) =>
      system === 'automake' &&
      head.endsWith('_SOURCES') &&
      !found.some(({ mention }) => mention.statement.file === file),
  );
  return [...found, ...unserved.flatMap((one) => beside(workspace, one, source.path, path))];
}

/** Each program must get it once: beside each client that is a program, or in the lists that hold all the others. */
function placesForSource(
  { workspace }: Job,
  all: readonly BuildStatement[],
  path: string,
  clients: readonly string[],
): Addition[] {
  const programs = workspace.index.find(FUNCTIONS_BY_NAME, 'main').map(({ place }) => place.path);
  const parts = clients.filter((client) => !programs.includes(client));
  const additions = (one: BuildStatement, sibling: string): Addition[] => besideSource(workspace, one, sibling, path);
  const lists = all.filter((one) => listsSources(one, all));
  const siblings = parts.length > 0 ? parts.slice(0, 1) : clients;
  const found = lists.flatMap((one) => siblings.flatMap((sibling) => additions(one, sibling)).slice(0, 1));
  const isNamed = (client: string): boolean => lists.some((one) => additions(one, client).length > 0);
  const goesWith = (client: string): boolean =>
    found.some(({ mention }) => additions(mention.statement, client).length > 0);
  const everywhere = lists.flatMap((one) => clients.flatMap((client) => additions(one, client)).slice(0, 1));
  const chosen = everywhere.every(({ mention }) => isWholeProgram(mention.statement))
    ? everywhere
    : parts.every(goesWith)
      ? found
      : [];
  return siblings.every(isNamed) ? chosen.flatMap((one) => [one, ...afterFirstPrerequisite(one, all)]) : [];
}

function besideSource(workspace: Workspace, list: BuildStatement, sibling: string, path: string): Addition[] {
  const hasObjects = list.system === 'make' && dirname(sibling) === dirname(path);
  return [
    ...beside(workspace, list, sibling, path),
    ...(hasObjects ? beside(workspace, list, objectOf(sibling), objectOf(path)) : []),
  ];
}

/** Or else wherever the build names a file without which none of the clients links. */
function placesBesideShared({ workspace }: Job, path: string, clients: readonly string[]): Addition[] {
  const [first = [], ...others] = clients.map((client) => requiredBy(workspace, client));
  for (const shared of [...first].filter((one) => others.every((required) => required.has(one)))) {
    const all = statementsNear(workspace, [shared, ...clients]);
    const lists = all.filter((one) => listsSources(one, all) && names(workspace, one, shared));
    const found = lists.flatMap((one) => besideSource(workspace, one, shared, path).slice(0, 1));
    if (found.length > 0 && found.length === lists.length)
      return found.flatMap((one) => [one, ...afterFirstPrerequisite(one, all)]);
  }
  return [];
}

/** No other list takes such a one in, so each can have the file. */
function isWholeProgram({ kind, head }: BuildStatement): boolean {
  return kind === 'command' ? head.endsWith('executable') : kind !== 'variable' && !/lib|\.(a|so|dll)\b/i.test(head);
}

/** A recipe that links `$<` takes no other prerequisite by itself. */
function afterFirstPrerequisite(
  { mention: { statement }, word }: Addition,
  all: readonly BuildStatement[],
): Addition[] {
  const recipes = statement.kind === 'rule' ? recipesOf(statement, all).filter(({ text }) => !text.includes('$^')) : [];
  return recipes.flatMap((recipe) => {
    const at = recipe.text.indexOf('$<');
    return at < 0 ? [] : [{ mention: { statement: recipe, word: '$<', start: recipe.start + at }, word }];
  });
}

function recipesOf({ file, head }: BuildStatement, all: readonly BuildStatement[]): BuildStatement[] {
  return all.filter((other) => other.kind === 'recipe' && other.file === file && other.head === head);
}

/** The statements of the project's own CMake macro or function that this one calls. */
function definitionOf({ head }: BuildStatement, all: readonly BuildStatement[]): BuildStatement[] {
  const first = all.findIndex((one) => /^(macro|function)$/.test(one.head) && nameOf(one)?.toLowerCase() === head);
  return first < 0
    ? []
    : all.slice(
        first,
        all.findIndex((one, at) => at > first && /^end(macro|function)$/.test(one.head)),
      );
}

function passesSourcesOn({ head, text }: BuildStatement): boolean {
  return LISTING_COMMAND.test(head) && text.includes('${ARGN}');
}

/** Not a rule that compiles one file, by its target or its recipe. */
function listsSources(statement: BuildStatement, all: readonly BuildStatement[]): boolean {
  const { kind, head } = statement;
  if (kind === 'command') return LISTING_COMMAND.test(head) || definitionOf(statement, all).some(passesSourcesOn);
  if (kind === 'variable') {
    const compilesIt = (other: BuildStatement): boolean =>
      other.kind === 'recipe' &&
      /\s-c\s/.test(other.text) &&
      /\s-o\s/.test(other.text) &&
      other.text.includes(`(${head})`) &&
      wordsOf(statement).length <= 2;
    return !all.some(compilesIt);
  }
  const compilesOne = ({ text }: BuildStatement): boolean => /\s-c\s/.test(text) && /\s-o\s|\$</.test(text);
  return (
    !/\.(l?o|obj)$/.test(head) && ![statement, ...(kind === 'rule' ? recipesOf(statement, all) : [])].some(compilesOne)
  );
}

/** On a line of its own where the sibling has one. */
function insertion({ statement: { file, system }, word: sibling, start }: Mention, word: string): Replacement {
  const quote =
    /["']/.test(file.text[start - 1]) && file.text[start + sibling.length] === file.text[start - 1]
      ? file.text[start - 1]
      : '';
  const end = start + sibling.length + quote.length;
  const gap =
    startsLine(file, start - quote.length) && /^\s*([,\\)\]]\s*)*$/.test(file.text.slice(end, nextLine(file, end)))
      ? `${system.endsWith('make') && system !== 'cmake' ? ' \\' : ''}\n${indentAt(file, start)}`
      : ' ';
  return { start: end, end, text: `${system === 'meson' ? ',' : ''}${gap}${quote}${word}${quote}` };
}
