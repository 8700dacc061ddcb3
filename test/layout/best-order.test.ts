import fc from 'fast-check';
import { expect, test } from 'vitest';
import { abiFor } from '../../server/src/layout/abi';
import { bestOrder } from '../../server/src/layout/best-order';
import type { Member, ScalarName } from '../../server/src/types/type';
import { array, known, laidOut, member, record, X86_64 } from './definitions';

const names = fc.constantFrom<ScalarName>('char', 'short', 'int', 'double', 'long double');
const plainMembers = fc.oneof(
  { weight: 5, arbitrary: names.map((name) => member(name)) },
  { weight: 2, arbitrary: fc.tuple(names, fc.integer({ min: 2, max: 5 })).map((args) => member(array(...args))) },
  {
    weight: 1,
    arbitrary: fc.constantFrom(8, 16).map((bytes) => member('short', { alignments: [{ syntax: 'alignas', bytes }] })),
  },
);
const bitFields = fc.integer({ min: 1, max: 16 }).map((bitWidth) => member('int', { bitWidth }));
const abis = fc
  .constantFrom('x86_64-linux-gnu', 'i686-linux-gnu', 'x86_64-pc-windows-msvc', 'msp430')
  .map((name) => abiFor(name));

function permutations(items: number[]): number[][] {
  if (items.length <= 1) return [items];
  return items.flatMap((item, index) => permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}

function movesFor(order: readonly number[]) {
  const keptUpTo: number[] = [];
  for (const item of order) keptUpTo.push(1 + Math.max(0, ...keptUpTo.filter((_, before) => order[before] < item)));
  return order.length - Math.max(...keptUpTo);
}

function sizeIn(order: readonly number[], members: Member[], abi = X86_64) {
  return laidOut(record(order.map((index) => members[index])), abi).size;
}

test('no permutation is smaller, or as small with fewer moves', () => {
  const property = fc.property(fc.array(plainMembers, { minLength: 3, maxLength: 6 }), abis, (members, abi) => {
    const best = known(bestOrder(record(members), abi));
    const all = permutations([...members.keys()]).map((order) => [sizeIn(order, members, abi), movesFor(order)]);
    const [least] = all.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    expect([best.layout.size, best.moved.length]).toEqual(least);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any result is a permutation of the stated size that keeps the constraints', () => {
  const members = fc.array(fc.oneof(plainMembers, plainMembers, bitFields), {
    minLength: 5,
    maxLength: 30,
    size: 'max',
  });
  const property = fc.property(members, abis, (front, abi) => {
    const all = [...front, member(array('int', undefined))];
    const { order, layout, savedBytes } = known(bestOrder(record(all), abi, { fixedHead: 1, groups: [[2, 4]] }));
    expect(order.toSorted((a, b) => a - b)).toEqual([...all.keys()]);
    expect([order[0], order.at(-1)]).toEqual([0, front.length]);
    expect(order.slice(order.indexOf(2)).slice(0, 3)).toEqual([2, 3, 4]);
    expect(layout.size).toBe(sizeIn(order, all, abi));
    expect(savedBytes).toBe(laidOut(record(all), abi).size - layout.size);
    expect(savedBytes).toBeGreaterThanOrEqual(0);
  });
  fc.assert(property, { seed: 2, numRuns: 150 });
});

test('300 members lose all the padding that they can', () => {
  const members = Array.from({ length: 300 }, (_, index) =>
    member((['char', 'double', 'short', 'int'] as const)[index % 4]),
  );
  expect(known(bestOrder(record(members), X86_64)).layout.padding).toBeLessThan(8);
});

test.each([4, 100])('a stray member before %i tidy groups takes one move', (count) => {
  const tidy = Array.from({ length: count }, (): ScalarName[] => ['double', 'int', 'int', 'double']).flat();
  const { savedBytes, moved } = known(bestOrder(record(['int', ...tidy, 'int']), X86_64));
  expect([savedBytes, moved.length]).toEqual([8, 1]);
});

test('a one-element array at the end stays there', () => {
  expect(known(bestOrder(record(['char', 'double', member(array('char', 1))]), X86_64)).order).toEqual([1, 0, 2]);
});
