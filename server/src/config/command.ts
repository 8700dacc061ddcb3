import { resolve } from '../environment/paths';
import type { Vendor } from '../layout/vendors';
import { programName, recognise } from './compiler-names';
import { translateMsvc } from './msvc';
import { translateVendor } from './vendor-flags';

export interface Command {
  readonly directory: string;
  /** The program comes first. Response files are already expanded. */
  readonly args: readonly string[];
}

/** What matters in a compile command. Directories are absolute, or start with `=` when they lie in the sysroot. */
export interface CompileOptions extends Record<'quote' | 'include' | 'system' | 'after', string[]> {
  /** As the command spells it; empty when no compiler was named. */
  compiler: string;
  isMsvcStyle: boolean;
  vendor: Vendor | undefined;
  triple: string | undefined;
  sysroot: string | undefined;
  /** `#define` and `#undef` lines. */
  macros: string[];
  /** As spelled: they are looked for in the working directory, then along the include path. */
  forcedIncludes: string[];
  /** The flags that set dialect, ABI or predefined macros, in GCC's spelling and in order. */
  switches: string[];
  /** Those of `-Wconversion` and `-Wbad-function-cast` that are on. New code must take care not to trip them. */
  warnings: string[];
}

const LAUNCHERS = /^(?:s?ccache|distcc|icecc|icerun|buildcache|gomacc|pump|env|nice|time|xcrun|zig)$/;
const ASSIGNMENT = /^\w+=/;
const SWITCH = /^(?:-[fmO]|--?std=|-(?:E[BL]|ansi|pthread|undef|nostdinc|nostdlibinc)$)/;
/** These name files or seeds, and would only make equal flags look different. */
const PER_FILE_SWITCH = /^-f(?:\w+-prefix-map|random-seed|profile-|plugin|diagnostics-)/;
const HEEDED_WARNING =
  /^-W(?:error=)?(conversion|bad-function-cast|declaration-after-statement|suggest-attribute(?==))(?:=\w+)?$/;
const PASS_THROUGH = /^-X(?:clang|preprocessor)$/;
const IGNORED_WITH_VALUE =
  /^(?:-o|-x|-M[FTQJ]|-X(?:linker|assembler|analyzer)|-mllvm|--param|-include-pch|-isystem-after|-wrapper|-aux-info)$/;
const WITH_VALUE =
  /^(?:(-[IDU]|-i(?:system|quote|dirafter|nclude|macros|sysroot|prefix|withprefixbefore|withprefix))(.*)|(--(?:sysroot|target|include-directory|include|imacros|define-macro|undefine-macro))(?:=(.*))?|(-target|-arch))$/s;
const SHORT_SPELLING: Readonly<Record<string, string>> = {
  '--include-directory': '-I',
  '--include': '-include',
  '--imacros': '-imacros',
  '--define-macro': '-D',
  '--undefine-macro': '-U',
  '--sysroot': '-isysroot',
  '--target': '-target',
};

/** The `#define` line for `NAME`, `NAME=VALUE` or `NAME(x)=VALUE`. As in compilers, a line break ends the value. */
export function defineLine(definition: string): string {
  const [firstLine] = definition.split(/[\r\n]/);
  return `#define ${firstLine.includes('=') ? firstLine.replace('=', ' ') : `${firstLine} 1`}`;
}

export function parseCommand({ directory, args }: Command): CompileOptions {
  const [compiler = '', ...rest] = withoutLaunchers(args);
  const isMsvcStyle = /^(?:clang-|i)?cl(?:-\d+)?$/.test(programName(compiler)) || rest.includes('--driver-mode=cl');
  const lists = { quote: [], include: [], system: [], after: [], macros: [], forcedIncludes: [], switches: [] };
  const options: CompileOptions = {
    compiler,
    isMsvcStyle,
    vendor: recognise(compiler)?.vendor,
    triple: undefined,
    sysroot: undefined,
    warnings: [],
    ...lists,
  };
  const readers = valueReaders(options, directory);
  const flags = unwrap(isMsvcStyle ? translateMsvc(rest) : translateVendor(rest, options.vendor));
  for (let i = 0; i < flags.length && flags[i] !== '--'; i++) {
    const flag = flags[i];
    if (IGNORED_WITH_VALUE.test(flag)) {
      i++;
      continue;
    }
    const match = WITH_VALUE.exec(flag);
    if (match) {
      const name = match[1] ?? match[3] ?? match[5];
      const value = match[2] || (match[4] ?? flags[++i]);
      if (value) readers[SHORT_SPELLING[name] ?? name](value);
    } else if (SWITCH.test(flag) && !PER_FILE_SWITCH.test(flag)) {
      options.switches.push(flag.replace(/^--/, '-'));
    } else options.warnings.push(...(HEEDED_WARNING.exec(flag)?.slice(1) ?? []));
  }
  return options;
}

/**
 * Launchers are known by name, and one may stand alone, as in `distcc -c a.c`. Any other program is a wrapper if a
 * compiler is among its first arguments, as in `cmake -E env PATH=x gcc`.
 */
export function withoutLaunchers(args: readonly string[]): readonly string[] {
  const start = args.findIndex((arg) => !ASSIGNMENT.test(arg) && !LAUNCHERS.test(programName(arg)));
  if (start < 0) return [];
  if (args[start].startsWith('-')) {
    const wrapped = wrappedCompiler(args, start);
    return wrapped < 0 ? ['', ...args.slice(start)] : args.slice(wrapped);
  }
  return args.slice(recognise(args[start]) ? start : Math.max(start, wrappedCompiler(args, start)));
}

function wrappedCompiler(args: readonly string[], start: number): number {
  for (let at = start; at < args.length && !/^(?:-[cIDo]|\/[cID]$)/.test(args[at]); at++) {
    if (args[at] !== '' && !/^-|=/.test(args[at]) && recognise(args[at])) return at;
  }
  return -1;
}

/** Flags handed on to the preprocessor mean what they would mean by themselves. */
function unwrap(args: readonly string[]): string[] {
  const flags: string[] = [];
  for (const arg of args) {
    if (arg.startsWith('-Wp,')) flags.push(...arg.split(',').slice(1));
    else if (!PASS_THROUGH.test(arg)) flags.push(arg);
  }
  return flags;
}

function valueReaders(options: CompileOptions, directory: string): Record<string, (value: string) => unknown> {
  let prefix = '';
  let macroFiles = 0;
  const path = (value: string): string =>
    /^(?:=|\$SYSROOT)/.test(value) ? value.replace('$SYSROOT', '=') : resolve(directory, value);
  return {
    '-D': (value) => options.macros.push(defineLine(value)),
    '-U': (value) => options.macros.push(`#undef ${value.split(/\s/)[0]}`),
    '-I': (value) => value !== '-' && options.include.push(path(value)),
    '-iquote': (value) => options.quote.push(path(value)),
    '-isystem': (value) => options.system.push(path(value)),
    '-idirafter': (value) => options.after.push(path(value)),
    '-iprefix': (value) => (prefix = value),
    '-iwithprefix': (value) => options.system.push(path(prefix + value)),
    '-iwithprefixbefore': (value) => options.include.push(path(prefix + value)),
    '-include': (value) => options.forcedIncludes.push(value),
    '-imacros': (value) => options.forcedIncludes.splice(macroFiles++, 0, value),
    '-isysroot': (value) => (options.sysroot = resolve(directory, value)),
    '-target': (value) => (options.triple = value),
    '-arch': (value) => (options.triple ??= `${value}-apple-darwin`),
  };
}
