/** Makes a module of a struct that lives in a program's one file: a header, and a source with the functions over it. */
import { dirname, join } from '../../environment/paths';
import type { RecordFact } from '../../facts/facts';
import { FUNCTIONS_BY_NAME, RECORDS_BY_FILE, RECORDS_BY_ID } from '../../index/lookups';
import { siteOf } from '../../preprocess/origin';
import { SourceFile } from '../../preprocess/source-file';
import type { Workspace } from '../../project/workspace';
import type { Checked } from '../../semantic/model';
import type { FunctionDefinition } from '../../syntax/ast';
import { VOID, asFunction, asRecord, pointeeOf } from '../../types/queries';
import type { Type } from '../../types/type';
import { isStandardHeader } from '../../units/workspace-files';
import type { Plan, Request } from '../action';
import { extentOfDirective } from '../edit/conditionals';
import { addInclude, quotedPath } from '../edit/includes';
import { holds, sliceOf, withComments, wordsIn } from '../edit/lines';
import { tokensIn } from '../edit/written';
import { wordsOfName } from '../generate/naming';
import type { Job } from '../job';
import { unless } from '../preconditions';
import { listed, refuse, type Obstacle } from '../refusal';
import { run } from '../run';
import { afterStep } from '../staging/stage';
import { isSubject } from '../subject';
import { needsOf } from '../survey/needs';
import { specifierExtent } from './body';
import { withoutInline } from './inline-functions';
import { Outline, includeProviders, joinItems, namesIn, type Item } from './outline';

export function againstExtracting({ index }: Workspace, fact: RecordFact): Obstacle[] {
  const hasMain = index.find(FUNCTIONS_BY_NAME, 'main').some(({ place }) => place.path === fact.place.path);
  return [
    ...unless(fact.position === 'top', fact, 'it is defined inside another declaration'),
    ...unless(hasMain, fact, `the body of \`${fact.name}\` is in no header, so other files can't reach into it`),
  ];
}

/** Extracts the module, and has `next` go on from there. */
export function afterExtracting(
  workspace: Workspace,
  fact: RecordFact,
  request: Request,
  next: (workspace: Workspace, fact: RecordFact) => Plan,
): Plan {
  const parted = run(workspace, fact, request, { obstacles: againstExtracting, plan: partVariables });
  if (parted.files.length > 0)
    return afterStep(workspace, fact, parted, (after) =>
      afterExtracting(after, after.index.find(RECORDS_BY_ID, fact.id).at(0) ?? fact, request, next),
    );
  const first = run(workspace, fact, request, { obstacles: againstExtracting, plan: extract });
  return afterStep(workspace, fact, first, (after) => {
    const created = first.files.flatMap(({ path, before }) => (before ? [] : after.index.find(RECORDS_BY_FILE, path)));
    return next(
      after,
      created.find(({ name }) => name === fact.name) ?? refuse(fact.place, 'its body would not be found in a header'),
    );
  });
}

/** `struct s {…} one;` becomes two declarations, since only the type is to move. */
function partVariables(job: Job): void {
  const { home, checked, declaration, fact } = job.subject;
  if (
    fact.tag === undefined ||
    !checked.declared.some(({ entity }) => entity.kind === 'object' && entity.scope === 'file')
  )
    return;
  const specifier = specifierExtent(job);
  const before = { file: home, start: declaration.start, end: specifier.start };
  job.changes.replace(before, '');
  job.changes.insert(home.path, specifier.end, `;\n\n${sliceOf(before)}${fact.name}`);
}

function extract(job: Job): void {
  const { changes, subject } = job;
  const { home, unit, fact } = subject;
  const outline = new Outline(unit, home);
  const record = outline.items.filter(
    ({ extent, checked, kind }) =>
      holds(extent, subject.body) ||
      (kind === 'type' && checked?.declared.some(({ entity }) => isAbout(job, entity.type, checked))),
  );
  for (const { extent, kind, canMove } of outline.closureOf(record))
    if (!canMove || !/type|macro/.test(kind))
      job.block(extent, `\`${fact.name}\` needs this declaration, which can't go to a header`);
  job.stopIfBlocked();
  const functions = movableFunctions(job, outline, record);
  const moving = outline.closureOf([...record, ...functions]);
  const staying = outline.wordsOutside(moving);
  const isCalledInside = (item: Item): boolean =>
    functions.some((other) => other !== item && other.words.has(item.names[0]));
  const exported = functions.filter((item) => staying.has(item.names[0]) || !isStatic(item) || !isCalledInside(item));
  const shared = moving.filter(({ kind, names }) => /type|macro/.test(kind) && names.some((name) => staying.has(name)));
  const heads = exported.map(headOf);
  const types = outline.closureOf(
    [...record, ...shared],
    heads.flatMap((head) => wordsIn(head).filter((word) => !exported.some(({ names }) => names.includes(word)))),
  );
  const inHeader = types.filter(({ kind }) => /type|macro/.test(kind));
  const isReplaced = ({ kind, names }: Item): boolean =>
    kind === 'prototype' && exported.some((one) => one.names[0] === names[0]);
  const inSource = moving.filter((item) => !inHeader.includes(item) && !isReplaced(item));
  const [header, source] = createFiles(job);
  const commentOn = ({ extent }: Item): string => sliceOf({ ...withComments(extent), end: extent.start });
  const prototypes = exported.map((item, at) => `${commentOn(item).trimStart()}${heads[at]};`);
  const definitionOf = (item: Item): string =>
    exported.includes(item)
      ? headOf(item) + sliceOf({ ...withComments(item.extent), start: headEndOf(item) })
      : sliceOf(withComments(item.extent));
  for (const { extent } of moving) changes.replace(withComments(extent), '');
  changes.insertParagraph(header, 0, 'type', joinItems(inHeader));
  if (prototypes.length > 0)
    changes.insertParagraph(
      header,
      0,
      'function',
      prototypes.join(exported.some((item) => commentOn(item).trim()) ? '\n\n' : '\n'),
    );
  if (inSource.length > 0) changes.insertParagraph(source, 0, 'function', joinItems(inSource, definitionOf));
  const usedBy = (items: readonly Item[]): string[] => items.flatMap((item) => outsideNamesOf(item));
  const given = includeProviders(job, header, [
    ...usedBy(inHeader),
    ...exported.flatMap((item) => outsideNamesOf(item, headEndOf(item))),
  ]);
  includeProviders(job, source, usedBy(inSource), given);
  for (const file of [home, source]) addInclude(job, file, quotedPath(file.path, header.path));
}

