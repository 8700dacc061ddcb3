import { digestOf } from './digest';
import type { Flags } from './flags';

const ofFlags = new WeakMap<Flags, string>();
/** Few units differ in these, and they are long. */
const ofPredefined = new Map<string, string>();

export function digestOfFlags(flags: Flags): string {
  let digest = ofFlags.get(flags);
  if (digest === undefined) {
    const predefined = ofPredefined.get(flags.predefined) ?? digestOf(flags.predefined);
    ofPredefined.set(flags.predefined, predefined);
    ofFlags.set(flags, (digest = digestOf(JSON.stringify({ ...flags, predefined }))));
  }
  return digest;
}
