// How long the Encapsulation view and the map take to open on a large library, once it is indexed.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, type Frame } from 'playwright-core';
import { totalOf, type ProjectView } from '../../server/src/lsp/protocol';
import { Editor } from '../editor/editor';
import { installRecentEditor } from '../editor/install';
import { corpus, type CorpusName } from '../support/corpus';
import { median, OPAQ, repeat, timed } from './measuring';
import { opaqCommand, Server } from './server';

const LIMIT_MS = 1000;
const ROUNDS = 5;
const INDEXING_TIMEOUT_MS = 600_000;
const { root, compileCommands } = corpus((process.argv[2] as CorpusName | undefined) ?? 'bfd');

/** The processor time of the request behind both views: when indexing has just ended, and after an edit. */
async function inServer() {
  const units: { directory: string; file: string }[] = JSON.parse(readFileSync(compileCommands, 'utf8'));
  const server = await new Server(opaqCommand()).initialize(root);
  await server.indexed;
  const ask = async () => {
    const before = server.busyMs;
    const [{ overview }] = await server.request<ProjectView[]>('opaq/overview', {});
    return { overview, ms: server.busyMs - before };
  };
  const { overview, ms } = await ask();
  const path = units.map(({ directory, file }) => (file.startsWith('/') ? file : join(directory, file)))[0];
  await server.open(path);
  const top = { line: 0, character: 0 };
  const edits = await repeat(ROUNDS, () => server.replace(path, top, top, '\n').then(ask));
  await server.stop();
  const uses = overview.types.reduce((sum, type) => sum + totalOf(type), 0);
  console.log(
    `${overview.modules.length} modules, ${overview.types.length} structs, ${uses} uses outside their module`,
  );
  return {
    'overview, first (processor)': ms,
    'overview, after an edit (processor)': median(edits.map((one) => one.ms)),
  };
}

/** The map's own share, without the editor's start of a webview. Unlike the clock, other load hardly changes it. */
async function inPage() {
  const options = { cwd: root, encoding: 'utf8', maxBuffer: Infinity } as const;
  const html = execFileSync(process.execPath, [OPAQ, 'map', '--format', 'html'], options);
  const browser = await chromium.launch({ executablePath: '/usr/bin/chromium' });
  const page = await browser.newPage();
  const tools = await page.context().newCDPSession(page);
  await tools.send('Performance.enable', { timeDomain: 'threadTicks' });
  await page.setContent(html);
  await page.locator('.box').first().waitFor();
  const { metrics } = await tools.send('Performance.getMetrics');
  await browser.close();
  return { 'map page (processor)': 1000 * metrics.find(({ name }) => name === 'TaskDuration')!.value };
}

/** A locator that looks into frames waits up to half a second between its tries. */
async function firstBox({ page }: Editor) {
  const hasBox = (frame: Frame) => frame.evaluate("document.querySelector('svg .box') !== null").catch(() => false);
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await page.waitForTimeout(25))
    for (const frame of page.frames()) if (frame !== page.mainFrame() && (await hasBox(frame))) return;
  throw new Error('the map never showed');
}

/** From the click to the first row or box on the screen. */
async function inEditor() {
  const editor = await Editor.launch({ inPlace: root, installed: installRecentEditor() });
  try {
    const icon = editor.page.locator('.activitybar .action-item', { has: editor.page.locator('[aria-label^="Opaq"]') });
    // The badge comes when indexing ends.
    await icon.locator('.badge-content', { hasText: /\d/ }).waitFor({ timeout: INDEXING_TIMEOUT_MS });
    await editor.page.waitForTimeout(5000);
    const view = await timed(() => icon.click().then(() => editor.row('sidebar', 'leaking').waitFor()));
    const maps = await repeat(ROUNDS, async () => {
      const button = editor.page.locator('.part.sidebar').getByLabel('Show Map').first();
      const ms = await timed(() => button.click().then(() => firstBox(editor)));
      await editor.command('View: Close All Editors');
      await editor.page.locator('iframe.webview').waitFor({ state: 'detached' });
      return ms;
    });
    return { 'view (clock)': view, 'map, first (clock)': maps[0], 'map, again (clock)': median(maps.slice(1)) };
  } finally {
    await editor.close();
  }
}

async function main() {
  for (const measure of [inServer, inPage, inEditor]) {
    for (const [name, ms] of Object.entries(await measure())) {
      console.log(`${name.padEnd(40)}${ms.toFixed(0).padStart(6)} ms`);
      if (ms > LIMIT_MS) process.exitCode = 1;
    }
  }
}

void main();
