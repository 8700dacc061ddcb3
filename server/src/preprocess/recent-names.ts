/** A cache before `intern`, which spares the lexer making and hashing a string for each name that it meets again. */
import { intern, type Name } from './names';

const SLOTS = 1 << 13;
/** Code units in a slot: the length, then the text. One slot fills a cache line. */
const SLOT_SIZE = 32;

const spellings = new Uint16Array(SLOTS * SLOT_SIZE);
const names = new Array<Name>(SLOTS).fill(intern(''));

/** `codes` holds the code units of `text`. */
export function internPart(text: string, codes: Uint16Array, start: number, end: number): Name {
  const length = end - start;
  if (length >= SLOT_SIZE) return intern(text.slice(start, end));
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash + codes[at], 0x9e3779b1);
  const slot = hash >>> 19;
  const base = slot * SLOT_SIZE;
  let same = spellings[base] === length ? 0 : -1;
  while (same >= 0 && same < length && spellings[base + 1 + same] === codes[start + same]) same++;
  if (same === length) return names[slot];
  spellings[base] = length;
  for (let at = 0; at < length; at++) spellings[base + 1 + at] = codes[start + at];
  return (names[slot] = intern(text.slice(start, end)));
}
