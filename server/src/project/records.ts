import type { MemberFact, RecordFact, RecordKey } from '../facts/facts';
import { ALIASES_BY_KEY, ALIASES_BY_NAME, FUNCTIONS_BY_KEY, RECORDS_BY_ID, RECORDS_BY_KEY } from '../index/lookups';
import { closerOf, type Token } from '../preprocess/token';
import type { RecordDefinition } from '../types/type';
import type { Unit } from '../units/unit';
import type { Workspace } from './workspace';

const distinct = (records: readonly RecordFact[]): RecordFact[] => [
  ...new Map(records.map((record) => [record.id, record])).values(),
];

/** `FactIndex.track` for a question about a record that the caller has already looked up. */
export function aboutRecord<Value>(
  { index }: Workspace,
  topic: object,
  { id }: RecordFact,
  compute: () => Value,
): Value {
  return index.track(topic, id, () => {
    index.findUnordered(RECORDS_BY_ID, id);
    return compute();
  });
}

const memberTables = new WeakMap<RecordFact, ReadonlyMap<string, MemberFact>>();

export function memberNamed(record: RecordFact, name: string): MemberFact | undefined {
  let table = memberTables.get(record);
  if (table === undefined)
    memberTables.set(record, (table = new Map(record.members.toReversed().map((member) => [member.name, member]))));
  return table.get(name);
}

export function fileScopeRecords({ index }: Workspace, key: RecordKey): RecordFact[] {
  return distinct(index.find(RECORDS_BY_KEY, key).filter(({ position }) => position !== 'local'));
}

/** The records that a tag, `struct tag` or a typedef name may mean. */
export function recordsNamed(workspace: Workspace, written: string): RecordFact[] {
  const [, keyword, name] = /^\s*(?:(struct|union)\s+)?(.*?)\s*$/.exec(written) ?? [];
  const tagged = fileScopeRecords(workspace, name).filter((record) => !keyword || record.name.startsWith(keyword));
  if (keyword || tagged.length > 0) return tagged;
  return distinct(workspace.index.find(ALIASES_BY_NAME, name).flatMap(({ key }) => fileScopeRecords(workspace, key)));
}

/** The bodies that an incomplete tag in `path` stands for: those whose module shares a header naming the tag with it. */
export function hiddenBodiesOf(workspace: Workspace, tag: string, path: string): RecordFact[] {
  const { index } = workspace;
  const naming = new Set(
    [...index.find(ALIASES_BY_KEY, tag), ...index.find(FUNCTIONS_BY_KEY, tag)].map(({ place }) => place.path),
  );
  const candidates = [...naming];
  return fileScopeRecords(workspace, tag).filter(({ place }) =>
    candidates.some((header) => index.shareUnit(place.path, header) && index.shareUnit(path, header)),
  );
}

/** The records whose bodies the unit holds, in the files that `isWanted` accepts. */
export function definitionsIn(unit: Unit, isWanted: (path: string) => boolean): RecordDefinition[] {
  return unit.pieces.flatMap((piece, order) =>
    isWanted(piece.path) && mayDefineRecord(piece.tokens)
      ? unit.check(order).records.toSorted((a, b) => a.origin.from - b.origin.from)
      : [],
  );
}

/** Only a tag and attributes stand between the keyword and its body, which spares typing most functions. */
function mayDefineRecord(tokens: readonly Token[]): boolean {
  return tokens.some(({ text }, keyword) => {
    if (text !== 'struct' && text !== 'union') return false;
    let at = keyword + 1;
    for (; at < tokens.length; at++) {
      if (tokens[at].text === '(' || tokens[at].text === '[') at = closerOf(tokens, at);
      else if (tokens[at].kind !== 'identifier') break;
    }
    return tokens[at]?.text === '{';
  });
}

/** The typed body behind a fact, as `unit` sees it. */
export function definitionIn(unit: Unit, { id, body }: RecordFact): RecordDefinition | undefined {
  const offset = unit.runs.find(({ segment }) => segment.file.path === body.path)?.segment.file.offsetAt(body);
  const records = offset === undefined ? [] : unit.checkAt(body.path, offset).flatMap((checked) => checked.records);
  return records.find((record) => record.id === id);
}
