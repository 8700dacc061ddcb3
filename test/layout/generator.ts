import type { Abi } from '../../server/src/layout/abi';
import { Dice } from './dice';
import { TypePool, type Spelled } from './type-pool';

interface Body {
  text: string;
  /** No less than the size, to keep records within a 16-bit address space. */
  maxBytes: number;
  hasStorage: boolean;
}

const PACK_VALUES = [1, 2, 4, 8, 16];
const MAX_NESTED_BYTES = 1200;
const PRELUDE = `#define PACKED __attribute__((packed))
#define ALIGNED(bytes) __attribute__((aligned(bytes)))
#define PRAGMA(words) _Pragma(#words)
`;

/** C text with `count` top-level records named `r0`, `r1`, … that the ABI's compiler accepts. */
export function generateRecords(seed: number, count: number, abi: Abi): string {
  const generator = new RecordGenerator(new Dice(seed), abi);
  return PRELUDE + Array.from({ length: count }, (_, index) => generator.topLevel(`r${index}`)).join('');
}

class RecordGenerator {
  private readonly types: TypePool;
  private memberCount = 0;
  /** Scales the chance of attributes, so that plain records and dense ones both occur. */
  private spice = 1;

  constructor(
    private readonly dice: Dice,
    private readonly abi: Abi,
  ) {
    this.types = new TypePool(dice, abi);
  }

  topLevel(name: string): string {
    const { dice } = this;
    this.memberCount = 0;
    this.spice = dice.pick([0, 1, 1, 3]);
    const keyword = this.keyword();
    const isTypedef = dice.percent(15);
    const isFlexible = keyword === 'struct' && dice.percent(6);
    const body = this.record(keyword, isTypedef ? '' : name, 0, isFlexible);
    const declaration = isTypedef ? `typedef ${body.text} ${name};\n` : `${body.text};\n`;
    const text = this.types.takeDeclarations() + this.underPragma(declaration);
    if (!isFlexible && body.maxBytes < MAX_NESTED_BYTES) {
      this.types.addRecord({
        text: isTypedef ? name : `${keyword} ${name}`,
        maxBytes: body.maxBytes,
        fitsArrays: body.hasStorage,
      });
    }
    return text;
  }

  private keyword(): string {
    return this.dice.percent(20) ? 'union' : 'struct';
  }

  private sometimes(chance: number, text: () => string): string {
    return this.dice.percent(chance * this.spice) ? text() : '';
  }

  private underPragma(declaration: string): string {
    if (!this.dice.percent(12 * this.spice)) return declaration;
    const [bytes, other] = [this.dice.pick(PACK_VALUES), this.dice.pick(PACK_VALUES)];
    const [before, after] = this.dice.pick([
      [[`${bytes}`], ['']],
      [[`push, ${bytes}`], ['pop']],
      [['push', `${bytes}`], ['pop']],
      [[`push, outer, ${other}`, `push, ${bytes}`], ['pop, outer']],
      [[`push, ${bytes}`, `push, inner, ${other}`, 'pop, inner'], ['pop']],
    ]);
    const macro = this.dice.pick(['', '', 'PRAGMA', this.abi.algorithm === 'msvc' ? '__pragma' : '']);
    const pragmas = (list: string[]): string =>
      list.map((words) => (macro ? `${macro}(pack(${words}))\n` : `#pragma pack(${words})\n`)).join('');
    // Compilers read the pragma at different braces.
    const text = this.dice.percent(10) ? declaration.replace('{', `{\n${pragmas([`${other}`])}`) : declaration;
    return pragmas(before) + text + pragmas(after);
  }

  private record(keyword: string, tag: string, depth: number, isFlexible = false): Body {
    const { dice } = this;
    const bitFieldChance = dice.pick([0, 30, 80]);
    const length = dice.percent(3) ? 0 : dice.between(1, depth === 0 ? 8 : 3);
    const members = Array.from({ length }, () => (dice.percent(bitFieldChance) ? this.bitField() : this.member(depth)));
    if (isFlexible) members.push(this.declare(this.types.scalar(), ''), this.declare(this.types.element(), '[]'));
    const attributes = [
      this.sometimes(10, () => this.types.packed()),
      this.sometimes(8, () => this.types.aligned()),
      this.sometimes(2, () => this.types.aligned()),
      this.sometimes(8, () => `__attribute__((${dice.pick(this.bitFieldStyles())}))`),
    ].filter(Boolean);
    const leading = attributes.splice(0, dice.between(0, attributes.length));
    const declspec = this.sometimes(4, () => this.types.declspec());
    const parts = [
      keyword,
      declspec,
      ...leading,
      tag,
      '{',
      ...members.map((member) => member.text),
      '}',
      ...attributes,
    ];
    return {
      text: parts.filter(Boolean).join(' '),
      maxBytes: members.reduce((sum, member) => sum + member.maxBytes + 32, 64),
      hasStorage: members.some((member) => member.hasStorage),
    };
  }

  private bitFieldStyles(): string[] {
    return this.abi.algorithm === 'msvc' ? ['ms_struct'] : ['ms_struct', 'gcc_struct'];
  }

  private member(depth: number): Body {
    const { dice, types } = this;
    if (depth < 2 && dice.percent(8)) {
      const inner = this.record(this.keyword(), '', depth + 1);
      return {
        ...inner,
        text: `${this.memberAttributes()} ${inner.text}${dice.percent(70) ? '' : ` ${this.name()}`};`,
      };
    }
    if (dice.percent(80)) return this.declare(types.any(), '');
    return this.declare(
      types.element(),
      dice.pick(['[0]', '[1]', '[2]', '[3]', '[5]', '[2][3]', '[1 + 2 * 3]', '[sizeof(short)]']),
    );
  }

  private declare(type: Spelled, dimensions: string): Body {
    const prefix =
      this.sometimes(3, () => this.types.alignas(type)) ||
      this.sometimes(2, () => this.types.declspec()) ||
      this.sometimes(3, () => this.dice.pick([this.types.packed(), this.types.aligned(), 'const', 'volatile']));
    const declarators = [this.name() + dimensions + this.memberAttributes()];
    if (dimensions === '' && !prefix.includes('_Alignas') && this.dice.percent(6)) {
      declarators.push(`*${this.memberAttributes()} ${this.name()}`);
    }
    return {
      text: `${prefix ? `${prefix} ` : ''}${type.text} ${declarators.join(', ')};`,
      maxBytes: type.maxBytes * (dimensions ? 7 : 1) + 64,
      hasStorage: type.fitsArrays && dimensions !== '[0]' && dimensions !== '[]',
    };
  }

  private bitField(): Body {
    const { dice } = this;
    const type = this.types.integer();
    const widest = Math.min(type.bits, dice.pick([4, 8, 16, 128]));
    const width = dice.percent(10) ? 0 : dice.percent(15) ? widest : dice.between(1, widest);
    const name = width === 0 || dice.percent(12) ? '' : this.name();
    return { text: `${type.text} ${name}:${width}${this.memberAttributes()};`, maxBytes: 32, hasStorage: width > 0 };
  }

  private memberAttributes(): string {
    return [
      this.sometimes(4, () => ` ${this.types.packed()}`),
      this.sometimes(4, () => ` ${this.types.aligned()}`),
    ].join('');
  }

  private name(): string {
    return `m${this.memberCount++}`;
  }
}
