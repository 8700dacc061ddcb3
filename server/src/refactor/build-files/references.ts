/** What the linker is asked for: the symbols that a unit's compiled code uses, and the files that define them. */
import { isCSource } from '../../environment/language';
import type { FunctionFact } from '../../facts/facts';
import { FUNCTIONS_BY_FILE, FUNCTIONS_BY_NAME, OBJECTS_BY_NAME } from '../../index/lookups';
import type { Workspace } from '../../project/workspace';
import type { Piece } from '../../syntax/piece';
import { implementationIn } from '../single-header';
import { compilingUnitOf } from '../subject';
import { projectPieces } from '../units';

type Test = (path: string) => boolean;

/** The `.c` files, or the libraries of one header, that give a name external linkage. */
export function filesDefining(workspace: Workspace, name: string): string[] {
  const { index } = workspace;
  const functions = index.find(FUNCTIONS_BY_NAME, name).filter(({ isStatic }) => !isStatic);
  const definitions = [...functions, ...index.find(OBJECTS_BY_NAME, name)].filter(({ isDefinition }) => isDefinition);
  const paths = new Set(definitions.map(({ place }) => place.path));
  return [...paths].filter((path) => isCSource(path) || implementationIn(workspace, path));
}

export function externalFunctionsOf({ index }: Workspace, path: string): FunctionFact[] {
  return index.find(FUNCTIONS_BY_FILE, path).filter(({ isDefinition, isStatic }) => isDefinition && !isStatic);
}

/** A prototype, a skipped branch and an inline function that nothing calls ask for nothing. */
export function symbolsUsedBy(workspace: Workspace, path: string): ReadonlySet<string> {
  return workspace.index.derive(symbolsUsedBy, path, () => {
    const pieces = projectPieces(workspace.readUnit(compilingUnitOf(workspace, path)));
    const code = pieces.filter(({ head, tokens }) => head ?? tokens.some(({ text }) => text === '='));
    const local = new Map(code.flatMap((piece) => piece.declares.names.map((name) => [name, piece] as const)));
    const reached = new Set<Piece>(code.filter(({ isInCFile }) => isInCFile));
    const used = new Set<string>();
    for (const { tokens } of reached)
      tokens.forEach(({ kind, text }, at) => {
        if (kind !== 'identifier' || /^(\.|->)$/.test(tokens[at - 1]?.text)) return;
        const piece = local.get(text);
        if (piece) reached.add(piece);
        else used.add(text);
      });
    return used;
  });
}

/** The file, then those that every program with it must have too, as far as the files that `isEnd` accepts. */
function* requirementsOf(workspace: Workspace, path: string, isEnd?: Test): Generator<string> {
  const required = new Set([path]);
  for (const file of required) {
    if (isEnd?.(file)) continue;
    yield file;
    for (const name of symbolsUsedBy(workspace, file)) {
      const definers = filesDefining(workspace, name);
      if (definers.length === 1) required.add(definers[0]);
    }
  }
}

export function requiredBy(workspace: Workspace, path: string): Set<string> {
  return new Set(requirementsOf(workspace, path));
}

/** Whether `isSought` accepts one of those. It reads no more files than it takes to tell. */
export function requires(workspace: Workspace, path: string, isSought: Test, isEnd?: Test): boolean {
  for (const file of requirementsOf(workspace, path, isEnd)) if (isSought(file)) return true;
  return false;
}
