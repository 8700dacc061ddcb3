import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { c, expectSameBehaviour } from '../refactor/harness';
import { Editor } from './editor';

const files = {
  'meter.h': c`
    #ifndef METER_H
    #define METER_H

    struct meter {
        int level;
        int peak;
    };

    #endif`,
  'main.c': c`
    #include <stdio.h>
    #include <stdlib.h>

    #include "meter.h"

    int main(void)
    {
        struct meter *meter = malloc(sizeof *meter);
        meter->level = 3;
        meter->peak = meter->level * 2;
        printf("%d\n", meter->peak);
        free(meter);
        return 0;
    }`,
};

const user = (name: string, note: string) =>
  `#include "gauge.h"\nint ${name}(struct gauge *g) { /* ${note} */ return g->value; }\n`;
const legacy = [
  { name: 'china.c', text: user('china', '读取仪表的当前数值'), encoding: 'gbk', label: 'GBK' },
  { name: 'france.c', text: user('france', 'durée écoulée'), encoding: 'latin1', label: 'ISO 8859-1)' },
];
const others = {
  'gauge.h': 'struct gauge {\n    int value;\n};\n',
  'gauge.c': '#include "gauge.h"\n',
  ...Object.fromEntries(legacy.map(({ name, text, encoding }) => [name, iconv.encode(text, encoding)])),
  // Work for the server's worker.
  ...Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`more/unit${n}.c`, `int unit${n};\n`])),
};

// The tests share one window and run in order.
let editor: Editor;
const readAll = (names: string[]) => Object.fromEntries(names.map((name) => [name, editor.read(name)]));

beforeAll(async () => {
  editor = await Editor.launch({ files: { ...files, ...others } });
});
afterEach(({ task }) => task.result?.state === 'fail' && editor.screenshot(`failed/${task.name}`));
afterAll(() => editor?.close());

test('Hide is previewed with its new file, and the program does the same afterwards', async () => {
  await editor.goTo('meter.h', 'struct m^eter {');
  const way = await editor.choice('Hide', 'behind accessors');
  await way.hover();
  await way.locator('.codicon-diff').click();
  const preview = editor.page.locator('.bulk-edit-panel');
  for (const name of ['meter.c', 'meter.h', 'main.c']) await preview.getByText(name).first().waitFor();
  await editor.screenshot('hide-preview');
  await preview.getByRole('button', { name: 'Apply' }).click();
  await editor.waitForSaved('main.c', 'meter_set_peak');
  await editor.waitForNotification('meter.c is new');

  const after = readAll(['meter.h', 'meter.c', 'main.c']);
  expect(after['meter.h']).toContain('struct meter;');
  expect(after['main.c']).toContain('meter_set_peak(meter, meter_get_level(meter) * 2);');
  await expectSameBehaviour(files, after);
});

test('one Undo takes it all back, the new file too', async () => {
  await editor.open('meter.h');
  await editor.undo();
  await expect.poll(() => existsSync(join(editor.root, 'meter.c')), { timeout: 30_000 }).toBe(false);
  await editor.saveAll();
  expect(readAll(Object.keys(files))).toEqual(files);
});

test('the server and its workers ran as in Electron', () => {
  expect(editor.read('../home/threads')).toMatch(/^server\n(worker\n)+$/);
});

const bytesOf = (name: string) => readFileSync(join(editor.root, name));

test('a refactor that would edit closed GBK and Latin-1 files is refused, and says how to go on', async () => {
  await editor.goTo('gauge.h', 'struct g^auge {');
  await (await editor.choice('Hide', 'behind accessors')).click();
  await editor.page.locator('.part.panel').getByText('china.c looks like GBK').waitFor();
  await editor.saveAll();
  for (const [name, content] of Object.entries(others)) expect(bytesOf(name)).toEqual(Buffer.from(content));
});

test('once they are open in their own encodings, it keeps every other byte', async () => {
  for (const { name, label } of legacy) {
    await editor.open(name);
    await editor.command('Change File Encoding');
    await editor.pick('Reopen with Encoding');
    await editor.pick(label);
    await editor.code.getByText('\ufffd').waitFor({ state: 'detached' });
  }
  await editor.goTo('gauge.h', 'struct g^auge {');
  await (await editor.choice('Hide', 'behind accessors')).click();
  for (const { name, text, encoding } of legacy) {
    await editor.waitForSaved(name, 'gauge_get_value');
    expect(bytesOf(name)).toEqual(iconv.encode(text.replace('g->value', 'gauge_get_value(g)'), encoding));
  }
});
