import { NONE } from '../base/lists';
import { isHeader } from '../environment/language';
import type {
  AccessorFact,
  AliasFact,
  ContractFact,
  FunctionFact,
  IncludeFact,
  MemberUseFact,
  NeedFact,
  ObjectFact,
  RecordFact,
  RuleFact,
  UnreadFact,
} from '../facts/facts';
import { writtenAt } from '../facts/place';
import type { Lookup } from './fact-table';

export const RECORDS_BY_ID: Lookup<RecordFact> = { facts: (block) => block.records, keys: (record) => record.id };
export const RECORDS_BY_KEY: Lookup<RecordFact> = { facts: (block) => block.records, keys: (record) => record.key };
export const RECORDS_BY_FILE: Lookup<RecordFact> = {
  facts: (block) => block.records,
  keys: (record) => record.place.path,
};

/** Records with a member that is, or points to, the record with this key. */
export const RECORDS_BY_HELD_KEY: Lookup<RecordFact> = {
  facts: (block) => block.records,
  keys: (record) => [...new Set(record.members.flatMap(({ holds }) => holds?.key ?? []))],
};

export const ALIASES_BY_KEY: Lookup<AliasFact> = { facts: (block) => block.aliases, keys: (alias) => alias.key };
export const ALIASES_BY_NAME: Lookup<AliasFact> = {
  facts: (block) => block.aliases,
  keys: (alias) => alias.typedefName,
};

export const FUNCTIONS_BY_NAME: Lookup<FunctionFact> = { facts: (block) => block.functions, keys: ({ name }) => name };
export const FUNCTIONS_BY_FILE: Lookup<FunctionFact> = {
  facts: (block) => block.functions,
  keys: ({ place }) => place.path,
};

function keysOf({ returns, takes }: FunctionFact): string[] {
  const keys = returns ? [returns.key] : [];
  for (const { key } of takes) if (!keys.includes(key)) keys.push(key);
  return keys;
}

/** Functions that take or return the record with this key. */
export const FUNCTIONS_BY_KEY: Lookup<FunctionFact> = { facts: (block) => block.functions, keys: keysOf };

/** Those of them that stand in headers, which no edit to a `.c` file changes. */
export const OFFERED_BY_KEY: Lookup<FunctionFact> = {
  facts: (block) => (isHeader(block.path) ? block.functions : NONE),
  keys: keysOf,
};

export const OBJECTS_BY_NAME: Lookup<ObjectFact> = { facts: (block) => block.objects, keys: ({ name }) => name };
export const OBJECTS_BY_KEY: Lookup<ObjectFact> = { facts: (block) => block.objects, keys: ({ holds }) => holds?.key };

export const ACCESSORS_BY_RECORD: Lookup<AccessorFact> = {
  facts: (block) => block.accessors,
  keys: ({ record }) => record,
};
export const NEEDS_BY_RECORD: Lookup<NeedFact> = { facts: (block) => block.needs, keys: ({ record }) => record };
export const CONTRACTS_BY_KEY: Lookup<ContractFact> = { facts: (block) => block.contracts, keys: ({ key }) => key };
export const MEMBER_USES_BY_RECORD: Lookup<MemberUseFact> = {
  facts: (block) => block.memberUses,
  keys: ({ record }) => record,
};

/** Uses that are written in a macro, by the macro's file. */
export const MACRO_USES_BY_FILE: Lookup<MemberUseFact> = {
  facts: (block) => block.memberUses,
  keys: ({ place }) => place.inMacro?.path,
};

export const INCLUDES_BY_TARGET: Lookup<IncludeFact> = {
  facts: (block) => block.includes,
  keys: ({ target }) => target,
};
export const INCLUDES_BY_FILE: Lookup<IncludeFact> = {
  facts: (block) => block.includes,
  keys: ({ place }) => place.path,
};

/** Member names have a leading dot. */
export const UNREAD_BY_WORD: Lookup<UnreadFact> = {
  facts: (block) => block.unread,
  keys: ({ members, names }) => [...members.map((member) => `.${member}`), ...names],
};

/** By rule id, a space, and the file where the code stands or the file of the macro that it comes from. */
export const RULE_FACTS_BY_FILE: Lookup<RuleFact> = {
  facts: (block) => block.ofRules,
  keys({ rule, place }) {
    const own = `${rule} ${place.path}`;
    return writtenAt(place).path === place.path ? own : [own, `${rule} ${writtenAt(place).path}`];
  },
};

/** By rule id, a space, and each key that the rule gave the fact. */
export const RULE_FACTS_BY_KEY: Lookup<RuleFact> = {
  facts: (block) => block.ofRules,
  keys: ({ rule, keys }) => keys?.map((key) => `${rule} ${key}`),
};
