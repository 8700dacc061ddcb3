import fc from 'fast-check';

/** Lines that depend on one another across files: macros, conditionals, bodies, typedefs, markers and uses. */
const HEADER_LINES = [
  '#include "base.h"',
  '#include "door.h"',
  '#include "config.h"',
  '#include <stdint.h>',
  '#define WIDTH 4',
  '#undef WIDTH\n#define WIDTH 40',
  '#define COUNT_OF(d) ((d)->count)',
  '#if __has_include("config.h")\n#define CONFIGURED\n#endif',
  '#pragma pack(1)',
  '#pragma pack()',
  'struct door;',
  'typedef struct door door_t;',
  'struct door { char open; long id;\n/*< private >*/\nint count; char name[WIDTH]; };',
  'struct door { char open; long id;\nint count; char name[WIDTH]; };',
  'struct lock {\n#ifdef CONFIGURED\nlong wide;\n#endif\nchar a; double b; char c; int _secret; };',
  'struct door *door_open(void);\nvoid door_close(struct door *door);',
  'static inline int door_count(const struct door *door) { return door->count; }',
  'extern int shared[];',
  'enum mode {\n#include "modes.def"\n};',
  '/* a comment that moves the rest */\n',
  'struct half { int typed',
];

const SOURCE_LINES = [
  '#include "base.h"',
  '#include "door.h"',
  '#include "door.h"',
  '#include "config.h"',
  '#include <stdlib.h>',
  '#include "util.c"',
  '#define CONFIGURED',
  'struct door { int count; char name[2]; };',
  'struct door *door_open(void) { return malloc(sizeof(struct door)); }\nvoid door_close(struct door *door) { free(door); }',
  'int peek(struct door *door) { return door->count; }',
  'static int through_macro(door_t *door) { return COUNT_OF(door); }',
  'static void local(void) { struct door door; struct lock lock; lock._secret = sizeof door; }',
  'static void *wrong(struct lock *lock) { lock = malloc(sizeof lock); return (struct door *)lock; }',
  'static void quiet(struct lock *lock) { lock->_secret = 1; /* opaq-ignore: private-access */ }',
  'int *shared;',
  'void unfinished(struct door *door) { door->',
  '\n\n',
];

const NAMES = [
  'base.h',
  'door.h',
  'config.h',
  'sub/config.h',
  'door.c',
  'main.c',
  'util.c',
  'sub/user.c',
  'modes.def',
  'user.cpp',
];

function linesFor(name: string) {
  if (name.endsWith('.def')) return ['FAST,', 'SLOW = WIDTH,'];
  return name.endsWith('.h') ? HEADER_LINES : SOURCE_LINES;
}

function render(name: string, lines: readonly string[]) {
  return `${name.endsWith('.h') ? '#pragma once\n' : ''}${lines.join('\n')}\n`;
}

export interface Change {
  name: string;
  /** Undefined deletes the file. */
  text: string | undefined;
  /** Whether it stays in an editor rather than going to disk. */
  isUnsaved: boolean;
}

/** A starting project, then edits of one line each, creations and deletions. */
export function randomHistory(seed: number, length: number): { files: Record<string, string>; changes: Change[] } {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 400 + length * 40 });
  const below = (limit: number) => numbers.pop()! % limit;
  const freshLines = (name: string) => linesFor(name).filter(() => below(5) < 2);
  const contents = new Map(NAMES.filter(() => below(6) > 0).map((name) => [name, freshLines(name)]));
  const files = Object.fromEntries([...contents].map(([name, lines]) => [name, render(name, lines)]));
  const changes = Array.from({ length }, (): Change => {
    const name = NAMES[below(NAMES.length)];
    const existing = contents.get(name);
    if (existing && below(8) === 0) {
      contents.delete(name);
      return { name, text: undefined, isUnsaved: false };
    }
    const lines = existing ?? freshLines(name);
    const pool = linesFor(name);
    lines.splice(below(lines.length + 1), below(2), ...(below(4) > 0 ? [pool[below(pool.length)]] : []));
    contents.set(name, lines);
    return { name, text: render(name, lines), isUnsaved: existing !== undefined && below(2) === 0 };
  });
  return { files, changes };
}
