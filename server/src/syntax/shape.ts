import { parseWords, type RawNode } from './parser';

export type PartKind = 'top' | 'statement' | 'value' | 'member' | 'parameter' | 'enumerator' | 'entry';

/** What the grammar made of an outline. The nodes count the outline's own words. */
export interface ParsedShape {
  readonly nodes: readonly RawNode[];
  readonly height: number;
  /** The word at which the grammar failed; there are no nodes then. */
  readonly errorAt: number | undefined;
}

interface Known extends ParsedShape {
  readonly kind: PartKind;
  readonly codes: readonly number[];
  /** Another with the same hash. */
  readonly next: Known | undefined;
}

/** The words before and after a part that make it a translation unit. */
const SURROUNDINGS: Readonly<Record<PartKind, readonly [string[], string[]]>> = {
  top: [[], []],
  statement: [['{'], ['}']],
  value: [['return'], [';']],
  member: [
    ['struct', '{'],
    ['}', ';'],
  ],
  parameter: [
    ['int', 'x', '('],
    [')', ';'],
  ],
  enumerator: [
    ['enum', '{'],
    ['}', ';'],
  ],
  entry: [
    ['int', 'x', '=', '{'],
    ['}', ';'],
  ],
};

/** Operators that the grammar treats alike share a code. Lowering reads the real one from the rendering. */
const ALIKE = [
  'x',
  '== !=',
  '< > <= >=',
  '+ -',
  '/ %',
  '<< >>',
  '! ~',
  '++ --',
  '. ->',
  '+= -= *= /= %= <<= >>= &= ^= |=',
];
const NAME = 0;
const wordsByCode = ALIKE.map((group) => group.split(' ')[0]);
const codesByWord = new Map(ALIKE.flatMap((group, code) => group.split(' ').map((word) => [word, code] as const)));

function lookUpCode(word: string): number {
  let code = codesByWord.get(word);
  if (code === undefined) codesByWord.set(word, (code = wordsByCode.push(word) - 1));
  return code;
}

/** Most words are one character, and all are ASCII. */
const codesByCharacter = Array.from({ length: 128 }, (_, unit) => lookUpCode(String.fromCharCode(unit)));

const codeOf = (word: string): number => (word.length === 1 ? codesByCharacter[word.charCodeAt(0)] : lookUpCode(word));

/** A parse that is not used again within this many words of new outlines is let go. */
const WORDS_PER_GENERATION = 30_000;

/** The outline that is being built, and the parse of those that came before. */
export class Shape {
  private kind: PartKind = 'top';
  private length = 0;
  private hash = 0;
  private readonly codes: number[] = [];
  private readonly indexes: number[] = [];
  private recent = new Map<number, Known>();
  private older = new Map<number, Known>();
  private recentWords = 0;

  start(kind: PartKind): void {
    this.kind = kind;
    this.length = 0;
    this.hash = kind.length;
  }

  /** `word` stands for the rendering's words from `index` up to the next one's. */
  add(word: string, index: number): void {
    this.addCode(codeOf(word), index);
  }

  addName(index: number): void {
    this.addCode(NAME, index);
  }

  finish(end: number): void {
    this.indexes[this.length] = end;
  }

  /** Where each word starts in the rendering, and then where the last one ends. */
  get starts(): number[] {
    return this.indexes.slice(0, this.length + 1);
  }

  parse(): ParsedShape {
    const key = this.hash >> 2;
    const recent = this.findIn(this.recent, key);
    if (recent) return recent;
    const codes = this.codes.slice(0, this.length);
    const { nodes, height, errorAt } = this.findIn(this.older, key) ?? parsePart(this.kind, codes);
    if ((this.recentWords += this.length) > WORDS_PER_GENERATION) {
      [this.older, this.recent] = [this.recent, new Map<number, Known>()];
      this.recentWords = this.length;
    }
    const known = { nodes, height, errorAt, kind: this.kind, codes, next: this.recent.get(key) };
    this.recent.set(key, known);
    return known;
  }

  private findIn(generation: ReadonlyMap<number, Known>, key: number): Known | undefined {
    let known = generation.get(key);
    while (known && !this.equals(known)) known = known.next;
    return known;
  }

  private addCode(code: number, index: number): void {
    this.codes[this.length] = code;
    this.indexes[this.length++] = index;
    this.hash = (Math.imul(this.hash, 0x01000193) + (code << 2)) | 0;
  }

  private equals({ kind, codes }: Known): boolean {
    if (kind !== this.kind || codes.length !== this.length) return false;
    for (let at = 0; at < codes.length; at++) if (codes[at] !== this.codes[at]) return false;
    return true;
  }
}

function parsePart(kind: PartKind, codes: readonly number[]): ParsedShape {
  const [before, after] = SURROUNDINGS[kind];
  const tree = parseWords(
    before.concat(
      codes.map((code) => wordsByCode[code]),
      after,
    ),
    -before.length,
  );
  const holder = typeof tree === 'number' ? undefined : kind === 'top' ? tree : holderIn(tree, codes.length);
  if (holder) return { nodes: holder.children, height: heightOf(holder) - 1, errorAt: undefined };
  const errorAt = typeof tree === 'number' ? Math.max(0, Math.min(tree, codes.length - 1)) : 0;
  return { nodes: [], height: 0, errorAt };
}

/** The node that reaches from the word before the part to the word after it. */
function holderIn(node: RawNode, length: number): RawNode | undefined {
  const inner = node.children.find(({ first, last }) => first < 0 && last >= length);
  if (inner) return holderIn(inner, length);
  return node.first === -1 && node.last === length && node.type !== 'translation_unit' ? node : undefined;
}

function heightOf({ children }: RawNode): number {
  return 1 + children.reduce((height, child) => Math.max(height, heightOf(child)), 0);
}
