import { lex } from './lexer';
import {
  AFTER_SPACE,
  FROM_COUNTER,
  closerOf,
  copyOf,
  guessing,
  spaced,
  synthesised,
  type Expansion,
  type Token,
} from './token';

export interface SubstitutionContext {
  expandArgument(argument: readonly Token[]): readonly Token[];
  /** Hears of arguments whose spelling, not only whose meaning, ends up in the result. */
  quoted(argument: readonly Token[]): void;
  grow(tokenCount: number, macroName: Token): void;
}

/** The macro's body with its arguments put in and `#`, `##` and `__VA_OPT__` carried out. */
export function substitute(expansion: Expansion, args: readonly Token[][], context: SubstitutionContext): Token[] {
  const substitution = new Substitution(expansion, args, context);
  const { hasOperators, body } = expansion.macro;
  return hasOperators ? tokensAmong(substitution.replace(0, body.length)) : substitution.replaceParameters();
}

/** Undefined holds the place of an empty operand of `##`. */
type Item = Token | undefined;

const tokensAmong = (items: readonly Item[]): Token[] => items.filter((item) => item !== undefined);
const NOTHING: readonly Token[] = [];

class Substitution {
  private readonly expanded: (readonly Token[] | undefined)[] = [];
  private readonly body: readonly Token[];

  constructor(
    private readonly expansion: Expansion,
    private readonly args: readonly Token[][],
    private readonly context: SubstitutionContext,
  ) {
    this.body = expansion.macro.body;
  }

  /** All that a body without operators needs. */
  replaceParameters(): Token[] {
    const { body } = this;
    const { parameterAt } = this.expansion.macro;
    const result: Token[] = [];
    let space = 0;
    this.grow(body.length);
    for (let at = 0; at < body.length; at++) {
      space |= body[at].flags & AFTER_SPACE;
      if (parameterAt[at] < 0) result.push(this.fromBody(copyOf(body[at], space, this.expansion)));
      else {
        const argument = this.expandedArgument(parameterAt[at]);
        if (argument.length === 0) continue;
        this.grow(argument.length - 1);
        result.push(spaced(argument[0], space));
        for (let rest = 1; rest < argument.length; rest++) result.push(argument[rest]);
      }
      space = 0;
    }
    return result;
  }

  replace(from: number, to: number): Item[] {
    const { body } = this;
    const result: Item[] = [];
    let space = 0;
    for (let index = from; index < to;) {
      const pastes = body[index].text === '##' && index > from && index + 1 < to;
      const at = pastes ? index + 1 : index;
      index = this.operandEnd(at, to);
      const isPasted = pastes || (index < to && body[index].text === '##');
      const operand = this.operand(at, index, isPasted);
      const [first] = operand;
      this.grow(operand.length);
      if (!pastes) space |= body[at].flags & AFTER_SPACE;
      if (pastes && this.isCommaBeforeVariadic(at)) {
        if (this.args[this.expansion.macro.parameterAt[at]] === undefined) result.pop();
        result.push(first);
      } else {
        const left = pastes ? result.pop() : undefined;
        if (left && first) result.push(...this.paste(left, first, body[at - 1]));
        else if (first ?? isPasted) result.push(left ?? (first && spaced(first, space)));
      }
      for (let rest = 1; rest < operand.length; rest++) result.push(operand[rest]);
      if (first) space = 0;
    }
    return result;
  }

  private operandEnd(at: number, to: number): number {
    if (this.isStringising(at)) return this.operandEnd(at + 1, to);
    return this.isOptional(at) ? Math.min(closerOf(this.body, at + 1, to) + 1, to) : at + 1;
  }

  private operand(at: number, end: number, isPasted: boolean): readonly Item[] {
    const parameter = this.expansion.macro.parameterAt[at];
    if (parameter >= 0) return isPasted ? (this.args[parameter] ?? NOTHING) : this.expandedArgument(parameter);
    if (this.isStringising(at)) return [this.stringise(tokensAmong(this.operand(at + 1, end, true)), this.body[at])];
    if (this.isOptional(at)) {
      const variadic = (this.expansion.macro.parameters?.length ?? 0) - 1;
      return this.expandedArgument(variadic).length > 0 ? this.replace(at + 2, end - 1) : NOTHING;
    }
    return [this.fromBody(copyOf(this.body[at], this.body[at].flags & AFTER_SPACE, this.expansion))];
  }

  private expandedArgument(parameter: number): readonly Token[] {
    return (this.expanded[parameter] ??= this.context.expandArgument(this.args[parameter] ?? NOTHING));
  }

  private isStringising(at: number): boolean {
    return this.body[at].text === '#' && (this.expansion.macro.parameterAt[at + 1] >= 0 || this.isOptional(at + 1));
  }

  private isOptional(at: number): boolean {
    return this.expansion.macro.isVariadic && this.body[at]?.text === '__VA_OPT__' && this.body[at + 1]?.text === '(';
  }

  /** GNU's `, ## __VA_ARGS__`, which drops the comma when the argument is left out. */
  private isCommaBeforeVariadic(at: number): boolean {
    const { isVariadic, parameters, parameterAt } = this.expansion.macro;
    return isVariadic && parameterAt[at] + 1 === parameters?.length && this.body[at - 2].text === ',';
  }

  private stringise(tokens: readonly Token[], operator: Token): Token {
    this.context.quoted(tokens);
    const parts = tokens.map((token, index) => {
      const isLiteral = token.kind === 'string' || token.kind === 'character';
      return (
        (index > 0 && token.flags & AFTER_SPACE ? ' ' : '') +
        (isLiteral ? token.text.replace(/["\\]/g, '\\$&') : token.text)
      );
    });
    const text = `"${parts.join('')}"`;
    this.grow(text.length >> 3);
    const flags = tokens.some((token) => token.flags & FROM_COUNTER) ? FROM_COUNTER : 0;
    return this.fromBody(synthesised({ kind: 'string', text }, operator, flags, this.expansion));
  }

  /** Two tokens that make no single one stay apart, as they do in compilers after the error. */
  private paste(left: Token, right: Token, operator: Token): Token[] {
    this.context.quoted([left, right]);
    const text = left.text + right.text;
    this.grow(text.length >> 3);
    const tokens = lex(operator.stretch, text).tokens.all;
    if (tokens.length !== 1 || tokens[0].width !== text.length) return [left, right];
    const counter = tokens[0].kind === 'number' ? (left.flags | right.flags) & FROM_COUNTER : 0;
    const pasted = synthesised(tokens[0], operator, (left.flags & AFTER_SPACE) | counter, this.expansion);
    return [this.fromBody(guessing(pasted, left.guess ?? right.guess))];
  }

  private grow(tokenCount: number): void {
    this.context.grow(tokenCount, this.expansion.name);
  }

  private fromBody(token: Token): Token {
    return guessing(token, this.expansion.macro.guess ?? this.expansion.name.guess);
  }
}
