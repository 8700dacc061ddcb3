import { COMPARISONS, applyOperator } from './arithmetic';
import { characterValue, parseInteger } from './literals';
import type { Token } from './token';

export interface ConditionContext {
  charIsSigned(): boolean;
  /** The value of a name that is left after expansion. `matters` is false where `&&`, `||` or `?:` ignores it. */
  valueOfName(name: Token, matters: boolean): bigint;
  isDefined(name: Token, matters: boolean): boolean;
}

export class ConditionError extends Error {}

/** Evaluates the expanded operand of `#if`. Throws a `ConditionError` when it is malformed. */
export function evaluateCondition(tokens: readonly Token[], context: ConditionContext): boolean {
  const reader = new ConditionReader(tokens, context);
  const { value } = reader.expression(0, true);
  reader.expect(undefined);
  return value !== 0n;
}

interface Value {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

const LEVELS = [',', '?', '||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(' ').map((text) => [text, index] as const)));
const MAX_DEPTH = 1000;

const signed = (value: bigint | boolean): Value => ({ value: BigInt(value), isUnsigned: false });

function wrapped(value: bigint, isUnsigned: boolean): Value {
  return { value: isUnsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), isUnsigned };
}

class ConditionReader {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly context: ConditionContext,
  ) {}

  expression(minimum: number, matters: boolean): Value {
    let left = this.unary(matters);
    for (;;) {
      const operator = this.tokens[this.index]?.text;
      const precedence = PRECEDENCE.get(operator) ?? -1;
      if (precedence < minimum) return left;
      this.index++;
      const holds = left.value !== 0n;
      if (operator === '?') left = this.choice(holds, precedence, matters);
      else if (operator === '&&' || operator === '||') {
        const isDecided = holds === (operator === '||');
        const right = this.expression(precedence + 1, matters && !isDecided);
        left = signed(isDecided ? holds : right.value !== 0n);
      } else left = binary(operator, left, this.expression(precedence + 1, matters), matters);
    }
  }

  expect(text: string | undefined): void {
    const found: string | undefined = this.tokens[this.index++]?.text;
    if (found !== text) throw new ConditionError(text ? `\`${text}\` is missing` : `\`${found}\` is not expected`);
  }

  private choice(holds: boolean, precedence: number, matters: boolean): Value {
    const consequence = this.expression(0, matters && holds);
    this.expect(':');
    const alternative = this.expression(precedence, matters && !holds);
    return wrapped((holds ? consequence : alternative).value, consequence.isUnsigned || alternative.isUnsigned);
  }

  private unary(matters: boolean): Value {
    if (++this.depth > MAX_DEPTH) throw new ConditionError(`it nests deeper than the limit of ${MAX_DEPTH}`);
    const token = this.take();
    const result = token.kind === 'punctuator' ? this.prefixed(token.text, matters) : this.primary(token, matters);
    this.depth--;
    return result;
  }

  private prefixed(operator: string, matters: boolean): Value {
    if (operator === '(') {
      const inner = this.expression(0, matters);
      this.expect(')');
      return inner;
    }
    if (!['!', '-', '+', '~'].includes(operator)) throw new ConditionError(`\`${operator}\` is not expected`);
    const { value, isUnsigned } = this.unary(matters);
    if (operator === '!') return signed(value === 0n);
    return wrapped(operator === '-' ? -value : operator === '~' ? ~value : value, isUnsigned);
  }

  private primary(token: Token, matters: boolean): Value {
    if (token.text === 'defined') return signed(this.defined(matters));
    if (token.kind === 'identifier') return signed(this.context.valueOfName(token, matters));
    if (token.kind === 'character') return signed(characterValue(token.text, this.context.charIsSigned()));
    const literal = parseInteger(token.text);
    if (literal === undefined) throw new ConditionError(`\`${token.text}\` is not an integer`);
    return wrapped(literal.value, literal.isUnsigned || literal.value >= 1n << 63n);
  }

  private defined(matters: boolean): boolean {
    const first = this.take();
    const name = first.text === '(' ? this.take() : first;
    if (name !== first) this.expect(')');
    return this.context.isDefined(name, matters);
  }

  private take(): Token {
    if (this.index >= this.tokens.length) throw new ConditionError('it ends too early');
    return this.tokens[this.index++];
  }
}

function binary(operator: string, left: Value, right: Value, matters: boolean): Value {
  if (operator === ',') return right;
  const isShift = operator === '<<' || operator === '>>';
  const isUnsigned = left.isUnsigned || (!isShift && right.isUnsigned);
  const value = applyOperator(operator, wrapped(left.value, isUnsigned).value, wrapped(right.value, isUnsigned).value);
  if (value === undefined && matters) throw new ConditionError(`\`${operator}\` has no result for ${right.value}`);
  return COMPARISONS.has(operator) ? signed(value ?? 0n) : wrapped(value ?? 0n, isUnsigned);
}
