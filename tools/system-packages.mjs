import { spawnSync } from 'node:child_process';
import { heading, isOnPath, run } from './shell.mjs';

const debianPackages = {
  'compilers that decide what is right': [
    'gcc',
    'gcc-multilib',
    'clang-22',
    'libclang-rt-22-dev',
    'gcc-arm-none-eabi',
    'gcc-mingw-w64-x86-64-win32',
    'gcc-avr',
    'gcc-xtensa-lx106',
    'sdcc',
    'abigail-tools',
  ],
  'real headers': [
    'libc6-dev',
    'linux-libc-dev',
    'libnewlib-dev',
    'mingw-w64-x86-64-dev',
    'avr-libc',
    'libmbedtls-dev',
    'libssl-dev',
    'libpng-dev',
    'libsqlite3-dev',
    'liblua5.3-dev',
    'liblua5.4-dev',
    'libpython3.11-dev',
  ],
  'building the real projects': ['bear', 'make', 'cmake', 'flex', 'bison', 'xz-utils', 'libelf-dev', 'zlib1g-dev'],
  'building edited lists of sources': ['meson', 'ninja-build', 'automake'],
  'the editors': ['chromium', 'fonts-dejavu-core', 'ripgrep', 'neovim', 'g++', 'python3'],
  'running Node for Windows': ['wine', 'wine64'],
  'everyday tools': ['git', 'time'],
};

function isInstalled(name) {
  return (
    spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status}', name]).stdout?.toString() === 'installed'
  );
}

function explainOtherSystems() {
  const needs = Object.entries(debianPackages).map(([purpose, names]) => `  ${purpose}: ${names.join(' ')}`);
  console.error(
    [
      'The whole suite needs Debian 12, because it compares Opaq with these packages:',
      ...needs,
      'It also unpacks linux-source-6.1 and binutils-source with apt-get.',
      'Run `npm test` in a Debian 12 container with Node 20, or install the equivalents and',
      'run the tests that you need with `npx vitest run PATH`.',
    ].join('\n'),
  );
  process.exit(1);
}

function aptGet(...args) {
  const command = ['DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '--yes', ...args];
  if (process.getuid() === 0) return run('env', command);
  if (isOnPath('sudo')) return run('sudo', ['env', ...command]);
  console.error(`Run this as root, then try again:\n  apt-get update && apt-get ${args.join(' ')}`);
  process.exit(1);
}

export function installSystemPackages() {
  if (!isOnPath('apt-get')) explainOtherSystems();
  const missing = Object.values(debianPackages)
    .flat()
    .filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  heading(`Installing ${missing.join(' ')}`);
  aptGet('update');
  aptGet('install', '--no-install-recommends', ...missing);
}
