import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { tempTree } from '../support/temp-tree';
import { boxProject } from './harness';

function opaq(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve('dist/opaq.js'), ...args, '--no-cache'], {
    cwd,
  });
  return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
}

const contentsOf = (root: string) =>
  Object.fromEntries(readdirSync(root).map((name) => [name, readFileSync(join(root, name), 'latin1')]));

const awkward = {
  'my dot.h': '\uFEFFstruct dot {\r\n    int x;\r\n};\r\n',
  'main.c': Buffer.from('#include "my dot.h"\n/* caf\xe9 */\nint f(struct dot *d) { return d->x; }', 'latin1'),
};

test('git and patch turn the diff into what --write does, whatever the encoding and line ends', () => {
  const written = tempTree(awkward);
  const diff = opaq(written, 'refactor', 'hide', 'struct dot');
  expect(diff).toMatchObject({ status: 0, stderr: 'my dot.c is new: add it to the build.\n' });
  expect(opaq(written, 'refactor', 'hide', 'dot', '--write').stdout).toBe(
    'created my dot.c\nchanged main.c\nchanged my dot.h\n',
  );
  expect(contentsOf(written)['main.c']).toBe(
    '#include "my dot.h"\n/* caf\xe9 */\nint f(struct dot *d) { return dot_get_x(d); }',
  );
  for (const [program, ...args] of [
    ['git', 'apply'],
    ['patch', '-p1', '--binary'],
  ]) {
    const cwd = tempTree(awkward);
    execFileSync(program, args, { cwd, input: diff.bytes, stdio: 'pipe' });
    expect(contentsOf(cwd)).toEqual(contentsOf(written));
  }
});

test('a refusal or a read-only file changes nothing, and exits with 1', () => {
  const root = tempTree(boxProject('int n;', 'b->n = 1;'));
  const before = contentsOf(root);
  const refused = opaq(root, 'refactor', 'move', 'box', '--write', '--format', 'json');
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('main.c:9: this code uses a member') });
  expect(JSON.parse(refused.stdout)).toMatchObject({ written: false, refused: [{ file: 'main.c', line: 9 }] });
  chmodSync(join(root, 'main.c'), 0o444);
  expect(opaq(root, 'refactor', 'hide', 'box', '--write')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('read-only'),
  });
  expect(contentsOf(root)).toEqual(before);
});

test.each([
  [['move', 'crate'], 'no struct or union named `crate`'],
  [['accessors', 'box.cout'], 'the nearest is `count`'],
  [['move', 'twin'], 'defined at a.h:1 and b.h:1; choose one with --file'],
  [['hide', 'box', '--link', 'embed'], '--link is for `split`'],
])('refactor %j is bad usage', (args, message) => {
  const root = tempTree({
    'box.h': 'struct box { int count; };\n',
    'a.h': 'struct twin { int a; };\n',
    'b.h': 'struct twin { int b; };\n',
  });
  expect(opaq(root, 'refactor', ...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('fix prints the safe fixes, and applies them with --write', () => {
  const source =
    '#include <stdlib.h>\nstruct s { char a; long b; char c; };\nint main(void) { struct s *p = malloc(sizeof p); free(p); }\n';
  const root = tempTree({ 'a.c': source });
  expect(opaq(root, 'fix').stdout).toContain('+int main(void) { struct s *p = malloc(sizeof *p);');
  expect(contentsOf(root)['a.c']).toBe(source);
  expect(opaq(root, 'fix', '--write').status).toBe(0);
  expect(contentsOf(root)['a.c']).toBe(source.replace('sizeof p', 'sizeof *p'));
});
