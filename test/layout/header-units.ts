import { execFileSync, spawnSync } from 'node:child_process';

/** What some Linux headers expect their users to include first. */
const PRELUDE = ['stddef.h', 'stdint.h', 'stdio.h', 'limits.h', 'sys/types.h', 'sys/socket.h', 'sys/time.h'];

/** The include names of a Debian package's headers, without glibc's internal parts and its Fortran file. */
export function headersOfPackage(name: string): string[] {
  const files = execFileSync('dpkg-query', ['--listfiles', name], { encoding: 'utf8' });
  return [...files.matchAll(/^\/usr\/include\/(?:x86_64-linux-gnu\/)?(.*\.h)$/gm)]
    .map(([, header]) => header)
    .filter((header) => !/^(bits|finclude)\//.test(header))
    .sort();
}

export function includeLines(headers: readonly string[]): string {
  return headers.map((header) => `#include <${header}>\n`).join('');
}

/**
 * C texts that compile and together include every header that can be included directly. Headers clash with one
 * another, so those that fail in one unit are tried again in the next.
 */
export function* unitsFor(headers: readonly string[], command: readonly string[]): Generator<string> {
  const rejected: string[] = [];
  function* place(pending: readonly string[], prelude: readonly string[]): Generator<string> {
    if (pending.length === 0) return;
    const batch = compilingSubset(prelude, pending, command);
    if (batch.length > 0) {
      yield includeLines([...prelude, ...batch]);
      const left = pending.filter((header) => !batch.includes(header));
      yield* place(left, prelude);
    } else if (pending.length > 1) {
      // One of them breaks all that follow it.
      yield* place(pending.slice(0, pending.length / 2), prelude);
      yield* place(pending.slice(pending.length / 2), prelude);
    } else rejected.push(...pending);
  }
  yield* place(headers, []);
  yield* place(rejected.splice(0), PRELUDE);
}

function compilingSubset(
  prelude: readonly string[],
  headers: readonly string[],
  command: readonly string[],
): readonly string[] {
  const input = `${includeLines(prelude)}#line 1\n${includeLines(headers)}`;
  const run = spawnSync(command[0], [...command.slice(1), '-w', '-fsyntax-only', '-xc', '-'], {
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (run.status === 0) return headers;
  const failing = new Set<number>();
  let including = 0;
  for (const line of run.stderr.split('\n')) {
    including = Number(/<stdin>:(\d+)/.exec(line)?.[1] ?? including);
    if (line.includes('error: ')) failing.add(including - 1);
  }
  const rest = headers.filter((_, index) => !failing.has(index));
  if (rest.length === headers.length) throw new Error(`${command.join(' ')} failed:\n${run.stderr.slice(0, 2000)}`);
  return compilingSubset(prelude, rest, command);
}
