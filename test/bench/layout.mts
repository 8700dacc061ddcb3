/** Times layout on the records of real headers. Exits with 1 if the slowest hundredth takes a millisecond. */
import { layoutOf } from '../../server/src/layout/record';
import { definitionsIn } from '../../server/src/project/records';
import { HEADER_SETS } from '../layout/header-sets';
import { ROOT, workspaceOf } from '../support/workspace';
import { preprocessed } from '../layout/report';

const SETS = /^((glibc|Linux UAPI|Mbed TLS) headers, gcc|Windows headers, x86_64-w64-mingw32-gcc)$/;
const ROUNDS = 3;
const LIMIT_MS = 1;

function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

const rows = HEADER_SETS.filter(({ name }) => SETS.test(name)).map(({ name, command, sources }) => {
  const [source] = sources();
  const target = name.startsWith('Windows') ? 'x86_64-w64-mingw32' : 'x86_64-linux-gnu';
  const { workspace } = workspaceOf({ 'a.c': preprocessed(source, command) }, { target });
  const unit = workspace.unitFor(`${ROOT}/a.c`);
  let keys = 0;
  const times = definitionsIn(unit, () => true).map((definition) => {
    // A new key defeats the memo, for nested records too. The best round leaves out pauses of the machine.
    const rounds = Array.from({ length: ROUNDS }, () => ({ ...unit.language.abi, key: String(keys++) }));
    return Math.min(...rounds.map((abi) => milliseconds(() => layoutOf(definition, abi))));
  });
  times.sort((a, b) => a - b);
  const at = (share: number): number => times[Math.ceil(times.length * share) - 1];
  if (at(0.99) >= LIMIT_MS) process.exitCode = 1;
  const [median, p99, slowest] = [0.5, 0.99, 1].map((share) => Number(at(share).toFixed(3)));
  return { name, records: times.length, 'median ms': median, 'p99 ms': p99, 'slowest ms': slowest };
});
console.table(rows);
