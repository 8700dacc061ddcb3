import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { SourceFile } from '../../server/src/preprocess/source-file';
import { summarise } from '../../server/src/project/summary';
import { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { observeWithRules } from '../../server/src/rules/observe';
import { PieceTable } from '../../server/src/syntax/piece-table';
import { ROOT, workspaceOf } from '../support/workspace';

const HEADER = `#ifndef DOOR_H
#define DOOR_H
#define COUNT_OF(d) ((d)->count)
struct hidden;
struct door {
char open;
long id;
/*< private >*/
int count;
};
static inline int door_count(const struct door *door)
{
  return COUNT_OF(door) + sizeof(struct hidden);
}
#ifdef WIDE
struct lock { char a; double b; char c; };
#else
struct lock { char a;
  long b; /* private */
  char c; };
#endif
#define PEEK(l) \\
  ((l)->b + EXTRA)
struct door *door_open(void);
#endif
`;

const SOURCE = `#define EXTRA (*(struct hidden *)0)
#include "door.h"
int peek(struct door *door)
{
  return door->count; /* opaq-ignore: private-access */
}
#define SIZE sizeof(struct hidden)
/* between */
static int sized(struct lock *lock)
{
  struct local { char a; double b; char room[__LINE__]; double c; char d; };
  return SIZE + PEEK(lock) + lock->b;
}
struct by_line { char a; char room[__LINE__]; double b; char c; };
int old(door, n)
struct door *door;
int n;
{
#if 0
  return door->id;
#else
  return door->count + __LINE__;
#endif
}
struct counted { char a; char room[__COUNTER__ + 1]; double b; char c; };
enum mode {
#include "modes.def"
};
static const char *text(void)
{
  return "a } in a string" + SIZE;
}
#include "missing.h"
#if MAYBE
struct guessed { char a; double b; char c; };
#endif
int last(struct door *door) { return door->count + SIZE; }
`;

const FILES = {
  'door.h': HEADER,
  'main.c': SOURCE,
  'door.c': '#define WIDE\n#include "door.h"\n',
  'modes.def': 'FIRST,\n',
};
const KEYS = [...'\n\n\n  x;{}()"\'#\\', '\r\n', '/*', '*/', '//', '/* private */', '__COUNTER__', '#line 7\n'];
const LINES = ['int added(struct door *d) { return d->count; }\n', '#define MAYBE 1\n', 'struct hidden h;\n', '}\n'];

const edit = fc.record({
  name: fc.constantFrom('main.c', 'main.c', 'door.h'),
  at: fc.noBias(fc.nat(100_000)),
  removed: fc.constantFrom(0, 0, 0, 1, 1, 30),
  added: fc.constantFrom('', ...KEYS, ...LINES),
  isUndone: fc.constantFrom(true, true, false),
});

function edited(text: string, { at, removed, added }) {
  const offset = at % text.length;
  const start = LINES.includes(added) ? text.lastIndexOf('\n', offset) + 1 : offset;
  return text.slice(0, start) + added + text.slice(start + removed);
}

const lexed = (file: SourceFile) => ({
  tokens: file.tokens.map((token) => [token.text, token.start, token.end, token.flags, token.file === file].join()),
  comments: file.commentsBetween(0, Infinity),
  directives: [...file.directives.keys()],
});

function outcomeOf(workspace: Workspace) {
  workspace.indexAll();
  const paths = workspace.index.paths.filter((path) => workspace.isOwnFile(path));
  const pieces = workspace.readUnit(`${ROOT}/main.c`).pieces;
  return {
    findings: paths.flatMap((path) => findingsIn(workspace, path)),
    summary: summarise(workspace, paths),
    pieces: pieces.map(({ tokens }) => tokens.map(({ text, start }) => `${text}@${start}`).join(' ')),
  };
}

// `OPAQ_HISTORIES=100` tries more.
const seeds = Array.from({ length: Number(process.env.OPAQ_HISTORIES ?? 4) }, (_, index) => index + 1);

describe('keystrokes in open files', () => {
  it.each(seeds)('give what reading the files afresh from disk gives, in history %i', (seed) => {
    const { host, workspace } = workspaceOf(FILES);
    workspace.analyser.expectsEdits = true;
    const rules = new Set<string>();
    const type = (path: string, text: string) => {
      workspace.setText(path, text);
      const outcome = outcomeOf(workspace);
      host.set(path, text);
      expect(lexed(workspace.sources.get(path)), text).toEqual(lexed(new SourceFile(path, text)));
      expect(outcome, text).toEqual(outcomeOf(new Workspace(host, ROOT, workspace.settings, observeWithRules)));
      for (const { rule } of outcome.findings) rules.add(rule);
    };
    for (const name of ['door.h', 'main.c']) type(`${ROOT}/${name}`, FILES[name]);
    for (const change of fc.sample(edit, { seed, numRuns: 60 })) {
      const path = `${ROOT}/${change.name}`;
      const before = workspace.sources.textOf(path);
      type(path, edited(before, change));
      if (change.isUndone) type(path, before);
    }
    expect([...rules]).toEqual(expect.arrayContaining(['private-access', 'opaque-misuse', 'padding']));
  });

  it.each(['', '/* A new file. */\n'])('may be the first code in a file that holds %j', (start) => {
    const { workspace } = workspaceOf({ 'main.c': '' });
    const typed = 'struct s x;';
    for (let length = 0; length <= typed.length; length++) {
      workspace.setText(`${ROOT}/main.c`, start + typed.slice(0, length));
      workspace.indexAll();
    }
    expect(outcomeOf(workspace)).toEqual(outcomeOf(workspaceOf({ 'main.c': start + typed }).workspace));
  });

  it('have only their own declaration read again, and later ones that use `__LINE__` if lines move', () => {
    const source = (body: string) =>
      ['0', '0', '__LINE__', body, '0', '__LINE__', '0'].map(
        (value, at) => `int f${at}(void)\n{\n  return ${value};\n}\n`,
      );
    const { workspace } = workspaceOf({ 'a.c': '' });
    const cut = vi.spyOn(PieceTable.prototype, 'pieceOf');
    const readAfter = (body: string) => {
      cut.mockClear();
      workspace.setText(`${ROOT}/a.c`, source(body).join(''));
      workspace.indexAll();
      return cut.mock.results.map(({ value }) => value.declares.names[0]);
    };
    expect(readAfter('1')).toHaveLength(7);
    // A file's first segment is always read again.
    expect(readAfter('1 + 2')).toEqual(['f0', 'f3']);
    expect(readAfter('1 +\n2')).toEqual(['f0', 'f3', 'f5']);
  });
});
