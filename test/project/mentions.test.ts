import { expect, it } from 'vitest';
import { Mentions } from '../../server/src/project/mentions';

it.each([
  ['door d;', 'door', true],
  ['door *d;', 'door', false],
  ['doors d; indoor e; door2 f;', 'door', false],
  ['return d->width * 2;', '.width', true],
  ['d . /* gap */ width', '.width', true],
  ['d.width', 'width', false],
  ['a > width', '.width', false],
  ['/* door */ // door\nf("door", \'"\', "\\" door");\n#  include <door.h>', 'door', false],
  ["#error it's\ndoor d;", 'door', true],
  ['int n = 4 / 2; door d; /* open', 'door', true],
  ['türe t;', 'türe', true],
])('in %j, %s is mentioned: %s', (text, name, isMentioned) => {
  expect(new Mentions(text).has(name)).toBe(isMentioned);
});

it('answers the same after many searches as at first', () => {
  const mentions = new Mentions('door d; d.width = 1;');
  const absent = Array.from({ length: 100 }, (_, index) => mentions.has(`name${index}`));
  expect([absent.includes(true), mentions.has('door'), mentions.has('.width')]).toEqual([false, true, true]);
});