/** What it uses that may come from a header: all but its own variables and members. */
function outsideNamesOf({ extent, checked }: Item, end: number = extent.end): string[] {
  const own = [
    ...(checked?.declared.map(({ entity }) => entity.name) ?? []),
    ...(checked?.records.flatMap(({ members }) => members.map(({ name }) => name)) ?? []),
  ];
  return [...namesIn(tokensIn({ ...extent, end }))].filter((name) => !own.includes(name));
}

function isAbout({ subject }: Job, type: Type, checked: Checked): boolean {
  const inner = pointeeOf(type);
  return isSubject(subject, asRecord(pointeeOf(inner ?? type) ?? inner ?? type), checked);
}

/** Those over the record, but for any that shares a variable or a helper with the code that stays. */
function movableFunctions(job: Job, outline: Outline, record: readonly Item[]): Item[] {
  const isOver = ({ kind, names, checked }: Item): boolean => {
    const type =
      kind === 'function' && checked
        ? asFunction(checked.declared.find(({ entity }) => entity.name === names[0])?.entity.type ?? VOID)
        : undefined;
    if (!type || !checked || names[0] === 'main') return false;
    const [first, ...others] = (type.parameters ?? []).map((one) => isAbout(job, one.type, checked));
    const reachesIn = needsOf(job).some((need) => need.checked.piece === checked.piece);
    return first || isAbout(job, type.returns, checked) || (others.includes(true) && reachesIn);
  };
  const wanted = outline.items.filter(isOver);
  let functions = wanted;
  for (let count = -1; count !== functions.length;) {
    const chosen = functions;
    const staying = outline.wordsOutside(outline.closureOf([...record, ...chosen]));
    const isStuck = ({ kind, names, canMove }: Item): boolean => {
      const isPrivate = !/type|macro/.test(kind) && !chosen.some((one) => one.names[0] === names[0]);
      return !canMove || (isPrivate && names.some((name) => name === 'main' || staying.has(name)));
    };
    count = chosen.length;
    functions = chosen.filter((item) => !outline.closureOf([item]).some(isStuck));
  }
  const left = wanted.filter((item) => !functions.includes(item)).map(({ names }) => `\`${names[0]}\``);
  if (left.length > 0)
    job.notes.push(
      `What shares variables or helpers with the rest of ${job.nameOf(job.subject.home.path)} stays there: ${listed(left)}.`,
    );
  return functions;
}

function isStatic({ checked }: Item): boolean {
  return (checked?.item as FunctionDefinition).specifiers.storage === 'static';
}

function headEndOf({ checked, extent: { file } }: Item): number {
  const { piece, item } = checked as Checked;
  return file.tokens[file.tokenIndexAt(siteOf(piece.tokens[(item as FunctionDefinition).body.from]).start) - 1].end;
}

function headOf(item: Item): string {
  return withoutInline(item.checked as Checked, { ...item.extent, end: headEndOf(item) }).replace(/\(\s*\)$/, '(void)');
}

function createFiles(job: Job): [SourceFile, SourceFile] {
  const { workspace, changes, subject } = job;
  const { home, fact, tag } = subject;
  const name = wordsOfName((fact.typedefName ?? tag).replace(/_[st]$/, ''))
    .join('_')
    .toLowerCase();
  const pathsOf = (base: string): string[] => ['h', 'c'].map((end) => join(dirname(home.path), `${base}.${end}`));
  const isFree = (base: string): boolean =>
    !isStandardHeader(`${base}.h`) && pathsOf(base).every((path) => !workspace.host.findFile(workspace.root, path));
  const base =
    [name, `${name}_type`, `${name}_module`].find(isFree) ??
    refuse(fact.place, `files named after \`${name}\` exist already`);
  const [header, source] = pathsOf(base).map((path) => new SourceFile(path, ''));
  const guard = job.claimName(`${base.toUpperCase()}_H`);
  for (const { path } of [header, source]) changes.create(path, home.path);
  changes.insert(header.path, 0, `#ifndef ${guard}\n#define ${guard}\n`);
  changes.insertParagraph(header, 0, 'end', '#endif');
  // Feature macros such as `_GNU_SOURCE` decide what the system's headers declare.
  for (
    let directive = home.directives.get(0);
    directive?.word === 'define';
    directive = home.directives.get(directive.end)
  )
    if (home.tokens[directive.at + 2].text.startsWith('_'))
      changes.insert(source.path, 0, `${sliceOf(extentOfDirective(home, directive))}\n`);
  return [header, source];
}
