import { spawn } from 'node:child_process';
import { EventEmitter, on, once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { createMessageConnection, type Position } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { megabytesOf, OPAQ, scratchFolder } from './measuring';

export type Command = readonly string[];

export const opaqCommand = (): Command => [process.execPath, OPAQ, 'lsp', '--stdio'];

/** clangd keeps its index beside the database, so it gets a copy in the cache folder. */
export function clangdCommand(database: string, cacheFolder: string): Command {
  copyFileSync(database, join(cacheFolder, 'compile_commands.json'));
  const options = ['--background-index', '--background-index-priority=normal', '--clang-tidy=false', '--log=error'];
  return ['clangd-22', `--compile-commands-dir=${cacheFolder}`, ...options];
}

/** Any language server, driven as an editor would. Its cache is empty by default. */
export class Server {
  /** Resolves when its first indexing has ended. */
  readonly indexed: Promise<unknown>;
  isIndexed = false;
  private readonly process;
  private readonly connection;
  private readonly events = new EventEmitter();
  private readonly versions = new Map<string, number>();

  constructor([program, ...args]: Command, cacheFolder = scratchFolder()) {
    const env = { ...process.env, XDG_CACHE_HOME: cacheFolder };
    this.process = spawn(program, args, { env, stdio: ['pipe', 'pipe', 'ignore'] });
    this.connection = createMessageConnection(this.process.stdout, this.process.stdin);
    this.connection.onRequest(() => null);
    this.connection.onNotification(
      'textDocument/publishDiagnostics',
      (params) => void this.events.emit('diagnostics', params),
    );
    this.connection.onUnhandledProgress(({ value }) =>
      this.events.emit(`progress ${(value as { kind: string }).kind}`),
    );
    this.connection.listen();
    this.indexed = this.nextIndexing().then(() => (this.isIndexed = true));
  }

  nextIndexing() {
    return once(this.events, 'progress end');
  }

  async initialize(root: string) {
    const capabilities = {
      window: { workDoneProgress: true },
      textDocument: {
        publishDiagnostics: { versionSupport: true },
        codeAction: { disabledSupport: true, resolveSupport: { properties: ['edit'] } },
      },
    };
    await this.connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri: URI.file(root).toString(),
      capabilities,
    });
    await this.connection.sendNotification('initialized', {});
    return this;
  }

  /** Resolves when the file's diagnostics arrive. */
  open(path: string) {
    const textDocument = {
      uri: URI.file(path).toString(),
      languageId: 'c',
      version: 1,
      text: readFileSync(path, 'utf8'),
    };
    return this.sendAndAwaitDiagnostics('textDocument/didOpen', { textDocument });
  }

  /** Resolves when the diagnostics for this edit arrive. */
  replace(path: string, start: Position, end: Position, text: string) {
    const uri = URI.file(path).toString();
    const textDocument = { uri, version: (this.versions.get(uri) ?? 1) + 1 };
    this.versions.set(uri, textDocument.version);
    return this.sendAndAwaitDiagnostics('textDocument/didChange', {
      textDocument,
      contentChanges: [{ range: { start, end }, text }],
    });
  }

  hover(path: string, position: Position) {
    return this.connection.sendRequest('textDocument/hover', {
      textDocument: { uri: URI.file(path).toString() },
      position,
    });
  }

  request<Result>(method: string, params: object) {
    return this.connection.sendRequest<Result>(method, params);
  }

  /** The processor time of the main thread, which other load on the machine hardly changes. */
  get busyMs() {
    return Number(readFileSync(`/proc/${this.process.pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;
  }

  /** Resolves once no thread of it has worked for longer than any pause that it makes by itself. */
  async settled() {
    const ticks = () => readFileSync(`/proc/${this.process.pid}/stat`, 'utf8').split(' ').slice(13, 15).map(Number);
    for (let before = -Infinity, now; (now = ticks().reduce((a, b) => a + b)) > before + 2; before = now)
      await delay(700);
  }

  megabytes(field: 'VmRSS' | 'VmHWM') {
    return megabytesOf(this.process.pid!, field);
  }

  async stop() {
    this.connection.dispose();
    this.process.kill('SIGKILL');
    await once(this.process, 'exit');
  }

  private async sendAndAwaitDiagnostics(
    method: string,
    params: { textDocument: { uri: string; version: number }; contentChanges?: object[] },
  ) {
    const published = on(this.events, 'diagnostics');
    await this.connection.sendNotification(method, params);
    for await (const [{ uri, version }] of published) {
      if (uri === params.textDocument.uri && version === params.textDocument.version) return;
    }
  }
}

/** Positions of member names after `->` in lines of code, spread over a file. */
export function memberUsesIn(path: string): Position[] {
  const uses = readFileSync(path, 'utf8')
    .split('\n')
    .flatMap((text, line) =>
      /^\s+[^*/#]*\w->\w+.*;$/.test(text) ? [{ line, character: text.indexOf('->') + 2 }] : [],
    );
  return uses.filter((_, index) => index % Math.ceil(uses.length / 100) === 0);
}

/** Hovers in turn over `positions`, 20 ms apart, until the index is complete. Gives the time of each. */
export async function hoversWhileIndexing(server: Server, path: string, positions: readonly Position[]) {
  const times: number[] = [];
  while (!server.isIndexed) {
    const start = performance.now();
    await server.hover(path, positions[times.length % positions.length]);
    times.push(performance.now() - start);
    await new Promise((resume) => setTimeout(resume, 20));
  }
  return times;
}
