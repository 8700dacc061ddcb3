import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Build } from '../../server/src/config/build';
import { DEFAULT_SETTINGS, type Settings } from '../../server/src/config/settings';
import { DiskHost } from '../../server/src/host/disk';
import { tempTree, writeTree } from '../support/temp-tree';

afterEach(() => vi.unstubAllEnvs());

function flagsOf(root: string, command: string, settings: Partial<Settings> = {}) {
  const database = [{ directory: root, file: 'a.c', command: `${command} -c a.c` }];
  writeTree(root, { 'a.c': '', 'compile_commands.json': JSON.stringify(database) });
  return new Build(new DiskHost(), root, { ...DEFAULT_SETTINGS, ...settings }).flagsFor(`${root}/a.c`);
}

function run(root: string, command: string, input = '') {
  const result = spawnSync('sh', ['-c', command], { cwd: root, input, encoding: 'utf8' });
  expect(result.status, result.stderr).toBe(0);
  return result;
}

const sortedLines = (text: string) => text.trim().split('\n').sort();

describe('against the real compiler', () => {
  test.each([
    'gcc -Ia -I b -Ia -iquote q -isystem s -Is -idirafter z -I/usr/include',
    'gcc --sysroot=root -I=/usr/a --include-directory=b',
    'gcc -iprefix root/ -iwithprefixbefore usr/b -iwithprefix usr/a',
    'gcc -nostdinc -isystem s',
    'gcc -m32',
    'arm-none-eabi-gcc -mcpu=cortex-m4 -Ia',
    'clang-22 --target=riscv32-unknown-elf -Wp,-Ia',
  ])('search path of %s', (command) => {
    const folders = ['a', 'b', 'q', 's', 'z', 'root/usr/a', 'root/usr/b', 'root/usr/include'];
    const root = tempTree(Object.fromEntries(folders.map((folder) => [`${folder}/x.h`, ''])));
    const list = /search starts here:([^]*)End of search/.exec(run(root, `${command} -E -v -xc -`).stderr)![1];
    const expected = list
      .match(/(?<=^ ).*/gm)!
      .map((path) => realpathSync.native(path[0] === '/' ? path : `${root}/${path}`));
    const flags = flagsOf(root, command, { allowedCompilers: ['arm-*', 'clang-22'] });
    expect([...flags.quoteDirectories, ...flags.includeDirectories, ...flags.systemDirectories]).toEqual(expected);
  });

  test.each([
    String.raw`gcc -O2 -std=c99 -pthread -fPIC -DA -D B= -D'F(x)=x=1' -DS=\"s\" -DU -UU -Wp,-DW=2,-Ulinux`,
    'gcc -m32 -fshort-wchar -funsigned-char -mavx2 -ffreestanding',
    'avr-gcc -mmcu=atmega328p -Os',
  ])('macros of %s', (command) => {
    const root = tempTree();
    const flags = flagsOf(root, command, { allowedCompilers: ['/usr/bin/avr-*'] });
    const replayed = run(root, 'gcc -E -dM -undef -nostdinc -w -xc -', [flags.predefined, ...flags.macros].join('\n'));
    const own = sortedLines(run(root, `${command} -E -dM -xc -`).stdout);
    expect(sortedLines(replayed.stdout)).toEqual(expect.arrayContaining(own));
    expect(replayed.stdout).not.toMatch(/define U /);
  });

  test.each([
    'gcc -m32',
    'gcc -m32 -m64 -fshort-enums -fshort-wchar -fno-signed-char',
    'gcc -fshort-enums -fno-short-enums',
    'arm-none-eabi-gcc',
    'arm-none-eabi-gcc -fno-short-enums -fsigned-char -mbig-endian',
    'clang-22 --target=arm-none-eabi',
    'clang-22 --target=riscv64-unknown-elf -march=rv32i -mabi=ilp32',
    'avr-gcc',
  ])('ABI of %s, without running it', (command) => {
    const root = tempTree();
    const { abi } = flagsOf(root, command);
    const facts = [
      `sizeof(void *) == ${abi.pointerBytes}`,
      `(sizeof(enum { A }) == 1) == ${Number(abi.shortEnums)}`,
      `sizeof(L'x') == sizeof(${abi.wcharType})`,
      `((char)-1 < 0) == ${Number(abi.charIsSigned)}`,
      `(__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) == ${Number(abi.isBigEndian)}`,
    ];
    run(root, `${command} -fsyntax-only -xc -`, facts.map((fact) => `_Static_assert(${fact}, "");`).join('\n'));
  });

  test('a flag that the compiler rejects costs only that flag', () => {
    expect(flagsOf(tempTree(), 'cc -O2 -mno-such-flag').predefined).toContain('__OPTIMIZE__');
  });

  test.each([
    ['arm-none-eabi-gcc', undefined],
    ['clang --target=x86_64-elf', undefined],
    ['xtensa-esp32-elf-gcc', undefined],
    ['gcc', 'i686-linux-gnu'],
  ])("%s for %s never gets this machine's headers", (command, target) => {
    expect(flagsOf(tempTree(), command, { target }).systemDirectories).toEqual([]);
  });

  test('with no compiler, the target supplies the macros', () => {
    vi.stubEnv('PATH', '');
    const flags = flagsOf(tempTree(), 'cc');
    expect(flags.systemDirectories).toEqual([]);
    expect(flags.predefined).toContain('#define __SIZEOF_POINTER__ 8');
  });
});

