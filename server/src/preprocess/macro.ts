import type { Directive } from './directives';
import { SourceFile } from './source-file';
import { AFTER_SPACE, type Token } from './token';

export interface Macro {
  readonly name: Token;
  /** Undefined for an object-like macro. */
  readonly parameters: readonly string[] | undefined;
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
  /** For each token of the body, the parameter that it names, or -1. */
  readonly parameterAt: readonly number[];
  /** Its body has `#`, `##` or `__VA_OPT__`. */
  readonly hasOperators: boolean;
  /** The preprocessor computes its value. */
  readonly isBuiltin: boolean;
  /** See `Token.guess`. */
  readonly guess: string | undefined;
  /** The serial number of the expander that is reading its expansion, or zero. */
  disabledIn: number;
}

/** Gives the same object every time, since equal macro identities are what lets units share a header. */
export function macroOf(directive: Directive, file: SourceFile): Macro | undefined {
  return (directive.macro ??= parseDefinition(file.tokens, directive.at + 2, directive.end));
}

const guessed = new WeakMap<Macro, Map<string, Macro>>();

export function guessedMacro(macro: Macro, guess: string): Macro {
  const variants = guessed.get(macro) ?? new Map<string, Macro>();
  const variant = variants.get(guess) ?? { ...macro, guess, disabledIn: 0 };
  guessed.set(macro, variants.set(guess, variant));
  return variant;
}

const synthetic = new Map<string, Macro>();

/** A macro that no file defines, the same object for the same text. `definition` is what follows `#define`. */
export function syntheticMacro(definition: string, isBuiltin = false): Macro {
  let macro = synthetic.get(definition);
  if (macro === undefined) {
    const { tokens } = new SourceFile('<built-in>', definition);
    const read = parseDefinition(tokens, 0, tokens.length);
    if (read === undefined) throw new Error(`not a macro definition: ${definition}`);
    synthetic.set(definition, (macro = { ...read, isBuiltin }));
  }
  return macro;
}

function parseDefinition(tokens: readonly Token[], from: number, to: number): Macro | undefined {
  if (from >= to || tokens[from].kind !== 'identifier') return undefined;
  const isFunctionLike = from + 1 < to && tokens[from + 1].text === '(' && !(tokens[from + 1].flags & AFTER_SPACE);
  let close = from;
  while (isFunctionLike && close < to && tokens[close].text !== ')') close++;
  if (close === to) return undefined;
  const isVariadic = isFunctionLike && tokens[close - 1].text === '...';
  const parameters = isFunctionLike ? parametersIn(tokens.slice(from + 2, close), isVariadic) : undefined;
  const body = tokens.slice(close + 1, to);
  return {
    name: tokens[from],
    parameters,
    isVariadic,
    body,
    parameterAt: body.map((token) => parameters?.indexOf(token.text) ?? -1),
    hasOperators: body.some(({ text }) => text === '#' || text === '##' || text === '__VA_OPT__'),
    isBuiltin: false,
    guess: undefined,
    disabledIn: 0,
  };
}

function parametersIn(list: readonly Token[], isVariadic: boolean): string[] {
  const parameters = list.map(({ text }) => text).filter((text) => text !== ',' && text !== '...');
  if (isVariadic && (list.length === 1 || list[list.length - 2].text === ',')) parameters.push('__VA_ARGS__');
  return parameters;
}
