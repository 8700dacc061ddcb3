import { expect, test } from 'vitest';
import { opaq, opaqJson } from '../real/project';
import { compilerSays } from '../support/constant-oracle';
import { tempTree } from '../support/temp-tree';

const FILES = {
  'base.h': 'struct base { char tag; long id; };\n',
  'item.h': `#include "base.h"
struct item { struct base base; char flag;
#ifdef _WIN32
  void *handle;
#endif
};
typedef struct item Item;
#ifdef __AVR__
struct tiny { int only; };
#endif
`,
  'fragment.h': 'struct fragment { char bytes[LENGTH]; };\n',
  'wrapper.h': '#include "fragment.h"\n',
  'user.c': '#define LENGTH 37\n#include "wrapper.h"\nstruct own { int a; };\n',
  'lock.h': 'typedef struct lock Lock;\n',
  'impl.c': '#include "lock.h"\nstruct lock { short a[3]; };\n',
  'broken.c': '#include "absent.h"\nstruct broken { absent_t a; };\n',
};
const names = ({ records }) => records.map(({ name }) => name);

test('prints the numbers, the members and the holes', () => {
  const root = tempTree(FILES);
  const [size, id] = compilerSays(root, 'base.h', ['sizeof(struct base)', 'offsetof(struct base, id)']);
  const { stdout, status } = opaq(root, ['layout', 'base.h']);
  expect(status).toBe(0);
  expect(stdout).toContain(`struct base · size ${size} · align 8 · padding ${id - 1}\nbase.h:1`);
  expect(stdout).toMatch(new RegExp(` 1 +${id - 1} {2}// padding\n +${id} +8 {2}long id`));
});

test('compares targets, each with the members that it compiles', () => {
  const root = tempTree(FILES);
  const targets = ['x86_64-pc-windows-msvc', 'avr'];
  const sizes = targets.map((target) => compilerSays(root, 'item.h', ['sizeof(Item)'], target)[0]);
  const args = ['layout', 'item.h', ...targets.flatMap((target) => ['--target', target])];
  const { stdout } = opaq(root, args);
  expect(stdout).toMatch(new RegExp(`^\\* size +${sizes.join(' +')}$`, 'm'));
  expect(stdout).toMatch(/^\* void \*handle +\d+ \+ 8 +-$/m);
  expect(stdout).toContain('x86_64-pc-windows-msvc: not compiled');
  expect(opaqJson(root, ...args).targets.map(names)).toEqual([['struct item'], ['struct item', 'struct tiny']]);
});

test('finds a type by tag or typedef, in an include, or hidden in another file', () => {
  const root = tempTree(FILES);
  const found = names(opaqJson(root, 'layout', 'item.h', 'Item', 'struct item', 'base'));
  expect(found).toEqual(['struct item', 'struct item', 'struct base']);
  expect(opaqJson(root, 'layout', 'lock.h', 'Lock').records).toMatchObject([{ file: 'impl.c', size: 6 }]);
});

test('reads a header through a file that includes it, and lists only its own includes', () => {
  const { records } = opaqJson(tempTree(FILES), 'layout', 'wrapper.h', '--all');
  expect(records).toMatchObject([{ name: 'struct fragment', size: 37 }]);
});

test.each([
  [['broken.c'], 1, 'absent.h'],
  [['base.h', 'nope'], 2, 'no struct or union named nope'],
  [['base.h', '--target', 'avr', '--target', 'pdp11'], 2, 'pdp11'],
  [['.'], 2, 'regular file'],
  [['wrapper.h'], 0, 'defines no struct or union'],
])('layout %j exits with %i and says why', (args, status, reason) => {
  expect(opaq(tempTree(FILES), ['layout', ...args])).toMatchObject({ status, stderr: expect.stringContaining(reason) });
});
