/** Assertions about a record's size, alignment or offsets, as `opaq refactor pin` writes them, that no longer hold. */
import { flagsOnTarget } from '../../abi/reading';
import { gather } from '../../base/lists';
import type { Located } from '../../facts/locator';
import { originIn } from '../../facts/observe';
import { layoutOf } from '../../layout/record';
import { isDirectiveStart } from '../../preprocess/directives';
import { siteOf } from '../../preprocess/origin';
import type { Workspace } from '../../project/workspace';
import { integerValueOf } from '../../semantic/constants';
import type { Checked, Typed } from '../../semantic/model';
import type { Expression } from '../../syntax/ast';
import { tokensOf } from '../../syntax/piece';
import { asRecord, memberPathsOf, withoutArrays } from '../../types/queries';
import { recordName } from '../../types/spell';
import { isUnknown, type Origin, type RecordDefinition } from '../../types/type';
import { addTo } from '../../units/workspace-files';
import type { Observed, Report, Review } from '../rule';

export interface BrokenPin extends Observed {
  readonly record: string;
  readonly name: string;
  /** What changed, with both numbers. */
  readonly change: string;
  readonly target: string;
  /** The pinned number and today's, where the one can be edited into the other. */
  readonly number?: Origin;
  readonly actual?: number;
  /** No macro that Opaq was not told of can be the cause. */
  readonly isSure: boolean;
}

const WRITTEN_BY_PIN = /: the size has changed"$| has moved"$|_(?:size|offset)_check\d*$/;

export function brokenPinsIn(checked: Checked): BrokenPin[] {
  const pin = pinIn(checked);
  return pin && pin !== 'holds' ? [pin] : [];
}

