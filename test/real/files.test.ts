import { chmodSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { tempTree } from '../support/temp-tree';
import { opaq, opaqJson, VAULT } from './project';

interface Variant {
  note?: string;
  encoding?: string;
  addBOM?: boolean;
  change?: (text: string) => string;
}

let turn = 0;
const VARIANTS: Record<string, Variant> = {
  clean: {},
  CRLF: { change: (text) => text.replaceAll('\n', '\r\n') },
  'mixed line ends': { change: (text) => ((turn = 0), text.replace(/\n/g, () => (turn++ % 2 ? '\r\n' : '\n'))) },
  'no final newline': { change: (text) => text.trimEnd() },
  'emoji and a mark': { note: '🙂 ü', addBOM: true },
  'UTF-16 with CRLF': {
    note: '門🙂',
    encoding: 'utf16le',
    addBOM: true,
    change: (text) => text.replaceAll('\n', '\r\n'),
  },
  'UTF-16BE without a mark': { note: 'ü', encoding: 'utf16be' },
  'Latin-1': { note: 'durée écoulée', encoding: 'latin1' },
  'GBK ending in a backslash byte': { note: '结构体的长度乗', encoding: 'gbk' },
  'Shift-JIS ending in a backslash byte': { note: 'サイズの変換表', encoding: 'shiftjis' },
  'backslashes and another case': { change: (text) => text.replace('inc/vault.h', 'Inc\\VAULT.H') },
};

const FOLDER = 'mon dépôt #1';

function write({ note = 'plain', encoding = 'utf8', addBOM = false, change = (text) => text }: Variant) {
  const texts = Object.entries(VAULT).map(([name, text]) => [name, change(text.replaceAll('NOTE', note))]);
  const bytes = texts.map(([name, text]) => [`${FOLDER}/${name}`, iconv.encode(text, encoding, { addBOM })]);
  const root = `${tempTree(Object.fromEntries(bytes))}/${FOLDER}`;
  const read = (name: string) => iconv.decode(readFileSync(`${root}/${name}`), encoding, { stripBOM: false });
  return { root, read, texts: Object.fromEntries(texts) as Record<string, string>, mark: addBOM ? '\ufeff' : '' };
}

describe.each(Object.entries(VARIANTS))('%s', (_, variant) => {
  test('gives the same finding at the right columns, and the same layout', () => {
    const { root, texts } = write(variant);
    const { findings, summary } = opaqJson(root, 'check');
    const warnings = findings.filter(({ severity }: { severity: string }) => ['warning', 'error'].includes(severity));
    expect(warnings).toMatchObject([{ rule: 'private-access', file: 'main.c', line: 5, endLine: 5 }]);
    const line = texts['main.c'].split(/\r\n?|\n/)[4];
    expect(line.slice(warnings[0].column - 1, warnings[0].endColumn - 1)).toBe('secret');
    expect(summary.notUnderstood).toEqual([]);
    const [{ members }] = opaqJson(root, 'layout', 'inc/vault.h').records;
    expect(members.map(({ name }: { name: string }) => name)).toEqual(['id', 'room', 'secret']);
  });

  test('survives a refactor with its encoding, line ends and permissions', () => {
    const { root, read, texts, mark } = write(variant);
    chmodSync(`${root}/main.c`, 0o640);
    expect(opaq(root, ['refactor', 'accessors', 'vault.secret', '--write'])).toMatchObject({ status: 0 });
    const lineEnds = (text: string) => new Set(text.match(/\r\n?|\n/g));
    for (const [name, before] of Object.entries(texts)) {
      expect(read(name)).toMatch(/vault_(get_)?secret\(/);
      expect(read(name).startsWith(mark + before.slice(0, 10))).toBe(true);
      expect(lineEnds(read(name))).toEqual(lineEnds(before));
    }
    expect(read('main.c').replace(/vault_\w*secret\(&v\)/, 'v.secret')).toBe(mark + texts['main.c']);
    expect(statSync(`${root}/main.c`).mode & 0o777).toBe(0o640);
  });
});

test('lines that end in a bare CR are counted', () => {
  const { findings } = opaqJson(write({ change: (text) => text.replaceAll('\n', '\r') }).root, 'check');
  expect(findings).toContainEqual(expect.objectContaining({ rule: 'private-access', line: 5 }));
});

test("a project's Stdint.h does not hide stdint.h", () => {
  const root = tempTree({ 'inc/Stdint.h': '#error', 'a.c': '#include <stdint.h>\nstruct s { uint16_t a; };' });
  expect(opaqJson(root, 'layout', 'a.c', '-I', 'inc').records).toMatchObject([{ size: 2 }]);
});

test('a root behind a link, with loops of links and ignored files in it', () => {
  const files = { ...VAULT, '.gitignore': 'old/', 'old/copy.c': VAULT['main.c'].replace('inc', '../inc') };
  const [root, outside] = [tempTree(files), tempTree()];
  symlinkSync('..', `${root}/inc/up`);
  symlinkSync('loop.c', `${root}/loop.c`);
  symlinkSync(root, `${outside}/link`);
  const { findings } = opaqJson(outside, 'check', '--root', 'link', 'link/main.c', 'link/old');
  expect(findings.filter(({ rule }: { rule: string }) => rule === 'private-access')).toMatchObject([
    { file: 'main.c' },
  ]);
});

test('a C++ header is left alone', () => {
  const root = tempTree({ ...VAULT, 'ui.h': 'namespace ui {\nclass Window { public: int width() const; };\n}\n' });
  expect(opaqJson(root, 'check').summary.notUnderstood).toEqual([]);
});
