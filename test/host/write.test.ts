import * as fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { writeAll } from '../../server/src/host/write';
import { tempTree } from '../support/temp-tree';

vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  return { ...real, writeFileSync: vi.fn(real.writeFileSync), renameSync: vi.fn(real.renameSync) };
});
const realFs = await vi.importActual<typeof fs>('node:fs');
afterEach(() => vi.resetAllMocks());

const FILES = { 'a.c': 'old a', 'b.c': 'old b' };
const CHANGES = [
  { path: 'a.c', text: 'new a', expected: 'old a' },
  { path: 'new/deep/c.c', text: 'new c', expected: undefined },
  { path: 'b.c', text: 'new b', expected: 'old b' },
];

function contents(root: string) {
  const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' });
  const read = (path: string) => (fs.lstatSync(path).isFile() ? fs.readFileSync(path, 'latin1') : null);
  return Object.fromEntries(names.map((name) => [name, read(`${root}/${name}`)]));
}

function failOnCall(name: 'writeFileSync' | 'renameSync', failing: number) {
  const mock = vi.mocked(fs[name] as (...args: unknown[]) => void);
  const real = realFs[name] as (...args: unknown[]) => void;
  for (let call = 1; call < failing; call++) mock.mockImplementationOnce(real);
  mock.mockImplementationOnce((...args) => {
    if (name === 'writeFileSync') real(args[0], 'par');
    throw new Error('no space left on device');
  });
}

test('changes and creates files, and leaves nothing else', () => {
  const root = tempTree(FILES);
  writeAll(root, CHANGES);
  expect(contents(root)).toEqual({
    'a.c': 'new a',
    'b.c': 'new b',
    new: null,
    'new/deep': null,
    'new/deep/c.c': 'new c',
  });
});

test('keeps encoding, mark, permissions and links', () => {
  const root = tempTree({ 'wide.c': Buffer.from('\ufeffé\r\n', 'utf16le'), 'old.c': Buffer.from('// é\n', 'latin1') });
  fs.chmodSync(`${root}/wide.c`, 0o662);
  fs.symlinkSync('old.c', `${root}/link.c`);
  writeAll(root, [
    { path: `${root}/wide.c`, text: 'é\r\nx', expected: 'é\r\n' },
    { path: `${root}/link.c`, text: '// é\nx', expected: '// é\n' },
  ]);
  expect(fs.readFileSync(`${root}/wide.c`)).toEqual(Buffer.from('\ufeffé\r\nx', 'utf16le'));
  expect(fs.readFileSync(`${root}/old.c`, 'latin1')).toBe('// é\nx');
  expect(fs.statSync(`${root}/wide.c`).mode & 0o777).toBe(0o662);
  expect(fs.readlinkSync(`${root}/link.c`)).toBe('old.c');
});

test.each<[string, (root: string) => void]>([
  ['b.c: it is read-only', (root) => fs.chmodSync(`${root}/b.c`, 0o444)],
  ['b.c: it changed after it was read', (root) => fs.writeFileSync(`${root}/b.c`, 'edited')],
  ['b.c: it was deleted after it was read', (root) => fs.rmSync(`${root}/b.c`)],
  ['c.c: it already exists', (root) => fs.cpSync(`${root}/a.c`, `${root}/new/deep/c.c`)],
  ['b.c: no space left on device', () => failOnCall('writeFileSync', 3)],
  ...[1, 2, 3, 4, 5].map((call): [string, () => void] => ['no space', () => failOnCall('renameSync', call)]),
])('changes nothing when %s', (message, spoil) => {
  const root = tempTree(FILES);
  spoil(root);
  const before = contents(root);
  expect(() => writeAll(root, CHANGES)).toThrow(new RegExp(`${message}.*; no file was changed`));
  expect(contents(root)).toEqual(before);
});

test.each([
  ['../other/x.c', 'x'],
  ['file-link.c', 'x'],
  ['folder-link/x.c', 'x'],
  ['folder-link/new.c', undefined],
  ['dangling.c', undefined],
])('does not leave the project through %s', (path, expected) => {
  const top = tempTree({ 'project/a.c': '', 'other/x.c': 'x' });
  fs.symlinkSync('../other/x.c', `${top}/project/file-link.c`);
  fs.symlinkSync('../other', `${top}/project/folder-link`);
  fs.symlinkSync('../other/new.c', `${top}/project/dangling.c`);
  expect(() => writeAll(`${top}/project`, [{ path, text: 'y', expected }])).toThrow('no file was changed');
  expect(contents(`${top}/other`)).toEqual({ 'x.c': 'x' });
});
