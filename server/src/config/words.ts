import { split } from 'shlex';

export type Quoting = 'posix' | 'windows';

const POSIX_WORD = /(?:[^\s"'\\]+|\\[^]|"(?:[^"\\]|\\[^])*"|'[^']*')+/g;
const WINDOWS_PIECE = /(\\*)("{1,2})|(\s+)|\\+|[^\s"\\]+/g;

/** Splits a command line into arguments. Nothing is expanded. */
export function splitWords(line: string, quoting: Quoting): string[] {
  return quoting === 'posix' ? splitPosix(line) : splitWindows(line);
}

/** Only words with quotes go through shlex, which is too slow for the whole of a large database. */
function splitPosix(line: string): string[] {
  return (line.match(POSIX_WORD) ?? []).flatMap((word) => (/["'\\]/.test(word) ? split(word) : word));
}

/** The C runtime's rules: backslashes are special only before a quote, and `""` inside quotes is one quote. */
function splitWindows(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let isQuoted = false;
  for (const [piece, backslashes, quotes, space] of line.matchAll(WINDOWS_PIECE)) {
    if (space !== undefined && !isQuoted) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (quotes === undefined) {
      word = (word ?? '') + piece;
    } else {
      const escaped = backslashes.length % 2;
      const active = quotes.length - escaped;
      const literal = escaped + Number(active === 2 && isQuoted);
      word = (word ?? '') + '\\'.repeat(backslashes.length >> 1) + '"'.repeat(literal);
      if (active === 1) isQuoted = !isQuoted;
    }
  }
  return word === undefined ? words : [...words, word];
}
