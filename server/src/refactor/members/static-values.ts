/** Variables in opaque storage that have their values before the program starts, so that no call can give them. */
import { siteOf } from '../../preprocess/origin';
import type { Checked, Declared } from '../../semantic/model';
import { tokensOf } from '../../syntax/piece';
import { asRecord, qualifiersOf } from '../../types/queries';
import { directivesIn, guardsAt } from '../edit/conditionals';
import { holds, vocabularyOf } from '../edit/lines';
import { extentAt, extentOfPiece, positionKey, tokensIn } from '../edit/written';
import type { Module } from '../generate/module';
import type { Job } from '../job';
import { assignmentsOf, initialValuesOf, type Filler } from '../lifetime/initial-values';
import { insertStatements } from '../lifetime/prologues';
import { declaresLate } from '../lifetime/scope';
import { isPure } from '../rewrite/expressions';
import type { InnerStruct } from '../rewrite/inner-struct';
import { isPrinted } from '../rewrite/uses';
import { isSubject } from '../subject';
import { checkedOf } from '../units';
import type { List } from './initialisers';

/** The one that the list initialises, if no other file knows of it. */
function variableOf({ subject, survey, workspace }: Job, { checked, initialization }: List): Declared | undefined {
  const declared = checked.declared.find(({ item }) => item?.initializer === initialization.list);
  if (!declared || !isSubject(subject, asRecord(declared.entity.type), checked)) return undefined;
  const { name, scope, storage, origin } = declared.entity;
  const isKnownIn = (path: string): boolean =>
    path !== checked.piece.path && vocabularyOf(workspace.sources.get(path)).has(name);
  const isOwn = scope === 'block' || storage === 'static' || ![...survey.files, ...survey.foreignFiles].some(isKnownIn);
  return isOwn && !checked.piece.tokens[origin.from].expansion ? declared : undefined;
}

/** Where the members are in sight, a union of both types takes the initialiser, and the uses name its other half. */
export function holdInUnion(job: Job, module: Module, inner: InnerStruct, list: List): boolean {
  const { checked, initialization } = list;
  const { tokens } = checked.piece;
  const declared = variableOf(job, list);
  if (declared?.declaration?.items.length !== 1) return false;
  const { entity, specifiers } = declared;
  const { base } = specifiers;
  const typeName =
    base.kind === 'name' ? { from: base.at, to: base.at + 1 } : base.kind === 'record' ? base : undefined;
  const [type, values] = [typeName, initialization.list].map((range) => range && extentAt(tokens, range, undefined));
  const key = positionKey(tokens[entity.origin.from]);
  const uses = job.survey.readings.flatMap(({ checked: { byKind, piece } }) =>
    byKind.name
      .filter((use) => use.entity?.name === entity.name)
      .filter((use) => use.entity && positionKey(tokensOf(use.entity.origin)[use.entity.origin.from]) === key)
      .map(({ token }) => (token.expansion || isPrinted(job, piece.tokens, token) ? undefined : token)),
  );
  const isExternal = entity.scope === 'file' && entity.storage !== 'static';
  if (!type || !values || isExternal || !uses.every((use) => use !== undefined)) return false;
  if (!job.isFirst(`union ${key}`)) return true;
  job.changes.replace(type, `union { ${inner.name} impl; ${module.recordType.base} storage; }`);
  job.changes.replace(values, () => `{ ${job.changes.textOf(values)} }`);
  for (const use of uses) job.changes.replace(use, `${entity.name}.storage`);
  return true;
}

/** A variable beside `main` starts out zeroed, and `main` gives it its values before any other code can look. */
export function fillInMain(job: Job, module: Module, list: List, filler: Filler): boolean {
  const { checked, unit, initialization } = list;
  const declared = variableOf(job, list);
  const piece = unit.pieces.find(({ head, declares }) => head && declares.names.includes('main'));
  const extent = extentAt(checked.piece.tokens, initialization.list, undefined);
  if (declared?.entity.scope !== 'file' || piece?.path !== checked.piece.path || !extent) return false;
  const { name, type, storage } = declared.entity;
  const { isConst, isVolatile } = qualifiersOf(type);
  const { file } = extent;
  const main = checkedOf(unit, piece);
  const values = initialValuesOf(job, checked, declared);
  const after = startOf(main);
  if (!values || after === undefined || isConst || isVolatile || (storage ?? 'static') !== 'static') return false;
  const anchor = piece.tokens[after];
  const words = new Set([name, ...values.flatMap((value) => tokensIn(value.extent).map(({ text }) => text))]);
  const meansTheSame =
    values.every((value) => holds(extent, value.extent)) &&
    !main.declared.some(({ entity }) => entity.scope !== 'file' && words.has(entity.name)) &&
    !directivesIn({ file, start: extent.start, end: anchor.end }).some(({ word }) => word === 'undef');
  const isAlwaysRun =
    extent.end < extentOfPiece(piece).start &&
    directivesIn(extent).length === 0 &&
    [extent, anchor].every(({ start }) => guardsAt(file, start).length === 0) &&
    !vocabularyOf(file).has('constructor');
  if (anchor.expansion || !meansTheSame || !isAlwaysRun) return false;
  if (!job.isFirst(`fill ${positionKey(extent)}`)) return true;
  job.changes.replace(extent, '{0}');
  const like = siteOf(piece.tokens[after + Number(anchor.text === '{')]).start;
  insertStatements(job, file, anchor.end, like, assignmentsOf(job, module, list, values, filler, `&${name}`));
  job.notes.push(`\`${name}\` now gets its values when \`main\` starts.`);
  return true;
}

/** The token after which statements can first stand: past the opening declarations, unless they may see the variable. */
function startOf(main: Checked): number | undefined {
  const { item, expressions } = main;
  if (item?.kind !== 'function') return undefined;
  const { items, from } = item.body;
  const count = items.findIndex(({ kind }) => kind !== 'declaration');
  const end = (count < 0 ? items : items.slice(0, count)).at(-1)?.to ?? from + 1;
  const isBlind = expressions.every(
    (one) => one.node.to > end || (isPure(one) && (one.entity?.kind !== 'object' || one.entity.scope !== 'file')),
  );
  return isBlind ? end - 1 : declaresLate(main) ? from : undefined;
}
