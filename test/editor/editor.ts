import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { chromium, type FrameLocator, type Locator, type Page } from 'playwright-core';
import { cacheFolder } from '../support/cache';
import { writeTree, type Tree } from '../support/write-tree';
import { startCodeServer } from './code-server';
import type { InstalledEditor } from './install';

export const screenshotFolder = join(cacheFolder, 'screenshots');

export const themes = {
  light: { label: 'Light Modern', className: 'vs', webviewClass: 'vscode-light' },
  dark: { label: 'Dark Modern', className: 'vs-dark', webviewClass: 'vscode-dark' },
  'high-contrast': { label: 'Dark High Contrast', className: 'hc-black', webviewClass: 'vscode-high-contrast' },
};

/** Tests keep VS Code's defaults, since faults hide behind anything else. These two differ in a browser. */
const desktopDefaults = { 'files.autoSave': 'off', 'workbench.colorTheme': 'Default Dark Modern' };

export interface EditorOptions {
  /** A folder that is copied to make the workspace. */
  readonly project?: string;
  /** A folder that is opened where it lies, and must not be changed. */
  readonly inPlace?: string;
  /** More files for the workspace, by relative path. */
  readonly files?: Tree;
  readonly settings?: Record<string, unknown>;
  readonly workspaceTrust?: boolean;
  readonly installed?: InstalledEditor;
}

/** A real VS Code with the packaged extension, driven by keyboard and mouse as a person would. */
export class Editor {
  private constructor(
    readonly page: Page,
    readonly root: string,
    readonly close: () => Promise<void>,
  ) {}

