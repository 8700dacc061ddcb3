import type { AbiOptions, Compiler } from '../layout/abi';
import { resolveTarget, targetNamed, withPointerBits } from '../layout/targets';
import { type CompileOptions, programName } from './command';
import { lastValue, toggle } from './switches';

const PREFIXED = /^(.+?)-(?:gcc|cc|clang|g\+\+|c\+\+|clang\+\+)(?:-[\w.-]+)?$/;
const TRIPLE_WORD = /-(?:elf|eabi|linux|none|unknown|w64|mingw|pc|\w*bsd|nto|rtems|cygwin)|^xc\d+$/;
const COMPILER_TARGETS: readonly (readonly [RegExp, string])[] = [
  [/^(?:armcc|armclang|iccarm|tiarmclang|armcl)$/, 'arm-none-eabi'],
  [/^emcc$/, 'wasm32-unknown-emscripten'],
];
/** Embedded compilers with layout rules of their own. */
const OTHER_COMPILERS = /^(?:sdcc|xc8|cc65|cl65|c51|ccrx|ccrl|cl(?:430|2000|6x|pru)|icc(?:avr|430|8051|stm8|rl78|rx))$/;

/** Flags that change the size of types in ways that no known target has. */
const UNSUPPORTED =
  /^-(?:mx32|m16|mint8|mlarge|mdouble=64|mlong-double[-=]\d+|m(?:96|128)bit-long-double|fshort-double|mstructure-size-boundary=(?:32|64)|mabi=(?:apcs-gnu|atpcs|ilp32e))$/;

/** The triple that a command names, by flag or by its compiler. It need not be a known one. */
export function tripleOf({ triple, compiler, isMsvcStyle }: CompileOptions): string | undefined {
  if (triple !== undefined) return triple;
  const name = programName(compiler);
  if (isMsvcStyle) return `${/[\\/](x86|arm64|arm)[\\/]cl\.exe$/i.exec(compiler)?.[1] ?? 'x64'}-pc-windows-msvc`;
  if (OTHER_COMPILERS.test(name)) return name;
  const prefix = PREFIXED.exec(name)?.[1];
  if (prefix !== undefined && (resolveTarget(prefix) || TRIPLE_WORD.test(prefix))) return prefix;
  return COMPILER_TARGETS.find(([pattern]) => pattern.test(name))?.[1];
}

/** Undefined for `cc` and other names that could be either. */
export function familyOf({ compiler, isMsvcStyle }: CompileOptions): Compiler | undefined {
  const name = programName(compiler);
  if (/clang|^emcc$|^icx/.test(name)) return 'clang';
  if (isMsvcStyle) return 'msvc';
  return /gcc|g\+\+/.test(name) ? 'gcc' : undefined;
}

/** The target after `-m32`, `-m64` or RISC-V's `-march`; undefined when that is not a known one. */
export function resized(target: string, switches: readonly string[]): string | undefined {
  const bits = lastValue(switches, /^-m(?:arch=rv|abi=i?lp)?(32|64)(?:$|(?<!-m..))/);
  if (bits === undefined) return target;
  const isIlp32 = targetNamed(target).architecture === 'aarch64' && switches.includes('-mabi=ilp32');
  return isIlp32 ? undefined : withPointerBits(target, bits === '32' ? 32 : 64);
}

export function unsupportedSwitch(switches: readonly string[]): string | undefined {
  return switches.find((flag) => UNSUPPORTED.test(flag));
}

export function abiOptionsOf(switches: readonly string[]): AbiOptions {
  const sign = lastValue(switches, /^-f((?:no-)?(?:un)?signed)-char$/);
  const endian = lastValue(switches, /^-m(big|little)(?:-endian)?$/);
  return {
    shortEnums: toggle(switches, '-fshort-enums'),
    shortWchar: toggle(switches, '-fshort-wchar'),
    msBitfields: toggle(switches, '-mms-bitfields'),
    alignDouble: toggle(switches, '-malign-double'),
    packStruct: packingOf(switches),
    charIsSigned: sign === undefined ? undefined : sign === 'signed' || sign === 'no-unsigned',
    isBigEndian: endian === undefined ? undefined : endian === 'big',
  };
}

function packingOf(switches: readonly string[]): number | boolean | undefined {
  const bytes = lastValue(switches, /^-fpack-struct=(1|2|4|8|16)$/);
  return bytes === undefined ? toggle(switches, '-fpack-struct') : Number(bytes);
}

/** The compiler's macros also know what `-march` implies. */
export function vectorBytesOf(switches: readonly string[], predefined: string | undefined): number | undefined {
  if (predefined?.includes('#define __AVX512F__ ') ?? toggle(switches, '-mavx512f')) return 64;
  const hasAvx = predefined?.includes('#define __AVX__ ') ?? (toggle(switches, '-mavx') || toggle(switches, '-mavx2'));
  return hasAvx ? 32 : undefined;
}
