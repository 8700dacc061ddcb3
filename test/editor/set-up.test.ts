import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { writeTree } from '../support/temp-tree';
import { Editor } from './editor';

// The tests share one window and run in order, as someone's first minutes with a repository that they cloned.
let editor: Editor;
const besideProject = (path: string) => join(editor.root, '..', path);

beforeAll(async () => {
  editor = await Editor.launch({
    workspaceTrust: true,
    files: {
      'main.c': '#include <sdk.h>\n#include "size.h"\nstruct plain { char a[SIZE]; };\nstruct device { sdk_t id; };\n',
      'size.h': '#define SIZE 11\n',
      'widget.h': 'namespace ui { class Widget { public: int a; }; }\n',
    },
  });
});
afterEach(({ task }) => task.result?.state === 'fail' && editor.screenshot(`failed/${task.name}`));
afterAll(() => editor?.close());

test('in Restricted Mode layouts work, and an allowed compiler waits for trust', async () => {
  const compiler = besideProject('tools/my-gcc');
  writeTree(besideProject('.'), {
    'tools/my-gcc': '#!/bin/sh\n: > "$0.ran"\nexec gcc "$@"\n',
    'sdk/sdk.h': 'typedef short sdk_t;\n',
    'home/data/Machine/settings.json': JSON.stringify({ 'opaq.allowedCompilers': [compiler] }),
    'project/compile_commands.json': JSON.stringify([
      { directory: editor.root, file: 'main.c', arguments: [compiler, '-c', 'main.c'] },
    ]),
  });
  chmodSync(compiler, 0o755);
  await editor.page.locator('.statusbar').getByText('Restricted Mode').waitFor();
  await editor.goTo('main.c', 'plain');
  await editor.hover('struct plain · size 11');
  expect(existsSync(`${compiler}.ran`)).toBe(false);

  await editor.command('Workspaces: Manage Workspace Trust');
  await editor.page
    .locator('.workspace-trust-editor .monaco-button', { hasText: /^Trust/ })
    .first()
    .click();
  await editor.page.locator('.statusbar').getByText('Restricted Mode').waitFor({ state: 'detached' });
  await editor.open('main.c');
  await expect.poll(() => existsSync(`${compiler}.ran`), { timeout: 45_000 }).toBe(true);
});

test('the status bar names a missing include, and adding its folder mends it', async () => {
  await editor.statusItem('includes').click();
  await editor.pick('Add an include folder');
  await editor.page.locator('.quick-input-title', { hasText: 'Add an include folder' }).waitFor();
  await editor.page.locator('.quick-input-list').getByText('..', { exact: true }).waitFor();
  await editor.page.locator('.quick-input-widget input[type=text]').fill(`${besideProject('sdk')}/`);
  const ok = editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' });
  // The dialog ignores OK while it is still listing the folder that was typed.
  await editor.retry(async () => {
    if (await ok.isVisible()) await ok.click({ timeout: 3000 });
    await ok.waitFor({ state: 'hidden', timeout: 3000 });
  });
  await editor.statusItem('includes').waitFor({ state: 'hidden' });
  await editor.goTo('main.c', 'device');
  await editor.hover('struct device · size 2');
});

test('a header that changes on disk changes the hover', async () => {
  writeTree(editor.root, { 'size.h': '#define SIZE 23\n' });
  await editor.goTo('main.c', 'plain');
  await editor.hover('struct plain · size 23');
});

test('a target in opaq.json is shown, and is switched in that file', async () => {
  writeTree(editor.root, { 'opaq.json': '{\n  // Our board\n  "target": "avr"\n}\n' });
  await editor.statusItem('target').filter({ hasText: 'avr' }).click();
  await editor.pick('msp430');
  await editor.statusItem('target').filter({ hasText: 'msp430' }).waitFor();
  expect(editor.read('opaq.json')).toBe('{\n  // Our board\n  "target": "msp430"\n}\n');
});

test('a C++ header is left alone', async () => {
  await editor.open('widget.h');
  await editor.statusItem('target').waitFor({ state: 'hidden' });
});

test('the walkthrough opens', async () => {
  await editor.command('Welcome: Open Walkthrough');
  await editor.pick('Get started with Opaq');
  const page = editor.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  await page.getByRole('heading', { name: 'See what leaks' }).waitFor();
  await editor.screenshot('walkthrough');
});
