import type { Directive } from './directives';
import { SourceFile } from './source-file';
import { AFTER_SPACE, type Token } from './token';
import type { TokenList } from './token-list';

interface Definition {
  readonly parameters: readonly string[] | undefined;
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
  readonly parameterAt: readonly number[];
  readonly hasOperators: boolean;
}

/** Most macros are never used, so all but the name is read only when it is asked for. */
export class Macro {
  /** The serial number of the expander that is reading its expansion, or zero. */
  disabledIn = 0;
  private known: Definition | undefined = undefined;

  constructor(
    readonly name: Token,
    /** The number of tokens after its name. */
    readonly length: number,
    /** The preprocessor computes its value. */
    readonly isBuiltin: boolean = false,
    /** See `Token.guess`. */
    readonly guess: string | undefined = undefined,
  ) {}

  /** Undefined for an object-like macro. */
  get parameters(): readonly string[] | undefined {
    return this.definition.parameters;
  }

  get isVariadic(): boolean {
    return this.definition.isVariadic;
  }

  get body(): readonly Token[] {
    return this.definition.body;
  }

  /** For each token of the body, the parameter that it names, or -1. */
  get parameterAt(): readonly number[] {
    return this.definition.parameterAt;
  }

  /** Its body has `#`, `##` or `__VA_OPT__`. */
  get hasOperators(): boolean {
    return this.definition.hasOperators;
  }

  /** The body, for a passing look that keeps no tokens. */
  peekBody(): readonly Token[] {
    const { written } = this.name.file;
    const at = written.indexAt(this.name.start);
    const end = at + 1 + this.length;
    return written.slice(bodyStartOf(written, at, end), end);
  }

  private get definition(): Definition {
    return (this.known ??= readDefinition(this));
  }
}

/** Gives the same object every time, since equal macro identities are what lets units share a header. */
export function macroOf(directive: Directive, file: SourceFile): Macro | undefined {
  return (directive.macro ??= macroAt(file.written, directive.at + 2, directive.end, false));
}

const guessed = new WeakMap<Macro, Map<string, Macro>>();

export function guessedMacro(macro: Macro, guess: string): Macro {
  const variants = guessed.get(macro) ?? new Map<string, Macro>();
  const variant = variants.get(guess) ?? new Macro(macro.name, macro.length, macro.isBuiltin, guess);
  guessed.set(macro, variants.set(guess, variant));
  return variant;
}

const synthetic = new Map<string, Macro>();

/** A macro that no file defines, the same object for the same text. `definition` is what follows `#define`. */
export function syntheticMacro(definition: string, isBuiltin = false): Macro {
  let macro = synthetic.get(definition);
  if (macro === undefined) {
    const { written } = new SourceFile('<built-in>', definition);
    macro = macroAt(written, 0, written.length, isBuiltin);
    if (macro === undefined) throw new Error(`not a macro definition: ${definition}`);
    synthetic.set(definition, macro);
  }
  return macro;
}

function macroAt(tokens: TokenList, at: number, end: number, isBuiltin: boolean): Macro | undefined {
  const isWellFormed = at < end && tokens.at(at).kind === 'identifier' && bodyStartOf(tokens, at, end) <= end;
  return isWellFormed ? new Macro(tokens.at(at), end - at - 1, isBuiltin) : undefined;
}

/** For the name at `at`. Past `end` if the parameters are not closed. */
function bodyStartOf(tokens: TokenList, at: number, end: number): number {
  const isFunctionLike = at + 1 < end && tokens.textAt(at + 1) === '(' && !(tokens.flagsAt(at + 1) & AFTER_SPACE);
  let close = at;
  while (isFunctionLike && close < end && tokens.textAt(close) !== ')') close++;
  return close + 1;
}

function readDefinition({ name, length }: Macro): Definition {
  // An edit may have moved the name, so its index is not kept.
  const { written } = name.file;
  const at = written.indexAt(name.start);
  const end = at + 1 + length;
  const start = bodyStartOf(written, at, end);
  const list = start > at + 1 ? written.slice(at + 2, start - 1) : undefined;
  const isVariadic = list?.at(-1)?.text === '...';
  const parameters = list && parametersIn(list, isVariadic);
  const body = Array.from({ length: end - start }, (_, index) => written.at(start + index));
  return {
    parameters,
    isVariadic,
    body,
    parameterAt: body.map((token) => parameters?.indexOf(token.text) ?? -1),
    hasOperators: body.some(({ text }) => text === '#' || text === '##' || text === '__VA_OPT__'),
  };
}

function parametersIn(list: readonly Token[], isVariadic: boolean): string[] {
  const parameters = list.map(({ text }) => text).filter((text) => text !== ',' && text !== '...');
  if (isVariadic && (list.length === 1 || list[list.length - 2].text === ',')) parameters.push('__VA_ARGS__');
  return parameters;
}
