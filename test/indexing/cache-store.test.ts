import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DiskCacheStore } from '../../server/src/host/cache-store';
import { tempTree } from '../support/temp-tree';

const write = (store: DiskCacheStore, name: string, lines: string[]) => [...store.write(name, lines)];

it('gives back what was written, but not to another build', () => {
  const folder = tempTree();
  write(new DiskCacheStore(folder, 'one'), 'a', ['first', 'sécond']);
  expect([...new DiskCacheStore(folder, 'one').read('a')]).toEqual(['first', 'sécond']);
  expect([...new DiskCacheStore(folder, 'two').read('a')]).toEqual([]);
});

it('keeps one whole list when two are written at once', () => {
  const store = new DiskCacheStore(tempTree(), 'one');
  const writers = [store.write('a', ['1', '2', '3']), store.write('a', ['x', 'y'])];
  for (let step = 0; step < 4; step++) {
    for (const writer of writers) writer.next();
    expect([[], ['x', 'y'], ['1', '2', '3']]).toContainEqual([...store.read('a')]);
  }
  expect([...store.read('a')]).toEqual(['1', '2', '3']);
});

it('drops the least recently used lists to stay within its bounds, and nothing else', () => {
  const folder = tempTree({ 'notes.txt': 'x'.repeat(5000) });
  const store = new DiskCacheStore(folder, 'one', { bytes: 2500, files: 10 });
  for (const [age, name] of ['a', 'b'].entries()) {
    write(store, name, ['x'.repeat(1000)]);
    utimesSync(join(folder, `${name}.index`), age, age);
  }
  expect([...store.read('a')]).toHaveLength(1);
  write(store, 'c', ['x'.repeat(1000)]);
  expect(readdirSync(folder).sort()).toEqual(['a.index', 'c.index', 'notes.txt']);
});

it('does without a folder that cannot be made', () => {
  const store = new DiskCacheStore(join(tempTree({ file: '' }), 'file', 'opaq'), 'one');
  write(store, 'a', ['line']);
  expect([...store.read('a')]).toEqual([]);
});
