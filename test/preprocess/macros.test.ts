import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gccTokens, tokensOfUnit } from '../support/gcc-tokens';
import { ROOT, workspaceOf } from '../support/workspace';

function ours(source: string) {
  return tokensOfUnit(workspaceOf({ 'a.c': source }).workspace.readUnit(`${ROOT}/a.c`));
}

const gcc = (source: string) => gccTokens(['-xc', '-'], { input: source });

const STANDARD_EXAMPLES = {
  'redefinition and rescanning': `
    #define x 3
    #define f(a) f(x * (a))
    #undef x
    #define x 2
    #define g f
    #define z z[0]
    #define h g(~
    #define m(a) a(w)
    #define w 0,1
    #define t(a) a
    #define p() int
    #define q(x) x
    #define r(x,y) x ## y
    #define str(x) # x
    f(y+1) + f(f(z)) % t(t(g)(0) + t)(1);
    g(x+(3,4)-w) | h 5) & m
    (f)^m(m);
    p() i[q()] = { q(1), r(2,3), r(4,), r(,5), r(,) };
    char c[2][6] = { str(hello), str() };`,
  'strings and pasting': String.raw`
    #define str(s) # s
    #define xstr(s) str(s)
    #define debug(s, t) printf("x" # s "= %d, x" # t "= %s", \
      x ## s, x ## t)
    #define INCFILE(n) vers ## n
    #define glue(a, b) a ## b
    #define xglue(a, b) glue(a, b)
    #define HIGHLOW "hello"
    #define LOW LOW ", world"
    debug(1, 2);
    fputs(str(strncmp("abc\0d", "abc", '\4') // this goes away
      == 0) str(: @\n), s);
    xstr(INCFILE(2).h)
    glue(HIGH, LOW);
    xglue(HIGH, LOW)`,
  placemarkers: `
    #define t(x,y,z) x ## y ## z
    int j[] = { t(1,2,3), t(,4,5), t(6,,7), t(8,9,), t(10,,), t(,11,), t(,,12), t(,,) };`,
  'a pasted ## is no operator': `
    #define hash_hash # ## #
    #define mkstr(a) # a
    #define in_between(a) mkstr(a)
    #define join(c, d) in_between(c hash_hash d)
    char p[] = join(x, y);`,
  'variable arguments': `
    #define debug(...) fprintf(stderr, __VA_ARGS__)
    #define showlist(...) puts(#__VA_ARGS__)
    #define report(test, ...) ((test)?puts(#test): printf(__VA_ARGS__))
    debug("Flag");
    debug("X = %d", x);
    showlist(The first, second, and third items.);
    report(x>y, "x is %d but y is %d", x, y);`,
  __VA_OPT__: `
    #define F(...) f(0 __VA_OPT__(,) __VA_ARGS__)
    #define G(X, ...) f(0, X __VA_OPT__(,) __VA_ARGS__)
    #define SDEF(sname, ...) S sname __VA_OPT__(= { __VA_ARGS__ })
    #define EMP
    F(a,b,c) F() F(EMP) G(a,b,c) G(a,) G(a) SDEF(foo); SDEF(bar, 1, 2);
    #define H2(X, Y, ...) __VA_OPT__(X ## Y,) __VA_ARGS__
    H2(a, b, c, d)
    #define H3(X, ...) #__VA_OPT__(X##X X##X)
    H3(, 0)
    #define H4(X, ...) __VA_OPT__(a X ## X) ## b
    H4(, 1)
    #define H5A(...) __VA_OPT__()/**/__VA_OPT__()
    #define H5B(X) a ## X ## b
    #define H5C(X) H5B(X)
    H5C(H5A())`,
  'a rescan that reaches past the expansion': `
    #define f(a) a*g
    #define g(a) f(a)
    f(2)(9)`,
  'an expansion is no directive': `
    #define EMPTY
    EMPTY # include <file.h>`,
};

