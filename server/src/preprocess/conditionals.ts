import { ConditionError, evaluateCondition, type ConditionContext } from './condition';
import { definitionTestedBy, operandsOf, type Directive } from './directives';
import type { Expander } from './expander';
import { syntheticMacro } from './macro';
import type { MacroTable } from './macro-table';
import { intern } from './names';
import type { SourceFile } from './source-file';
import type { Token } from './token';

const MISSING_HEADER = intern('#missing header');
const UNSURE = intern('__OPAQ_UNSURE_MACROS');
const CHAR_UNSIGNED = intern('__CHAR_UNSIGNED__');
const STDC_VERSION = intern('__STDC_VERSION__');

/** From here on, a macro that is not defined might have been. */
export function noteMissingHeader(name: string, macros: MacroTable): void {
  if (!macros.get(MISSING_HEADER)) macros.set(MISSING_HEADER, syntheticMacro(`missing ${JSON.stringify(name)}`));
}

/** After an `#error`, what is read is not what the compiler reads. */
export function noteError(macros: MacroTable): void {
  if (!macros.get(MISSING_HEADER)) macros.set(MISSING_HEADER, syntheticMacro('error 1'));
}

/** A line for the predefined macros: names with these starts are not known, unless they have one that follows a `!`. */
export function unsureMacros(starts: readonly string[]): string {
  return starts.length === 0 ? '' : `#define ${UNSURE.text} ${starts.join(' ')}\n`;
}

function isUnsure(name: string, macros: MacroTable): boolean {
  const starts = name.startsWith('__') ? macros.get(UNSURE)?.body : undefined;
  const at = starts?.findLastIndex(({ text }) => name.startsWith(text)) ?? -1;
  return at >= 0 && starts?.[at - 1]?.text !== '!';
}

export interface Verdict {
  readonly holds: boolean;
  /** See `Token.guess`. */
  readonly guess: string | undefined;
  readonly problem: string | undefined;
  readonly tokens: readonly Token[];
}

/** Decides whether a branch of a conditional is taken, and whether a missing header makes that a guess. */
export function decideBranch(branch: Directive, file: SourceFile, macros: MacroTable, expander: Expander): Verdict {
  const operands = operandsOf(branch, file.written);
  const context = new BranchContext(macros);
  if (branch.word.endsWith('def')) {
    const isDefined = operands.length > 0 && context.isDefined(operands[0], !isIncludeGuard(branch, file));
    return { holds: isDefined !== branch.word.endsWith('ndef'), guess: context.guess, problem: undefined, tokens: [] };
  }
  const tokens = expandCondition(operands, expander);
  try {
    const holds = evaluateCondition(tokens, context);
    const guess = isIncludeGuard(branch, file)
      ? undefined
      : (context.guess ?? tokens.find((token) => token.guess)?.guess);
    return { holds, guess, problem: undefined, tokens };
  } catch (error) {
    if (!(error instanceof ConditionError)) throw error;
    const problem = `this \`#${branch.word}\` can't be evaluated: ${error.message}`;
    return { holds: false, guess: `it depends on an \`#${branch.word}\` that can't be evaluated`, problem, tokens };
  }
}

function expandCondition(operands: readonly Token[], expander: Expander): Token[] {
  let afterDefined = false;
  return expander.expandAll(operands, () => {
    const token = afterDefined ? expander.nextUnexpanded() : expander.next();
    afterDefined = token?.text === 'defined' || (afterDefined && token?.text === '(');
    return token;
  });
}

/** `#ifndef X` directly before `#define X` with no value, or as the first thing in its file. */
function isIncludeGuard(branch: Directive, file: SourceFile): boolean {
  const next = file.directives.get(branch.end);
  if (next?.word !== 'define') return branch.at === 0 && branch.word === 'ifndef';
  const defined = definitionTestedBy(branch, file);
  return !!defined && (defined.length === 1 || (branch.at === 0 && branch.nextBranch?.at !== next.end));
}

class BranchContext implements ConditionContext {
  guess: string | undefined;

  constructor(private readonly macros: MacroTable) {}

  charIsSigned(): boolean {
    return this.macros.get(CHAR_UNSIGNED) === undefined;
  }

  valueOfName(name: Token, matters: boolean): bigint {
    if (name.text === 'true') return BigInt(parseInt(this.macros.get(STDC_VERSION)?.body[0]?.text ?? '0') > 201710);
    this.isDefined(name, matters);
    return 0n;
  }

  isDefined(name: Token, matters: boolean): boolean {
    const macro = name.name && this.macros.get(name.name);
    if (matters && isUnsure(name.text, this.macros))
      this.guess ??= `it depends on \`${name.text}\`, and the build does not say enough about the processor`;
    if (matters) this.guess ??= macro ? macro.guess : this.guessAbout(name.text);
    return macro !== undefined;
  }

  /** Reserved names are the compiler's to define, so their absence is certain. */
  private guessAbout(name: string): string | undefined {
    const gap = name.startsWith('_') ? undefined : this.macros.get(MISSING_HEADER);
    if (gap?.name.text === 'error') return `it depends on \`${name}\`, in a configuration that the code rejects`;
    return gap && `it depends on \`${name}\`, which the missing header ${gap.body[0].text} may define`;
  }
}