function pinIn(checked: Checked): BrokenPin | 'holds' | undefined {
  const { piece, language } = checked;
  const condition = conditionOf(checked);
  if (condition?.node.kind !== 'binary' || condition.node.operator !== '==') return undefined;
  const sides = condition.operands.map(bare);
  const probe = sides.find(({ node }) => node.kind === 'offsetof' || node.kind === 'measure');
  const pinned = sides.find((side) => side !== probe);
  const type = asRecord(probe?.subject);
  const definition = type && checked.definitionOf(type);
  if (!probe || !pinned || !definition || isUnknown(layoutOf(definition, language.abi))) return undefined;
  const [expected, actual] = [pinned, probe].map((side) => integerValueOf(side, language.abi));
  if (expected === actual) return 'holds';
  const path = probe.node.kind === 'offsetof' ? probe.node.path : [];
  const member = path.map((step) => (step.kind === 'member' ? step.name : '[]')).join('.');
  const isGone = path.length === 1 && !memberPathsOf(definition).has(member);
  if (isUnknown(expected) || (isUnknown(actual) && !isGone) || piece.tokens.some(({ guess }) => guess))
    return undefined;
  const noun = probe.node.kind === 'measure' && probe.node.operator !== 'sizeof' ? 'alignment' : 'size';
  const change = isGone
    ? `\`${member}\` was removed`
    : `${member ? `\`${member}\` moved from offset` : `its ${noun} went from`} ${expected} to ${actual}`;
  const isEditable = !isGone && pinned.node.kind === 'number' && !pinned.token.expansion;
  const isPin = piece.tokens.some(({ text }) => WRITTEN_BY_PIN.test(text));
  return {
    place: originIn(checked, condition.node),
    record: definition.id,
    name: recordName(definition),
    change,
    target: language.abi.target,
    ...(isEditable && { number: originIn(checked, pinned.node), actual: Number(actual) }),
    isSure: isPin || !language.isApproximate || (pinned.node.kind === 'number' && isWrittenOut(definition)),
  };
}

function bare(typed: Typed): Typed {
  return typed.node.kind === 'parentheses' ? bare(typed.operands[0]) : typed;
}

/** Of a static assertion, or of `typedef char name[condition ? 1 : -1]`, which stands for one before C11. */
function conditionOf({ item, expressions, language }: Checked): Typed | undefined {
  const typedOf = (node: Expression | 'variable' | undefined): Typed | undefined => {
    const typed = expressions.findLast((one) => one.node === node);
    return typed && bare(typed);
  };
  if (item?.kind === 'assertion') return typedOf(item.condition);
  if (item?.kind !== 'declaration' || item.specifiers.storage !== 'typedef') return undefined;
  const array = item.items.at(0)?.declarator.derivations.at(0);
  const choice = array?.kind === 'array' ? typedOf(array.length) : undefined;
  const isCheck = choice?.node.kind === 'conditional' && choice.operands.length === 3;
  return isCheck && integerValueOf(choice.operands[2], language.abi) === -1n ? bare(choice.operands[0]) : undefined;
}

const writtenOut = new WeakMap<RecordDefinition, boolean>();

/** Whether the body and those that it holds have no macro or directive in them, and no member of a typedef's type. */
function isWrittenOut(record: RecordDefinition): boolean {
  let result = writtenOut.get(record);
  if (result === undefined) {
    const tokens = tokensOf(record.origin).slice(record.origin.from, record.origin.to);
    const [first, last] = [tokens[0], tokens[tokens.length - 1]].map(siteOf);
    result =
      tokens.every(({ expansion }) => !expansion || expansion.name.text === 'bool') &&
      !first.file.tokens
        .slice(...[first, last].map(({ start }) => first.file.tokenIndexAt(start)))
        .some(isDirectiveStart) &&
      record.members.every(({ type }) => {
        const element = withoutArrays(type);
        const held = asRecord(element)?.definition;
        return held ? isWrittenOut(held) : element.kind !== 'typedef' || /^u?int\w+_t$|^size_t$/.test(element.name);
      });
    writtenOut.set(record, result);
  }
  return result;
}

/** One for each record, at its first false assertion. */
export function pinReports({ workspace, path, facts }: Review<BrokenPin>): Report[] {
  const byRecord = new Map<string, Located<BrokenPin>[]>();
  for (const fact of facts) if (fact.isSure && fact.place.path === path) addTo(byRecord, fact.record, fact);
  return gather([...byRecord.values()], (all) => {
    const ofTarget = all.filter(({ target }) => target === all.map((one) => one.target).sort()[0]);
    const pins = [...new Map(ofTarget.map((pin) => [`${pin.place.line}:${pin.place.column}`, pin])).values()];
    const [{ place, name, target }] = pins;
    if (mayBeForAnotherTarget(workspace, path, pins[0])) return undefined;
    const edits = gather(pins, ({ number, actual }) => number && { place: number, text: String(actual) });
    const fix = { title: `Pin \`${name}\` as it is now`, isSafe: false, change: { edits } };
    return {
      place,
      message: `The pinned layout of \`${name}\` no longer holds. On ${target}: ${pins.map(({ change }) => change).join('; ')}.`,
      related: pins.slice(1).map((pin) => ({ place: pin.place, message: pin.change })),
      fixes: edits.length === pins.length ? [fix] : [],
    };
  });
}

/** One of each kind of layout. */
const LIKELY_TARGETS = [
  'x86_64-linux-gnu',
  'i686-linux-gnu',
  'arm-none-eabi',
  'arm-linux-gnueabihf',
  'x86_64-pc-windows-msvc',
  'i686-pc-windows-msvc',
  'aarch64-apple-darwin',
  'avr',
  'msp430',
];

/** Where nothing says what the code is built for, pins that all hold on some target are taken to be for that one. */
function mayBeForAnotherTarget(workspace: Workspace, path: string, pin: Located<BrokenPin>): boolean {
  const { index, build } = workspace;
  const [main = path] = index.unitsReading(path);
  const { targetSource, searchesWorkspace } = build.flagsFor(main);
  if (targetSource !== undefined || !searchesWorkspace) return false;
  return index.derive(mayBeForAnotherTarget, path, () =>
    LIKELY_TARGETS.some((target) => {
      if (target === pin.target) return false;
      const unit = workspace.readUnit(main, flagsOnTarget(workspace, main, target));
      const orders = unit.ordersIn(path).filter((order) => unit.pieces[order].head === undefined);
      const verdicts = gather(orders, (order) => pinIn(unit.check(order)));
      return verdicts.length > 0 && verdicts.every((verdict) => verdict === 'holds');
    }),
  );
}
