import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decode, encode } from '../../server/src/host/encoding';

const source = (comment: string) => `// ${comment}\r\nstruct s { int a; };\n`;

test.each([
  ['utf8', false, 'naïve 🙂'],
  ['utf8', true, 'naïve 🙂'],
  ['utf16le', true, '門 🙂'],
  ['utf16be', true, '門 🙂'],
  ['utf16le', false, '門 🙂'],
  ['utf16be', false, '門 🙂'],
  ['utf32le', true, '門 🙂'],
  ['latin1', false, 'durée écoulée'],
  ['latin1', false, 'Größe'],
  ['latin1', false, 'configuração'],
  ['latin1', false, '25 °C for 3 µs'],
  ['latin1', false, '© Søren'],
  ['gbk', false, '结构体的长度'],
  ['gbk', false, '长度'],
  ['gbk', false, '初始化GPIO端口'],
  ['shiftjis', false, '構造体のサイズ'],
  ['shiftjis', false, '変換表'],
  ['shiftjis', false, '表'],
  ['shiftjis', false, 'DMA転送が可能'],
])('reads %s (mark: %s) %s', (name, hasBom, comment) => {
  const bytes = iconv.encode(source(comment), name, { addBOM: hasBom });
  expect(decode(bytes)).toEqual({ text: source(comment), encoding: { name, hasBom } });
});

test('one stray byte does not spoil a UTF-8 file', () => {
  const bytes = Buffer.concat([Buffer.from('/* größer → 🙂 '), Buffer.of(0xa9), Buffer.from(' */')]);
  expect(decode(bytes).text).toMatch(/^\/\* größer → 🙂 . \*\/$/);
});

test('any bytes come back unchanged', () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }).map((bytes) => [...bytes]),
    fc.constantFrom([0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf], [0x61, 0], [0x95, 0x5c], [0xf0, 0x9f, 0x92, 0x80]),
  );
  const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
    const bytes = Buffer.from(pieces.flat());
    const { text, encoding } = decode(bytes);
    expect(encode(text, encoding)).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('refuses a character that the encoding lacks', () => {
  expect(encode('門', { name: 'latin1', hasBom: false })).toBeUndefined();
});
