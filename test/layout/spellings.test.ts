import { describe, expect, test } from 'vitest';
import { checkLayouts } from '../support/layout-oracle';
import { ASK_COMPILER, compareWithCompiler, faultsOf, reportedRecords } from './report';

/** Ways to write layout that the generator does not produce. Each line defines at least one record. */
const EVERYWHERE = `
#include <stddef.h>
#include <stdint.h>
#define A(n) __attribute__((aligned(n)))
#define P __attribute__((packed))
struct lowered_pointer { char c; int *A(2) p; };
struct inner_pointer { char c; int *A(16) *p; char d; int *P *q; };
struct pointer_array { char c; int *A(2) p[2]; };
struct parenthesised { char c; int (A(16) i); };
struct parenthesised_low { char c; int (A(2) i); }; struct parenthesised_packed { char c; int (P i); };
struct before_star { char c; void (A(16) *fp)(void); }; struct before_data_star { char c; int (A(16) *p); char d; int (P *q)[2]; };
struct before_second_star { char c; int *(A(16) *p); char d; void (A(16) *table[2])(void); };
struct around_array { char c; int (A(16) a)[2]; char d; int (A(2) b[2]); };
struct const_elements { char c; const int (A(2) a[2]); }; struct const_record_in_typeof { char c; __typeof__(A(2) const struct parenthesised) a[2]; };
struct around_pointer { char c; int *(A(2) p); char d; void (*(A(16) fp))(void); };
typedef void (A(16) *callback)(void); typedef int (A(2) low_inside); struct by_inner_typedef { char c; callback f; char d; low_inside i; };
struct in_typeof { char c; __typeof__(int A(16)) i; }; struct low_in_typeof { char c; __typeof__(A(2) int) i; char d; __typeof__(A(1) int) a[2]; };
struct derived_in_typeof { char c; __typeof__(int A(16) *) p; char d; __typeof__(A(32) int[2]) a; char e; __typeof__(int *A(2)) q; };
struct record_in_typeof { char c; __typeof__(struct in_typeof A(32)) r; char d; __typeof__(A(2) struct in_typeof) l; };
struct packed_in_typeof { char c; __typeof__(int P) i; }; struct P typeof_in_packed { char c; __typeof__(int A(16)) i; };
struct const_in_typeof { char c; __typeof__(const int A(2)) a[2]; char d; __typeof__(const int A(2)) i; };
typedef const __typeof__(int A(2)) const_inside; struct requalified_typeof { char c; const_inside a[2]; };
struct in_type_names { char a[_Alignof(int A(16))], b[__alignof__(A(2) int)], c[sizeof(int A(16))]; _Alignas(int A(32)) char d; };
struct of_expressions { char c; __typeof__(*((struct before_data_star *)0)->p) i; char d; __typeof__(((struct in_typeof *)0)->i) j; };
typedef int A(2) *low_pointer; typedef int A(2) low_array[2]; struct lowered { char c; low_pointer p; char d; low_array a; };
typedef struct { char c; int i; } packed_too_late P;
typedef P struct { char c; int i; } packed_too_early;
P struct before_keyword { char c; int i; };
typedef struct { char c; } aligned_name A(16);
typedef const int const_low A(2); typedef int low A(2); struct qualified_arrays { char c; const_low a[2]; char d; const low b[2]; };
typedef _Atomic int low_atomic A(1); struct requalified { char c; low_atomic a; const low_atomic b; };
struct member_mode { char c; int i __attribute__((mode(HI))); float f __attribute__((mode(DF))); };
enum __attribute__((mode(QI))) tiny { TINY }; struct enum_mode { char c; enum tiny t; };
struct member_vector { char c; short v __attribute__((vector_size(8))); };
struct [[gnu::packed]] standard_packed { char c; int i; };
struct standard_aligned { char c; int i [[gnu::aligned(8)]]; char d; [[gnu::aligned(16)]] int j; };
struct nested_tags { struct inner { char c; long l; }; char d; struct inner i; enum { IN_BODY = 3 }; char e[IN_BODY]; };
struct with_extras { ; char c; _Static_assert(1, ""); __extension__ long long l;; };
struct several { unsigned a : 3, : 0, b : 5, c : 30; char d, *e, f[3], (*g)(void), (*h[2])[4]; };
struct lengths { char a[offsetof(struct several, f[2])], b[sizeof "four"], c[sizeof(L"ab")], d[(char)259], e[1 ? 2 : 3], f['b' - 'a'], g[(int)2.9]; };
static const int table[] = { 1, [4] = 2, 3 }; struct counted { char a[sizeof table / sizeof *table], b[sizeof(((struct several *)0)->h)]; };
struct old_offsetof { char a[(size_t)&((struct several *)0)->e]; };
struct wrapping { char a[-1u > 0 ? 2 : 3], b[(-1 < 0u) + 1], c[(uint8_t)~0], d[1ULL << 33 >> 31], e[sizeof(1 ? 1 : 1LL)]; };
enum wide { WIDE = 1ULL << 40, AFTER_WIDE }; struct wide_enum { char c; enum wide w; char s[sizeof(enum wide)]; };
enum top_bit { TOP_BIT = 1 << 31, LOW_BIT = 1 }; struct top_bit_enum { enum top_bit t; char c; };
struct by_alignof { _Alignas(max_align_t) char c; char d[_Alignof(double)], e[__alignof__(long long)]; };
struct open_end { int n; char data[]; }; struct holds_open_end { char c; struct open_end o; };
struct standard_types { char c; wchar_t w; int_least16_t l; intptr_t p; intmax_t m; __builtin_va_list v; char s[sizeof(__builtin_va_list)]; };
typedef struct P packed_in_typedef packed_in_typedef; struct packed_in_typedef { char c; int i; };
struct A(16) aligned_ahead; struct aligned_ahead { char c; };
#define TWO 2
#pragma pack(push, TWO)
struct pack_by_macro { char c; int i; };
#pragma pack(pop)
#pragma pack()
#pragma pack(push, 1)
struct outer_packed { char c; struct { char d; int i; } in; struct several s; };
#pragma pack(3)
struct bad_pack_is_ignored { char c; int i; };
#pragma pack(0)
struct pack_zero { char c; int i; };
#pragma pack(pop)
#pragma pack(2)
#pragma pack(pop)
struct pop_without_push { char c; int i; };
#pragma pack(push, 1)
#pragma pack(push, 4)
#pragma pack(pop, never_pushed)
struct pop_of_unknown_name { char c; double d; };
#pragma pack(pop, 2)
struct pop_with_value { char c; double d; };
#pragma pack()
#pragma ms_struct on
struct by_pragma { char a : 3; int b : 3; };
#pragma ms_struct off
#pragma options align=packed
struct by_options { char c; int i; };
#pragma options align=reset
struct after_options { char c; int i; };
`;

