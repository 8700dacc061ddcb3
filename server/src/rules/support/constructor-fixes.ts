/** Gets an object from its constructor where code made its own, and releases it where that one went away. */
import { gather } from '../../base/lists';
import { calleeOf, soundsLikeRelease } from '../../facts/conduct';
import { withoutCasts } from '../../facts/contracts';
import { originIn } from '../../facts/observe';
import type { Place } from '../../facts/place';
import type { Workspace } from '../../project/workspace';
import { holderOf } from '../../semantic/body-uses';
import type { Checked, Declared, Typed } from '../../semantic/model';
import type { Declaration } from '../../syntax/ast';
import { asRecord } from '../../types/queries';
import type { Origin } from '../../types/type';
import type { Fix } from '../rule';
import { allocationsIn, receiverOf } from './allocations';
import { atEndOf, beforeJump, isLoop, scopeOf, separatorAt, type Nested, type VariableScope } from './exits';
import { bodyOf, isOperator, textOf, usesOf } from './expressions';
import { insertInclude } from './fixes';
import { wordsOf } from './library-api';
import type { LocalEdit } from './local';
import { checkedAt, fixOfCode, isAt } from './typed-code';

/** The names of a constructor that needs no arguments, and of the destructor if there is one. */
export interface Lifecycle {
  readonly maker: string;
  readonly destructor: string | undefined;
}

const titleOf = ({ maker }: Lifecycle): string => `Get one from \`${maker}()\``;

/** For the call at `place` that allocates one. */
export function allocationFixes(workspace: Workspace, place: Place, lifecycle: Lifecycle): Fix[] {
  const checked = checkedAt(workspace, place);
  const allocation = checked && allocationsIn(checked).find(({ whole }) => isAt(originIn(checked, whole.node), place));
  if (!checked || !allocation) return [];
  const receiver = receiverOf(checked, allocation);
  const isOnIt = (call: Typed): boolean =>
    receiver !== undefined && call.operands.length > 1 && textOf(checked, call.operands[1].node) === receiver;
  const calls = checked.byKind.call.filter(isOnIt);
  // It would wipe out what the constructor has set up.
  if (calls.some((call) => /^(memset|bzero|realloc)$/.test(calleeOf(call)))) return [];
  const { maker, destructor } = lifecycle;
  const frees = gather(calls, (call) =>
    destructor && calleeOf(call) === 'free'
      ? { place: originIn(checked, call.operands[0].node), text: destructor }
      : undefined,
  );
  const made = { place: originIn(checked, allocation.whole.node), text: `${maker}()` };
  return fixOfCode(workspace, titleOf(lifecycle), [made, ...frees]);
}

/** For the local variable whose name is at `place`. It may be used by its address, and by the members in sight. */
export function variableFixes(workspace: Workspace, place: Place, lifecycle: Lifecycle): Fix[] {
  const checked = place.inMacro ? undefined : checkedAt(workspace, place);
  const declared = checked?.declared.find(({ entity }) => isAt(entity.origin, place));
  if (!checked || !declared?.declaration || !declared.item || checked.flaws.length > 0) return [];
  const scope = isPlainLocal(checked, declared) ? scopeOf(checked, declared.declaration) : undefined;
  if (scope === undefined) return [];
  const { entity, item } = declared;
  const uses = usesOf(checked, declared);
  const obsolete = obsoleteStatements(checked, scope, uses);
  const kept = uses.filter(({ node }) => !obsolete.some(({ from, to }) => from <= node.from && node.to <= to));
  const rewritten = kept.map((use) => asPointer(checked, use));
  const releases = releasesOf(checked, scope, kept, entity.name, lifecycle.destructor);
  const check = nullCheckOf(checked, scope, declared.declaration, kept, entity.name);
  if (!check || !releases || !rewritten.every((edit) => edit !== undefined)) return [];
  const made = { place: originIn(checked, item), text: `*${entity.name} = ${lifecycle.maker}()` };
  const includes = checked.lookUp('abort') ? [] : [insertInclude(workspace, place, '<stdlib.h>')];
  return fixOfCode(workspace, titleOf(lifecycle), [made, check, ...rewritten, ...releases], obsolete, includes);
}

