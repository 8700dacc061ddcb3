import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { LSPErrorCodes, type PublishDiagnosticsParams } from 'vscode-languageserver';
import { startServer } from '../support/lsp-client';
import { tempTree } from '../support/temp-tree';

const HEADER = 'struct door {\n  int id;\n  /*< private >*/\n  int secret;\n};\n';
const CLIENT = '#include "door.h"\nint peek(struct door *d) { return d->secret + sizeof(struct door); }\n';

/** Enough units that they go to a worker. */
function largeProject() {
  const unit = (n: number) => [`unit${n}.c`, `#include "door.h"\nint id${n}(struct door *d) { return d->id; }\n`];
  return tempTree({
    'door.h': HEADER,
    'zz.c': CLIENT,
    ...Object.fromEntries(Array.from({ length: 200 }, (_, n) => unit(n))),
  });
}

it('answers for the open file first, reports progress, and adds project-wide findings at the end', async () => {
  const client = await startServer(largeProject());
  await client.open('zz.c');
  expect(await client.hover('zz.c', 'secret')).toContain('door.secret · offset 4');
  await client.diagnostic('zz.c', 'private-access');
  const codes = client
    .all<PublishDiagnosticsParams>('textDocument/publishDiagnostics')
    .map(({ diagnostics }) => diagnostics.map(({ code }) => code));
  expect(codes[0]).not.toContain('private-access');
  const kinds = () => client.all<{ value: { kind: string } }>('$/progress').map(({ value }) => value.kind);
  await client.eventually(() => expect(kinds().join(' ')).toMatch(/^begin( report)+ end$/));
});

it('follows an unsaved edit to a header that all units include', async () => {
  const client = await startServer(largeProject());
  await client.open('zz.c');
  await client.open('door.h');
  await client.change('door.h', HEADER.replace('/*< private >*/', 'long long added;'));
  expect(await client.hover('zz.c', 'secret')).toContain('door.secret · offset 16');
  await client.change('door.h', `\n${HEADER}`);
  await client.eventually(async () => {
    const { relatedInformation } = await client.diagnostic('zz.c', 'private-access');
    expect(relatedInformation?.[0].location.range.start.line).toBe(4);
  });
});

it('keeps project-wide findings in view while a comment is typed into that header', async () => {
  const client = await startServer(largeProject());
  await client.open('zz.c');
  await client.open('door.h');
  await client.diagnostic('zz.c', 'private-access');
  const published = () =>
    client.all<PublishDiagnosticsParams>('textDocument/publishDiagnostics').filter(({ uri }) => uri.endsWith('zz.c'));
  const before = published().length;
  await client.change('door.h', `// A door.\n${HEADER}`);
  await client.diagnostics('zz.c', (all) =>
    all.some((one) => one.relatedInformation?.[0]?.location.range.start.line === 4),
  );
  for (const { diagnostics } of published().slice(before))
    expect(diagnostics.map(({ code }) => code)).toContain('private-access');
});

it.each([
  ['start', 'server\nworker\nworker\n', /^$/],
  ['die', 'server\nworker\n', /^opaq: a worker did not start.*cannot load\n$/],
  ['refused', 'server\n', /^opaq: a worker did not start.*does not support creating Workers\n$/],
])('indexes in Electron when workers %s', async (OPAQ_TEST_WORKERS, threads, log) => {
  const scratch = tempTree();
  const env = { OPAQ_TEST_WORKERS, OPAQ_TEST_THREADS: `${scratch}/threads`, OPAQ_THREADS: '2' };
  const client = await startServer(largeProject(), { env });
  await client.open('zz.c');
  await client.diagnostic('zz.c', 'private-access');
  // All units go stale again, which tries another worker only if the first one worked.
  await client.open('door.h', `#define MORE\n${HEADER}`);
  await client.diagnostics('zz.c', (all) =>
    all.some((one) => one.relatedInformation?.[0]?.location.range.start.line === 4),
  );
  expect(readFileSync(env.OPAQ_TEST_THREADS, 'utf8')).toBe(threads);
  expect(client.log).toMatch(log);
});

it('drops a request that is cancelled before it starts', async () => {
  const client = await startServer(tempTree({ 'door.h': HEADER, 'a.c': CLIENT }));
  await client.open('a.c');
  const frame = (message: object) => {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    return `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  };
  let output = '';
  client.process.stdout.on('data', (data) => (output += data));
  const hover = (id: number) => frame({ id, method: 'textDocument/hover', params: client.at('a.c', 'secret') });
  // One write, so that the cancellation arrives while the request still waits behind the others.
  const ids = Array.from({ length: 20 }, (_, n) => 1000 + n);
  client.process.stdin.write(ids.map(hover).join('') + frame({ method: '$/cancelRequest', params: { id: 1019 } }));
  await client.eventually(() => expect(output).toContain('"id":1019'));
  expect(output).toContain(`"id":1019,"error":{"code":${LSPErrorCodes.RequestCancelled}`);
});
