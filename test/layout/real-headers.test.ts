import { expect, test } from 'vitest';
import { HEADER_SETS } from './header-sets';
import { compareWithCompiler, faultsOf } from './report';

/** The sweep also covers the other compilers, and the Linux headers that need a unit of their own. */
test.each([
  ['glibc headers, gcc', 450],
  ['Linux UAPI headers, gcc', 3500],
  ['Mbed TLS headers, gcc', 150],
  ['Windows (built-in macros) headers, x86_64-w64-mingw32-gcc -D_UINTRNTRIN_H_INCLUDED', 2300],
  ['newlib headers, arm-none-eabi-gcc', 30],
])('every record is exact: %s', (name, atLeast) => {
  const { command, options, sources } = HEADER_SETS.filter((set) => set.name === name)[0];
  const [largest] = sources();
  const comparison = compareWithCompiler(largest, command, options);
  expect(faultsOf(comparison)).toEqual([]);
  expect(comparison.exact.length).toBeGreaterThan(atLeast);
});
