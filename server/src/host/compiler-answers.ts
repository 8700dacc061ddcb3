/*
 * A compiler is taken to answer the same while its environment is the same, and while it and the programs and folders
 * that its answer names are untouched.
 */
import { digestOf } from '../environment/digest';
import type { ProgramOutput, Programs } from '../environment/host';
import { basename, isAbsolute, normalisePath } from '../environment/paths';
import type { CacheStore } from '../indexing/index-cache';
import { SystemPrograms } from './programs';
import { stampOf } from './stamps';

/** What GCC, clang and their wrappers take from the environment. */
export const COMPILER_VARIABLES = [
  ...['CPATH', 'C_INCLUDE_PATH', 'GCC_EXEC_PREFIX', 'COMPILER_PATH', 'CCC_OVERRIDE_OPTIONS', 'NIX_CFLAGS_COMPILE'],
  ...['SDKROOT', 'DEVELOPER_DIR', 'MACOSX_DEPLOYMENT_TARGET'],
];

/** `xcode-select` changes the compiler behind `/usr/bin/cc` through these links. */
const XCODE_CHOICES = process.platform === 'darwin' ? ['/var/db/xcode_select_link', '/var/select/developer_dir'] : [];

/** A wrapper such as ccache runs the next program of its own name, so those count too. */
export function pathsBehind(programs: Programs, program: string, output: ProgramOutput | undefined): string[] {
  const named = (output?.stderr ?? '').split('\n').map((line) => /"(.+?)"/.exec(line)?.[1] ?? line.split(' -')[0]);
  const namesakes = programs.find(basename(normalisePath(program)));
  return [program, ...namesakes, ...XCODE_CHOICES, ...named.map((name) => name.trim()).filter(isAbsolute)];
}

/** Runs a compiler only if the cache does not have its answer. */
export class CachedCompilers extends SystemPrograms {
  constructor(private readonly store: CacheStore) {
    super();
  }

  override run(program: string, args: readonly string[]): ProgramOutput | undefined {
    const variables = ['PATH', ...COMPILER_VARIABLES].map((name) => this.environment(name));
    const name = digestOf(JSON.stringify(['compiler', program, args, variables]));
    const [grounds, stored] = this.store.read(name);
    const known = stored === undefined ? undefined : (JSON.parse(stored) as ProgramOutput);
    if (known && this.groundsOf(program, known) === grounds) return known;
    const output = super.run(program, args);
    // A failure may be only a busy machine.
    if (output && stampOf(program).isSettled)
      Array.from(this.store.write(name, [this.groundsOf(program, output), JSON.stringify(output)]));
    return output;
  }

  /** With the date, a wrapper that chooses its compiler in some other way misleads for a day at most. */
  private groundsOf(program: string, output: ProgramOutput): string {
    const stamps = pathsBehind(this, program, output).map((path) => stampOf(path).stamp);
    return JSON.stringify([new Date().toDateString(), stamps]);
  }
}
