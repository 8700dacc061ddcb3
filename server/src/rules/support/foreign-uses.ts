/** The wording and fixes that `foreign-write` and `foreign-read` share. */
import { gather, NONE } from '../../base/lists';
import { basename, stem } from '../../environment/paths';
import { isSetting } from '../../facts/conduct';
import type { FunctionFact, RecordFact } from '../../facts/facts';
import { writtenAt } from '../../facts/place';
import { methodsOf, soundsLikeConstructor, yields, type Method } from '../../model/lifecycle';
import { ownerOf } from '../../model/ownership';
import { reachesFrom, type Reach } from '../../model/reaches';
import { hasRole } from '../../model/roles';
import { memberNamed } from '../../project/records';
import type { Workspace } from '../../project/workspace';
import type { Fix, Report, Sketch } from '../rule';
import { refactorFix } from './fixes';
import {
  accessorFixes,
  accessorFor,
  bypassedBy,
  declarationOfMember,
  evidenceFor,
  idiomOf,
  nameOfRecord,
} from './marked-uses';
import { markAllFix, markMemberFix } from './marking-fixes';

export function reportForeignUses(workspace: Workspace, path: string, isWrite: boolean): Sketch[] {
  const isBypassOn = workspace.settings.rules['bypassed-accessor'] !== 'off';
  return gather(reachesFrom(workspace, path), (reach) => {
    const isWanted = reach.verdict === 'foreign' && reach.isWrite === isWrite;
    if (!isWanted || (isBypassOn && bypassedBy(workspace, reach))) return undefined;
    const complete = (): Report => reportOn(workspace, reach);
    return { place: writtenAt(reach.use.place), idiom: idiomOf(workspace, reach), complete };
  });
}

function reportOn(workspace: Workspace, reach: Reach): Report {
  const { use, record, isWrite } = reach;
  const accessor =
    use.via === 'access' && !(isWrite && use.access === 'read') ? accessorFor(workspace, use) : undefined;
  const methods = record && !accessor ? methodsFor(workspace, record, use.member, isWrite) : [];
  const calls = (accessor ? [accessor] : methods.map(({ name }) => name)).map((name) => `\`${name}()\``).join(' or ');
  const sources = record ? ownerOf(workspace, record).sources : NONE;
  const header = declarationOfMember(reach).path;
  const owner = basename(
    (sources.length === 1 ? sources[0] : sources.find((path) => stem(path) === stem(header))) ?? header,
  );
  const what = `\`${use.member}\` of \`${nameOfRecord(reach)}\``;
  const message = isWrite
    ? `This writes ${what} behind the back of ${owner}${calls && `; change it through ${calls}`}.`
    : `This reads ${what}, and so depends on how ${owner} stores it${calls && `; see ${calls}`}.`;
  return {
    place: writtenAt(use.place),
    message,
    related: [
      ...evidenceFor(reach),
      ...methods.map(({ name, place }) => ({ place, message: `\`${name}\` ${isWrite ? 'changes' : 'reads'} it` })),
    ],
    fixes: [
      ...accessorFixes(workspace, reach, accessor),
      ...(record ? fixesAtDefinition(workspace, record, reach) : []),
    ],
  };
}

const MAX_SUGGESTIONS = 3;
/** A function that touches more members than this is about something else. */
const MAX_BREADTH = 4;

/** The owner's functions that do the same to the member, those that touch the fewest others first. */
function methodsFor(workspace: Workspace, record: RecordFact, member: string, isWrite: boolean): FunctionFact[] {
  const isAlike = ({ uses, fact }: Method): boolean =>
    isWrite
      ? uses.some((use) => use.member === member && isSetting(use.act))
      : uses.some((use) => use.member === member) &&
        uses.every(({ act }) => !act) &&
        !fact.signature?.startsWith('void');
  const breadthOf = ({ uses }: Method): number => new Set(uses.map((use) => use.member)).size;
  const isCallable = ({ isOffered, stage, fact }: Method): boolean =>
    isOffered &&
    stage !== 'releaser' &&
    (stage === 'operation' || !(soundsLikeConstructor(fact.name) || yields(fact, record.key)));
  const operations = methodsOf(workspace, record).filter(isCallable);
  const sorted = operations
    .filter((method) => isAlike(method) && breadthOf(method) <= MAX_BREADTH)
    .sort((a, b) => breadthOf(a) - breadthOf(b));
  const byName = new Map(sorted.map(({ fact }) => [fact.name, fact]));
  return [...byName.values()].slice(0, MAX_SUGGESTIONS);
}

function fixesAtDefinition(workspace: Workspace, record: RecordFact, { use, isWrite, marking }: Reach): Fix[] {
  if (!hasRole(workspace, record.place.path, 'own')) return [];
  const member = marking ? undefined : memberNamed(record, use.member);
  return gather(
    [
      hideFix(record),
      member && markMemberFix(workspace, member, isWrite ? 'public' : 'readonly'),
      member && markAllFix(workspace, record, 'public'),
    ],
    (fix) => fix,
  );
}

export function hideFix({ id, name }: RecordFact): Fix {
  return refactorFix(`Hide \`${name}\``, { action: 'hide', record: id });
}

export function stackExample(use: string, header = ''): string {
  return `
    //- stack.h
    struct stack { int items[8]; int top; };
    void stack_init(struct stack *stack);
    void stack_push(struct stack *stack, int item);${header && `\n    ${header}`}
    //- stack.c
    #include "stack.h"
    void stack_init(struct stack *stack) { stack->top = 0; }
    void stack_push(struct stack *stack, int item) { stack->items[stack->top++] = item; }
    //- main.c
    #include "stack.h"
    ${use}`;
}
