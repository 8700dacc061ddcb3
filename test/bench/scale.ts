// Whether time and memory grow linearly with a project, a struct and a file, and stay flat over 5,000 edits.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, printTable, repeat, runCheck, scratchFolder } from './measuring';
import { opaqCommand, Server } from './server';

const EDITS = Number(process.env.EDITS ?? 5000);
const TYPES = ['char', 'long', 'short', 'double', 'void *', 'unsigned'];

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');
const struct = (tag: string, members: number) =>
  `struct ${tag} {\n${times(members, (n) => `  ${TYPES[n % TYPES.length]} m${n};`)}\n};`;

/** Ten lines. The sum is spelled from the bits of `n`, so that no two functions have the same shape. */
function functionOver(tag: string, n: number) {
  const sum = [...n.toString(2)].map((bit) => (bit === '1' ? '+ s->m1' : '- i')).join(' ');
  return `int ${tag}_step${n}(struct ${tag} *s)
{
  long total = 0;
  for (int i = 0; i < s->m2; i++) {
    total += 1 ${sum};
    if (total > ${n})
      return printf("%ld", total);
  }
  return s->m0;
}`;
}

const source = (tag: string, functions: number, first = 0) =>
  `#include <stdio.h>\n#include "${tag}.h"\n${times(functions, (n) => functionOver(tag, first + n))}\n`;

const SHAPES: Record<string, (scale: number) => Record<string, string>> = {
  'Project of 20,000 lines': (scale) =>
    Object.fromEntries(
      Array.from({ length: 20 * scale }, (_, n) => [
        [`m${n}.h`, struct(`m${n}`, 12)],
        [`m${n}.c`, source(`m${n}`, 100, n * 100)],
      ]).flat(),
    ),
  'Struct of 5,000 members': (scale) => ({
    'a.h': struct('a', 5000 * scale),
    'a.c': `#include "a.h"\nchar bytes[sizeof(struct a)];\n${times(500 * scale, (n) => `void clear${n}(struct a *a) { a->m${n * 10} = 0; }`)}`,
  }),
  'File of 20,000 lines': (scale) => ({ 'a.h': struct('a', 12), 'a.c': source('a', 2000 * scale) }),
};

function projectOf(files: Record<string, string>) {
  const root = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text);
  return root;
}

async function measure(files: Record<string, string>) {
  const root = projectOf(files);
  const runs = await repeat(3, () => runCheck(root));
  return { ms: median(runs.map(({ ms }) => ms)), megabytes: median(runs.map(({ megabytes }) => megabytes)) };
}

async function growth() {
  const empty = await measure({ 'a.c': '#include <stdio.h>\n' });
  const rows: (string | number)[][] = [
    ['Beyond an empty project', '1x ms', '10x ms', 'ratio', '1x MB', '10x MB', 'ratio'],
  ];
  for (const [name, shape] of Object.entries(SHAPES)) {
    const [small, large] = [await measure(shape(1)), await measure(shape(10))];
    const columns = (['ms', 'megabytes'] as const).map((unit) => [
      small[unit] - empty[unit],
      large[unit] - empty[unit],
    ]);
    rows.push([name, ...columns.flatMap(([one, ten]) => [one, ten, ten / one])]);
  }
  printTable(rows);
}

/** Each edit makes text that was never seen before, in a function or in the header. Resident memory includes the wasm heap. */
async function edits() {
  const root = projectOf({ 'a.h': `\n${struct('a', 12)}`, 'a.c': source('a', 100), 'b.c': source('a', 20, 100) });
  const [header, file] = [join(root, 'a.h'), join(root, 'a.c')];
  const server = await new Server(opaqCommand()).initialize(root);
  await server.open(header);
  await server.open(file);
  const samples: number[] = [];
  for (let edit = 1; edit <= EDITS; edit++) {
    const sum = [...edit.toString(2)].map((bit) => (bit === '1' ? '* 3' : '+ 1')).join(' ');
    const [path, line, text] =
      edit % 5 === 0
        ? [header, 0, `enum { E${edit} = 1 ${sum} };`]
        : [file, 4, `  long v${edit} = 1 ${sum}, total = 0;`];
    await server.replace(path, { line, character: 0 }, { line: line + 1, character: 0 }, `${text}\n`);
    samples.push(server.megabytes('VmRSS'));
  }
  await server.stop();
  const fifths = [0, 1, 2, 3, 4].map((fifth) =>
    median(samples.slice((fifth * EDITS) / 5, ((fifth + 1) * EDITS) / 5)).toFixed(0),
  );
  console.log(`\nMedian resident MB in each fifth of ${EDITS} edits: ${fifths.join(', ')}`);
}

void growth().then(edits);
