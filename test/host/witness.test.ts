import { rmSync, utimesSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { runInSlices } from '../../server/src/indexing/slices';
import { stillHolds, Witness } from '../../server/src/host/witness';
import { tempTree, writeTree } from '../support/temp-tree';

afterEach(() => vi.restoreAllMocks());

const testimonyOf = async (witness: Witness) => (await runInSlices(witness.stepsToTestify([])))!;

it('trusts only the stamps of old files, and notices a change that keeps the size and the time', async () => {
  const root = tempTree({ 'a.h': 'one' });
  utimesSync(`${root}/a.h`, 1000, 1000);
  const witness = new Witness();
  witness.readText(`${root}/a.h`);
  const clock = vi.spyOn(Date, 'now').mockReturnValue(0);
  expect((await testimonyOf(witness))[0][3]).toBeUndefined();
  clock.mockReturnValue(Infinity);
  const [sighting] = await testimonyOf(witness);
  expect(sighting[3]).toBeDefined();
  expect(stillHolds(sighting)).toBe(true);
  await vi.waitFor(() => {
    writeTree(root, { 'a.h': 'two' });
    utimesSync(`${root}/a.h`, 1000, 1000);
    expect(stillHolds(sighting)).toBe(false);
  });
});

it('vouches for neither answer when it got two', async () => {
  const root = tempTree({ 'a.h': '' });
  const witness = new Witness();
  witness.listFiles(root);
  writeTree(root, { 'b.h': '' });
  witness.forget();
  witness.listFiles(root);
  const [sighting] = await testimonyOf(witness);
  expect(stillHolds(sighting)).toBe(false);
  rmSync(`${root}/b.h`);
  expect(stillHolds(sighting)).toBe(false);
});
