import type { Macro } from './macro';
import type { Name } from './names';

/** Name ids with the macro that each had, or was given. */
export interface MacroValues {
  readonly ids: number[];
  readonly macros: (Macro | undefined)[];
}

export interface MacroEffects {
  readonly reads: MacroValues;
  readonly writes: MacroValues;
}

const noEffects = (): MacroEffects => ({ reads: { ids: [], macros: [] }, writes: { ids: [], macros: [] } });

/** The macros of the unit being read. It records what each stretch of text reads and writes, so that it can be replayed. */
export class MacroTable {
  private readonly macros: (Macro | undefined)[] = [];
  private readonly touchedIn: number[] = [];
  private defined: number[] = [];
  private recording = 0;
  private effects = noEffects();

  get(name: Name): Macro | undefined {
    const { id } = name;
    if (id >= this.macros.length) this.grow(id);
    const macro = this.macros[id];
    if (this.touchedIn[id] !== this.recording) {
      this.touchedIn[id] = this.recording;
      this.effects.reads.ids.push(id);
      this.effects.reads.macros.push(macro);
    }
    return macro;
  }

  set(name: Name, macro: Macro | undefined): void {
    this.store(name.id, macro);
    this.touchedIn[name.id] = this.recording;
    this.effects.writes.ids.push(name.id);
    this.effects.writes.macros.push(macro);
  }

  record(effects: MacroEffects, read: () => void): void {
    this.recording++;
    this.effects = effects;
    read();
    this.effects = noEffects();
  }

  matches({ ids, macros }: MacroValues): boolean {
    for (let index = 0; index < ids.length; index++) if (this.macros[ids[index]] !== macros[index]) return false;
    return true;
  }

  apply({ ids, macros }: MacroValues): void {
    for (let index = 0; index < ids.length; index++) this.store(ids[index], macros[index]);
  }

  clear(): void {
    for (const id of this.defined) this.macros[id] = undefined;
    this.defined = [];
    this.effects = noEffects();
  }

  private store(id: number, macro: Macro | undefined): void {
    if (id >= this.macros.length) this.grow(id);
    this.macros[id] = macro;
    this.defined.push(id);
  }

  private grow(id: number): void {
    while (this.macros.length <= id) {
      this.macros.push(undefined);
      this.touchedIn.push(-1);
    }
  }
}
