import { isCSource, isHeader } from '../environment/language';
import { dirname, join, stem } from '../environment/paths';
import type { RecordFact } from '../facts/facts';
import { ALIASES_BY_KEY, FUNCTIONS_BY_FILE, FUNCTIONS_BY_KEY, NEEDS_BY_RECORD, RECORDS_BY_KEY } from '../index/lookups';
import { isNamedAfter, isPrivateHeader } from '../model/file-kinds';
import { definersOf, entryFiles, includedBy } from '../model/links';
import { ownerOf, standingOf, type Owner } from '../model/ownership';
import { hasRole } from '../model/roles';
import { extentOf, type Extent } from '../preprocess/origin';
import type { SourceFile } from '../preprocess/source-file';
import type { Workspace } from '../project/workspace';
import type { Checked } from '../semantic/model';
import type { RecordSpecifier } from '../syntax/ast';
import type { RecordDefinition, RecordType } from '../types/type';
import type { Unit } from '../units/unit';
import { conditionalAround, otherBodiesOf, type OtherBody } from './alternatives';
import { extentOfPiece } from './edit/written';
import { commonest } from './generate/signature';
import { refuse } from './refusal';
import { implementationOf, type Implementation } from './single-header';

/** The record that a refactor is about. */
export interface Subject {
  readonly workspace: Workspace;
  readonly fact: RecordFact;
  readonly owner: Owner;
  /** The file that holds the body. */
  readonly home: SourceFile;
  readonly unit: Unit;
  /** The top-level declaration that holds the body, and its text. */
  readonly checked: Checked;
  readonly declaration: Extent;
  readonly definition: RecordDefinition;
  readonly specifier: RecordSpecifier;
  /** From brace to brace. */
  readonly body: Extent;
  readonly otherBodies: readonly OtherBody[];
  /** The declaration, or the conditional that chooses among its bodies. */
  readonly span: Extent;
  /** In a library that is one header, the part of that which has its code. */
  readonly implementation: Implementation | undefined;
  /** Its tag, or the one that it gets if it needs one. */
  readonly tag: string;
}

export function subjectOf(workspace: Workspace, fact: RecordFact): Subject {
  const { path } = fact.place;
  const unit = workspace.unitFor(path);
  const home = workspace.sources.get(path);
  const isIt = ({ id }: RecordDefinition): boolean => id === fact.id;
  const checked = unit.checkAt(path, home.offsetAt(fact.body)).find(({ records }) => records.some(isIt));
  const definition = checked?.records.find(isIt);
  const specifier = checked?.typeMentions.find(({ from }) => from === definition?.origin.from)?.node;
  if (!checked || !definition || specifier?.kind !== 'record' || !specifier.body)
    return refuse(fact.place, `the body of \`${fact.name}\` depends on which file includes it`);
  if (checked.flaws.length > 0) refuse(fact.place, `its declaration is not understood: ${checked.flaws[0].reason}`);
  // They may be packing attributes, which a moved body would lose.
  if (definition.doubt && checked.strays.length > 0) refuse(fact.place, `its layout is unknown: ${definition.doubt}`);
  const [declaration, body] = [extentOfPiece(checked.piece), extentOf(checked.piece.tokens, specifier.body)];
  const otherBodies = otherBodiesOf(fact, home, declaration, body);
  const starts = [declaration.start, ...otherBodies.map(({ name }) => name.start)];
  return {
    workspace,
    fact,
    owner: ownerOf(workspace, fact),
    home,
    unit,
    checked,
    declaration,
    definition,
    specifier,
    body,
    otherBodies,
    span: conditionalAround(home, starts) ?? declaration,
    implementation: implementationOf(workspace, fact),
    tag: fact.tag ?? freshTag(workspace, fact, unit),
  };
}

function freshTag({ index }: Workspace, fact: RecordFact, unit: Unit): string {
  const name = fact.typedefName ?? index.find(ALIASES_BY_KEY, fact.key)[0]?.typedefName;
  if (name === undefined) return refuse(fact.place, 'it has neither a tag nor a typedef name');
  const isFree = (tag: string): boolean =>
    index.find(RECORDS_BY_KEY, tag).length === 0 && !unit.scope.before().definesTagAnywhere(tag);
  // In C++ a tag is a type name too, so it may equal only a typedef of the record itself.
  const bare = name.replace(/_t$/, '');
  const candidates = [
    ...(bare !== name && !unit.scope.before().find(bare) ? [bare] : []),
    ...(fact.typedefName ? [name] : []),
    `${bare}_s`,
  ];
  return candidates.find(isFree) ?? `${name}_body`;
}

/** Whether a type that some file sees, with or without its body, is the subject. */
export function isSubject({ fact }: Subject, type: RecordType | undefined, checked: Checked): boolean {
  if (type === undefined) return false;
  const definition = checked.definitionOf(type);
  return definition ? definition.id === fact.id : fact.tag !== undefined && type.tag === fact.tag && !type.block;
}

/** The owner's `.c` files that need the body, its natural home first. */
export function sourcesNeeding(workspace: Workspace, fact: RecordFact): string[] {
  return workspace.index.derive(sourcesNeeding, fact.id, () => rankSources(workspace, fact));
}

