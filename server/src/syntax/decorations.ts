import { closerOf, type Token } from '../preprocess/token';
import { COMMON_KEYWORDS } from './keywords';

/** The index after the attributes and `asm` labels that start at `index`; `index` itself when there are none. */
export function skipDecorations(tokens: readonly Token[], index: number): number {
  for (;;) {
    const [text, next] = [tokens[index]?.text, tokens[index + 1]?.text];
    const role = next === '(' ? COMMON_KEYWORDS.get(text)?.role : undefined;
    if (role === 'attribute' || role === 'asm') index = closerOf(tokens, index + 1) + 1;
    else if (text === '[' && next === '[') index = closerOf(tokens, index) + 1;
    else return index;
  }
}

export function isPlainName(token: Token | undefined): boolean {
  if (token?.kind !== 'identifier') return false;
  const role = COMMON_KEYWORDS.get(token.text)?.role;
  return role === undefined || role === 'optionalType';
}
