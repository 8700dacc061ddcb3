export const COMPARISONS: ReadonlySet<string> = new Set(['<', '>', '<=', '>=', '==', '!=']);

/** A binary operator on unbounded integers; the caller wraps the result. Undefined where C gives no value. */
export function applyOperator(operator: string, left: bigint, right: bigint): bigint | undefined {
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return right === 0n ? undefined : left / right;
    case '%':
      return right === 0n ? undefined : left % right;
    case '&':
      return left & right;
    case '|':
      return left | right;
    case '^':
      return left ^ right;
    case '<<':
      return right < 0n || right > 1024n ? undefined : left << right;
    case '>>':
      return right < 0n ? undefined : left >> right;
    default:
      return COMPARISONS.has(operator) ? BigInt(compare(operator, left, right)) : undefined;
  }
}

export function compare(operator: string, left: bigint | number, right: bigint | number): boolean {
  if (left < right) return operator === '<' || operator === '<=' || operator === '!=';
  if (left > right) return operator === '>' || operator === '>=' || operator === '!=';
  return operator === '==' || operator === '<=' || operator === '>=';
}
