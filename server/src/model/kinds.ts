/**
 * Tells objects from data, by the owner's side alone, so that no client can change the answer. Settings and comments
 * decide first. Otherwise each sign that the owner keeps the record consistent counts, and a name only raises the bar.
 */
import { gather, NONE } from '../base/lists';
import { wordsOf } from '../base/words';
import { isHeader } from '../environment/language';
import { basename } from '../environment/paths';
import { isSetting } from '../facts/conduct';
import type { RecordFact, Remark } from '../facts/facts';
import { ALIASES_BY_KEY, RECORDS_BY_HELD_KEY } from '../index/lookups';
import { aboutRecord } from '../project/records';
import type { Workspace } from '../project/workspace';
import { isPrivateHeader } from './file-kinds';
import { methodsOf } from './lifecycle';
import { includedBy } from './links';
import { ownerOf } from './ownership';
import { Signs } from './signs';

export interface Kind {
  readonly kind: 'opaque' | 'object' | 'data';
  readonly reason: string;
  /** Only the owner makes one, so callers have nothing to fill in. */
  readonly isMadeByOwner?: boolean;
}

const SIGNS_FOR_AN_OBJECT = 2;
const SIGNS_AGAINST_DOUBT = 4;
const DATA_NAME =
  /^(?:opts?|options?|conf|config|configuration|cfg|params?|parameters|settings|attrs?|attributes|args|arguments|init|results?|info|stats?|statistics|status|msg|message|event|packet|header|hdr|request|req|response|reply|error|token|dsc|desc|descriptor|spec|report|record)$/;

export function kindOf(workspace: Workspace, record: RecordFact): Kind {
  return aboutRecord(workspace, kindOf, record, () => {
    const stated = statedKind(workspace, record);
    if (stated) return stated;
    const own = evidentKind(workspace, record);
    const container = own.kind === 'data' ? containerOf(workspace, record) : undefined;
    return container ? { kind: 'object', reason: `it is a node of \`${container.name}\``, isMadeByOwner: true } : own;
  });
}

/** The comment on the type, or on its typedef in the same file. */
export function remarkOn({ index }: Workspace, { key, body }: RecordFact): Remark | undefined {
  const remarks = index.notesOf(body.path)?.remarks ?? NONE;
  if (remarks.length === 0) return undefined;
  const aliases = index.find(ALIASES_BY_KEY, key).filter(({ place, depth }) => place.path === body.path && depth === 0);
  return remarks.find(({ line }) => line === body.line || aliases.some(({ place }) => place.line === line));
}

function statedKind(workspace: Workspace, record: RecordFact): Kind | undefined {
  const { root, settings } = workspace;
  const { name, tag, typedefName, members, place } = record;
  if (!isHeader(place.path)) return { kind: 'opaque', reason: `its body is in ${basename(place.path)}` };
  const named = [name, tag, typedefName].find((one) => one !== undefined && Object.hasOwn(settings.kinds, one));
  if (named) return { kind: settings.kinds[named], reason: 'the `kinds` setting says so' };
  if (members.length > 0 && members.every(({ mark }) => mark === 'public'))
    return { kind: 'data', reason: 'its members are marked public' };
  if (isPrivateHeader(root, place.path)) {
    const shownBy = ownerOf(workspace, record).headers.find(
      (header) => !isPrivateHeader(root, header) && includedBy(workspace, header).includes(place.path),
    );
    return shownBy
      ? { kind: 'object', reason: `${basename(shownBy)} shows its body from a private header` }
      : { kind: 'opaque', reason: `its body is in the private ${basename(place.path)}` };
  }
  const remark = remarkOn(workspace, record);
  if (remark) return { kind: 'object', reason: `its comment calls it ${remark.says}` };
  return members.length > 0 && members.every(({ mark }) => mark === 'private' || mark === 'readonly')
    ? { kind: 'object', reason: 'all its members are marked' }
    : undefined;
}

function evidentKind(workspace: Workspace, record: RecordFact): Kind {
  return aboutRecord(workspace, evidentKind, record, () => {
    const data = (reason: string): Kind => ({ kind: 'data', reason });
    if (record.isWire) return data('it is a wire or register layout');
    const signs = new Signs(workspace, record);
    if (signs.operations.length === 0) return data('no function of its owner works on one that exists');
    if (signs.isValue) return data('it is a value, like a point');
    if (signs.isOnlyGlobal && (signs.hasMaker || hasNameOfData(record)))
      return data('no function works on one that it is given, and it is there to be read');
    const { isMadeByOwner, ofAnObject } = signs;
    const isFilledIn =
      signs.hasMostlyDefaults || (!isMadeByOwner && inputsOf(workspace, record).size * 2 > record.members.length);
    const doubt = isFilledIn
      ? 'callers fill it in'
      : hasNameOfData(record)
        ? 'its name says so, and its owner does little with it'
        : undefined;
    if (doubt ? ofAnObject.length < SIGNS_AGAINST_DOUBT || !signs.hasMaker : ofAnObject.length < SIGNS_FOR_AN_OBJECT)
      return data(doubt ?? 'its owner only fills it in or reads it');
    return { kind: 'object', reason: ofAnObject.slice(0, 3).join(', '), isMadeByOwner };
  });
}

function hasNameOfData({ tag = '', typedefName = '' }: RecordFact): boolean {
  const nounOf = (name: string): string =>
    wordsOf(name).findLast((word) => !/^([st]|type|def|struct|tag)$/.test(word)) ?? '';
  return DATA_NAME.test(nounOf(tag)) || DATA_NAME.test(nounOf(typedefName));
}

/** The members that the owner reads and never sets, so that callers have to. */
export function inputsOf(workspace: Workspace, record: RecordFact): ReadonlySet<string> {
  return aboutRecord(workspace, inputsOf, record, () => {
    const methods = methodsOf(workspace, record);
    const uses = gather(methods, (method) => method.uses);
    const set = new Set(gather(uses, ({ member, act, isLent }) => (isSetting(act) || isLent ? member : undefined)));
    return new Set(
      gather(uses, ({ member, access }) => (access === 'unevaluated' || set.has(member) ? undefined : member)),
    );
  });
}

/** The object of the same module that links or allocates records of this type. */
function containerOf(workspace: Workspace, node: RecordFact): RecordFact | undefined {
  const { module } = ownerOf(workspace, node);
  if (!node.members.some(({ holds }) => holds?.key === node.key && holds.depth > 0)) return undefined;
  return workspace.index.find(RECORDS_BY_HELD_KEY, node.key).find((holder) => {
    if (holder.id === node.id || !workspace.index.shareUnit(holder.place.path, node.place.path)) return false;
    return (
      ownerOf(workspace, holder).module === module &&
      (statedKind(workspace, holder) ?? evidentKind(workspace, holder)).kind === 'object'
    );
  });
}
