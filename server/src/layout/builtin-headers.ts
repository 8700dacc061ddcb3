import { COMPILER_HEADERS, STDDEF_REQUESTS } from './compiler-headers';
import { LIBRARY_HEADERS } from './library-headers';

const BODIES = new Map(Object.entries({ ...COMPILER_HEADERS, ...LIBRARY_HEADERS }));

export const BUILTIN_HEADER_NAMES: readonly string[] = [...BODIES.keys()];

/** The text of a standard header for any target, given its predefined macros. Takes `stdint.h` or `sys/types.h`. */
export function builtinHeader(name: string): string | undefined {
  const body = BODIES.get(name);
  if (body === undefined) return undefined;
  const guard = `__OPAQ_${name.toUpperCase().replace(/\W/g, '_')}`;
  return `#ifndef ${guard}\n#define ${guard}\n${body.trim()}\n#endif\n${name === 'stddef.h' ? STDDEF_REQUESTS : ''}`;
}