/** A constructor can fail where a variable could not. The check follows the declarations around it, unless they use it. */
function nullCheckOf(
  checked: Checked,
  { block: { items } }: VariableScope,
  declaration: Declaration,
  uses: readonly Typed[],
  name: string,
): LocalEdit | undefined {
  const rest = items.slice(items.indexOf(declaration));
  const last = rest.find((_, at) => rest[at + 1]?.kind !== 'declaration') ?? declaration;
  const anchors = checked.language.standard < 1999 ? [last] : [last, declaration];
  const anchor = anchors.find(({ to }) => uses.every(({ node }) => node.from >= to));
  const gap = separatorAt(checked.piece.tokens[declaration.from]);
  const indent = gap === ' ' ? '' : gap.includes('\t') ? '\t' : gap.length % 4 === 3 ? '  ' : '    ';
  const text = `${gap}if (!${name})${gap}${indent}abort();`;
  return anchor && { place: originIn(checked, anchor), text, side: 'after' };
}

function isPlainLocal(checked: Checked, { entity, item, declarator }: Declared): boolean {
  const isZeroed = !item?.initializer || /^\{ ?0? ?\}$/.test(textOf(checked, item.initializer) ?? '');
  const isRecord = declarator.derivations.length === 0 && asRecord(entity.type) !== undefined;
  return entity.scope === 'block' && !entity.storage && isRecord && isZeroed;
}

function asPointer(checked: Checked, use: Typed): LocalEdit | undefined {
  const holder = holderOf(use);
  if (holder && isOperator(holder, 'unary', '&'))
    return { place: originIn(checked, { from: holder.node.from, to: holder.node.from + 1 }), text: '' };
  if (holder?.node.kind !== 'member' || !bodyOf(checked, use.type)) return undefined;
  return { place: originIn(checked, { from: holder.node.to - 2, to: holder.node.to - 1 }), text: '->' };
}

/** Word by word, since `EncodeInit` is no `deinit`. */
const releases = (call: Typed): boolean => wordsOf(calleeOf(call)).some(soundsLikeRelease);

/** The call whose first argument is the variable's address. */
function callOn(use: Typed): Typed | undefined {
  let call = use.parent;
  while (call && call.node.kind !== 'call') call = call.parent;
  const argument = call?.operands.at(1);
  return argument && withoutCasts(argument) === holderOf(use) ? call : undefined;
}

/**
 * What set up or tore down the caller's own memory: a `memset` before any other use, and calls of functions that the
 * library has dropped. One between other uses resets the object, so it has to stay.
 */
function obsoleteStatements(checked: Checked, { statements }: VariableScope, uses: readonly Typed[]): Origin[] {
  const statementOf = (call: Typed): Nested | undefined =>
    statements.find(({ statement }) => statement.kind === 'expression' && statement.expression === call.node);
  const isDropped = (call: Typed | undefined): boolean => call?.operands.length === 2 && !call.operands[0].entity;
  const isTeardown = (call: Typed | undefined): boolean => isDropped(call) && releases(call as Typed);
  return gather(uses, (use, at) => {
    const call = callOn(use);
    const found = call && statementOf(call);
    if (!call || found?.around[0].kind !== 'block' || found.around.some(isLoop)) return undefined;
    const isZeroing =
      calleeOf(call) === 'bzero' || (calleeOf(call) === 'memset' && call.operands[2]?.token.text === '0');
    const isSetup = at === 0 && (isZeroing || (isDropped(call) && !isTeardown(call)));
    const leavesAfterwards = found.around.length > 1 && found.around[0].items.at(-1)?.kind === 'control';
    const isLast = leavesAfterwards || uses.slice(at).every((later) => isTeardown(callOn(later)));
    return isSetup || (isTeardown(call) && isLast) ? originIn(checked, found.statement) : undefined;
  });
}

/** Undefined when the code tears the object down in a way that the destructor might repeat, or that no longer exists. */
function releasesOf(
  checked: Checked,
  { block, jumpsOut }: VariableScope,
  uses: readonly Typed[],
  name: string,
  destructor: string | undefined,
): LocalEdit[] | undefined {
  const calls = gather(uses, callOn);
  // As `BN_clear_free` is of `BN_free`.
  const isDestructor = (call: Typed): boolean =>
    destructor !== undefined && wordsOf(destructor).every((word) => wordsOf(calleeOf(call)).includes(word));
  const isOtherRelease = (call: Typed): boolean => call.operands.length === 2 && !isDestructor(call) && releases(call);
  if (calls.some((call) => !call.operands[0].entity || isOtherRelease(call))) return undefined;
  if (destructor === undefined) return [];
  const code = `${destructor}(${name});`;
  const own = calls.find(isDestructor);
  const early = jumpsOut.filter(({ statement }) => !own || statement.to <= own.node.from);
  const edits = early.map((jump) => beforeJump(checked, jump, code));
  return [...edits.flat(), ...(own ? [] : atEndOf(checked, block, code))];
}
