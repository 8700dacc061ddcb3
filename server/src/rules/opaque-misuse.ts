import type { RecordFact } from '../facts/facts';
import type { Located } from '../facts/locator';
import { originIn } from '../facts/observe';
import { isHeader, isPrivateHeader } from '../project/file-kinds';
import { ALIASES_BY_KEY, UNREAD_BY_WORD } from '../project/lookups';
import { ownerOf } from '../project/ownership';
import { basename } from '../project/paths';
import { hiddenBodiesOf } from '../project/records';
import type { Workspace } from '../project/workspace';
import type { BodyReason } from '../semantic/model';
import type { Fix, Observed, Report, Rule } from './rule';

interface Misuse extends Observed {
  readonly tag: string;
  readonly name: string;
  readonly reason: Exclude<BodyReason, 'signature'>;
  readonly member: string | undefined;
  readonly isApproximate: boolean;
  readonly lacksHeaders: boolean;
}

const CANNOT: Readonly<Record<Misuse['reason'], string>> = {
  variable: 'declare a variable of it',
  member: 'hold it as a member',
  element: 'make an array of it',
  parameter: 'take it by value',
  return: 'return it by value',
  sizeof: 'take its size',
  offsetof: 'take an offset in it',
  dereference: 'dereference a pointer to it',
  access: 'reach its members',
  arithmetic: 'index or step a pointer to it',
  value: 'use it by value',
  literal: 'write a literal of it',
};

export const opaqueMisuse: Rule<Misuse> = {
  id: 'opaque-misuse',
  defaultSeverity: 'error',
  summary: 'An incomplete type is used where its body is needed.',
  needsWholeProject: true,
  observe(checked) {
    const { isApproximate, lacksHeaders } = checked.language;
    // A half-typed declaration outside a function may be read as something that the user does not mean.
    if (checked.flaws.length > 0 && checked.item?.kind !== 'function') return [];
    const declared = new Set(
      checked.bodyUses.filter(({ reason }) => reason === 'variable' || reason === 'parameter').map(({ from }) => from),
    );
    return checked.bodyUses.flatMap((use): Misuse[] => {
      const { type, definition, reason, expression } = use;
      if (definition || type.tag === undefined || reason === 'signature') return [];
      // The variable's declaration is reported; its every use would only repeat that.
      const variable = expression?.entity ?? expression?.operands[0]?.entity;
      if (variable?.origin.piece === checked.piece && declared.has(variable.origin.from)) return [];
      const member = expression?.node.kind === 'member' ? expression.node.name : undefined;
      return [
        {
          place: originIn(checked, use),
          tag: type.tag,
          name: `${type.keyword} ${type.tag}`,
          reason,
          member,
          isApproximate,
          lacksHeaders,
        },
      ];
    });
  },
  review({ workspace, facts }) {
    return facts.flatMap((misuse) => {
      const [body] = hiddenBodiesOf(workspace, misuse.tag, misuse.place.path);
      if (misuse.isApproximate && mayHaveBody(workspace, misuse, body)) return [];
      return [
        body
          ? hiddenReport(workspace, misuse, body)
          : {
              place: misuse.place,
              message: `\`${misuse.name}\` has no body here, so this file can't ${CANNOT[misuse.reason]}.`,
            },
      ];
    });
  },
};

/** Whether the real build, with headers or macros that we lack, could give the file the body after all. */
function mayHaveBody(
  { index }: Workspace,
  { tag, place, lacksHeaders }: Located<Misuse>,
  body: RecordFact | undefined,
): boolean {
  if (body && !isHeader(body.place.path)) return false;
  const isSkipped = index
    .find(UNREAD_BY_WORD, body ? basename(body.place.path).replace(/\.h$/, '') : tag)
    .some(({ why }) => why === 'inactive');
  if (lacksHeaders || isSkipped || isHeader(place.path)) return true;
  return body
    ? index.reads(place.path, body.place.path) && body.place.path !== place.path
    : index.find(ALIASES_BY_KEY, tag).length === 0;
}

function hiddenReport(
  workspace: Workspace,
  { place, name, reason, member }: Located<Misuse>,
  body: RecordFact,
): Report {
  const home = body.place.path;
  const file = basename(home);
  const isHidden = !isHeader(home) || isPrivateHeader(workspace.root, home);
  const where =
    home === place.path
      ? 'comes later in this file'
      : isHidden
        ? `is hidden in ${file}`
        : `is in ${file}, which is not included here`;
  const maker = ownerOf(workspace, body).api.find(({ returns }) => returns?.key === body.key && returns.depth === 1);
  const makesOne = ['variable', 'member', 'element', 'sizeof', 'literal'].includes(reason);
  const advice =
    isHidden && makesOne && maker && home !== place.path ? `; hold a pointer and get one from \`${maker.name}()\`` : '';
  const hasMember = isHidden && home !== place.path && body.members.some((candidate) => candidate.name === member);
  const accessor: Fix = {
    title: `Add accessor for \`${member}\``,
    isSafe: false,
    change: { refactor: { action: 'accessors', record: body.id, member, at: place } },
  };
  return {
    place,
    message: `The body of \`${name}\` ${where}, so this code can't ${CANNOT[reason]}${advice}.`,
    related: [{ place: body.place, message: `the body of \`${name}\`` }],
    fixes: hasMember ? [accessor] : [],
  };
}
