/** An identifier's spelling, interned so that macro tables can be arrays. */
export interface Name {
  readonly text: string;
  readonly id: number;
}

const names: Name[] = [];
/** Open addressing. Each slot has a hash and then one more than the name's id. */
let slots = new Int32Array(1 << 15);

export const nextHash = (hash: number, code: number): number => (Math.imul(hash, 31) + code) | 0;

export function intern(text: string): Name {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = nextHash(hash, text.charCodeAt(at));
  return internPart(text, 0, text.length, hash);
}

/** The lexer has the hash by the time it finds a name's end, and most names need no string of their own. */
export function internPart(text: string, start: number, end: number, hash: number): Name {
  let slot = firstSlot(hash);
  for (; slots[slot + 1] !== 0; slot = nextSlot(slot)) {
    if (slots[slot] !== hash) continue;
    const name = names[slots[slot + 1] - 1];
    if (spells(text, start, end, name.text)) return name;
  }
  const name = { text: canonical(text.slice(start, end)), id: names.length };
  slots[slot] = hash;
  slots[slot + 1] = names.push(name);
  if (names.length * 4 > slots.length) grow();
  return name;
}

const firstSlot = (hash: number): number => (Math.imul(hash, 0x9e3779b1) >>> 6) & (slots.length - 2);
const nextSlot = (slot: number): number => (slot + 2) & (slots.length - 2);

function spells(text: string, start: number, end: number, name: string): boolean {
  if (name.length !== end - start) return false;
  for (let at = start; at < end; at++) if (text.charCodeAt(at) !== name.charCodeAt(at - start)) return false;
  return true;
}

function grow(): void {
  const old = slots;
  slots = new Int32Array(old.length * 2);
  for (let at = 0; at < old.length; at += 2) {
    if (old[at + 1] === 0) continue;
    let slot = firstSlot(old[at]);
    while (slots[slot + 1] !== 0) slot = nextSlot(slot);
    slots[slot] = old[at];
    slots[slot + 1] = old[at + 1];
  }
}

/**
 * V8's one copy of a text, which it makes for property keys. Two such strings compare by address, and unlike a slice
 * this does not keep a whole file alive.
 */
export function canonical(text: string): string {
  const holder = Object.create(null) as Record<string, true>;
  holder[text] = true;
  return Object.keys(holder)[0];
}

/** V8 keeps a whole file alive for any slice of it, so text that outlives its file is copied. */
export function detached(text: string): string {
  return (' ' + text).slice(1);
}