function rankSources(workspace: Workspace, fact: RecordFact): string[] {
  const { files, sources } = ownerOf(workspace, fact);
  const isShared = isPrivateHeader(workspace.root, fact.place.path);
  const counts = new Map<string, number>();
  const extenders = extendersOf(workspace, fact);
  for (const { place } of workspace.index.find(NEEDS_BY_RECORD, fact.id)) {
    const isOwners = isShared || files.has(place.path) || sources.includes(place.path) || extenders.has(place.path);
    if (isOwners && place.path.endsWith('.c')) counts.set(place.path, (counts.get(place.path) ?? 0) + 1);
  }
  const isPartOfAnother = (path: string): boolean =>
    !workspace.index.unit(path) && workspace.index.unitsReading(path).some((unit) => counts.has(unit));
  const implementers = implementersOf(workspace, fact);
  const standing = (path: string): number =>
    2 * Number(isNamedAfter(path, [fact.tag, fact.typedefName])) +
    (stem(path) === stem(fact.place.path) ? 2 : Number(implementers.includes(path)));
  return [...counts]
    .filter(([path]) => !isPartOfAnother(path))
    .sort(([a, aCount], [b, bCount]) => standing(b) - standing(a) || bCount - aCount)
    .map(([path]) => path);
}

/** Other modules of the owner's library that define a function over the record, which its header brings to clients. */
function extendersOf(workspace: Workspace, fact: RecordFact): Set<string> {
  const { index } = workspace;
  const offered = new Set([fact.place.path, ...includedBy(workspace, fact.place.path)]);
  const methods = index
    .find(FUNCTIONS_BY_KEY, fact.key)
    .filter(({ place, takes: [first] }) => offered.has(place.path) && first?.position === 0 && first.key === fact.key);
  return new Set(definersOf(workspace, methods).filter((path) => standingOf(workspace, fact, path) === 'library'));
}

/** The owner's `.c` file, and the parts of its code that it alone includes: `.c` files, or headers in name only. */
export function sourceAndItsParts(workspace: Workspace, fact: RecordFact): Set<string> {
  const { index } = workspace;
  if (implementationOf(workspace, fact)) return new Set();
  const source = sourceFor(workspace, fact);
  const hasCode = (path: string): boolean =>
    isCSource(path) || index.find(FUNCTIONS_BY_FILE, path).some((one) => one.isDefinition && !one.isStatic);
  const isPart = (path: string): boolean =>
    path !== fact.place.path && hasCode(path) && index.unitsReading(path).length === 1;
  return new Set([source, ...(index.unit(source)?.files.filter(isPart) ?? [])]);
}

/** A `.c` file that the build never compiles by itself stands in the first unit that includes it. */
export function compilingUnitOf({ index }: Workspace, path: string): string {
  return index.unit(path) || isHeader(path) ? path : (index.unitsReading(path).at(0) ?? path);
}

/** The `.c` file that is to implement a record, which may not exist yet, or its header if that is all the library. */
export function sourceFor(workspace: Workspace, fact: RecordFact): string {
  return workspace.index.derive(sourceFor, fact.id, () => chooseSource(workspace, fact));
}

function chooseSource(workspace: Workspace, fact: RecordFact): string {
  const home = fact.place.path;
  if (!isHeader(home) || implementationOf(workspace, fact)) return home;
  const seesBody = (path: string): boolean =>
    workspace.index.reads(compilingUnitOf(workspace, path), home) && workspace.isOwnFile(path);
  const existing =
    sourcesNeeding(workspace, fact)[0] ??
    [...ownerOf(workspace, fact).sources, ...implementersOf(workspace, fact)].find(seesBody);
  if (existing) return existing;
  const named = (suffix: string): string => join(sourceFolderFor(workspace, home), `${stem(home)}${suffix}.c`);
  return workspace.host.findFile(workspace.root, named('')) ? named('_impl') : named('');
}

/** The header's folder, unless that is only for headers and the project's `.c` files stand elsewhere. */
function sourceFolderFor(workspace: Workspace, header: string): string {
  const own = dirname(header);
  if (workspace.files.paths.some((path) => isCSource(path) && dirname(path) === own)) return own;
  const users = workspace.index
    .unitsReading(header)
    .filter((path) => isCSource(path) && hasRole(workspace, path, 'own'));
  const parts = users.filter((path) => !entryFiles(workspace).has(path));
  return commonest((parts.length > 0 ? parts : users).map(dirname)) ?? own;
}

/** For a record in a header of many types: the `.c` files that define public functions which are named after it. */
function implementersOf({ index }: Workspace, { key, tag, typedefName }: RecordFact): string[] {
  const letters = (name: string): string => name.toLowerCase().replace(/_[st]$|_/g, '');
  const prefix = letters(typedefName ?? tag ?? key);
  const functions = index.find(FUNCTIONS_BY_KEY, key).filter(({ name }) => letters(name).startsWith(prefix));
  const isPublic = (name: string): boolean => functions.some((one) => one.name === name && isHeader(one.place.path));
  return functions
    .filter(({ name, isDefinition, place }) => isDefinition && isPublic(name) && place.path.endsWith('.c'))
    .map(({ place }) => place.path);
}
