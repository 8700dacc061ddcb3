import { createHash } from 'node:crypto';
import type { FloatName, IntegerName, ScalarName } from '../types/type';
import type { Compiler, Target } from './target-table';
import { resolveTarget, targetNamed } from './targets';

export type { Compiler } from './target-table';

/** Compiler flags that change layout. Whatever is left out takes the target's default. */
export interface AbiOptions {
  /** Ignored when the target has no such compiler: `gcc` on macOS is clang. */
  readonly compiler?: Compiler;
  readonly shortEnums?: boolean;
  readonly shortWchar?: boolean;
  /** Bytes for `-fpack-struct=N` and `/ZpN`; true for a bare `-fpack-struct`. */
  readonly packStruct?: number | boolean;
  readonly msBitfields?: boolean;
  readonly charIsSigned?: boolean;
  /** `-mbig-endian` and `-mlittle-endian`. */
  readonly isBigEndian?: boolean;
  /** `-malign-double` on 32-bit x86. */
  readonly alignDouble?: boolean;
  /** The widest x86 vector register: 32 with `-mavx`, 64 with `-mavx512f`. */
  readonly vectorBytes?: number;
  /** Why this is not the ABI of the real build. Every size is then unknown, with this cause. */
  readonly doubt?: string;
}

export interface ScalarLayout {
  readonly size: number;
  /** Before `wideMemberAlign` applies. */
  readonly align: number;
}

/** All that layout depends on, as plain data. Sizes and alignments are bytes. */
export interface Abi {
  /** Equal exactly when layouts and type sizes are. Two targets may share one. */
  readonly key: string;
  readonly target: string;
  readonly compiler: Compiler;
  /** Whose record layout applies. clang uses MSVC's on MSVC's targets. */
  readonly algorithm: Compiler;
  readonly isBigEndian: boolean;
  readonly charIsSigned: boolean;
  readonly pointerBytes: number;
  readonly wordBytes: number;
  readonly cacheLineBytes: number;
  readonly sizeType: IntegerName;
  readonly ptrdiffType: IntegerName;
  readonly wcharType: IntegerName;
  readonly char16Type: IntegerName;
  readonly char32Type: IntegerName;
  /** Types that the target lacks are absent. */
  readonly scalars: Readonly<Partial<Record<ScalarName, ScalarLayout>>>;
  readonly biggestAlign: number;
  /** What a bare `aligned` asks for. */
  readonly attributeAlign: number;
  /** On 32-bit System V x86, `double` and `long long` get only this alignment inside records. */
  readonly wideMemberAlign?: number;
  readonly maxVectorAlign?: number;
  readonly maxAtomicBytes: number;
  readonly maxBitIntAlign: number;
  readonly shortEnums: boolean;
  /** The limit on member alignment where no `#pragma pack` is in force. */
  readonly packStruct?: number;
  /** GCC's bare `-fpack-struct`, which acts like `packed` on every record. */
  readonly packsEveryRecord: boolean;
  readonly msBitfields: boolean;
  /** False where the compiler ignores `ms_struct` and `gcc_struct`. */
  readonly hasBitFieldStyles: boolean;
  /** False where bit-fields follow one another whatever their declared type. */
  readonly bitFieldTypeMatters: boolean;
  /** GCC's tuning decides whether accesses must be aligned. */
  readonly mayAlignStrictly: boolean;
  readonly unnamedBitFieldsAlignRecord: boolean;
  readonly doubt?: string;
}

const FLOAT_BYTES: Readonly<Partial<Record<FloatName, number>>> = {
  _Float16: 2,
  __fp16: 2,
  __bf16: 2,
  _Float128: 16,
  _Decimal32: 4,
  _Decimal64: 8,
  _Decimal128: 16,
};

