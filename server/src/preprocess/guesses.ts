import { endifOf, operandsOf, type Directive } from './directives';
import { guessedMacro, syntheticMacro, type Macro } from './macro';
import type { MacroTable } from './macro-table';
import { intern, type Name } from './names';
import type { SourceFile } from './source-file';
import { copyOf, guessing, type Token } from './token';

const PACKING = intern('#guessed packing');

/** They change the order of bits or bytes in records: IAR's, GCC's and Renesas'. */
export const UNMODELLED_PRAGMAS: ReadonlySet<string> = new Set(['bitfields', 'scalar_storage_order', 'bit_order']);

/**
 * Follows, through one segment, the conditionals whose outcome a missing header could change, and marks what they
 * decide: their tokens, their macros and the packing. Layouts that rest on those are then unknown instead of wrong.
 */
export class Guesses {
  wereMade = false;
  private guess: string | undefined;
  /** The index of the token after the `#endif`. That token is marked too, so that even an empty branch leaves a trace. */
  private until = 0;
  /** Carries an open conditional past an `#include`, in the macro table like all state between segments. */
  private readonly carried: Name;

  constructor(
    private readonly file: SourceFile,
    private readonly macros: MacroTable,
  ) {
    this.carried = intern(`#guess in ${file.path}`);
  }

  get aboutPacking(): string | undefined {
    return this.macros.get(PACKING)?.guess;
  }

  get areOver(): boolean {
    return this.guess === undefined;
  }

  at(index: number): string | undefined {
    return index < this.until ? this.guess : undefined;
  }

  marked(token: Token, index: number): Token {
    if (this.guess === undefined) return token;
    const guessed = guessing(copyOf(token, token.flags), this.guess);
    if (index >= this.until) this.guess = undefined;
    return guessed;
  }

  begin(branch: Directive, guess: string): void {
    const { written, directives } = this.file;
    const end = endifOf(branch)?.end ?? written.length;
    this.guess = guess;
    this.wereMade = true;
    this.until = Math.max(this.until, end);
    for (let index = branch.end; index < end; index++) {
      const directive = directives.get(index);
      if (directive) this.doubtEffectOf(directive, guess);
    }
  }

  notePragma(word: string, operands: readonly Token[]): void {
    const isReset = operands.length === 0 || operands.at(-1)?.text === 'default';
    this.wereMade = true;
    this.macros.set(PACKING, isReset ? undefined : stateOf(0, `\`#pragma ${word}\` is not supported`));
  }

  suspend(index: number): void {
    const guess = this.at(index);
    if (guess) this.macros.set(this.carried, stateOf(this.until, guess));
  }

  resume(): void {
    const state = this.macros.get(this.carried);
    if (state === undefined) return;
    this.guess = state.guess;
    this.wereMade = true;
    this.until = Number(state.body[0].text);
    this.macros.set(this.carried, undefined);
  }

  /** Whichever branch is taken, what any of them would have changed is in doubt. */
  private doubtEffectOf(directive: Directive, guess: string): void {
    const [first, , action] = operandsOf(directive, this.file.written);
    if (directive.word === 'pragma' && first?.text === 'pack') {
      this.macros.set(PACKING, action?.text === 'pop' || action?.text === ')' ? undefined : stateOf(0, guess));
    } else if ((directive.word === 'define' || directive.word === 'undef') && first?.name) {
      const macro = this.macros.get(first.name);
      if (macro && !macro.guess && !macro.isBuiltin) this.macros.set(first.name, guessedMacro(macro, guess));
    }
  }
}

function stateOf(until: number, guess: string): Macro {
  return guessedMacro(syntheticMacro(`until ${until}`), guess);
}
