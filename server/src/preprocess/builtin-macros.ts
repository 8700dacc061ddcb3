import type { Directive } from './directives';
import type { Expander } from './expander';
import { CLANG_QUERIES, GCC_QUERIES, answerQuery } from './features';
import { syntheticMacro } from './macro';
import type { MacroTable } from './macro-table';
import { intern } from './names';
import { siteOf } from './origin';
import type { IncludeRequest } from './segment';
import type { SourceFile } from './source-file';
import { AFTER_SPACE, FROM_COUNTER, FROM_LINE, spell, synthesised, type Token } from './token';

const CLANG = intern('__clang__');
const GNUC = intern('__GNUC__');

const CONSTANTS = ['__DATE__ "??? ?? ????"', '__TIME__ "??:??:??"', '__TIMESTAMP__ "??? ??? ?? ??:??:?? ????"'];
const COMPUTED = [
  '__FILE__',
  '__FILE_NAME__',
  '__LINE__',
  '__COUNTER__',
  '_Pragma',
  '__has_include',
  '__has_include_next',
];

/** Call after the compiler's predefined macros, which say which compiler this is. */
export function defineBuiltinMacros(macros: MacroTable, mainPath: string): void {
  const isClang = macros.get(CLANG) !== undefined;
  const gccMajor = Number(macros.get(GNUC)?.body[0]?.text ?? 0);
  const gccQueries = gccMajor >= 14 ? [...GCC_QUERIES, '__has_feature', '__has_extension'] : GCC_QUERIES;
  const queries = isClang ? CLANG_QUERIES : gccMajor > 0 ? gccQueries : [];
  const microsoft = macros.get(intern('_MSC_VER')) ? ['__pragma'] : [];
  for (const name of [...COMPUTED, ...queries, ...microsoft]) macros.set(intern(name), syntheticMacro(name, true));
  for (const definition of [...CONSTANTS, `__BASE_FILE__ ${JSON.stringify(mainPath)}`]) {
    const macro = syntheticMacro(definition);
    macros.set(intern(macro.name.text), macro);
  }
}

export interface BuiltinContext {
  readonly macros: MacroTable;
  nextCounter(): number;
  hasInclude(request: IncludeRequest): boolean;
  pragma(tokens: readonly Token[]): void;
  pragmaText(text: string): void;
}

export function expandBuiltin(name: Token, expander: Expander, context: BuiltinContext): Token | undefined {
  switch (name.text) {
    case '__LINE__': {
      const { line } = presumedPlace(siteOf(name));
      return valueAt(name, String(line), line < 2 ** 15 ? FROM_LINE : 0);
    }
    case '__FILE__':
      return valueAt(name, JSON.stringify(presumedPlace(siteOf(name)).path));
    case '__FILE_NAME__':
      return valueAt(name, JSON.stringify(presumedPlace(siteOf(name)).path.replace(/^.*\//, '')));
    case '__COUNTER__':
      return valueAt(name, String(context.nextCounter()), FROM_COUNTER);
    default:
      return expander.parenthesisFollows() ? expandOperator(name, expander, context) : name;
  }
}

function expandOperator(name: Token, expander: Expander, context: BuiltinContext): Token | undefined {
  const isPragma = name.text === '_Pragma' || name.text === '__pragma';
  // A pragma in an argument takes effect where the argument is put, not where it is first expanded.
  if (isPragma && expander.isInArgument) return name;
  const operand = readOperand(expander);
  if (name.text === '__pragma') context.pragma(operand);
  else if (isPragma) context.pragmaText(destringise(expander.expandAll(operand)[0]?.text ?? ''));
  else if (name.text.startsWith('__has_include')) {
    const request = includeRequestOf(operand, name.text.endsWith('_next'), expander);
    return valueAt(name, request && context.hasInclude(request) ? '1' : '0');
  } else {
    const subject = spell(name.text.endsWith('attribute') ? expander.expandAll(operand) : operand);
    return valueAt(name, String(answerQuery(name.text, subject, context.macros.get(CLANG) !== undefined)));
  }
  return undefined;
}

function readOperand(expander: Expander): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (let token = expander.nextUnexpanded(); token; token = expander.nextUnexpanded()) {
    if (token.text === '(') depth++;
    else if (token.text === ')' && --depth === 0) break;
    tokens.push(token);
  }
  return tokens.slice(1);
}

const destringise = (literal: string): string => literal.replace(/^\w*"|"$/g, '').replace(/\\(["\\])/g, '$1');

export function includeRequestOf(
  operand: readonly Token[],
  isNext: boolean,
  expander: Expander,
): IncludeRequest | undefined {
  const isLiteral = operand[0]?.kind === 'string' || operand[0]?.text === '<';
  const match = /^(?:<([^>]+)>|"([^"]+)")/.exec(spell(isLiteral ? operand : expander.expandAll(operand)));
  return match ? { name: match[1] ?? match[2], isAngled: match[1] !== undefined, isNext } : undefined;
}

function valueAt(name: Token, text: string, flags = 0): Token {
  const kind = text.startsWith('"') ? 'string' : 'number';
  const allFlags = (name.flags & AFTER_SPACE) | flags;
  return synthesised({ kind, text }, name, allFlags, name.expansion);
}

interface Renumbering {
  readonly offset: number;
  readonly lineShift: number;
  readonly path: string;
}

const renumberings = new WeakMap<SourceFile, Renumbering[]>();

/** `#line` changes only `__LINE__` and `__FILE__`; findings keep to the real file. */
export function applyLineDirective(file: SourceFile, directive: Directive, operands: readonly Token[]): void {
  const last = file.written.at(directive.end - 1);
  const line = Number(operands[0]?.text);
  const known = renumberings.get(file) ?? [];
  if (!Number.isInteger(line) || known.some(({ offset }) => offset === last.end)) return;
  const path = operands[1]?.kind === 'string' ? destringise(operands[1].text) : presumedPlace(last).path;
  known.push({ offset: last.end, lineShift: line - file.positionAt(last.start).line - 1, path });
  renumberings.set(
    file,
    known.sort((a, b) => a.offset - b.offset),
  );
}

function presumedPlace({ file, start }: Token): { line: number; path: string } {
  const renumbering = renumberings.get(file)?.findLast(({ offset }) => offset <= start);
  return { line: file.positionAt(start).line + (renumbering?.lineShift ?? 0), path: renumbering?.path ?? file.path };
}
