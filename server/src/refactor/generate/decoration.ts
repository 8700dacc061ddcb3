import type { Macro } from '../../preprocess/macro';
import { closerOf, type Token } from '../../preprocess/token';
import { COMMON_KEYWORDS } from '../../syntax/keywords';
import { commonest, type Signature } from './signature';

/** What a module puts around the return types of its functions: `API int CALL f()`, or `API(int) f()`. */
export interface Decoration {
  readonly before: readonly string[];
  readonly wrapper: string | undefined;
  readonly after: readonly string[];
  /** After a `*`, that would apply to the pointer's type. */
  readonly afterSetsVisibility?: boolean;
}

type Macros = ReadonlyMap<string, Macro>;

const SAYS_MORE_THAN_LINKAGE =
  /BEGIN|END|DEPRECAT|NORET|MALLOC|WARN|DISCARD|MUST|PURE|CONST|UNUSED|INLINE|STATIC|NULL|WEAK|COLD|HOT|INIT/i;

/** A token of the attribute that lets a shared library's users see a function. */
export const isExportMark = ({ text }: Token): boolean => /^(_*dllexport_*|"default")$/.test(text);

function exports(name: string, macros: Macros, outer: readonly string[] = []): boolean {
  const body = outer.includes(name) ? [] : (macros.get(name)?.body ?? []);
  return body.some((token) => isExportMark(token) || exports(token.text, macros, [...outer, name]));
}

function decorationOf({ lead }: Signature, macros: Macros): Decoration {
  const namesType = ({ text }: Token): boolean => /^(type|tag)$/.test(COMMON_KEYWORDS.get(text)?.role ?? '');
  const isLinkage = ({ text }: Token): boolean => {
    const macro = macros.get(text);
    if (macro === undefined || SAYS_MORE_THAN_LINKAGE.test(text)) return text === 'extern';
    return !macro.body.some((token) => namesType(token) || /^(static|inline|\*)$/.test(token.text));
  };
  const isWrapper = (token: Token): boolean => macros.get(token.text)?.parameters?.length === 1;
  const wrapsAt = lead.findIndex((token, index) => isWrapper(token) && closerOf(lead, index + 1) === lead.length - 1);
  const wrapper = wrapsAt >= 0 && isLinkage(lead[wrapsAt]) ? lead[wrapsAt].text : undefined;
  const isPlain = (token: Token, index: number, tokens = lead): boolean =>
    isLinkage(token) && tokens[index + 1]?.text !== '(';
  const typeAt = lead.findIndex(
    (token, index) => !isPlain(token, index) && (!macros.has(token.text) || token.text === wrapper),
  );
  // `PURE_API` says too much, but may be made of `API` and the rest.
  const wordsAt = (token: Token, index: number): readonly Token[] => {
    const body = token.text === wrapper ? [] : (macros.get(token.text)?.body ?? []);
    return isPlain(token, index) ? [token] : body.filter((part, at) => isPlain(part, at, body));
  };
  const plain = (from: number, to: number): string[] =>
    lead.flatMap((token, index) => (index >= from && index < to ? wordsAt(token, index) : [])).map(({ text }) => text);
  if (typeAt < 0) return { before: plain(0, lead.length - 1), wrapper, after: [] };
  const after = wrapper ? [] : plain(typeAt, lead.length);
  const setsVisibility = (name: string): boolean =>
    macros.get(name)?.body.some(({ text }) => /^_*visibility_*$/.test(text)) ?? false;
  return { before: plain(0, typeAt), wrapper, after, ...(after.some(setsVisibility) && { afterSetsVisibility: true }) };
}

/** Where only some prototypes are exported, new ones follow those, since they are for clients. */
export function usualDecoration(signatures: readonly Signature[], macros: Macros): Decoration {
  const all = signatures.map((signature) => decorationOf(signature, macros));
  const exported = all.filter(
    ({ before, wrapper = '', after }, at) =>
      !signatures[at].brace && [...before, wrapper, ...after].some((name) => exports(name, macros)),
  );
  const usual = commonest((exported.length > 0 ? exported : all).map((one) => JSON.stringify(one)));
  return JSON.parse(usual ?? '{"before":[],"after":[]}') as Decoration;
}
