import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { summarise } from '../../server/src/project/summary';
import { resolved } from '../../server/src/types/queries';
import { ROOT, workspaceOf } from '../support/workspace';

const PRELUDE = 'typedef int T; struct s { int m; struct { int b[4]; } a; }; int v, *p, f(int);\n';
const inBody = (statements: string) => `void body(struct s *s, __builtin_va_list ap) { ${statements} }`;

/** Valid C that the grammar does not take as it stands, or reads the wrong way. A compiler vouches for each. */
const FORMS: Record<string, string[]> = {
  members: [
    'struct a { int :3; unsigned :0; T :2; int x:1, :2, y:3; enum e { E } :2; enum e :1; };',
    'struct a { int x; _Static_assert(sizeof(int) > 1, "small"); ; int y; };',
    'struct a { int x };',
    'int g(int, int); struct a { int : (1 + sizeof(g(1, 2))), y : sizeof g(v, v); };',
    'struct a { int x : 1 ? 2 : 3 __attribute__((packed)); int (y) : 2; };',
    'struct a {}; union b { struct { int x; }; __extension__ union { int y; }; };',
  ],
  attributes: [
    'struct __attribute__((packed)) __attribute__((aligned(2))) a { int x; } __attribute__((unused)) __attribute__(());',
    'union __attribute__((packed)) a { int x; }; enum __attribute__((packed)) b { B __attribute__((deprecated)) = 1 };',
    'typedef __attribute__((aligned(8))) int __attribute__((unused)) A __attribute__((may_alias)), B;',
    'int * __attribute__((aligned(8))) const q, __attribute__((unused)) r, (__attribute__((unused)) *t)(void);',
    'struct [[gnu::packed]] a { [[deprecated]] int x [[gnu::aligned(2)]]; }; [[nodiscard]] int g(void);',
    'int g(int) __asm__("h") __attribute__((pure)); _Alignas(long) _Alignas(16) int w;',
    inBody(
      'switch (v) { case 1: __attribute__((fallthrough)); default: [[fallthrough]]; case 2: ; } l: __attribute__((unused));',
    ),
  ],
  types: [
    'typeof(v + 1) a; __typeof__(T *) b; __typeof(p[0]) c[2]; const typeof(struct s) d;',
    '_Atomic(int) a; _Atomic long b; int * _Atomic c; double _Complex d; _Complex float e; __signed__ char g;',
    '_BitInt(7) a; unsigned _BitInt(3 + 4) b; unsigned __int128 c; __int128_t d; long const unsigned long int e;',
    'enum e : unsigned char { A }; enum : T { B }; enum g : short; struct a { enum h : long { C } c; };',
    '_Thread_local int a; static __thread int b; int typedef U; struct { int x; } typedef V; V static c;',
    'void g(int n, T a[__restrict n], int b[static const 3], int c[*], int (cb)(int), T (T));',
    'int (*table[2])(int), (*(*g)(void))[3], (plain); T (*h)(T); T (named)(int); void (*sig(int, void (*)(int)))(int);',
  ],
  'old C': [
    'int *old(a, b, c) int a; char *b; struct s c; { return b[a] + c.m ? p : 0; } int after;',
    'T old(a) T a; { return a; } main(argc, argv) char **argv; { register i = argc; return **argv + i; }',
    'static counter; const limit = 3; extern g(); static h() { return counter + limit; }',
    'struct s a = { m: 1 }; int b[4] = { [1] 2, [2 ... 3] = 1 };',
  ],
  expressions: [
    inBody('v = __builtin_va_arg(ap, struct s *)->m + __builtin_offsetof(struct s, a.b[2]);'),
    inBody('v = __builtin_types_compatible_p(T, int *) + __alignof__(s->m) + __alignof__ v + _Alignof(T[2]);'),
    inBody('v = _Generic(v, T: s, char *: 1, default: 2)->m; v = v ?: 1; v = p[v++, 1]; v = ({ T t = 1; t; });'),
    inBody('v = (T)*p + (T)-1 + (T)(v) + sizeof(T) - 1 + sizeof(s)->m + sizeof (struct s){0}; p = (void *)(long)&v;'),
    inBody('int g(int, int), a = v ? 1, g(1, 2) : g(2, 3), b[sizeof g(1, 2)]; s->m * v; (s)->m * v;'),
    inBody('v = (v) && v; v = (p[0]) & v; v = (f(v)) - 1; v = -v++; v = !*p++; v = sizeof(T) && v;'),
    inBody('double _Complex z = 1.0i; __real__ z = __imag__ z; v = 0b11 + 0x1p2 + u\'a\' + L"a" "b"[0];'),
  ],
  statements: [
    inBody('switch (v) { case 1 ... 3: case 4 + 1 ... 9: break; default: } switch (v) case 1: v++;'),
    inBody('__label__ l; void *to = &&l; to = (void *)&&l; goto *to; l: T t; m: }  void other(void) {'),
    inBody(
      'asm volatile ("" : "=r"(s->m), [x] "+r"(v) : "r"((T)1) : "memory"); if (v) __asm__(""); register int r asm("eax");',
    ),
    inBody('for (T i = 0, *q = &i; i < *q; i++) ; __auto_type a = s; a->m = 1; _Static_assert(1, "");'),
    '__asm__(".text"); _Static_assert(1, ""); ; int a;; void g(void) {};',
  ],
  'names that hide or become types': [
    inBody('int T = 1; v = (T) * v; v = (T) - 1; v = f(T); T * v; v = sizeof(T);'),
    inBody('typedef struct s v; v *a = (v *)p; v (*b)[2] = 0; *p = sizeof(v[2]) + (*b)->m + a->m;'),
    inBody('typedef char f; *p = (f)*p + (f)(1); { int f = 2; *p = (f) & 1; }'),
    'struct a { T T; }; int g(struct a *T) { return (T)->T + (T[0]).T; } T h(T T) { return (T); }',
  ],
};

