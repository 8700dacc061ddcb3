import { isHeader } from '../../environment/language';
import { dirname } from '../../environment/paths';
import type { FunctionFact } from '../../facts/facts';
import { ALIASES_BY_KEY, FUNCTIONS_BY_FILE, RECORDS_BY_FILE } from '../../index/lookups';
import type { SourceFile } from '../../preprocess/source-file';
import type { Subject } from '../subject';
import { Naming, wordsOfName } from './naming';
import { commonest, type Signature } from './signature';

/** How a header's functions refer to a record. */
export interface Spelling {
  readonly typeName: string;
  /** A typedef of a pointer to it, if they take that. */
  readonly handle: string | undefined;
  readonly parameter: string | undefined;
  readonly naming: Naming;
}

export function spellingOf(subject: Subject, header: SourceFile | undefined, api: readonly Signature[]): Spelling {
  const { workspace, fact, tag, home, definition } = subject;
  const aliases = workspace.index.find(ALIASES_BY_KEY, fact.key).filter(({ isConst }) => !isConst);
  const namesAt = (depth: number): string[] =>
    aliases.flatMap((alias) => (alias.depth === depth && alias.typedefName) || []);
  const typeNames = [...namesAt(0), tag, ...namesAt(1)];
  const parameters = api
    .flatMap((signature) => signature.parameters)
    .map((tokens) => tokens.map(({ text }) => text).filter((text) => !/^(const|volatile)$/.test(text)))
    .filter((words) => typeNames.includes(words[/^(struct|union)$/.test(words[0]) ? 1 : 0]));
  const usual = commonest(parameters.map(([first]) => first));
  const early = aliases.find(
    ({ typedefName, depth, place }) =>
      typedefName &&
      depth === 0 &&
      place.path === header?.path &&
      (header.path !== home.path || place.line <= fact.body.endLine),
  );
  const usesTag = usual === definition.keyword;
  const alias = namesAt(0).find((name) => name === usual) ?? (usesTag ? undefined : early?.typedefName);
  const names = parameters.flatMap((words) => (/^(\*|\w+)$/.test(words.at(-2) ?? '') && words.at(-1)) || []);
  const parameter = commonest(names.filter((name) => /^\w+$/.test(name) && !/^(new|old|other)_/.test(name)));
  // Where no two functions agree, each name says what that parameter is for.
  const isHabit = names.length < 2 || new Set(names).size < names.length;
  const siblings = workspace.index.find(RECORDS_BY_FILE, home.path).filter(({ position }) => position === 'top');
  const declared = header ? workspace.index.find(FUNCTIONS_BY_FILE, header.path) : [];
  const isAboutOther = ({ takes, returns }: FunctionFact): boolean => {
    const key = (takes.find(({ position }) => position === 0) ?? returns)?.key ?? fact.key;
    return (
      key !== fact.key &&
      workspace.index
        .find(ALIASES_BY_KEY, key)
        .some((one) => one.place.path === header?.path && (one.typedefName ?? one.isForward))
    );
  };
  const others = declared.filter(isAboutOther).length;
  const methods = declared.filter(({ takes: [first] }) => first?.position === 0 && first.key === fact.key).length;
  return {
    typeName: alias ?? `${definition.keyword} ${tag}`,
    handle: namesAt(1).find((name) => name === usual),
    parameter: isHabit ? parameter : undefined,
    naming: new Naming(
      [...new Set([alias ?? tag, ...typeNames])],
      api.map(({ name }) => name.text),
      declared.map(({ name }) => name),
      (siblings.every(({ id }) => id === fact.id) && others === 0 && !sharesPrefix(subject, declared)) ||
        methods > Math.max(2, others * 3),
    ),
  };
}

/** Whether the headers beside its own start their functions over other records with the same word: it names the library. */
function sharesPrefix({ workspace: { index, files }, home, fact }: Subject, own: readonly FunctionFact[]): boolean {
  const firstWord = ({ name }: FunctionFact): string => wordsOfName(name)[0];
  const prefix = commonest(own.map(firstWord));
  return files.paths
    .filter((path) => isHeader(path) && path !== home.path && dirname(path) === dirname(home.path))
    .flatMap((path) => index.find(FUNCTIONS_BY_FILE, path))
    .some((other) => firstWord(other) === prefix && other.takes.length > 0 && other.takes[0].key !== fact.key);
}
