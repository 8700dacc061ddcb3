import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { compilerSays } from '../support/constant-oracle';
import { tempTree } from '../support/temp-tree';
import { project } from '../views/project';
import { Editor } from './editor';

// The tests share one window and run in order, as a first sitting with the walkthrough's sample.
let editor: Editor;
const row = (text: string | RegExp) => editor.row('sidebar', text);
const cursorIs = (line: number) =>
  editor.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor();
const lineOf = (file: string, text: string) => editor.read(file).split(text)[0].split('\n').length;

async function clickOnRow(name: string, button: string) {
  await row(name).hover();
  await row(name).getByLabel(button).click({ timeout: 5000 });
}

function compileAndRun() {
  const program = join(editor.root, '../playlist');
  execFileSync('gcc', ['-Wall', '-Wextra', '-Werror', 'main.c', 'player.c', 'queue.c', '-o', program], {
    cwd: editor.root,
  });
  return execFileSync(program, { encoding: 'utf8' });
}

beforeAll(async () => {
  editor = await Editor.launch({ project: 'client/media/sample' });
});
afterEach(({ task }) => task.result?.state === 'fail' && editor.screenshot(`failed/${task.name}`));
afterAll(() => editor?.close());

test('before any C file is open, Problems has the findings without the hints, and links to their rules', async () => {
  await editor.command('View: Focus Problems');
  await editor.row('panel', 'foreign-write').waitFor();
  await editor.row('panel', 'leaky-struct').waitFor();
  expect(await editor.page.locator('.part.panel').innerText()).not.toContain('foreign-read');
  await editor.command('View: Close All Editors');
  await editor.row('panel', 'foreign-write').locator('a.monaco-link').click();
  await editor.webview.getByRole('heading', { name: 'foreign-write' }).waitFor();
  await editor.command('View: Close All Editors');
  await editor.command('View: Toggle Panel Visibility');
});

test('the view leads from the worst struct to the line that writes it', async () => {
  await editor.command('Opaq: Show Encapsulation');
  await row(/struct queue.*leaking · 1 write, 2 reads/)
    .locator('.monaco-tl-twistie')
    .click();
  await row(/struct song.*data/).waitFor();
  await row(/main\.c.*1 write, 1 read/).click();
  await row('reads total_seconds').waitFor();
  await row('writes count').click();
  await cursorIs(lineOf('main.c', 'queue->count = 0'));
});

test('the hover names the owner, and the light bulb is short', async () => {
  await editor.goTo('main.c', 'queue->c^ount = 0');
  await editor.hover('Owned by queue.c · count is private by design');
  await editor.showAction('Hide');
  expect(await editor.page.locator('.action-widget .monaco-list-row.action').count()).toBeLessThanOrEqual(6);
  await editor.screenshot('leak');
  await editor.page.keyboard.press('Escape');
});

test('a finding is explained', async () => {
  await (await editor.choice('Explain or turn off', 'Explain foreign-write')).click();
  await editor.webview.getByText('Reported:').waitFor();
  await editor.command('View: Close All Editors');
});

test('the lens sums a struct up, and a click lists the uses', async () => {
  const [size] = compilerSays(editor.root, 'queue.h', ['sizeof(struct queue)']);
  await editor.open('queue.h');
  const lens = editor.code.getByText(`object · 2 files reach in: 1 write, 2 reads · ${size} bytes`);
  await lens.waitFor();
  await editor.screenshot('encapsulation');
  await lens.click();
  await editor.page.locator('.peekview-widget', { hasText: '(3)' }).waitFor();
  await editor.page.keyboard.press('Escape');
});

test('the map drills down to a line by keyboard', async () => {
  await editor.command('Opaq: Show Map');
  await editor.webview.getByRole('button', { name: 'main: no structs' }).focus();
  for (const key of ['ArrowRight', 'Enter']) await editor.page.keyboard.press(key);
  await editor.webview.getByRole('heading', { name: 'main → queue' }).waitFor();
  for (const name of ['struct queue', 'count'])
    await editor.webview.locator('summary', { hasText: name }).press('Enter');
  const line = lineOf('main.c', 'queue->count = 0');
  await editor.webview.getByRole('button', { name: `main.c:${line}` }).press('Enter');
  await cursorIs(line);
  await editor.command('View: Close All Editors');
});