/** Throws for an unknown target. */
export function abiFor(targetName: string, options: AbiOptions = {}): Abi {
  const target = targetNamed(targetName);
  const compiler = target.compilers.find((known) => known === options.compiler) ?? target.compilers[0];
  const facts = {
    algorithm: target.platform === 'msvc' ? 'msvc' : compiler,
    isBigEndian: options.isBigEndian ?? target.isBigEndian,
    charIsSigned: options.charIsSigned ?? target.charIsSigned,
    pointerBytes: target.pointerBytes,
    wordBytes: target.architecture === 'avr' && compiler === 'gcc' ? 1 : target.pointerBytes,
    scalars: {
      ...integerLayouts(target, compiler),
      ...floatLayouts(target, compiler, options),
      __builtin_va_list: vaListLayout(target, options),
    },
    ...standardTypes(target, compiler, options),
    ...alignmentLimits(target, compiler, options),
    ...recordRules(target, compiler, options),
    doubt: options.doubt,
  } as const;
  const key = createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 16);
  return {
    key,
    target: resolveTarget(targetName) ?? targetName,
    compiler,
    cacheLineBytes: target.cacheLineBytes,
    ...facts,
  };
}

export function unsignedOf(name: IntegerName): IntegerName {
  if (name === '_Bool' || name.startsWith('unsigned')) return name;
  return `unsigned ${name.replace('signed ', '')}` as IntegerName;
}

/** The type behind `int32_t`. GCC's bare-metal ports pick `long`. */
export function int32Type(target: Target, compiler: Compiler): IntegerName {
  const prefersLong = compiler === 'gcc' && target.platform === 'bare' && target.longBytes === 4;
  return target.intBytes < 4 || prefersLong ? 'long' : 'int';
}

function standardTypes(
  target: Target,
  compiler: Compiler,
  options: AbiOptions,
): Pick<Abi, `${'size' | 'ptrdiff' | 'wchar' | 'char16' | 'char32'}Type`> {
  const isMsp430 = target.architecture === 'msp430';
  const usualWchar = isMsp430 && compiler === 'gcc' ? 'long' : target.wcharType;
  const isGccI386 = compiler === 'gcc' && isSystemVI386(target);
  return {
    sizeType: unsignedOf(target.ptrdiffType),
    ptrdiffType: target.ptrdiffType,
    wcharType: options.shortWchar ? 'unsigned short' : isGccI386 ? 'long' : usualWchar,
    char16Type: target.architecture === 'avr' ? 'unsigned int' : 'unsigned short',
    char32Type: isMsp430 && compiler === 'clang' ? 'unsigned int' : unsignedOf(int32Type(target, compiler)),
  };
}

function alignmentLimits(
  target: Target,
  compiler: Compiler,
  options: AbiOptions,
): Pick<
  Abi,
  'biggestAlign' | 'attributeAlign' | 'wideMemberAlign' | 'maxVectorAlign' | 'maxAtomicBytes' | 'maxBitIntAlign'
> {
  const vectorBytes = target.architecture === 'x86' ? options.vectorBytes : undefined;
  const wideMemberAlign = isSystemVI386(target) && !options.alignDouble ? 4 : undefined;
  const coffLimit = target.platform === 'msvc' || target.platform === 'mingw' ? 8192 : undefined;
  const gccLimit = compiler === 'gcc' && target.architecture === 'powerpc' ? undefined : target.maxVectorAlign;
  return {
    biggestAlign: (compiler === 'gcc' ? vectorBytes : undefined) ?? target.biggestAlign,
    attributeAlign: target.architecture === 'msp430' && compiler === 'clang' ? 16 : target.biggestAlign,
    wideMemberAlign,
    maxVectorAlign: (target.platform === 'darwin' ? vectorBytes : undefined) ?? gccLimit ?? coffLimit,
    maxAtomicBytes: compiler === 'gcc' ? 16 : target.maxAtomicBytes,
    maxBitIntAlign: target.architecture === 'aarch64' ? 16 : (wideMemberAlign ?? Math.min(8, target.biggestAlign)),
  };
}

