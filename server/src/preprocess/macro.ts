import { operandsOf, type Directive } from './directives';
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
  /** The preprocessor computes its value. */
  readonly isBuiltin: boolean;
  /** See `Token.guess`. */
  readonly guess: string | undefined;
}

const parsed = new WeakMap<Directive, Macro | undefined>();

/** Gives the same object every time, since equal macro identities are what lets units share a header. */
export function macroOf(directive: Directive, file: SourceFile): Macro | undefined {
  if (!parsed.has(directive)) parsed.set(directive, parseDefinition(operandsOf(directive, file.tokens)));
  return parsed.get(directive);
}

const guessed = new WeakMap<Macro, Map<string, Macro>>();

export function guessedMacro(macro: Macro, guess: string): Macro {
  const variants = guessed.get(macro) ?? new Map<string, Macro>();
  const variant = variants.get(guess) ?? { ...macro, guess };
  guessed.set(macro, variants.set(guess, variant));
  return variant;
}

const synthetic = new Map<string, Macro>();

/** A macro that no file defines, the same object for the same text. `definition` is what follows `#define`. */
export function syntheticMacro(definition: string, isBuiltin = false): Macro {
  let macro = synthetic.get(definition);
  if (macro === undefined) {
    const read = parseDefinition(new SourceFile('<built-in>', definition).tokens);
    if (read === undefined) throw new Error(`not a macro definition: ${definition}`);
    synthetic.set(definition, (macro = { ...read, isBuiltin }));
  }
  return macro;
}

function parseDefinition(tokens: readonly Token[]): Macro | undefined {
  const [name, open] = tokens;
  if (name?.kind !== 'identifier') return undefined;
  const isFunctionLike = open?.text === '(' && !(open.flags & AFTER_SPACE);
  const close = isFunctionLike ? tokens.findIndex((token) => token.text === ')') : 0;
  if (close < 0) return undefined;
  const list = tokens.slice(2, close).map((token) => token.text);
  const isVariadic = list.at(-1) === '...';
  const parameters = list.filter((text) => text !== ',' && text !== '...');
  if (isVariadic && (list.length === 1 || list.at(-2) === ',')) parameters.push('__VA_ARGS__');
  const body = tokens.slice(close + 1);
  return {
    name,
    parameters: isFunctionLike ? parameters : undefined,
    isVariadic,
    body,
    parameterAt: body.map((token) => parameters.indexOf(token.text)),
    isBuiltin: false,
    guess: undefined,
  };
}