test('the same map works as a file, where source text stays text', async () => {
  const html = execFileSync(process.execPath, [resolve('dist/opaq.js'), 'map', '--format=html', '--no-cache'], {
    cwd: tempTree(project),
    encoding: 'utf8',
  });
  const page = await editor.page.context().browser()!.newPage();
  await page.setContent(html);
  await page.getByRole('button', { name: 'main reaches into stack' }).press('Enter');
  for (const name of ['struct stack', 'top']) await page.locator('summary', { hasText: name }).click();
  await page.getByText('s->top = 0; /* </script><b>$(bug) */').waitFor();
  await page.close();
});

test("a row's tooltip gives the reason, and corrects it", async () => {
  await row('struct song').hover();
  const tooltip = editor.page.locator('.monaco-hover:visible', { hasText: 'It is data:' });
  await tooltip.getByText('Not data?').click();
  await editor.pick('It is an object');
  await editor.waitForSaved('opaq.json', '"struct song": "object"');
  await row(/struct song.*leaking/).waitFor();
});

test('a rule is turned off for the project, in closed files too', async () => {
  await editor.goTo('main.c', 'queue->c^ount = 0');
  await (await editor.choice('Explain or turn off', 'for the project')).click();
  await editor.waitForSaved('opaq.json', '"foreign-write": "off"');
  await editor.command('View: Focus Problems');
  await editor.row('panel', 'foreign-write').waitFor({ state: 'detached' });
  await editor.command('View: Toggle Panel Visibility');
});

test('Hide lists the ways; a refused one shows its lines, and the way that works makes the struct opaque', async () => {
  const before = compileAndRun();
  await editor.openList(() => clickOnRow('struct queue', 'Hide…'), 'Move the body');
  const first = editor.page.locator('.quick-input-list .monaco-list-row').first();
  await first.getByText('Cost: a call for each access').waitFor();
  await editor.screenshot('ways');
  await editor.pick('Move the body to the .c file');

  const line = lineOf('player.c', 'queue->count');
  await editor.row('panel', 'This would work').waitFor();
  await editor.row('panel', `player.c:${line}:`).click();
  await cursorIs(line);
  await editor.row('panel', 'This would work: Hide it behind accessors').click();
  await editor.waitForSaved('queue.c', 'struct queue {');
  await row(/struct queue.*opaque/).waitFor();
  expect(compileAndRun()).toBe(before);
  expect(await editor.page.locator('.part.panel').isVisible()).toBe(false);
});

test('Mark writes its comment, and the view follows before the file is saved', async () => {
  await editor.openList(() => clickOnRow('struct song', 'Mark…'), 'read-only');
  await editor.pick('read-only');
  await editor.code.getByText('/* read-only: */').waitFor();
  await row(/struct song.*exposed/).waitFor();
  await editor.saveAll();
});

test('Settings lists the rules', async () => {
  await editor.command('Preferences: Open Settings (UI)');
  await editor.page.locator('.settings-editor .suggest-input-container').click();
  await editor.type('@id:opaq.rules');
  await editor.page.locator('.setting-list-object-row', { hasText: 'leaky-struct' }).waitFor();
});

test('the walkthrough has pictures, and opens a fresh sample', async () => {
  await editor.command('View: Close All Editors');
  await editor.command('Welcome: Open Walkthrough');
  await editor.pick('Get started with Opaq');
  await editor.page.waitForFunction("document.querySelector('.getting-started-media img')?.naturalWidth > 0");
  await editor.screenshot('walkthrough');
  const opened = editor.page.context().waitForEvent('page');
  await editor.page.locator('.getting-started-step').getByText('Open Sample Project').click();
  await (await opened).locator('.explorer-folders-view').getByText('queue.h').waitFor({ timeout: 90_000 });
});
