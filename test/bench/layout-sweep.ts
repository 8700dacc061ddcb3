/** Compares `opaq layout` with real compilers on generated records and real headers. Exits with 1 on any fault. */
import { parseArgs } from 'node:util';
import { generateRecords } from '../layout/generator';
import { HEADER_SETS, type HeaderSet } from '../layout/header-sets';
import { CLANG_ORACLES, FLAG_ORACLES, GCC_ORACLES } from '../layout/oracles';
import { compareWithCompiler, faultsOf } from '../layout/report';

const RECORDS_PER_UNIT = 10_000;
const FAULTS_SHOWN = 10;

const { values } = parseArgs({
  options: {
    records: { type: 'string', default: '10000' },
    seed: { type: 'string', default: '1000' },
    only: { type: 'string', default: '' },
  },
});
const [records, seed] = [Number(values.records), Number(values.seed)];
if (!(Number.isInteger(records) && records > 0 && Number.isInteger(seed)))
  throw new Error('--records and --seed take whole numbers.');
const isChosen = ({ name }: { name: string }): boolean => new RegExp(values.only).test(name);

function sweep({ name, command, options, sources }: HeaderSet, areNamesUnique: boolean): void {
  const comparisons = [...sources()].map((source) => compareWithCompiler(source, command, options));
  const exact = comparisons.flatMap((comparison) => comparison.exact);
  const faults = [...new Set(comparisons.flatMap(faultsOf))];
  console.log(`${name}: ${areNamesUnique ? new Set(exact).size : exact.length} exact, ${faults.length} faults`);
  for (const fault of faults.slice(0, FAULTS_SHOWN)) console.log(`  ${fault}`);
  if (faults.length > 0 || exact.length === 0) process.exitCode = 1;
}

const oracles = [...GCC_ORACLES, ...CLANG_ORACLES, ...FLAG_ORACLES];
if (![...oracles, ...HEADER_SETS].some(isChosen)) throw new Error(`No compiler or header set matches ${values.only}.`);

for (const headers of HEADER_SETS.filter(isChosen)) sweep(headers, true);

for (const oracle of oracles.filter(isChosen)) {
  const sources = Array.from({ length: Math.ceil(records / RECORDS_PER_UNIT) }, (_, unit) => {
    const count = Math.min(RECORDS_PER_UNIT, records - unit * RECORDS_PER_UNIT);
    return generateRecords(seed + oracles.indexOf(oracle) * 1000 + unit, count, oracle.abi);
  });
  sweep({ ...oracle, options: [], sources: () => sources }, false);
}
