import { closerOf, type Token } from '../preprocess/token';
import { COMMON_KEYWORDS } from './keywords';

/** The index after the attributes and `asm` labels that start at `index`; `index` itself when there are none. */
export function skipDecorations(tokens: readonly Token[], index: number): number {
  while (index + 1 < tokens.length) {
    const next = tokens[index + 1].text;
    const role = next === '(' ? COMMON_KEYWORDS.of(tokens[index])?.role : undefined;
    if (role === 'attribute' || role === 'asm') index = closerOf(tokens, index + 1) + 1;
    else if (next === '[' && tokens[index].text === '[') index = closerOf(tokens, index) + 1;
    else break;
  }
  return index;
}

export function isPlainName(token: Token | undefined): boolean {
  if (token?.kind !== 'identifier') return false;
  const role = COMMON_KEYWORDS.of(token)?.role;
  return role === undefined || role === 'optionalType';
}