const OTHER_CASES = {
  'the comma before an absent argument': `
    #define A(f, ...) p(f, ## __VA_ARGS__)
    #define B(args...) p(0, ##args)
    #define E
    A(1) A(1,) A(1,2,3) A(1,E) B() B(1) B(B(2))`,
  'directives among arguments': `
    #define F(a, b) a + b
    F(
    #ifdef NO
      1,
    #else
      2,
    #endif
      3)`,
  'deferred recursion': `
    #define EMPTY()
    #define DEFER(m) m EMPTY()
    #define EVAL(...) __VA_ARGS__
    #define A() a DEFER(B)()
    #define B() b DEFER(A)()
    A() EVAL(A()) EVAL(EVAL(A()))`,
  'line splices anywhere': 'in\\\nt a\\\nb = 1\\\n2 +\\\n+ "x\\\ny"; /\\\n* c *\\\n/ // d \\\n e\n#def\\\nine X 1\nX',
  'arithmetic in conditions': [
    '-1 < 0u',
    '-1 >> 63',
    '1 ? 2 : (1/0)',
    '0 && 1/0',
    "'a' == 97",
    "'\\377' < 0",
    '0x7fffffffffffffff + 0 > 0',
    '18446744073709551615 == -1',
    '(0 ? 1u : -1) > 0',
    '-7 / 2 == -3 && -7 % 2 == -1',
    '010 == 8 && 0b11 == 3',
    '(1, 0)',
    '1 ? 0 : 1 ? 1 : 1',
    '~0u >> 63 == 1',
    'defined X || defined(__STDC__)',
    "L'\\x100' == 256",
    'UNDEFINED + 1',
    '!defined defined_',
    '1 << 2 + 1 == 8',
    '3 & 1 == 1',
    "'ab' == 0x6162",
  ]
    .map((condition) => `#if ${condition}\nyes\n#else\nno\n#endif`)
    .join('\n'),
  'defined from a macro': '#define D defined(X)\n#define X\n#if D\nyes\n#endif',
  'chains of branches': '#if 0\n#if 1\na\n#else\nb\n#endif\n#elif 0\nc\n#elifndef Z\nd\n#elif 1\ne\n#else\nf\n#endif',
  'an apostrophe in a skipped branch': "#if 0\ndon't /* \n#else\nyes\n#endif",
  'lines and counters': `
    #define L __LINE__
    #define F(x) x __LINE__
    #define CAT(a, b) CAT_(a, b)
    #define CAT_(a, b) a##b
    L F(
      __LINE__
    ) __COUNTER__ CAT(x, __COUNTER__) __COUNTER__ __INCLUDE_LEVEL__
    #line 100 "other.y"
    __LINE__ __FILE__`,
  'push_macro and pop_macro': `
    #define X 1
    #pragma push_macro("X")
    #undef X
    X
    _Pragma("push_macro(\\"X\\")")
    #define X 2
    X
    #pragma pop_macro("X")
    X
    #pragma pop_macro("X")
    X`,
  queries: `
    #if __has_include(<stddef.h>) && !__has_include("nowhere.h") && defined __has_include
    a
    #endif
    #if __has_attribute(__packed__) && !__has_attribute(nonsense) && __has_builtin(__builtin_expect)
    b
    #endif
    #if __has_c_attribute(nodiscard) && __has_c_attribute(gnu::packed)
    c
    #endif`,
  'spaces in strings': `
    #define S(x) #x
    #define X(x) S(x)
    #define E
    #define P(a) [a] [ a ]
    X(a E b) X(a E+b) X(P( 1 )) X(E a) X(a
    b) S( a/**/b ) S("\\n" '"')`,
  'a function-like name with no call': '#define F(x) x\n#define G F\nF + G (1) F\n#define Z\n(2)',
};

describe('the preprocessor gives the tokens of gcc -E', () => {
  it.each(Object.entries({ ...STANDARD_EXAMPLES, ...OTHER_CASES }))('%s', (_, source) => {
    expect(ours(source).join(' ')).toBe(gcc(source).join(' '));
  });

  it('on generated macros', () => {
    const call = (name: string, count: number) => (part: fc.Arbitrary<string>) =>
      fc.array(part, { minLength: count, maxLength: count }).map((args) => `${name}(${args.join(',')})`);
    const text = (atoms: string[]) =>
      fc.letrec<{ text: string }>((tie) => ({
        text: fc
          .array(
            fc.oneof(
              { maxDepth: 1 },
              fc.constantFrom(...atoms),
              ...[call('F', 1), call('G', 2), call('V', 2)].map((make) => make(tie('text'))),
            ),
            { maxLength: 2 },
          )
          .map((parts) => parts.join(' ')),
      })).text;
    const plain = ['A', 'B', 'F', 'n', '+', '(1)'];
    const program = fc
      .tuple(
        text(plain),
        text(plain),
        text([...plain, 'x', 'x']),
        text([...plain, 'x', 'y', '#y']),
        text([...plain, '__VA_ARGS__', '__VA_OPT__(x)']),
        text(plain),
      )
      .map(
        ([a, b, f, g, v, use]) =>
          `#define A ${a}\n#define B ${b}\n#define F(x) ${f}\n#define G(x,y) ${g}\n#define V(x,...) ${v}\n${use} A B F(A) ;\n`,
      );
    const source = fc
      .sample(program, { seed: 11, numRuns: 300 })
      .join('#undef A\n#undef B\n#undef F\n#undef G\n#undef V\n');
    const lines = (tokens: string[]) => tokens.join(' ').split(';');
    expect(lines(ours(source))).toEqual(lines(gcc(source)));
  });
});
