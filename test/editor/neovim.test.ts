import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { boxProject, expectSameBehaviour } from '../refactor/harness';
import { tempTree } from '../support/temp-tree';

test('Neovim hides a struct across three files', async () => {
  const files = boxProject('int n;', 'b->n = 2;\nb->n *= 21;\nprintf("é %d\\n", b->n);');
  const cwd = tempTree(files);
  const home = tempTree();
  const env = {
    ...process.env,
    XDG_CACHE_HOME: home,
    XDG_DATA_HOME: home,
    NODE: process.execPath,
    OPAQ: resolve('dist/opaq.js'),
    NEEDLE: 'box {',
    ACTION: 'Hide `struct box`',
  };
  const script = resolve('test/editor/neovim.lua');
  await promisify(execFile)('nvim', ['--headless', '--clean', '-n', 'box.h', '-S', script], { cwd, env });
  const after = Object.fromEntries(Object.keys(files).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]));
  expect(after['box.h']).not.toContain('int n;');
  expect(after['main.c']).toContain('printf("é %d\\n", box_get_n(b));');
  await expectSameBehaviour(files, after);
});
