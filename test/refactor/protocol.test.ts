import { expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  CreateFile,
  TextDocumentEdit,
  type ClientCapabilities,
  type CodeAction,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import { startServer, type LspClient } from '../support/lsp-client';
import { tempTree, writeTree } from '../support/temp-tree';
import { boxProject, expectSameBehaviour, outputsOf, type Files } from './harness';

const LAZY: ClientCapabilities = {
  workspace: { workspaceEdit: { documentChanges: true, resourceOperations: ['create'] } },
  textDocument: { codeAction: { disabledSupport: true, dataSupport: true, resolveSupport: { properties: ['edit'] } } },
};

async function open(files: Files, file: string, capabilities = LAZY) {
  const client = await startServer(tempTree(files), { capabilities });
  await client.open(file);
  return client;
}

/** The menu at some text, once the project is indexed. */
function menuAt(client: LspClient, file: string, text: string, only?: string[]) {
  return client.eventually(async () => {
    const { textDocument, position } = client.at(file, text);
    const params = { textDocument, range: { start: position, end: position }, context: { diagnostics: [], only } };
    const actions = await client.request<CodeAction[]>('textDocument/codeAction', params);
    expect(actions).not.toEqual([]);
    expect(JSON.stringify(actions)).not.toContain('still being indexed');
    return actions;
  });
}

const titled = (actions: CodeAction[], start: string) => actions.find(({ title }) => title.startsWith(start))!;
const resolve = (client: LspClient, action: CodeAction) => client.request<CodeAction>('codeAction/resolve', action);

function edited(client: LspClient, files: Files, { changes = {}, documentChanges = [] }: WorkspaceEdit): Files {
  const result = { ...files };
  const versioned = documentChanges
    .filter(TextDocumentEdit.is)
    .map(({ textDocument, edits }) => [textDocument.uri, edits] as const);
  for (const [uri, edits] of [...Object.entries(changes), ...versioned]) {
    const name = uri.slice(client.uri('.').length + 1);
    result[name] = TextDocument.applyEdits(TextDocument.create(uri, 'c', 0, files[name] ?? ''), edits as never);
  }
  return result;
}

test('the quick fix for an exposed struct carries its diagnostic and moves the body', async () => {
  const files = boxProject('int n;', 'puts("ran");');
  const client = await open(files, 'box.h');
  const diagnostic = await client.diagnostic('box.h', 'exposed-struct');
  const actions = await menuAt(client, 'box.h', 'box {');
  const move = titled(actions, 'Move');
  expect(move).toMatchObject({ kind: 'quickfix', diagnostics: [diagnostic] });
  expect(actions.filter(({ title }) => title.startsWith('Move'))).toHaveLength(1);
  const after = edited(client, files, (await resolve(client, move)).edit!);
  expect(after['box.c']).toContain('int n;');
  await expectSameBehaviour(files, after);
  const suppressed = edited(client, files, titled(actions, 'Suppress').edit!);
  expect(suppressed['box.h']).toContain('/* opaq-ignore: exposed-struct */\nstruct box {');
});

test('"Add accessor" rewrites one use in an unsaved buffer, at its version', async () => {
  const saved = boxProject('/*< private >*/\nint n;', 'puts("ran");');
  const files = boxProject('/*< private >*/\nint n;', 'b->n += 2;\nprintf("%d", b->n);');
  const client = await open(saved, 'main.c');
  await client.change('main.c', files['main.c']);
  await client.diagnostic('main.c', 'private-access');
  const { edit } = await resolve(
    client,
    titled(await menuAt(client, 'main.c', 'n += 2', ['quickfix']), 'Add accessor'),
  );
  const versions = edit!.documentChanges!.filter(TextDocumentEdit.is).map(({ textDocument }) => textDocument.version);
  expect(versions).toEqual([null, null, 2]);
  const after = edited(client, files, edit!);
  expect(after['main.c']).toContain('box_set_n(b, box_get_n(b) + 2);\n    printf("%d", b->n);');
  await expectSameBehaviour(files, after);
});

test('"Add accessor" mends a use of a type that is opaque already', async () => {
  const project = boxProject('', 'printf("%d", b->level + 1);');
  const files = {
    ...project,
    'box.h': project['box.h'].replace(/ \{[^}]*\}/, ''),
    'box.c': project['box.c'].replace(
      '<stdlib.h>',
      '<stdint.h>\n#include <stdlib.h>\n\nstruct box { uint8_t level; };',
    ),
  };
  const client = await open(files, 'main.c');
  await client.diagnostic('main.c', 'opaque-misuse');
  const { edit } = await resolve(client, titled(await menuAt(client, 'main.c', 'level'), 'Add accessor'));
  const after = edited(client, files, edit!);
  expect(after['box.h']).toContain('#include <stdint.h>');
  expect(await outputsOf(after)).toEqual(['1', '1']);
});

test('a refused refactor is disabled with the place, whether the index shows it or only the plan', async () => {
  const client = await open(boxProject('int n;', 'b->n = 1;\n#ifdef LATER\nunknown()->n++;\n#endif'), 'box.h');
  const actions = await menuAt(client, 'box.h', 'box {', ['refactor']);
  expect(actions.every(({ kind }) => kind!.startsWith('refactor.'))).toBe(true);
  expect(titled(actions, 'Move').disabled?.reason).toBe('main.c:9: this code uses a member of `struct box`');
  const hide = await resolve(client, titled(actions, 'Hide `struct box`'));
  expect(hide.edit).toBeUndefined();
  expect(hide.disabled?.reason).toContain('main.c:11:');
  expect(client.all('window/showMessage')).toMatchObject([{ message: expect.stringContaining('main.c:11:') }]);
});

const headerOnly = {
  'dot.h': 'struct dot {\n    int x;\n};\n',
  'main.c': '#include "dot.h"\nint f(struct dot *d) { return d->x; }\n',
};

test('a new file is created first, and the user is told to list it', async () => {
  const client = await open(headerOnly, 'dot.h');
  const { edit, command } = await resolve(client, titled(await menuAt(client, 'dot.h', 'dot {'), 'Hide `struct dot`'));
  expect(edit!.documentChanges![0]).toEqual(CreateFile.create(client.uri('dot.c')));
  await client.request('workspace/executeCommand', command!);
  expect(client.all('window/showMessage')).toMatchObject([{ message: 'Opaq: dot.c is new: add it to the build.' }]);
});

test('a closed file that changed without notice is read again before it is edited', async () => {
  const client = await open(headerOnly, 'dot.h');
  const hide = titled(await menuAt(client, 'dot.h', 'dot {'), 'Hide `struct dot`');
  await resolve(client, hide);
  const files = { ...headerOnly, 'main.c': `/* Moved down. */\n${headerOnly['main.c']}` };
  writeTree(client.root, files);
  const after = edited(client, files, (await resolve(client, hide)).edit!);
  expect(after['main.c']).toBe(files['main.c'].replace('d->x', 'dot_get_x(d)'));
});

test('fix-all applies the safe fixes of a file', async () => {
  const files = {
    'a.c':
      '#include <stdlib.h>\nstruct s { long a, b; };\nint main(void) { struct s *p = malloc(sizeof p); free(p); }\n',
  };
  const client = await open(files, 'a.c');
  await client.diagnostic('a.c', 'sizeof-pointer');
  const [{ edit }] = await menuAt(client, 'a.c', '#include', ['source.fixAll']);
  expect(edited(client, files, edit!)['a.c']).toContain('malloc(sizeof *p)');
});
