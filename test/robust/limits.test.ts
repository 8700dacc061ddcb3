import { execFile } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, VAULT } from '../real/project';
import { tempTree } from '../support/temp-tree';

/** Far above what is needed; they turn a runaway into a failure. */
const CAP = { seconds: 100, heapMegabytes: 1024 };
const DEEP = 20_000;

/** Checks a sound project with these files added, expects its finding to come through, and gives what was said of a file. */
async function checkBeside(files: Record<string, string>, prepare: (root: string) => void = () => {}) {
  const root = tempTree({ ...VAULT, ...files });
  prepare(root);
  const args = [`--max-old-space-size=${CAP.heapMegabytes}`, CLI, 'check', '--no-cache', '--format', 'json'];
  const options = { cwd: root, encoding: 'utf8', timeout: CAP.seconds * 1000, maxBuffer: 1 << 28 } as const;
  const [status, stdout, stderr] = await new Promise<[unknown, string, string]>((resolve) =>
    execFile(process.execPath, args, options, (error, ...output) => resolve([error?.code, ...output])),
  );
  expect(status, stderr.slice(0, 2000)).toBe(1);
  expect(stderr).not.toContain('internal error');
  const { findings, summary } = JSON.parse(stdout);
  expect(findings).toContainEqual(expect.objectContaining({ rule: 'private-access', file: 'main.c' }));
  const said: { file: string; reason: string }[] = [...summary.notUnderstood, ...summary.problems];
  return (name: string) =>
    [...new Set(said.filter(({ file }) => file === name).map(({ reason }) => reason))].join('\n');
}

const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => make(i)).join('');
const nested = (depth: number, open: string, core: string, close: string) =>
  open.repeat(depth) + core + close.repeat(depth);
const DOUBLING = `#define M0 1\n${times(60, (i) => `#define M${i + 1} M${i},M${i}\n`)}`;
const elseIfs = (count: number) =>
  `int f(int a) { ${times(count, (i) => `if (a == ${i}) return 1; else `)} return 0; }`;

const PAST_LIMITS: Record<string, Record<string, [text: string, limit: string]>> = {
  'macros and includes': {
    'itself.c': ['#include "itself.c"\n#include "itself.c"\n', 'includes nest deeper than the limit of 200'],
    'doubles.c': [`${DOUBLING}int x[] = {M60};`, '`M\\d+` expands to more than the limit of 2000000'],
    'doubles-in-if.c': [`${DOUBLING}#if M60\n#endif\n`, 'limit of 2000000'],
    'paste.c': [`#define P(a) a##a\n#define D(a) P(a)\nint ${nested(60, 'D(', 'x', ')')};`, 'limit of 2000000'],
    'calls.c': [`#define I(x) x\nint x = ${nested(2000, 'I(', '1', ')')};`, 'limit of 256'],
    'condition.c': [`#if ${nested(DEEP, '(', '1', ')')}\n#endif\n`, 'limit of 1000'],
  },
  'many large expansions': {
    'many.c': [`${DOUBLING}int x[] = {${'M17, '.repeat(500)}};`, 'limit of 5000000'],
  },
  length: {
    'tokens.c': [';'.repeat(30 << 20), 'file is longer than the limit of 4000000'],
    'table.c': [`int x[] = {${'1,'.repeat(510_000)}};`, 'declaration is longer than the limit of 1000000'],
  },
  nesting: {
    'parentheses.c': [`int x = ${nested(DEEP, '(', '1', ')')};`, 'limit of 400'],
    'blocks.c': [`void f(void) ${nested(DEEP, '{', '', '}')}`, 'limit of 400'],
    'records.c': [nested(DEEP, 'struct {', 'int a;', '} a;'), 'limit of 400'],
    'attributes.c': [`int x ${nested(DEEP, '__attribute__((aligned(sizeof(int ', '', '))))')};`, 'limit of 1500'],
    'unclosed.c': [`void f(void) {${'( [ {'.repeat(DEEP)}`, 'limit of 400'],
    'pointers.c': [`int ${'*'.repeat(DEEP)}x;`, 'limit of 1500'],
    'sum.c': [`int f(int a) { return a${' + a'.repeat(DEEP)}; }`, 'limit of 1500'],
    'else-if.c': [elseIfs(2000), 'limit of 1500'],
  },
};

test.each(Object.entries(PAST_LIMITS))(
  'past a limit, the file is told which and the rest carries on: %s',
  async (_, cases) => {
    const saidOf = await checkBeside(Object.fromEntries(Object.entries(cases).map(([name, [text]]) => [name, text])));
    for (const [name, [, limit]] of Object.entries(cases)) expect.soft(saidOf(name), name).toMatch(new RegExp(limit));
  },
);

test('a file over the size limit is named', async () => {
  const saidOf = await checkBeside({ 'x.c': '' }, (root) => truncateSync(`${root}/x.c`, 65 << 20));
  expect(saidOf('x.c')).toBe('larger than the limit of 64 MB');
});

test('other extremes cost at most their own file', async () => {
  await checkBeside({
    'typedefs.c': `typedef int t0;\n${times(2000, (i) => `typedef t${i} t${i + 1};\n`)}struct s { t2000 a; };`,
    'chain.c': `struct s0 { char a; };\n${times(2000, (i) => `struct s${i + 1} { struct s${i} a; };\n`)}char x[sizeof(struct s2000)];`,
    'doubling.c': `struct d0 { char a; };\n${times(80, (i) => `struct d${i + 1} { struct d${i} a, b; };\n`)}struct d80 x = {1, 2};`,
    'cycle.h': `${times(150, (i) => `@ get(real) value${i};\nreal (again);\n`)}#include "cycle.h"\n`,
    'open-calls.c': `#define I(x) x\n${'I('.repeat(DEEP)}`,
    'numbers.c': 'int a[1 << 999999999999]; int b[1ull << 60] = { [999999999999] = 1 };',
    'bit-int.c': 'enum { A = (unsigned _BitInt(2000000000))-1 > 0 };',
    'binary.c': times(100_000, (i) => String.fromCharCode((i * i * 31 + (i >> 3)) % 251)),
  });
});

test('what lies just inside the limits is read in full', async () => {
  const headers = Object.fromEntries(Array.from({ length: 190 }, (_, i) => [`h${i}.h`, `#include "h${i + 1}.h"\n`]));
  const sources = {
    'includes.c': '#include "h0.h"\n',
    'else-if.c': elseIfs(740),
    'sum.c': `int g(int a) { return a${' | a'.repeat(1490)}; }`,
    'cases.c': `int h(int a) { switch (a) { ${times(5000, (i) => `case ${i}: `)} return 1; } return 0; }`,
    'calls.c': `int id(int); int k(void) { return ${nested(390, 'id(', '1', ')')}; }`,
    'records.c': nested(390, 'struct {', 'int a;', '} a;'),
    'macros.c': `#define M0 1\n${times(DEEP, (i) => `#define M${i + 1} M${i}\n`)}int x = M${DEEP};`,
    'conditionals.c': nested(DEEP, '#if 1\n', 'int y;\n', '#endif\n'),
  };
  const saidOf = await checkBeside({ ...headers, 'h190.h': '', ...sources });
  expect(Object.keys(sources).map(saidOf).join('')).toBe('');
});

test('a forced include that is missing is named', async () => {
  const saidOf = await checkBeside({ 'compile_flags.txt': '-include\nconfig.h' });
  expect(saidOf('main.c')).toMatch(/config\.h" was not found/);
});
