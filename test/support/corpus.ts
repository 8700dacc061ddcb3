import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { cached, shell } from './cache';

interface Recipe {
  /** The folder of sources, which is copied so that each project builds in a tree of its own. */
  readonly sources: () => string;
  readonly root: string;
  /** Shell lines, run in the root, that leave a compile_commands.json there. */
  readonly build: readonly string[];
}

/** Unpacks part of the tarball inside one of Debian's source packages. Needs no root rights. */
function debianSources(name: string, tarball: string, parts: readonly string[]): string {
  return cached(name, (staging) =>
    shell(
      staging,
      // The machine's own package lists may be stale or gone, and refreshing those needs root rights.
      'mkdir -p apt/partial',
      'apt=(apt-get -o "Dir::State::Lists=$PWD/apt" -o "Dir::Cache=$PWD/apt")',
      `apt-get download ${name} || { "\${apt[@]}" update && "\${apt[@]}" download ${name}; }`,
      `dpkg-deb --fsys-tarfile ${name}_*.deb | tar -xO --wildcards './usr/src/${tarball}' |`,
      `  tar -xJ --no-same-owner --strip-components=1 --wildcards --no-wildcards-match-slash ${parts.map((part) => `'*/${part}'`).join(' ')}`,
      `rm -r apt ${name}_*.deb`,
    ),
  );
}

const linux = () =>
  debianSources('linux-source-6.1', 'linux-source-6.1.tar.xz', [
    ...['lib/bpf', 'include', 'arch', 'build', 'scripts'].map((part) => `tools/${part}`),
    ...['dtc', 'kconfig', 'bpf_doc.py'].map((part) => `scripts/${part}`),
  ]);

const binutils = () =>
  debianSources('binutils-source', 'binutils/binutils-*.tar.xz', [
    ...['bfd', 'libctf', 'libiberty', 'zlib', 'include', 'config'],
    ...['config*.*', '*.m4', 'ltmain.sh', 'install-sh', 'missing', 'compile', 'depcomp', 'ar-lib'],
    ...['mkinstalldirs', 'move-if-change'],
  ]);

const make = `make -j${availableParallelism()} MAKEINFO=true`;
const configure =
  './configure --disable-nls --disable-shared --disable-multilib --disable-dependency-tracking CFLAGS=-O0';
const compileHostTool = 'bear -- gcc -std=gnu11 -Wall -c';

/** Stops short of linking, which would need the sibling libraries built too. */
const compileObjects = (objects: string) => `echo 'objects: ${objects}' | bear -- ${make} -f Makefile -f - objects`;

const bfdFor = (targets: string): Recipe => ({
  sources: binutils,
  root: 'bfd',
  build: [
    `${configure} ${targets}`,
    `${make} bfd.h bfdver.h elf32-target.h elf64-target.h targmatch.h`,
    compileObjects('$(libbfd_la_OBJECTS) $(BFD_BACKENDS) $(BFD_MACHINES)'),
  ],
});

const recipes = {
  libbpf: {
    sources: linux,
    root: 'tools/lib/bpf',
    build: [`bear -- ${make} EXTRA_CFLAGS=-O0 "$PWD/libbpf.a" OUTPUT="$PWD/"`],
  },
  dtc: {
    sources: linux,
    root: 'scripts/dtc',
    build: [
      'bison -d -o dtc-parser.tab.c dtc-parser.y',
      'flex -o dtc-lexer.lex.c dtc-lexer.l',
      `${compileHostTool} -DNO_YAML -Ilibfdt $(ls *.c libfdt/*.c | grep -vE 'yamltree|fdtget|fdtput')`,
    ],
  },
  kconfig: {
    sources: linux,
    root: 'scripts/kconfig',
    build: [
      'bison -d -t -o parser.tab.c parser.y',
      'flex -o lexer.lex.c lexer.l',
      `${compileHostTool} conf.c confdata.c expr.c lexer.lex.c menu.c parser.tab.c preprocess.c symbol.c util.c`,
    ],
  },
  libctf: {
    sources: binutils,
    root: 'libctf',
    build: [`(cd ../bfd && ${configure} && ${make} bfd.h)`, configure, compileObjects('$(libctf_la_OBJECTS)')],
  },
  zlib: { sources: binutils, root: 'zlib', build: [configure, `bear -- ${make}`] },
  libiberty: { sources: binutils, root: 'libiberty', build: [configure, `bear -- ${make}`] },
  bfd: bfdFor(''),
  /** Over 200,000 lines, for benchmarks. */
  'bfd-wide': bfdFor(
    '--enable-targets=aarch64-elf,arm-eabi,riscv64-elf,powerpc64-linux,mips-elf,sparc64-linux,avr,msp430',
  ),
} satisfies Record<string, Recipe>;

export type CorpusName = keyof typeof recipes;
export const corpusNames = Object.keys(recipes) as CorpusName[];

/** A real C project from Debian, configured and built once. It is shared: copy it before changing it. */
export function corpus(name: CorpusName): { root: string; compileCommands: string } {
  const { sources, root, build }: Recipe = recipes[name];
  const tree = cached(name, (staging, final) => {
    cpSync(sources(), staging, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
    shell(join(staging, root), ...build);
    const database = join(staging, root, 'compile_commands.json');
    writeFileSync(database, readFileSync(database, 'utf8').replaceAll(staging, final));
  });
  return { root: join(tree, root), compileCommands: join(tree, root, 'compile_commands.json') };
}
