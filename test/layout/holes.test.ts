import { expect, test } from 'vitest';
import { holesOf } from '../../server/src/layout/holes';
import { array, laidOut, member, record } from './definitions';

function holes(...args: Parameters<typeof record>) {
  const layout = laidOut(record(...args));
  const list = holesOf(layout).map(
    (hole) => `${hole.isTail ? 'tail' : 'hole'} ${hole.offsetBits}+${hole.sizeBits} after ${hole.afterMember}`,
  );
  return [...list, `${layout.padding} bytes`];
}

test('holes and tail padding', () => {
  expect(holes(['char', 'double', 'short'])).toEqual(['hole 8+56 after 0', 'tail 144+48 after 2', '13 bytes']);
});

test('bit-fields are no holes, and only whole bytes count as padding', () => {
  const bits = (bitWidth: number) => member('unsigned int', { bitWidth });
  expect(holes([bits(3), bits(9), bits(25)])).toEqual(['hole 12+20 after 1', 'tail 57+7 after 2', '2 bytes']);
});

test('a zero-width bit-field does not split the hole that it makes', () => {
  expect(holes(['char', member('short', { name: undefined, bitWidth: 0 }), 'int'])).toEqual([
    'hole 8+24 after 0',
    '3 bytes',
  ]);
});

test('a union is padded only beyond its longest member', () => {
  expect(holes([member(array('char', 5)), 'int', 'char'], 'union')).toEqual(['tail 40+24 after 2', '3 bytes']);
});

test('an anonymous record covers its own padding', () => {
  const definition = record(['int', 'char']);
  const anonymous = member({ kind: 'record', keyword: 'struct', tag: undefined, definition }, { name: undefined });
  expect(holes([anonymous, 'int'])).toEqual(['0 bytes']);
});

test('a flexible array may start inside the tail padding', () => {
  expect(holes(['double', 'char', member(array('short', undefined))])).toEqual([
    'hole 72+8 after 1',
    'tail 80+48 after 2',
    '7 bytes',
  ]);
});