describe('trust', () => {
  /** A stand-in compiler that notes its arguments. */
  function recorder(folder: string, name: string) {
    writeTree(folder, { [name]: `#!/bin/sh\necho "$@" >> '${folder}/log'\nexec /usr/bin/gcc "$@"\n` });
    chmodSync(`${folder}/${name}`, 0o755);
    return () => (existsSync(`${folder}/log`) ? readFileSync(`${folder}/log`, 'utf8').trim().split('\n') : []);
  }

  test('a compiler that the database names runs only when allowed', () => {
    const tools = tempTree();
    const calls = recorder(tools, 'my-gcc');
    flagsOf(tempTree(), `${tools}/my-gcc`);
    flagsOf(tempTree(), `${tools}/my-gcc`, { allowedCompilers: ['my-gcc', '*', '/usr/**'] });
    flagsOf(tempTree(), `/usr/..${tools}/my-gcc`, { allowedCompilers: ['/usr/**'] });
    expect(calls()).toEqual([]);
    flagsOf(tempTree(), `${tools}/my-gcc`, { allowedCompilers: [`${tools}/*`] });
    expect(calls()).toHaveLength(1);
  });

  test('nothing inside the workspace runs, by name, PATH or link', () => {
    const root = tempTree();
    const calls = recorder(root, 'cc');
    const outside = tempTree();
    symlinkSync(`${root}/cc`, `${outside}/cc`);
    vi.stubEnv('PATH', `${root}:${outside}:.:${process.env.PATH}`);
    for (const command of ['cc', './cc', `${outside}/cc`]) {
      expect(flagsOf(root, command, { allowedCompilers: ['/**', '*'] }).systemDirectories).toContain('/usr/include');
    }
    expect(calls()).toEqual([]);
  });

  test('no flag that names a file or program reaches the compiler, which is asked once', () => {
    const tools = tempTree();
    const calls = recorder(tools, 'cc');
    vi.stubEnv('PATH', `${tools}:${process.env.PATH}`);
    const risky =
      '-fplugin=x.so -specs=x -Bx -wrapper x --sysroot=x -Xclang -load -Xclang x -mllvm -x -march=../x -include x';
    const root = tempTree({ 'a.c': '', 'b.c': '' });
    const database = ['a', 'b'].map((name) => ({
      directory: root,
      file: `${name}.c`,
      command: `cc -O2 -D${name} ${risky}`,
    }));
    writeTree(root, { 'compile_commands.json': JSON.stringify(database) });
    const build = new Build(new DiskHost(), root, DEFAULT_SETTINGS);
    build.listedFiles.forEach((file) => build.flagsFor(file));
    expect(calls()).toEqual(['-E -dM -v -x c - -O2']);
  });
});
