/** A member access as it is written. One in a macro's body or arguments may stand for many typed ones. */
import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import { macroOf } from '../../preprocess/macro';
import { closerOf, type Token, type TokenRange } from '../../preprocess/token';
import { isPlainName } from '../../syntax/decorations';
import { directiveAround } from '../edit/conditionals';
import { holds } from '../edit/lines';
import { CLOSERS, OPENERS, extentOfRaw, lift, openerOf } from '../edit/written';
import { isSelector } from '../survey/vocabulary';

/** Positions are indexes of the file's own tokens. */
export class Site {
  readonly tokens: readonly Token[];
  readonly isInMacroBody: boolean;
  /** The macro's body, or the whole file. */
  private readonly bounds: TokenRange;
  private readonly parameters: readonly string[];

  constructor(
    readonly file: SourceFile,
    readonly selectorAt: number,
  ) {
    const directive = directiveAround(file, selectorAt);
    const macro = directive && macroOf(directive, file);
    this.tokens = file.tokens;
    this.isInMacroBody = macro !== undefined;
    this.parameters = macro?.parameters ?? [];
    this.bounds =
      directive && macro
        ? { from: directive.end - macro.body.length, to: directive.end }
        : { from: 0, to: file.tokens.length };
  }

  /** The macro's parameter that stands for the member's name, as `link` does in `node->link`. */
  get memberParameter(): string | undefined {
    const name = this.textAt(this.selectorAt + 1);
    return this.textAt(this.selectorAt + 2) === '##' ? undefined : this.parameters.find((one) => one === name);
  }

  textAt(index: number): string | undefined {
    return index >= this.bounds.from && index < this.bounds.to ? this.tokens[index].text : undefined;
  }

  extent(range: TokenRange): Extent {
    return extentOfRaw(this.file, range);
  }

  /** The written tokens of the access that `range` covers among `typed`, whose selector is at `selector`. */
  rangeOf(typed: readonly Token[], range: TokenRange, selector: number): TokenRange | undefined {
    const level = typed[selector].expansion;
    const isPassedIn = this.memberParameter !== undefined && range.to === selector + 2;
    const first = lift(typed[range.from], level);
    const last = isPassedIn ? this.tokens[this.selectorAt + 1] : lift(typed[range.to - 1], level);
    const sharesMacro = (edge: Extent | undefined, neighbour: Token | undefined): boolean => {
      const other = lift(neighbour, level);
      return edge !== undefined && other !== undefined && holds(edge, other);
    };
    if (!last || sharesMacro(first, typed[range.from - 1]) || (!isPassedIn && sharesMacro(last, typed[range.to])))
      return undefined;
    const starts = this.operandStarts();
    const from = starts.find((index) => this.tokens[index].start === first?.start) ?? this.likeliestStart(starts);
    const to = this.file.tokenIndexAt(last.end);
    const isWhole = to > this.selectorAt + 1 && this.isBalanced({ from: this.selectorAt, to });
    return from !== undefined && isWhole ? { from, to } : undefined;
  }

  /** Takes in the parentheses that merely group it. */
  withParentheses({ from, to }: TokenRange): TokenRange {
    const isGroup = this.textAt(from - 1) === '(' && this.textAt(to) === ')';
    const isCall = from - 2 >= this.bounds.from && isPlainName(this.tokens[from - 2]);
    return isGroup && !isCall ? this.withParentheses({ from: from - 1, to: to + 1 }) : { from, to };
  }

  /** Leaves out parentheses that an argument does not need. */
  withoutParentheses({ from, to }: TokenRange): TokenRange {
    const inner = { from: from + 1, to: to - 1 };
    const isGroup =
      this.textAt(from) === '(' && closerOf(this.tokens, from) === to - 1 && this.textAt(from + 1) !== '{';
    return isGroup && this.operandEnd(inner.from) === inner.to ? this.withoutParentheses(inner) : { from, to };
  }

  /** The right operand of the assignment whose operator is at `at`, if its last typed token agrees. */
  rightOperand(at: number, lastTyped: Extent | undefined): TokenRange | undefined {
    const to = this.operandEnd(at + 1);
    if (to === undefined || to === at + 1) return undefined;
    const last = this.tokens[to - 1];
    const isHere = lastTyped !== undefined && holds(this.extent({ from: at, to }), lastTyped);
    const agrees = isHere
      ? last.end === lastTyped.end || last.text === ')'
      : this.parameters.includes(last.text) || last.text === ')';
    return agrees ? { from: at + 1, to } : undefined;
  }

  hasParameterIn({ from, to }: TokenRange): boolean {
    return this.tokens.slice(from, to).some(({ text }) => this.parameters.includes(text));
  }

  /** Where an operand that may hold anything but a comma ends. Undefined if a directive interrupts it. */
  private operandEnd(from: number): number | undefined {
    let conditionals = 0;
    let index = from;
    for (let text = this.textAt(index); text !== undefined; text = this.textAt(++index)) {
      if (this.file.directives.has(index)) return undefined;
      if (OPENERS.has(text)) index = closerOf(this.tokens, index, this.bounds.to);
      else if (text === '?') conditionals++;
      else if (text === ':' && conditionals > 0) conditionals--;
      else if (CLOSERS.has(text) || text === ';' || text === ':' || (text === ',' && conditionals === 0)) break;
    }
    return index <= this.bounds.to ? index : undefined;
  }

  /** The places at which the postfix expression before the selector may start, nearest first. */
  private operandStarts(): number[] {
    const starts: number[] = [];
    for (let index = this.selectorAt - 1; index >= this.bounds.from; index--) {
      const { text, kind } = this.tokens[index];
      if (text === '++' || text === '--') continue;
      if (CLOSERS.has(text)) {
        index = openerOf(this.tokens, index);
        if (text === ')') starts.push(index);
        const before = this.tokens[index - 1];
        if (text === ')' && !isPlainName(before) && !/^([)\]]|_Generic|__builtin_\w+)$/.test(before?.text)) break;
      } else if (kind !== 'identifier') break;
      else if (isSelector(this.tokens[index - 1]) || this.textAt(index - 1) === '##') index--;
      else return [...starts, index];
    }
    return starts.filter((index) => index >= this.bounds.from);
  }

  /** Where types don't tell, a group right after another is an operand after a cast or a condition. */
  private likeliestStart(starts: readonly number[]): number | undefined {
    return starts.find((index) => this.textAt(index - 1) === ')') ?? starts.at(-1);
  }

  private isBalanced({ from, to }: TokenRange): boolean {
    const count = (brackets: ReadonlySet<string>): number =>
      this.tokens.slice(from, to).filter(({ text }) => brackets.has(text)).length;
    return to <= this.bounds.to && count(OPENERS) === count(CLOSERS);
  }
}
