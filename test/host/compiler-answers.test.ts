import { chmodSync, mkdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { DiskCacheStore } from '../../server/src/host/cache-store';
import { CachedCompilers } from '../../server/src/host/compiler-answers';
import { posixOnly } from '../support/platform';
import { tempTree, writeTree } from '../support/temp-tree';

const HOUR_MS = 3_600_000;

// A compiler that was written a moment ago is not trusted, so the tests take place tomorrow.
beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 24 * HOUR_MS }));
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

function compiler() {
  const [top, cache] = [tempTree({ 'bin/cc1': '', 'later/.keep': '', runs: '' }), tempTree()];
  const install = (name: string, end: string = '') => {
    const log = `ignoring nonexistent directory "${top}/include"\n ${top}/bin/cc1 -E -quiet`;
    writeTree(top, { [name]: `#!/bin/sh\necho >>${top}/runs\necho "$@"\necho '${log}' >&2\n${end}` });
    chmodSync(`${top}/${name}`, 0o755);
  };
  install('bin/cc');
  vi.stubEnv('PATH', `${top}/bin:${top}/later`);
  const ask = (flag: string = '-E') =>
    new CachedCompilers(new DiskCacheStore(cache, 'build')).run(`${top}/bin/cc`, [flag])?.stdout;
  return { top, install, ask, runs: () => readFileSync(`${top}/runs`).length };
}

posixOnly('asks once for each set of flags, and again after a change to anything behind the answer', () => {
  const { top, install, ask, runs } = compiler();
  expect([ask(), ask('-m32'), ask(), ask('-m32'), runs()]).toEqual(['-E\n', '-m32\n', '-E\n', '-m32\n', 2]);
  const changes = {
    compiler: () => install('bin/cc', '# upgraded'),
    'its back end': () => writeTree(top, { 'bin/cc1': 'upgraded' }),
    'a folder that it missed': () => mkdirSync(`${top}/include`),
    'a namesake on PATH': () => install('later/cc'),
    environment: () => vi.stubEnv('CPATH', top),
    day: () => vi.setSystemTime(Date.now() + 25 * HOUR_MS),
  };
  for (const [name, change] of Object.entries(changes)) {
    const before = runs();
    change();
    expect([ask(), ask(), runs() - before], name).toEqual(['-E\n', '-E\n', 1]);
  }
});

posixOnly('keeps no failure, and no answer of a compiler that may still be changing', () => {
  const { install, ask, runs } = compiler();
  install('bin/cc', 'exit 1');
  expect([ask(), ask(), runs()]).toEqual([undefined, undefined, 2]);
  install('bin/cc');
  vi.useRealTimers();
  expect([ask(), ask(), runs()]).toEqual(['-E\n', '-E\n', 4]);
});
