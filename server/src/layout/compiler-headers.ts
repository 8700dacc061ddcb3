/** The headers that come with a compiler. They need nothing but the predefined macros. */

const WIDTHS = [8, 16, 32, 64];
const STDINT_STEMS = [
  ...['int', 'int_least', 'int_fast'].flatMap((kind) => WIDTHS.map((bits) => kind + bits)),
  'intptr',
  'intmax',
];

export function lines<T>(items: readonly T[], line: (item: T, index: number) => string): string {
  return items.map(line).join('\n');
}

function beforeC23(text: string): string {
  return `#if !defined __STDC_VERSION__ || __STDC_VERSION__ < 202311L\n${text}\n#endif`;
}

function stdintPair(stem: string): string {
  const name = stem.toUpperCase();
  return `typedef __${name}_TYPE__ ${stem}_t;
typedef __U${name}_TYPE__ u${stem}_t;
#define ${name}_MIN (-__${name}_MAX__ - 1)
#define ${name}_MAX __${name}_MAX__
#define U${name}_MAX __U${name}_MAX__`;
}

const STDINT = `
${lines(STDINT_STEMS, stdintPair)}
${lines([...WIDTHS, 'MAX'], (bits) => `#define INT${bits}_C(c) __INT${bits}_C(c)\n#define UINT${bits}_C(c) __UINT${bits}_C(c)`)}
${lines(['SIZE_MAX', 'PTRDIFF_MAX', 'WCHAR_MAX', 'WINT_MAX'], (name) => `#define ${name} __${name}__`)}
#define PTRDIFF_MIN (-__PTRDIFF_MAX__ - 1)
#define WCHAR_MIN __WCHAR_MIN__
#define WINT_MIN __WINT_MIN__`;

const STDDEF = `
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
#if defined _MSC_VER
typedef double max_align_t;
#elif defined __APPLE__
typedef long double max_align_t;
#elif !defined _GCC_MAX_ALIGN_T && !defined __CLANG_MAX_ALIGN_T_DEFINED
#define _GCC_MAX_ALIGN_T
typedef struct {
#ifdef __clang__
  _Alignas(__alignof__(long long)) long long __clang_max_align_nonce1;
  long double __clang_max_align_nonce2;
#else
  long long __max_align_ll;
  long double __max_align_ld;
#ifdef __i386__
  __float128 __max_align_f128;
#endif
#endif
} max_align_t;
#endif
#if defined __STDC_VERSION__ && __STDC_VERSION__ >= 202311L
typedef void *nullptr_t;
#define unreachable() __builtin_unreachable()
#endif
#undef NULL
#define NULL ((void *)0)
#undef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)`;

/** C libraries include stddef.h again and again, each time naming what they need. */
export const STDDEF_REQUESTS = `#if defined __need_wint_t && !defined _WINT_T
#define _WINT_T
typedef __WINT_TYPE__ wint_t;
#endif
${lines(['size_t', 'ptrdiff_t', 'wchar_t', 'wint_t', 'NULL'], (name) => `#undef __need_${name}`)}
`;

const STDARG = `
#define __GNUC_VA_LIST
typedef __builtin_va_list __gnuc_va_list;
typedef __builtin_va_list va_list;
#define va_start(...) __builtin_va_start(__VA_ARGS__)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_copy(to, from) __builtin_va_copy(to, from)
#define va_end(list) __builtin_va_end(list)`;

const LIMIT_NAMES = [
  ['SCHAR', 'UCHAR', 'SCHAR'],
  ['SHRT', 'USHRT', 'SHRT'],
  ['INT', 'UINT', 'INT'],
  ['LONG', 'ULONG', 'LONG'],
  ['LLONG', 'ULLONG', 'LONG_LONG'],
];

function limitsOf([signed, unsigned, builtin]: string[], rank: number): string {
  const unsignedMax = ['255', '__UINT16_MAX__'][rank] ?? `(__${builtin}_MAX__ * 2U${'L'.repeat(rank - 2)} + 1)`;
  return `#ifndef ${signed}_MAX
#define ${signed}_MIN (-__${builtin}_MAX__ - 1)
#define ${signed}_MAX __${builtin}_MAX__
#define ${unsigned}_MAX ${unsignedMax}
#endif`;
}

const LIMITS = `
#define CHAR_BIT __CHAR_BIT__
${lines(LIMIT_NAMES, limitsOf)}
#ifdef __CHAR_UNSIGNED__
#define CHAR_MIN 0
#define CHAR_MAX UCHAR_MAX
#else
#define CHAR_MIN SCHAR_MIN
#define CHAR_MAX SCHAR_MAX
#endif`;

const FLOAT_TRAITS = [
  'MANT_DIG',
  'DIG',
  'DECIMAL_DIG',
  'MIN_EXP',
  'MAX_EXP',
  'MIN_10_EXP',
  'MAX_10_EXP',
  'MIN',
  'MAX',
  'EPSILON',
];
const FLOAT_NAMES = ['FLT', 'DBL', 'LDBL'];
const FLOAT = `
${lines(['FLT_RADIX', 'FLT_EVAL_METHOD', 'DECIMAL_DIG', ...FLOAT_NAMES.flatMap((type) => FLOAT_TRAITS.map((trait) => `${type}_${trait}`))], (name) => `#define ${name} __${name}__`)}
${lines(FLOAT_NAMES, (type) => `#define ${type}_TRUE_MIN __${type}_DENORM_MIN__`)}
#define FLT_ROUNDS 1`;