function compiles(source: string, flags: string[]) {
  execFileSync('clang-22', ['-fsyntax-only', '-w', '-Wno-error=implicit-int', ...flags, '-xc', '-'], { input: source });
}

function expectUnderstood(source: string, settings = {}, extraFiles = {}) {
  const { workspace } = workspaceOf({ 'a.c': source, ...extraFiles }, settings);
  expect(summarise(workspace, [`${ROOT}/a.c`]).notUnderstood).toEqual([]);
  const unit = workspace.readUnit(`${ROOT}/a.c`);
  const checked = unit.ordersIn(`${ROOT}/a.c`).map((order) => unit.check(order));
  const types = checked.flatMap(({ expressions, declared }) => [
    ...expressions,
    ...declared.map(({ entity }) => entity),
  ]);
  expect(types.map(({ type }) => resolved(type)).filter(({ kind }) => kind === 'unknown')).toEqual([]);
}

describe.each(Object.entries(FORMS))('%s', (_, forms) => {
  it.each(forms)('%s', (form) => {
    compiles(PRELUDE + form, ['-std=gnu17']);
    expectUnderstood(PRELUDE + form);
  });
});

it('reads C23', () => {
  const source = `constexpr int n = 1'000; static_assert(n); alignas(8) bool b = true; thread_local typeof_unqual(n) t;
    int a[n]; void g(int, ...) { auto p = &a; int e[2] = {}; void *q = nullptr; (*p)[alignof(bool)] = false; }`;
  compiles(source, ['-std=c23']);
  expectUnderstood(source, {}, { 'compile_flags.txt': '-std=c23' });
});

it('takes newer keywords as names in C89', () => {
  const source =
    'int restrict, inline, asm, typeof; typedef int bool; int g(void) { return restrict + inline + asm + typeof; }';
  compiles(source, ['-std=c89']);
  expectUnderstood(source, {}, { 'compile_flags.txt': '-std=c89' });
});

it("reads Microsoft's extensions", () => {
  const source = `struct __declspec(align(8)) a { unsigned __int64 x; __int8 y; int * __ptr64 p; }; struct b { struct a; };
    __declspec(dllexport noinline) int __stdcall g(int (__cdecl *cb)(int), __unaligned struct b *b);
    __forceinline int h(struct b *b) { __try { __leave; } __except (1) {} __try {} __finally {} return b->x + 1i64; }
    void k(void) { __asm { nop }
      __asm nop
      __pragma(warning(disable: 4100)) }`;
  compiles(source, ['--target=i686-pc-windows-msvc']);
  expectUnderstood(source, { target: 'i686-pc-windows-msvc' });
});

it("reads GCC's nested functions", () => {
  const source = 'int outer(int a) { int inner(int b) { return a + b; } return inner(1); }';
  execFileSync('gcc', ['-fsyntax-only', '-xc', '-'], { input: source });
  expectUnderstood(source);
});
