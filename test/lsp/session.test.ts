import { chmodSync, existsSync, rmSync, symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { VAULT } from '../real/project';
import { startServer, type LspClient } from '../support/lsp-client';
import { posixOnly } from '../support/platform';
import { tempTree, writeTree } from '../support/temp-tree';

test('findings follow edits, and stay when the file closes', async () => {
  const editor = await startServer(tempTree(VAULT));
  await editor.open('main.c');
  const { range, source } = await editor.diagnostic('main.c', 'private-access');
  expect([source, editor.document('main.c').getText(range)]).toEqual(['opaq', 'secret']);
  // Its `long` has four bytes on Windows.
  expect(await editor.hover('main.c', 'vault v')).toContain(`vault · size ${process.platform === 'win32' ? 12 : 16}`);
  await editor.change('main.c', VAULT['main.c'].replace('v.secret', 'v.id'));
  expect(await editor.diagnostics('main.c')).toEqual([]);
  await editor.change('main.c', VAULT['main.c']);
  await editor.diagnostic('main.c', 'private-access');
  await editor.close('main.c');
  expect(await editor.diagnostics('main.c')).toMatchObject([{ code: 'private-access' }]);
});

/** Its size is that of a pointer plus `EXTRA` more. */
const SIZED = '#ifndef EXTRA\n#define EXTRA 0\n#endif\nstruct s { void *p[1 + EXTRA]; };\n';
const database = (command: string) => JSON.stringify([{ directory: '..', file: 'a.c', command: `${command} a.c` }]);

const sizeBecomes = (editor: LspClient, file: string, size: number) =>
  editor.eventually(async () => expect(await editor.hover(file, 's {')).toContain(`size ${size} `));

describe('folders', () => {
  test('each has its own settings, and the innermost owns a file', async () => {
    const root = tempTree({ 'a.c': SIZED, 'fw/a.c': SIZED, 'fw/opaq.json': '{"target": "avr"}' });
    const other = tempTree({ 'a.c': SIZED });
    const settings = { defines: ['EXTRA=1'], folders: { [pathToFileURL(other).href]: { target: 'wasm32' } } };
    const editor = await startServer(root, { folders: [root, `${root}/fw`, other], settings });
    for (const [file, size] of [
      ['a.c', 16],
      ['fw/a.c', 4],
      [`${other}/a.c`, 4],
    ] as const) {
      await editor.open(file);
      await sizeBecomes(editor, file, size);
    }
  });

  test('they may come and go while a file is open', async () => {
    const root = tempTree({ 'fw/a.c': SIZED, 'fw/opaq.json': '{"target": "avr"}' });
    const editor = await startServer(root);
    await editor.open('fw/a.c');
    const inner = [{ uri: editor.uri('fw'), name: 'fw' }];
    await editor.notify('workspace/didChangeWorkspaceFolders', { event: { added: inner, removed: [] } });
    await sizeBecomes(editor, 'fw/a.c', 2);
    await editor.notify('workspace/didChangeWorkspaceFolders', { event: { added: [], removed: inner } });
    await sizeBecomes(editor, 'fw/a.c', 8);
  });

  test("an unsaved header reaches another folder's files", async () => {
    const top = tempTree({ 'lib/n.h': '#define EXTRA 1\n', 'app/a.c': `#include "../lib/n.h"\n${SIZED}` });
    const editor = await startServer(top, { folders: [`${top}/app`, `${top}/lib`] });
    await editor.open('app/a.c');
    await editor.diagnostics('app/a.c');
    await editor.open('lib/n.h', '#define EXTRA 2\n', 'cpp');
    await sizeBecomes(editor, 'app/a.c', 24);
    await editor.close('lib/n.h');
    await sizeBecomes(editor, 'app/a.c', 16);
  });

  posixOnly('one behind a link keeps the spelling of the editor', async () => {
    const link = `${tempTree()}/mon dépôt`;
    symlinkSync(tempTree(VAULT), link);
    const editor = await startServer(link);
    await editor.open('main.c');
    const { relatedInformation } = await editor.diagnostic('main.c', 'private-access');
    expect(relatedInformation![0].location.uri).toBe(editor.uri('inc/vault.h'));
  });
});

describe('with no folder', () => {
  test('a file sees its neighbours and includes, but no project below it', async () => {
    const below = { 'other/compile_commands.json': database('avr-gcc'), 'a.c': SIZED };
    const editor = await startServer(tempTree({ ...VAULT, ...below }), { folders: [] });
    await editor.open('main.c');
    await editor.diagnostic('main.c', 'private-access');
    await editor.open('a.c');
    await sizeBecomes(editor, 'a.c', 8);
  });

  test('a file finds the build settings above it', async () => {
    const editor = await startServer(tempTree({ 'src/a.c': SIZED, 'compile_flags.txt': '-DEXTRA=2' }), { folders: [] });
    await editor.open('src/a.c');
    await sizeBecomes(editor, 'src/a.c', 24);
  });

  posixOnly('a system header gets hovers but no findings', async () => {
    const editor = await startServer('/', { folders: [] });
    await editor.open('/usr/include/utime.h', `${SIZED}struct hidden; struct hidden misused[2];`, 'cpp');
    await sizeBecomes(editor, '/usr/include/utime.h', 8);
    expect(await editor.diagnostics('/usr/include/utime.h')).toEqual([]);
  });

  test('an untitled buffer works', async () => {
    const editor = await startServer('/', { folders: [] });
    await editor.open('untitled:Untitled-1', `#include <stdint.h>\n${SIZED.replace('void *', 'uint16_t ')}`);
    await sizeBecomes(editor, 'untitled:Untitled-1', 2);
  });
});

describe('documents', () => {
  test("an untitled buffer finds the project's headers", async () => {
    const editor = await startServer(tempTree(VAULT));
    await editor.open('untitled:Untitled-1', VAULT['main.c']);
    await editor.diagnostic('untitled:Untitled-1', 'private-access');
  });

  test('a header that opens as C++ is served unless it is C++', async () => {
    const editor = await startServer(tempTree({ 'c.h': SIZED, 'cpp.h': `${SIZED}class A {};` }));
    for (const file of ['c.h', 'cpp.h']) await editor.open(file, undefined, 'cpp');
    await sizeBecomes(editor, 'c.h', 8);
    expect(await editor.hover('cpp.h', 's {')).toBeUndefined();
  });

  test('the old side of a diff does not replace the file', async () => {
    const root = tempTree({ 'a.c': SIZED });
    const editor = await startServer(root);
    await editor.open('a.c');
    await editor.open(`git:${root}/a.c?HEAD`, 'struct s { char old; };');
    await sizeBecomes(editor, 'a.c', 8);
  });

  test('a new header is found once it is saved, without file events', async () => {
    const root = tempTree({ 'a.c': `#include "n.h"\n${SIZED}` });
    const editor = await startServer(root, { capabilities: {} });
    await editor.open('a.c');
    await editor.open('n.h', '#define EXTRA 1\n');
    await editor.diagnostics('a.c');
    writeTree(root, { 'n.h': '#define EXTRA 1\n' });
    await editor.notify('textDocument/didSave', { textDocument: { uri: editor.uri('n.h') } });
    await sizeBecomes(editor, 'a.c', 16);
  });
});

describe('reloading', () => {
  test('follows a database that appears, changes and goes', async () => {
    const root = tempTree({ 'a.c': SIZED });
    const editor = await startServer(root);
    await editor.open('a.c');
    await sizeBecomes(editor, 'a.c', 8);
    writeTree(root, { 'build/compile_commands.json': database('cc @flags'), flags: '-DEXTRA=1' });
    await editor.diskChanged('build/compile_commands.json', 'created');
    await sizeBecomes(editor, 'a.c', 16);
    // From here on the editor reports nothing.
    writeTree(root, { flags: '-DEXTRA=10' });
    await sizeBecomes(editor, 'a.c', 88);
    rmSync(`${root}/build`, { recursive: true });
    await sizeBecomes(editor, 'a.c', 8);
  });

  test('sees a new project file in the root that the editor does not report', async () => {
    const root = tempTree({ 'a.c': SIZED });
    const editor = await startServer(root);
    await editor.open('a.c');
    await sizeBecomes(editor, 'a.c', 8);
    writeTree(root, { Makefile: 'CC = avr-gcc\n' });
    await sizeBecomes(editor, 'a.c', 2);
  });

  test("follows the editor's settings, and keeps unsaved text", async () => {
    const editor = await startServer(tempTree({ 'a.c': '' }));
    await editor.open('a.c', SIZED);
    await editor.notify('workspace/didChangeConfiguration', { settings: { opaq: { target: 'avr' } } });
    await editor.notify('workspace/didChangeConfiguration', { settings: null });
    await sizeBecomes(editor, 'a.c', 2);
  });

  test('a mistake in opaq.json is marked, and the last good settings stay', async () => {
    const root = tempTree({ 'a.c': SIZED, 'opaq.json': '{"target": "avr"}' });
    const editor = await startServer(root);
    await editor.open('a.c');
    await sizeBecomes(editor, 'a.c', 2);
    writeTree(root, { 'opaq.json': '{\n"targt": "wasm32"}' });
    await editor.diskChanged('opaq.json', 'changed');
    const marks = await editor.diagnostics('opaq.json');
    expect(marks).toMatchObject([{ range: { start: { line: 1 } }, message: expect.stringContaining('"target"') }]);
    expect(editor.messages).toEqual([expect.stringContaining('opaq.json:2: unknown setting')]);
    await sizeBecomes(editor, 'a.c', 2);
    writeTree(root, { 'opaq.json': '{\n"target": "wasm32"}' });
    await editor.diskChanged('opaq.json', 'changed');
    await sizeBecomes(editor, 'a.c', 4);
    expect(await editor.diagnostics('opaq.json')).toEqual([]);
  });
});

posixOnly.each([
  ['a trusted workspace', true, false, true],
  ['an untrusted workspace', false, false, false],
  ["a folder's own settings", true, true, false],
])('an allowed compiler in %s', async (_, trusted, isFolderSetting, runs) => {
  const tools = tempTree({ 'gcc-99': '#!/bin/sh\n: > "$0.ran"\nexec gcc "$@"\n' });
  chmodSync(`${tools}/gcc-99`, 0o755);
  const root = tempTree({ 'a.c': SIZED, 'build/compile_commands.json': database(`${tools}/gcc-99`) });
  const allowing = { allowedCompilers: [`${tools}/*`] };
  const settings = isFolderSetting ? { folders: { [pathToFileURL(root).href]: allowing } } : allowing;
  const editor = await startServer(root, { trusted, settings });
  await editor.open('a.c');
  await sizeBecomes(editor, 'a.c', 8);
  expect(existsSync(`${tools}/gcc-99.ran`)).toBe(runs);
});