const ATOMIC_TYPES = Object.entries({
  bool: '_Bool',
  char: 'char',
  schar: 'signed char',
  uchar: 'unsigned char',
  short: 'short',
  ushort: 'unsigned short',
  int: 'int',
  uint: 'unsigned int',
  long: 'long',
  ulong: 'unsigned long',
  llong: 'long long',
  ullong: 'unsigned long long',
});
const ATOMIC_STEMS = [
  'char16',
  'char32',
  'wchar',
  'size',
  'ptrdiff',
  ...STDINT_STEMS.slice(WIDTHS.length).flatMap((stem) => [stem, `u${stem}`]),
];
const MEMORY_ORDERS = ['relaxed', 'consume', 'acquire', 'release', 'acq_rel', 'seq_cst'];

/** The name, its parameters, and an expression with the right type and the same reads and writes. */
const ATOMIC_OPERATIONS = [
  ['load', 'object', '(*(object))'],
  ['store', 'object, value', '((void)(*(object) = (value)))'],
  ['exchange', 'object, value', '(*(object) = (value))'],
  ...Object.entries({ add: '+', sub: '-', or: '|', xor: '^', and: '&' }).map(([name, operator]) => [
    `fetch_${name}`,
    'object, value',
    `(*(object) ${operator}= (value))`,
  ]),
  ...['strong', 'weak'].map((kind) => [
    `compare_exchange_${kind}`,
    'object, expected, value',
    '((_Bool)(*(object) == *(expected) && (*(object) = (value))))',
  ]),
  ['flag_test_and_set', 'flag', '((_Bool)(flag))'],
  ['flag_clear', 'flag', '((void)(flag))'],
];

const STDATOMIC = `
#include <stddef.h>
#include <stdint.h>
typedef enum { ${MEMORY_ORDERS.map((order) => `memory_order_${order}`).join(', ')} } memory_order;
${lines(ATOMIC_TYPES, ([name, type]) => `typedef _Atomic(${type}) atomic_${name};`)}
${lines(ATOMIC_STEMS, (stem) => `typedef _Atomic(__${stem.toUpperCase()}_TYPE__) atomic_${stem}_t;`)}
#if defined _MSC_VER && !defined __clang__
typedef __type_of_the_c_library atomic_flag;
#else
typedef struct { atomic_bool __is_set; } atomic_flag;
#endif
#define ATOMIC_FLAG_INIT { 0 }
#define ATOMIC_VAR_INIT(value) (value)
#define kill_dependency(value) (value)
#define atomic_init(object, value) atomic_store(object, value)
#define atomic_is_lock_free(object) __atomic_is_lock_free(sizeof *(object), object)
void atomic_thread_fence(memory_order order);
void atomic_signal_fence(memory_order order);
${lines(ATOMIC_OPERATIONS, ([name, parameters, body]) => `#define atomic_${name}(${parameters}) ${body}\n#define atomic_${name}_explicit(${parameters}, ...) ${body}`)}`;

const OPERATOR_WORDS = {
  and: '&&',
  and_eq: '&=',
  bitand: '&',
  bitor: '|',
  compl: '~',
  not: '!',
  not_eq: '!=',
  or: '||',
  or_eq: '|=',
  xor: '^',
  xor_eq: '^=',
};

const X86_VECTORS = [8, 16, 32, 64].flatMap((bytes) =>
  Object.entries(bytes === 8 ? { '': 'int' } : { '': 'float', d: 'double', i: 'long long' }).map(
    ([suffix, element]) => `typedef ${element} __m${bytes * 8}${suffix} __OPAQ_VECTOR(${bytes});`,
  ),
);

/** Only the vector types; calls to the intrinsics need no declaration to be read. */
const IMMINTRIN = `
#include <stddef.h>
#if defined __clang__ || defined _MSC_VER
#define __OPAQ_VECTOR(bytes) __attribute__((__vector_size__(bytes), __aligned__(bytes)))
#else
#define __OPAQ_VECTOR(bytes) __attribute__((__vector_size__(bytes)))
#endif
${X86_VECTORS.join('\n')}`;
const IMMINTRIN_ALIASES = ['mm', 'xmm', 'emm', 'pmm', 'tmm', 'smm', 'nmm', 'wmm', 'x86'].map(
  (prefix): [string, string] => [`${prefix}intrin.h`, '#include <immintrin.h>'],
);

export const COMPILER_HEADERS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(IMMINTRIN_ALIASES),
  'float.h': FLOAT,
  'immintrin.h': IMMINTRIN,
  'iso646.h': lines(Object.entries(OPERATOR_WORDS), ([word, operator]) => `#define ${word} ${operator}`),
  'limits.h': LIMITS,
  'mm_malloc.h': '#include <stdlib.h>',
  'stdalign.h': `${beforeC23('#define alignas _Alignas\n#define alignof _Alignof')}\n#define __alignas_is_defined 1\n#define __alignof_is_defined 1`,
  'stdarg.h': STDARG,
  'stdatomic.h': STDATOMIC,
  'stdbool.h': `${beforeC23('#define bool _Bool\n#define true 1\n#define false 0')}\n#define __bool_true_false_are_defined 1`,
  'stddef.h': STDDEF,
  'stdint.h': STDINT,
  'stdnoreturn.h': '#define noreturn _Noreturn',
};
