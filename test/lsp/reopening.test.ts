import { once } from 'node:events';
import { appendFileSync, chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { PublishDiagnosticsParams } from 'vscode-languageserver';
import { digestOf } from '../../server/src/environment/digest';
import { DiskCacheStore } from '../../server/src/host/cache-store';
import { startServer, type LspClient, type StartOptions } from '../support/lsp-client';
import { posixOnly } from '../support/platform';
import { tempTree, writeTree } from '../support/temp-tree';

const HEADER = 'struct door {\n  int id;\n  /*< private >*/\n  int secret;\n};\n';
const CLIENT = '#include "door.h"\n#include <choice.h>\nint peek(struct door *d) { return d->secret; }\n';
/** With this many, findings that need the whole project are never among the first, unless they come from the cache. */
const UNITS = Array.from({ length: 25 }, (_, n) => `unit${n}.c`);

const database = (root: string, flags: string) =>
  JSON.stringify(['zz.c', ...UNITS].map((file) => ({ directory: root, file, command: `gcc ${flags} -c ${file}` })));

const published = (client: LspClient) =>
  client
    .all<PublishDiagnosticsParams>('textDocument/publishDiagnostics')
    .filter(({ uri }) => uri === client.uri('zz.c'))
    .map(({ diagnostics }) => diagnostics);

async function stop(client: LspClient) {
  client.process.kill();
  await once(client.process, 'exit');
}

/** Tells stored findings from those of an index that was complete before the file was opened. */
function markFindings(folder: string) {
  const store = new DiskCacheStore(folder, digestOf(readFileSync('dist/main.js')));
  for (const name of readdirSync(folder).map((file) => file.replace('.index', ''))) {
    const [sightings, review] = store.read(name);
    if (review?.includes('"guests"'))
      Array.from(store.write(name, [sightings, review.replaceAll('"message":"', '"message":"Recalled: ')]));
  }
}

/** A project that a server has reviewed, and a way to start on it again with a copy of that server's cache. */
async function reviewedProject(open: string, env: Record<string, string> = {}) {
  const top = tempTree({ 'first/.keep': '', 'second/choice.h': '\n', 'flags.rsp': '\n' });
  const [root, cache] = [`${top}/project`, tempTree()];
  writeTree(root, {
    'door.h': HEADER,
    'zz.c': CLIENT,
    'unbuilt.c': '\n',
    'other.cpp': '#include "door.h"\n',
    'compile_commands.json': database(root, '-I../first -I../second @../flags.rsp'),
    ...Object.fromEntries(UNITS.map((name, n) => [name, `#include "door.h"\nint id${n}(struct door *d);\n`])),
  });
  const stored = () => readdirSync(`${cache}/opaq`).map((name) => readFileSync(`${cache}/opaq/${name}`, 'utf8'));
  const first = await startServer(root, { env: { ...env, XDG_CACHE_HOME: cache } });
  await first.open(open);
  await first.diagnostic('zz.c', 'private-access');
  for (const sign of ['"guests"', '"fresh"']) await first.eventually(() => expect(stored().join()).toContain(sign));
  await first.eventually(() => expect(readdirSync(`${cache}/opaq`).join()).not.toContain('.index.'));
  await stop(first);
  const reopen = async (options: StartOptions = {}, text?: string) => {
    const copy = tempTree();
    cpSync(cache, copy, { recursive: true });
    const client = await startServer(root, { ...options, env: { ...env, ...options.env, XDG_CACHE_HOME: copy } });
    await client.open('zz.c', text);
    await client.diagnostics('zz.c');
    return client;
  };
  const isRecalled = async (...how: Parameters<typeof reopen>) => {
    markFindings(`${cache}/opaq`);
    const client = await reopen(...how);
    await stop(client);
    expect(client.log).toBe('');
    return JSON.stringify(published(client)).includes('Recalled: ');
  };
  return { top, root, cache, reopen, isRecalled };
}

it('shows the complete findings at once, does not take them back, and follows edits', async () => {
  const { root, reopen } = await reviewedProject('unit0.c');
  writeTree(root, { 'zz.o': 'built since', 'door.h': HEADER });
  const client = await reopen();
  expect(published(client)[0].map(({ code }) => code)).toContain('private-access');
  expect(await client.hover('zz.c', 'secret')).toContain('offset 4');
  await client.eventually(() => expect(JSON.stringify(client.all('$/progress'))).toContain('"end"'));
  expect(published(client), 'the new index gives the same').toHaveLength(1);
  await client.change('zz.c', CLIENT.replace('secret', 'id'));
  await client.diagnostics('zz.c', (all) => all.every(({ code }) => code !== 'private-access'));
});

it('recalls nothing after a change to anything that the findings came from', async () => {
  const { top, root, cache, isRecalled } = await reviewedProject('zz.c');
  const changes = {
    'project/door.h': HEADER.replace('int id', 'int di'),
    'project/unit3.c': '\n',
    'project/other.cpp': '\n',
    'second/choice.h': '#define A\n',
    'flags.rsp': '-DA\n',
    'project/compile_commands.json': database(root, '-I../second'),
  };
  for (const [name, text] of Object.entries(changes)) {
    const before = readFileSync(join(top, name));
    writeTree(top, { [name]: text });
    expect(await isRecalled(), name).toBe(false);
    writeTree(top, { [name]: before });
  }
  for (const name of ['first/choice.h', 'project/opaq.json']) {
    writeTree(top, { [name]: '{}' });
    expect(await isRecalled(), name).toBe(false);
    rmSync(join(top, name));
  }
  expect(await isRecalled({}, `\n${CLIENT}`), 'unsaved text').toBe(false);
  expect(await isRecalled({ settings: { defines: ['A'] } }), "the editor's settings").toBe(false);
  const other = tempTree();
  cpSync('dist', other, { recursive: true });
  appendFileSync(`${other}/main.js`, '\n');
  expect(await isRecalled({ server: `${other}/opaq.js` }), 'another build of Opaq').toBe(false);
  expect(await isRecalled(), 'all is as it was').toBe(true);
  for (const path of readdirSync(`${cache}/opaq`).map((name) => `${cache}/opaq/${name}`))
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('secret', 'terces'));
  expect(await isRecalled(), 'a damaged cache').toBe(false);
});

it('recalls nothing if a file that the build leaves out is no longer open', async () => {
  const { isRecalled } = await reviewedProject('unbuilt.c');
  expect(await isRecalled()).toBe(false);
});

posixOnly('recalls nothing after a change to the compiler or its environment', async () => {
  const bin = tempTree({ cc: '#!/bin/sh\nexec gcc "$@"\n' });
  chmodSync(`${bin}/cc`, 0o755);
  const { isRecalled } = await reviewedProject('zz.c', { PATH: `${bin}:${process.env.PATH}` });
  expect(await isRecalled()).toBe(true);
  expect(await isRecalled({ env: { CPATH: bin } })).toBe(false);
  writeTree(bin, { cc: '#!/bin/sh\nexec gcc -DA "$@"\n' });
  expect(await isRecalled()).toBe(false);
});