const MICROSOFT = `
__declspec(align(32)) struct before_keyword { char c; };
typedef __declspec(align(16)) struct before_in_typedef { char c; } before_in_typedef_t;
struct after_body { char c; } __declspec(align(16)) variable;
struct in_member { char c; __declspec(align(16)) struct member_tag { char d; } m; };
typedef __declspec(align(2)) int low; struct not_lowered { char c; low i; };
struct sized { __int8 a; unsigned __int16 b; __int32 c; unsigned __int64 d; };
struct base { int i; }; typedef struct base base_t; struct tagged_anonymous { char c; struct base; };
struct typedef_anonymous { char c; base_t; };
`;

const CLANG = `
struct pointers { char c; int *__ptr32 p; char d; int *__ptr64 q; };
typedef float three __attribute__((ext_vector_type(3))); struct extended { char c; three t; };
enum fixed : unsigned char; struct forward_enum { char c; enum fixed f; };
`;

function expectExact(source: string, command: string) {
  const comparison = compareWithCompiler(source, command.split(' '), ASK_COMPILER);
  expect(faultsOf(comparison)).toEqual([]);
  expect(comparison.exact.length).toBeGreaterThanOrEqual(source.match(/^.*(struct|union).*\{/gm)?.length ?? 1);
}

describe('unusual spellings agree with the compiler', () => {
  test.each([
    'gcc',
    'gcc -m32',
    'arm-none-eabi-gcc',
    'x86_64-w64-mingw32-gcc',
    'clang-22 --target=aarch64-apple-darwin -ffreestanding',
    'clang-22 --target=i686-linux-gnu -ffreestanding',
    'clang-22 --target=x86_64-pc-windows-msvc -ffreestanding',
  ])('%s', (command) => expectExact(EVERYWHERE, command));

  test.each(['clang-22 --target=x86_64-pc-windows-msvc', 'clang-22 --target=i686-pc-windows-msvc'])(
    'Microsoft extensions, %s',
    (command) => expectExact(MICROSOFT + CLANG, command),
  );

  test.each(['x86_64-w64-mingw32-gcc', 'clang-22 --target=x86_64-pc-windows-msvc -ffreestanding'])(
    'built-in x86 vectors, %s',
    (command) => {
      const source =
        '#include <immintrin.h>\n#pragma pack(4)\nstruct vectors { char c; __m64 a; __m128i b; __m256d d; };\n#pragma pack()\n';
      const records = reportedRecords(source, command.split(' '));
      expect(checkLayouts(records, { command: command.split(' '), source }).exact).toContain('struct vectors');
    },
  );

  test('Microsoft extensions, MinGW', () =>
    expectExact(MICROSOFT.replace(/^.*__int8.*$/m, ''), 'x86_64-w64-mingw32-gcc'));
});
