import { extended } from '../extended';
import { macroNamesOf } from '../preprocess/origin';
import type { TokenRange } from '../preprocess/token';
import { accessOf } from '../semantic/access';
import type { Checked, Declared, MemberUse } from '../semantic/model';
import { tokensOf } from '../syntax/piece';
import { asFunction, memberPathsOf, pointeeOf, qualifiersOf, resolved } from '../types/queries';
import { recordName } from '../types/spell';
import type { Origin, RecordDefinition, RecordType, Type } from '../types/type';
import { accessorsIn } from './accessors';
import { contractsIn } from './contracts';
import { filesUsedBy } from './dependencies';
import type {
  AliasFact,
  DeclarationFacts,
  FunctionFact,
  MemberUseFact,
  NeedFact,
  RecordFact,
  RecordKey,
  RecordReference,
  RuleFact,
} from './facts';
import { lendsWritablePointer } from './lending';
import { objectsIn, signatureOf } from './linkage';

export interface ObservedMemberUse extends MemberUseFact<Origin> {
  /** Markers are comments, which change without the tokens changing, so they are read later. */
  readonly target: Pick<MemberUse, 'record' | 'path'>;
}

/** What is kept of a checked declaration. It holds no positions, so it stays valid when an edit moves the declaration. */
export interface Observations extends DeclarationFacts<Origin> {
  readonly memberUses: readonly ObservedMemberUse[];
  readonly unresolvedMembers: readonly Origin[];
  readonly dependsOn: readonly string[];
}

export function originIn(checked: Checked, { from, to }: TokenRange): Origin {
  return { piece: checked.piece, from, to };
}

export function keyOf(record: RecordType | RecordDefinition): RecordKey {
  return record.tag ?? ('id' in record ? record.id : (record.definition?.id ?? ''));
}

export function pathOfRecord(id: string): string {
  return id.slice(0, id.lastIndexOf('#'));
}

export function referenceTo(type: Type): RecordReference | undefined {
  let current = type;
  let depth = 0;
  for (let inner = pointeeOf(current); inner; inner = pointeeOf(current)) [current, depth] = [inner, depth + 1];
  const plain = resolved(current);
  return plain.kind === 'record'
    ? { key: keyOf(plain), depth, isConst: qualifiersOf(current).isConst === true }
    : undefined;
}

export function observe(checked: Checked, ofRules: RuleFact<Origin>[]): Observations {
  const [flaw] = checked.flaws;
  return {
    records: checked.records.map((record) => recordFact(checked, record)),
    aliases: aliasesIn(checked),
    functions: checked.declared.flatMap(functionFact),
    objects: objectsIn(checked),
    dependsOn: filesUsedBy(checked),
    accessors: accessorsIn(checked),
    needs: needsIn(checked),
    contracts: contractsIn(checked),
    flaws: flaw ? [{ place: originIn(checked, { from: flaw.at, to: flaw.at + 1 }), reason: flaw.reason }] : [],
    ofRules,
    memberUses: checked.memberUses.flatMap((use) => memberUseFact(checked, use)),
    unresolvedMembers: checked.unresolvedMembers.map((at) => originIn(checked, { from: at, to: at + 1 })),
  };
}

/** A body in a `.c` file is no concern of other files, unless they include that file. */
function isShared({ id, origin }: RecordDefinition, { piece }: Checked): boolean {
  return !id.includes('.c#') || (origin.piece !== piece && pathOfRecord(id) !== piece.file.path);
}

function recordFact(checked: Checked, record: RecordDefinition): RecordFact<Origin> {
  const { id, tag, typedefName, origin } = record;
  const isNested = checked.records.some((outer) => outer.origin.from < origin.from && outer.origin.to > origin.to);
  const members = [...memberPathsOf(record)].map(([name, path]) => {
    const member = path[path.length - 1];
    const pointee = resolved(member.type).kind === 'pointer' ? pointeeOf(member.type) : undefined;
    const isSlot = pointee && ['void', 'function'].includes(resolved(pointee).kind);
    return { name, place: member.origin, holds: referenceTo(member.type), isSlot: isSlot || undefined };
  });
  const position = checked.item?.kind === 'function' ? 'local' : isNested ? 'nested' : 'top';
  return {
    id,
    key: keyOf(record),
    name: recordName(record),
    tag,
    typedefName,
    isUnion: record.keyword === 'union' || undefined,
    place: record.nameOrigin,
    body: origin,
    position,
    members,
  };
}

function aliasesIn(checked: Checked): AliasFact<Origin>[] {
  const { item } = checked;
  if (item?.kind !== 'declaration') return [];
  const typedefs = checked.declared.flatMap(({ entity }) => {
    const reference = entity.kind === 'typedef' ? referenceTo(entity.type) : undefined;
    return reference ? [extended(reference, { typedefName: entity.name, place: entity.origin })] : [];
  });
  const { base } = item.specifiers;
  if (typedefs.length > 0 || base.kind !== 'record' || base.tagAt === undefined || base.body) return typedefs;
  const place = originIn(checked, { from: base.tagAt, to: base.tagAt + 1 });
  return [
    {
      key: checked.piece.tokens[base.tagAt].text,
      depth: 0,
      isConst: false,
      place,
      isForward: item.items.length === 0 || undefined,
    },
  ];
}

function functionFact({ entity, isDefinition }: Declared): FunctionFact<Origin>[] {
  const type = entity.kind === 'function' ? asFunction(entity.type) : undefined;
  if (type === undefined) return [];
  const parameters = type.parameters ?? [];
  const takes = parameters.flatMap((parameter, position) => {
    const reference = referenceTo(parameter.type);
    return reference ? [extended(reference, { position })] : [];
  });
  const isStatic = entity.storage === 'static';
  return [
    {
      name: entity.name,
      place: entity.origin,
      isDefinition,
      isStatic,
      returns: referenceTo(type.returns),
      takes,
      parameterCount: parameters.length,
      signature: isStatic ? undefined : signatureOf(type),
    },
  ];
}

function needsIn(checked: Checked): NeedFact<Origin>[] {
  const needs = new Map<string, NeedFact<Origin>>();
  for (const use of checked.bodyUses) {
    const { definition, reason } = use;
    if (definition === undefined || !isShared(definition, checked)) continue;
    const token = checked.piece.tokens[use.from];
    const key = `${definition.id} ${reason} ${token.expansion ? token.file.path : ''}`;
    if (!needs.has(key)) needs.set(key, { record: definition.id, reason, place: originIn(checked, use) });
  }
  return [...needs.values()];
}

function memberUseFact(checked: Checked, { record, path, at, via, expression }: MemberUse): ObservedMemberUse[] {
  const place = originIn(checked, { from: at, to: at + 1 });
  const tokens = tokensOf(place);
  // Linux's way to say that an access is meant.
  if (!isShared(record, checked) || macroNamesOf(tokens[at - 1]).includes('ACCESS_PRIVATE')) return [];
  const access = expression ? accessOf(expression) : via === 'designator' ? 'write' : 'unevaluated';
  const isLent = (access === 'address' && expression && lendsWritablePointer(expression)) || undefined;
  return [{ record: record.id, member: tokens[at].text, via, access, place, isLent, target: { record, path } }];
}
