import { headersOfPackage, includeLines, unitsFor } from './header-units';
import { ASK_COMPILER } from './report';

/** Real headers, and a compiler that they are installed for. */
export interface HeaderSet {
  name: string;
  command: string[];
  /** For `opaq`. */
  options: string[];
  sources: () => Iterable<string>;
}

function packageSet(title: string, debianPackage: string, compiler: string): HeaderSet {
  const command = [...compiler.split(' '), '-D_GNU_SOURCE'];
  // The units are always chosen by GCC, whose messages `unitsFor` reads.
  const chooser = ['gcc', ...command.slice(1)];
  return {
    name: `${title} headers, ${compiler}`,
    command,
    options: ASK_COMPILER,
    sources: () => unitsFor(headersOfPackage(debianPackage), chooser),
  };
}

function fixedSet(title: string, compiler: string, headers: string, options = ASK_COMPILER): HeaderSet {
  const sources = () => [includeLines(headers.split(' '))];
  return { name: `${title} headers, ${compiler}`, command: compiler.split(' '), options, sources };
}

export const HEADER_SETS: readonly HeaderSet[] = [
  ...['gcc', 'gcc -m32', 'clang-22'].flatMap((compiler) => [
    packageSet('glibc', 'libc6-dev', compiler),
    packageSet('Linux UAPI', 'linux-libc-dev', compiler),
    packageSet('Mbed TLS', 'libmbedtls-dev', compiler),
  ]),
  fixedSet('Windows', 'x86_64-w64-mingw32-gcc', 'windows.h'),
  fixedSet('Windows', 'x86_64-w64-mingw32-gcc -m32', 'windows.h'),
  // The macro skips the one intrinsics header that defines a struct; the built-in ones have only the vector types.
  fixedSet('Windows (built-in macros)', 'x86_64-w64-mingw32-gcc -D_UINTRNTRIN_H_INCLUDED', 'windows.h', [
    '-I',
    '/usr/x86_64-w64-mingw32/include',
  ]),
  fixedSet('newlib', 'arm-none-eabi-gcc', 'stdio.h stdlib.h time.h signal.h setjmp.h wchar.h sys/stat.h sys/time.h'),
  fixedSet('avr-libc', 'avr-gcc', 'stdio.h stdlib.h time.h setjmp.h'),
];
