import type { MemberUseFact, RecordFact } from '../../facts/facts';
import { ACCESSORS_BY_RECORD, MEMBER_USES_BY_RECORD } from '../../project/lookups';
import { isTrusted, ownerOf } from '../../project/ownership';
import type { Workspace } from '../../project/workspace';
import type { Report, Rule } from '../rule';
import { isUserSlot, plainUsesIn, recordWithId } from '../support/index-queries';
import { accessorFix, accessorFor } from '../support/marked-uses';

export const bypassedAccessor: Rule = {
  id: 'bypassed-accessor',
  defaultSeverity: 'info',
  summary: 'A client touches a member that has an accessor.',
  why: 'An accessor lets the owner change how a value is stored, but only if every client goes through it.',
  quietOn:
    'The owner and `friends`; functions that do more than return or set the member; `user_data` slots; records whose accessors more than ' +
    'three client files bypass, since that project treats the members as public.',
  fix: 'Calls the accessor.',
  bad: `
    //- door.h
    struct door { int width; };
    static inline int door_width(const struct door *door) { return door->width; }
    //- main.c
    #include "door.h"
    int fits(struct door *door) { return door->width > 80; }`,
  good: `
    //- door.h
    struct door { int width; };
    static inline int door_width(const struct door *door) { return door->width; }
    //- main.c
    #include "door.h"
    int fits(struct door *door) { return door_width(door) > 80; }`,
  needsWholeProject: true,
  review({ workspace, path }) {
    return [...plainUsesIn(workspace, path)].flatMap(([id, uses]) => {
      const record = workspace.index.find(ACCESSORS_BY_RECORD, id).length > 0 ? recordWithId(workspace, id) : undefined;
      const reports = record ? uses.flatMap((use) => reportOn(workspace, record, use) ?? []) : [];
      return record && reports.length > 0 && !isTreatedAsPublic(workspace, record) ? reports : [];
    });
  },
};

function reportOn(workspace: Workspace, record: RecordFact, use: MemberUseFact): Report | undefined {
  const name = accessorFor(workspace, use);
  if (name === undefined || isTrusted(workspace, record, use.place.path)) return undefined;
  const accessor = ownerOf(workspace, record).api.find((fact) => fact.name === name);
  if (accessor === undefined || isUserSlot(record, use.member)) return undefined;
  return {
    place: use.place,
    message: `\`${record.name}\` has an accessor for \`${use.member}\`; call \`${name}()\` instead of touching the member.`,
    related: [{ place: accessor.place, message: `\`${name}\` is declared here` }],
    fixes: [accessorFix(use, name)],
  };
}

const MAX_BYPASSING_FILES = 3;

function isTreatedAsPublic(workspace: Workspace, record: RecordFact): boolean {
  const { index } = workspace;
  return index.derive(isTreatedAsPublic, record.id, () => {
    const members = new Set(index.find(ACCESSORS_BY_RECORD, record.id).map(({ member }) => member));
    const clients = new Set<string>();
    for (const { member, place } of index.find(MEMBER_USES_BY_RECORD, record.id)) {
      if (!members.has(member) || place.inMacro || clients.has(place.path)) continue;
      if (!isTrusted(workspace, record, place.path) && clients.add(place.path).size > MAX_BYPASSING_FILES) return true;
    }
    return false;
  });
}
