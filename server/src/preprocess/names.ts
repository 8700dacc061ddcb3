/** An identifier's spelling, interned so that macro tables can be arrays. */
export interface Name {
  readonly text: string;
  readonly id: number;
}

const names = new Map<string, Name>();

export function intern(text: string): Name {
  let name = names.get(text);
  if (name === undefined) {
    name = { text: detached(text), id: names.size };
    names.set(name.text, name);
  }
  return name;
}

/** V8 keeps a whole file alive for any slice of it, so text that outlives its file is copied. */
export function detached(text: string): string {
  return (' ' + text).slice(1);
}
