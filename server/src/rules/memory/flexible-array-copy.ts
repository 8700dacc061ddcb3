import { withoutCasts } from '../../facts/contracts';
import { accessOf } from '../../semantic/access';
import type { Checked, Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { asRecord, resolved } from '../../types/queries';
import { recordName } from '../../types/spell';
import type { Member, RecordDefinition, Type } from '../../types/type';
import type { TokenRange } from '../../preprocess/token';
import { bodyOf, calleeOf, expressionsOf, isEvaluated } from '../support/expressions';
import { localRule, spot, type LocalFinding } from '../support/local';

export const flexibleArrayCopy = localRule(
  {
    id: 'flexible-array-copy',
    defaultSeverity: 'warning',
    summary: 'A struct with a flexible array member is assigned, passed or returned by value.',
    why: 'The copy stops where the array starts, so its length member describes elements that it does not have.',
    quietOn: 'Setting the header from a compound literal or a local header; a function that goes on to copy the array.',
    standards: ['CERT MEM33-C', 'MISRA C Rule 18.7'],
    bad: `
      struct text { int length; char letters[]; };
      void copy(struct text *to, const struct text *from) { *to = *from; }`,
    good: `
      #include <string.h>
      struct text { int length; char letters[]; };
      void copy(struct text *to, const struct text *from) { memcpy(to, from, sizeof *from + from->length); }`,
  },
  findIn,
);

function flexibleRecord(checked: Checked, type: Type): { body: RecordDefinition; array: Member } | undefined {
  const body = bodyOf(checked, type);
  const array = body?.members.at(-1);
  const plain = array && resolved(array.type);
  return body && array && plain?.kind === 'array' && (plain.length === undefined || plain.length === 0)
    ? { body, array }
    : undefined;
}

function findIn(checked: Checked): LocalFinding[] {
  const report = (range: TokenRange, type: Type, isCompleted: (array: Member) => boolean): LocalFinding[] => {
    const found = flexibleRecord(checked, type);
    if (!found || isCompleted(found.array)) return [];
    const { body, array } = found;
    const message = `A copy of \`${recordName(body)}\` leaves out its flexible array \`${array.name}\`; pass a pointer, or use \`memcpy\` with the full size.`;
    return [
      {
        ...spot(checked, range),
        message,
        related: [{ place: array.origin, message: `\`${array.name}\` has no fixed size` }],
      },
    ];
  };
  const copies = checked.expressions.filter(
    (value) =>
      value.convertedTo && asRecord(value.convertedTo) && mayHaveElements(checked, value) && isEvaluated(value),
  );
  const parameters =
    checked.item?.kind === 'function' ? checked.declared.filter(({ entity }) => entity.scope === 'parameter') : [];
  return [
    ...copies.flatMap((value) => report(value.node, value.type, (array) => fillsArray(checked, array, value))),
    ...parameters.flatMap(({ entity }) => report(entity.origin, entity.type, () => false)),
  ];
}

/** A literal, or a local variable that one fills, is only a header. Parameters and results are reported where they are copied. */
function mayHaveElements({ declared }: Checked, value: Typed): boolean {
  const { node, entity } = withoutParentheses(value);
  const isHeader = declared.some((one) => one.entity === entity && one.item?.initializer !== undefined);
  return entity
    ? entity.scope !== 'parameter' && !isHeader
    : node.kind === 'unary' || node.kind === 'index' || node.kind === 'member';
}

function fillsArray(checked: Checked, array: Member, copy: Typed): boolean {
  const uses = checked.memberUses.flatMap(({ path, expression }) =>
    path.at(-1) === array && expression && expression.node.from > copy.node.from ? [expression] : [],
  );
  const destinations = expressionsOf(checked, 'call')
    .filter((call) => /cpy|move|copy|memset|read/.test(calleeOf(call)))
    .map((call) => call.operands[1] && withoutCasts(call.operands[1]).node);
  return uses.some(
    (use) =>
      accessOf(use) === 'write' ||
      destinations.some((node) => node && node.from <= use.node.from && use.node.to <= node.to),
  );
}
