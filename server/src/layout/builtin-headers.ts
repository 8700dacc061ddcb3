import { COMPILER_HEADERS, STDDEF_REQUESTS } from './compiler-headers';
import { LIBRARY_HEADERS } from './library-headers';

const BODIES = new Map(Object.entries({ ...COMPILER_HEADERS, ...LIBRARY_HEADERS }));

/** Windows code packs by including these, so a missing one would change layouts. They have no guard. */
const PACKING_HEADERS = new Map([
  ...[1, 2, 4, 8, 16].map((bytes) => [`pshpack${bytes}.h`, `#pragma pack(push, ${bytes})\n`] as const),
  ['poppack.h', '#pragma pack(pop)\n'],
]);

export const BUILTIN_HEADER_NAMES: readonly string[] = [...BODIES.keys()];

/** The text of a standard header for any target, given its predefined macros. Takes `stdint.h` or `sys/types.h`. */
export function builtinHeader(name: string): string | undefined {
  const body = BODIES.get(name);
  if (body === undefined) return PACKING_HEADERS.get(name.toLowerCase());
  const guard = `__OPAQ_${name.toUpperCase().replace(/\W/g, '_')}`;
  return `#ifndef ${guard}\n#define ${guard}\n${body.trim()}\n#endif\n${name === 'stddef.h' ? STDDEF_REQUESTS : ''}`;
}
