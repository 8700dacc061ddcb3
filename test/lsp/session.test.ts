import { expect, test } from 'vitest';
import { VAULT } from '../real/project';
import { startServer } from '../support/lsp-client';
import { tempTree } from '../support/temp-tree';

test('findings follow edits, and go when the file closes', async () => {
  const editor = await startServer(tempTree(VAULT));
  await editor.open('main.c');
  const { range, source } = await editor.diagnostic('main.c', 'private-access');
  expect([source, editor.document('main.c').getText(range)]).toEqual(['opaq', 'secret']);
  expect(await editor.hover('main.c', 'vault v')).toContain('struct vault · size 16');
  await editor.change('main.c', VAULT['main.c'].replace('v.secret', 'v.id'));
  expect(await editor.diagnostics('main.c')).toEqual([]);
  await editor.change('main.c', VAULT['main.c']);
  await editor.diagnostic('main.c', 'private-access');
  await editor.close('main.c');
  expect(await editor.diagnostics('main.c')).toEqual([]);
});
