import { macroOf, type Macro } from '../../preprocess/macro';
import type { SourceFile } from '../../preprocess/source-file';
import type { Token } from '../../preprocess/token';
import type { Checked } from '../../semantic/model';
import { isPlainName } from '../../syntax/decorations';
import { asRecord, memberPathsOf, pointeeOf, resolved, withoutArrays } from '../../types/queries';
import type { Type } from '../../types/type';
import { tokensIn } from '../edit/written';
import { isSubject, type Subject } from '../subject';

const ENDS_MEMBER_NAME: ReadonlySet<string> = new Set([';', ',', '[', ':', ')']);

export const isSelector = (token: Token | undefined): boolean => token?.text === '->' || token?.text === '.';

export function macrosIn(file: SourceFile): Macro[] {
  return [...file.directives.values()].flatMap((one) => (one.word === 'define' && macroOf(one, file)) || []);
}

/**
 * The words through which code can reach a record. Any expression of its type starts from a name that was declared
 * with it, so declarations that hold none of these words need not be typed.
 */
export class Vocabulary {
  /** In any branch of the body. */
  readonly members: Set<string>;
  /** Names of the record itself, as opposed to pointers to it. */
  readonly valueNames = new Set<string>();
  /** Types that hold the record by value, at any depth, by id. */
  readonly holders = new Set<string>();
  private readonly handles = new Set<string>();

  constructor(private readonly subject: Subject) {
    const { fact, body, otherBodies } = subject;
    this.members = new Set(fact.members.map(({ name }) => name));
    [body, ...otherBodies.flatMap(({ written }) => written?.body ?? [])]
      .flatMap(tokensIn)
      .forEach((token, index, tokens) => {
        if (isPlainName(token) && ENDS_MEMBER_NAME.has(tokens[index + 1]?.text)) this.members.add(token.text);
      });
    for (const name of [fact.tag, fact.typedefName]) if (name) this.valueNames.add(name);
    this.learn(subject.checked);
  }

  isMemberAt(tokens: readonly Token[], index: number): boolean {
    return this.members.has(tokens[index].text) && isSelector(tokens[index - 1]);
  }

  isValueNameAt(tokens: readonly Token[], index: number): boolean {
    const { text } = tokens[index];
    const { tag, typedefName } = this.subject.fact;
    const isBareTag = text === tag && text !== typedefName && !/^(struct|union)$/.test(tokens[index - 1]?.text);
    return this.valueNames.has(text) && !isBareTag && tokens[index + 1]?.text !== '*';
  }

  matchesAt(tokens: readonly Token[], index: number): boolean {
    const { kind, text } = tokens[index];
    if (kind !== 'identifier') return false;
    return this.valueNames.has(text) || this.handles.has(text) || this.isMemberAt(tokens, index);
  }

  matches(tokens: readonly Token[]): boolean {
    return tokens.some((_, index) => this.matchesAt(tokens, index));
  }

  /** Takes in the names that a declaration gives to the record, or to things that lead to it. */
  learn(checked: Checked): void {
    for (const record of checked.records) {
      for (const [name, path] of memberPathsOf(record))
        if (this.leadsToSubject(path[path.length - 1].type, checked)) this.handles.add(name);
      if (!record.members.some(({ type }) => this.holdsSubject(type, checked))) continue;
      this.holders.add(record.id);
      if (record.tag) this.handles.add(record.tag);
    }
    for (const { entity } of checked.declared) {
      if (entity.scope !== 'file') continue;
      const isAlias = entity.kind === 'typedef';
      if (isAlias && isSubject(this.subject, asRecord(entity.type), checked)) this.valueNames.add(entity.name);
      if (this.leadsToSubject(entity.type, checked) || (isAlias && this.holdsSubject(entity.type, checked)))
        this.handles.add(entity.name);
    }
  }

  learnMacros(files: readonly SourceFile[]): void {
    const macros = files.flatMap(macrosIn);
    for (let known = -1; known !== this.handles.size;) {
      known = this.handles.size;
      for (const { name, body } of macros) if (this.matches(body)) this.handles.add(name.text);
    }
  }

  holdsSubject(type: Type, checked: Checked): boolean {
    const record = asRecord(withoutArrays(type));
    if (record === undefined) return false;
    return isSubject(this.subject, record, checked) || this.holders.has(checked.definitionOf(record)?.id ?? '');
  }

  private leadsToSubject(type: Type, checked: Checked): boolean {
    const plain = resolved(type);
    const inner = plain.kind === 'function' ? plain.returns : pointeeOf(plain);
    return inner ? this.leadsToSubject(inner, checked) : isSubject(this.subject, asRecord(plain), checked);
  }
}
