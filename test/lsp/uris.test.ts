import { expect, test } from 'vitest';
import { Uris } from '../../server/src/lsp/uris';
import { MemoryHost } from '../support/memory-host';

const uris = () => new Uris(new MemoryHost({ 'c:/My Dépôt/a#1.c': '', '//nas/code/b.c': '' }));

test.each([
  ['file:///c%3A/My%20D%C3%A9p%C3%B4t/a%231.c', 'c:/My Dépôt/a#1.c'],
  ['file:///C:/My%20Dépôt/a%231.c', 'c:/My Dépôt/a#1.c'],
  ['file:///C:/My%20Dépôt/new/b.c', 'c:/My Dépôt/new/b.c'],
  ['file://nas/code/b.c', '//nas/code/b.c'],
  ['untitled:/c%3A/My%20D%C3%A9p%C3%B4t/n.h', 'c:/My Dépôt/n.h'],
])('%s is %s, and back', (uri, path) => {
  expect(uris().pathOf(uri)).toBe(path);
  expect(uris().pathOf(uris().uriOf(path))).toBe(path);
});

test('a Windows path gets the URI that VS Code gives it', () => {
  const windows = uris();
  windows.addFolder('file:///C:/My%20Dépôt/');
  expect(windows.roots).toEqual(['c:/My Dépôt']);
  expect(windows.uriOf('c:/My Dépôt/a#1.c')).toBe('file:///c%3A/My%20D%C3%A9p%C3%B4t/a%231.c');
});
