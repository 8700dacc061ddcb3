import { expect, test } from 'vitest';
import { layoutOf } from '../../server/src/layout/record';
import { definitionsIn } from '../../server/src/project/records';
import { ROOT, workspaceOf } from '../support/workspace';

function layoutOfS(text: string, target = 'x86_64-linux-gnu') {
  const path = `${ROOT}/a.c`;
  const unit = workspaceOf({ 'a.c': text }, { target }).workspace.unitFor(path);
  const [definition] = definitionsIn(unit, (other) => other === path).filter(({ tag }) => tag === 's');
  return layoutOf(definition, unit.language.abi);
}

test.each([
  ['struct s { foo_t x; };', /`foo_t` is not declared/],
  ['struct t { foo_t x; }; struct s { struct t t[2]; };', /`foo_t` is not declared/],
  ['struct s { char a[LENGTH]; };', /`LENGTH`/],
  ['int n; struct s { char a[n]; };', /constant/],
  ['struct s { char a[1 / 0]; };', /`1 \/ 0` has no value/],
  ['struct s { char a[-1]; };', /negative/],
  ['struct s { char a[1ULL << 60]; };', /too large/],
  ['struct s { struct s self; };', /`struct s` contains itself/],
  ['struct s { struct s self[2]; };', /`struct s` contains itself/],
  ['typedef struct s s_t; struct s { struct { s_t self; } inner; };', /`struct s` contains itself/],
  ['struct s { char a[sizeof(struct s)]; };', /`struct s`/],
  ['struct s { struct t t; }; struct t { struct s s; };', /`struct t` is an incomplete type/],
  ['struct s { enum e e; };', /`enum e` is an incomplete type/],
  ['enum e { A = MISSING }; struct s { enum e e; };', /`MISSING`/],
  ['struct s { void v; };', /`void`/],
  ['struct s { int f(void); };', /function/],
  ['struct s { int a[]; int b; };', /`a` has no length and is not the last member/],
  ['struct s { int b : WIDTH; };', /`WIDTH`/],
  ['struct s { int b : 33; };', /`b` is wider than its type/],
  ['struct s { _Bool b : 2; };', /`b` is wider than its type/],
  ['struct s { int b : 0; };', /width of zero/],
  ['struct s { float b : 3; };', /not an integer type/],
  ['struct s { _Alignas(LINE) int i; };', /`LINE`/],
  ['struct s { int i; } __attribute__((aligned(3)));', /not a power of two/],
  ['struct s { int v __attribute__((vector_size(0))); };', /vector/],
  ['struct s { _BitInt(0) b; };', /_BitInt/],
  ['typedef int t __attribute__((aligned(16))); struct s { t a[2]; };', /multiple of their alignment/],
  ['struct s { COMMON_HEAD; int i; };', /`COMMON_HEAD`/],
  ['#include "absent.h"\nstruct s { char c; int i; } PACKED;', /`PACKED` may be a macro/],
  ['#include <stdio.h>\nstruct s { FILE f; };', /C library/],
  ['#include <stdio.h>\nstruct s { char line[BUFSIZ]; };', /BUFSIZ/],
])('%s is unknown, with the cause', (text, cause) => {
  expect(layoutOfS(text)).toEqual({ unknown: expect.stringMatching(cause) });
});

test('a type that the target lacks is unknown there', () => {
  expect(layoutOfS('struct s { __int128 i; };', 'arm-none-eabi')).toEqual({
    unknown: 'arm-none-eabi has no `__int128`',
  });
});

const WIDE_VECTOR = `typedef int wide __attribute__((vector_size(32)));
  struct small { int i; } __attribute__((aligned(4)));`;

// GCC 12 gives this record an `_Alignof` of 16 with `-mstrict-align`, and of 32 without.
test("on RISC-V, an alignment that GCC's tuning decides is unknown", () => {
  const text = `${WIDE_VECTOR} struct s { wide v; struct small m; };`;
  expect(layoutOfS(text, 'riscv64-linux-gnu')).toEqual({ unknown: expect.stringMatching(/`_Alignof` depends/) });
  expect(layoutOfS(text)).toMatchObject({ size: 64, align: 32 });
});

test.each([
  ['wide v; int m;', 16],
  ['_Alignas(32) wide v; struct small m;', 32],
])('on RISC-V, `%s` has the alignment that GCC 12 gives it', (members, align) => {
  expect(layoutOfS(`${WIDE_VECTOR} struct s { ${members} };`, 'riscv64-linux-gnu')).toMatchObject({ size: 64, align });
});

test.each([
  'struct s { foo_t *p; };',
  'struct s { struct s *next; };',
  '#include "absent.h"\ntypedef struct s { void *p; } SECURITY_ATTRIBUTES;',
])('%s needs nothing that is unknown', (text) => {
  expect(layoutOfS(text)).toMatchObject({ size: 8 });
});

test("Windows' packing headers work without the SDK", () => {
  const text = '#include <PshPack1.h>\n#include <pshpack2.h>\n#include <poppack.h>\nstruct s { char c; int i; };';
  expect(layoutOfS(text, 'x86_64-pc-windows-msvc')).toMatchObject({ size: 5 });
});