  static async launch({
    project,
    inPlace,
    files = {},
    settings,
    workspaceTrust = false,
    installed,
  }: EditorOptions): Promise<Editor> {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'opaq-editor-')));
    const root = inPlace ?? join(scratch, basename(project ?? 'project'));

    mkdirSync(root, { recursive: true });
    if (project) cpSync(project, root, { recursive: true });
    writeTree(root, files);
    writeTree(scratch, { 'home/data/User/settings.json': JSON.stringify({ ...desktopDefaults, ...settings }) });

    const vsix = join(scratch, 'opaq.vsix');
    execFileSync('npm', ['run', 'package:built', '--', '--out', vsix], { stdio: 'pipe' });
    const browser = await chromium.launch({ executablePath: '/usr/bin/chromium' });
    const server = await startCodeServer({ home: join(scratch, 'home'), vsix, workspaceTrust, installed });
    const close = async () => {
      await browser.close();
      await server.stop();
      rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    };
    try {
      const page = await (await browser.newContext({ viewport: { width: 1360, height: 820 } })).newPage();
      page.setDefaultTimeout(45_000);
      await page.goto(`${server.url}/?folder=${encodeURIComponent(root)}`);
      await page.locator('.explorer-folders-view .monaco-list-row').first().waitFor({ timeout: 120_000 });
      return new Editor(page, root, close);
    } catch (error) {
      await close();
      throw error;
    }
  }

  /** The text editor that has, or last had, the focus. */
  get code(): Locator {
    return this.page.locator('.editor-group-container.active .editor-instance > .monaco-editor');
  }

  /** The page in the webview that shows. */
  get webview(): FrameLocator {
    return this.page.frameLocator('iframe.webview:visible').frameLocator('#active-frame');
  }

  statusItem(name: 'target' | 'includes'): Locator {
    return this.page.locator(`[id="opaq.opaq.opaq.${name}"]`);
  }

  /** Types into the Quick Open box and accepts the row that shows `expected`. */
  private async quickOpen(text: string, expected: string) {
    const input = this.page.locator('.quick-input-widget input');
    await this.retry(async () => {
      // An open palette keeps the commands that there were when it opened.
      if (await input.first().isVisible()) await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('F1');
      await input.fill(text, { timeout: 3000 });
      await this.pickRow(expected).click({ timeout: 5000 });
    });
    await this.parkMouse();
  }

  private pickRow(text: string): Locator {
    return this.page.locator('.quick-input-list .monaco-list-row:visible', { hasText: text }).first();
  }

  /** Chooses from a list that is already open. */
  async pick(text: string) {
    await this.pickRow('').waitFor();
    await this.page.locator('.quick-input-widget input[type=text]').fill(text);
    await this.pickRow(text).click();
    await this.parkMouse();
  }

  /** A pointer left over the text would dismiss hovers. */
  private async parkMouse() {
    await this.page.mouse.move(20, 500);
  }

  async command(title: string) {
    await this.quickOpen(`>${title}`, title);
  }

  async open(file: string) {
    await this.quickOpen(basename(file), basename(file));
    await this.code.and(this.page.locator(`[data-uri$="/${basename(file)}"]`)).waitFor();
  }

  /** Opens `file` and puts the cursor just inside the first `needle`, or at a `^` in it, going by the saved text. */
  async goTo(file: string, needle: string) {
    const text = this.read(file);
    const start = text.indexOf(needle.replace('^', ''));
    if (start < 0) throw new Error(`${file} does not contain ${needle}`);
    const lines = text.slice(0, start + (needle.includes('^') ? needle.indexOf('^') : 1)).split('\n');
    await this.open(file);
    await this.quickOpen(`:${lines.length}:${lines.at(-1)!.length + 1}`, `Go to line ${lines.length}`);
  }

  async type(text: string) {
    await this.page.keyboard.type(text);
  }

  /** Shows the hover at the cursor, once it contains `expected`. */
  async hover(expected: string): Promise<Locator> {
    const hover = this.page.locator('.monaco-hover:visible', { hasText: expected });
    await this.retry(async () => {
      await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('Control+K');
      await this.page.keyboard.press('Control+I');
      await hover.waitFor({ timeout: 3000 });
    });
    return hover;
  }

  /** Opens the light bulb's menu at the cursor and moves to the action whose title contains `title`. */
  async showAction(title: string, shortcut = 'Control+.') {
    const rows = this.page.locator('.action-widget .monaco-list-row');
    await this.retry(async () => {
      await this.page.keyboard.press('Escape');
      await this.page.keyboard.press(shortcut);
      await rows.filter({ hasText: title }).first().waitFor({ timeout: 3000 });
    });
    const focused = this.page.locator('.action-widget .monaco-list-row.focused', { hasText: title });
    for (let left = await rows.count(); (await focused.count()) === 0; left--) {
      if (left === 0) throw new Error(`"${title}" is disabled`);
      await this.page.keyboard.press('ArrowDown');
    }
  }

  async quickFix(title: string) {
    await this.showAction(title);
    await this.page.keyboard.press('Enter');
  }

  /** Opens the list behind an entry of the light bulb, and gives the row that contains `choice`. */
  async choice(title: string, choice: string): Promise<Locator> {
    await this.openList(() => this.quickFix(title), choice);
    return this.pickRow(choice);
  }

  /** Repeats `open` until a list shows `text`: a tree that is redrawn drops a click, and a list goes with the focus. */
  async openList(open: () => Promise<unknown>, text: string) {
    await this.retry(async () => {
      await open();
      await this.pickRow(text).waitFor({ timeout: 15_000 });
    });
  }

  /** The row of a tree that shows `text`, in the side bar or the bottom panel. */
  row(part: 'sidebar' | 'panel', text: string | RegExp): Locator {
    return this.page.locator(`.part.${part} .monaco-list-row:visible`, { hasText: text }).first();
  }

  /** Opens an action in Refactor Preview and returns that panel. */
  async preview(title: string): Promise<Locator> {
    await this.showAction(title);
    await this.page.keyboard.press('Control+Enter');
    const panel = this.page.locator('.bulk-edit-panel');
    await panel.locator('.monaco-list-row').first().waitFor();
    return panel;
  }

  /** Undoes the last edit, in all its files when it had several. */
  async undo() {
    await this.page.keyboard.press('Control+Z');
    const everywhere = this.page.locator('.monaco-dialog-box .monaco-button', { hasText: /Undo in \d+ Files/ });
    if (
      await everywhere.waitFor({ timeout: 2000 }).then(
        () => true,
        () => false,
      )
    )
      await everywhere.click();
  }

  /** Looks in the notification centre, since a toast may go, or never show, on a busy machine. */
  async waitForNotification(text: string) {
    const bell = this.page.locator('[id="status.notifications"]');
    await bell.click();
    await this.page.locator('.notifications-center .notification-list-item', { hasText: text }).waitFor();
    await bell.click();
  }

  /** VS Code saves by itself after a refactor of several files. */
  async waitForSaved(file: string, text: string) {
    await this.retry(async () => {
      await this.page.waitForTimeout(50);
      if (!this.read(file).includes(text)) throw new Error(`${file} does not contain ${text}:\n${this.read(file)}`);
    });
    await this.page.waitForFunction("!document.querySelector('.tab.dirty')");
  }

  async saveAll() {
    await this.command('File: Save All Files');
    await this.page.waitForFunction("!document.querySelector('.tab.dirty')");
  }

  read(file: string): string {
    return readFileSync(join(this.root, file), 'utf8');
  }

  async theme(theme: keyof typeof themes) {
    await this.command('Preferences: Color Theme');
    await this.pick(themes[theme].label);
    await this.page.locator(`.monaco-workbench.${themes[theme].className}`).waitFor();
  }

  async screenshot(name: string) {
    await this.page.screenshot({ path: join(screenshotFolder, `${name}.png`), animations: 'disabled' });
  }

  /** Keys pressed while the workbench or the server is still starting are lost, so such steps are repeated. */
  async retry(step: () => Promise<void>) {
    const deadline = Date.now() + 45_000;
    for (;;) {
      try {
        return await step();
      } catch (error) {
        if (Date.now() < deadline) continue;
        await this.screenshot('failure');
        throw error;
      }
    }
  }
}