function recordRules(
  target: Target,
  compiler: Compiler,
  options: AbiOptions,
): Pick<
  Abi,
  | 'shortEnums'
  | 'packStruct'
  | 'packsEveryRecord'
  | 'msBitfields'
  | 'hasBitFieldStyles'
  | 'bitFieldTypeMatters'
  | 'mayAlignStrictly'
  | 'unnamedBitFieldsAlignRecord'
> {
  const { architecture, platform } = target;
  const isGcc = compiler === 'gcc';
  const hasBitFieldStyles = !isGcc || architecture === 'x86' || architecture === 'powerpc';
  const barePack = options.packStruct === true && !isGcc ? 1 : undefined;
  return {
    shortEnums: options.shortEnums ?? (isGcc && architecture === 'arm' && platform === 'bare'),
    packStruct: typeof options.packStruct === 'number' ? options.packStruct : barePack,
    packsEveryRecord: options.packStruct === true && isGcc,
    msBitfields: hasBitFieldStyles && (options.msBitfields ?? platform === 'mingw'),
    hasBitFieldStyles,
    bitFieldTypeMatters: !(isGcc && architecture === 'avr'),
    mayAlignStrictly: isGcc && architecture === 'riscv',
    unnamedBitFieldsAlignRecord: architecture === 'arm' || (architecture === 'aarch64' && platform !== 'darwin'),
  };
}

function isSystemVI386(target: Target): boolean {
  return target.architecture === 'x86' && target.pointerBytes === 4 && target.platform === 'linux';
}

/** A size that is no power of two, such as the 12 bytes of x87, aligns to its lowest set bit. */
function natural(size: number, target: Target): ScalarLayout {
  return { size, align: Math.min(size & -size, target.biggestAlign) };
}

function integerLayouts(target: Target, compiler: Compiler): Abi['scalars'] {
  const hasInt128 = target.pointerBytes === 8 || (target.architecture === 'wasm' && compiler === 'clang');
  const sizes: [IntegerName, number][] = [
    ['_Bool', 1],
    ['char', 1],
    ['signed char', 1],
    ['short', 2],
    ['int', target.intBytes],
    ['long', target.longBytes],
    ['long long', 8],
  ];
  if (hasInt128) sizes.push(['__int128', 16]);
  const layouts: Partial<Record<ScalarName, ScalarLayout>> = {};
  for (const [name, size] of sizes) layouts[name] = layouts[unsignedOf(name)] = natural(size, target);
  return layouts;
}

/** Where `va_list` is a struct, `-fpack-struct` packs it too. */
function vaListLayout(target: Target, { packStruct }: AbiOptions): ScalarLayout {
  const isRecord = target.vaListBytes > target.pointerBytes || target.architecture === 'arm';
  const limit = isRecord && packStruct ? Number(packStruct) : Infinity;
  return { size: target.vaListBytes, align: Math.min(natural(target.pointerBytes, target).align, limit) };
}

function floatLayouts(target: Target, compiler: Compiler, options: AbiOptions): Abi['scalars'] {
  const { bytes, mantissaBits } = target.longDouble;
  const sizes: Partial<Record<FloatName, number>> = { float: 4, double: Math.min(8, bytes), 'long double': bytes };
  const extras: readonly FloatName[] = compiler === 'gcc' ? target.gccFloats : [...target.clangFloats, '__fp16'];
  for (const name of extras) sizes[name] = FLOAT_BYTES[name] ?? bytes;
  if (compiler === 'gcc') {
    sizes._Float32 = 4;
    if (bytes >= 8) sizes._Float64 = sizes._Float32x = 8;
    if (mantissaBits === 113) sizes._Float128 = 16;
    if (sizes._Float128) sizes._Float64x = bytes;
  }
  const layouts = Object.fromEntries(Object.entries(sizes).map(([name, size]) => [name, natural(size, target)]));
  if (options.alignDouble && compiler === 'clang') layouts['long double'] = { size: bytes, align: 8 };
  return layouts;
}
