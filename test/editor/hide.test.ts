import { existsSync } from 'node:fs';
import { join } from 'node:path';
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

// The tests share one window and run in order.
let editor: Editor;
const readAll = (names: string[]) => Object.fromEntries(names.map((name) => [name, editor.read(name)]));

beforeAll(async () => {
  editor = await Editor.launch({ files });
});
afterEach(({ task }) => task.result?.state === 'fail' && editor.screenshot(`failed/${task.name}`));
afterAll(() => editor?.close());

test('Hide is previewed with its new file, and the program does the same afterwards', async () => {
  await editor.goTo('meter.h', 'struct m^eter {');
  const preview = await editor.preview('behind accessors');
  for (const name of ['meter.c', 'meter.h', 'main.c']) await preview.getByText(name).first().waitFor();
  await editor.screenshot('hide-preview');
  await preview.getByRole('button', { name: 'Apply' }).click();
  await editor.waitForUnsaved('main.c');
  await editor.waitForNotification('meter.c is new');
  await editor.saveAll();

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
