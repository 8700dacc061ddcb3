/** An identifier's spelling, interned so that tables of macros, keywords and declarations can be arrays. */
export interface Name {
  readonly text: string;
  readonly id: number;
}

const names: Name[] = [];
const byText = new Map<string, Name>();

export function intern(text: string): Name {
  let name = byText.get(text);
  if (name === undefined) {
    name = { text: canonical(text), id: names.length };
    names.push(name);
    byText.set(name.text, name);
  }
  return name;
}

export function textOf(id: number): string {
  return names[id].text;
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
