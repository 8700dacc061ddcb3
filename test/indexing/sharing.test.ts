import { expect, it, vi } from 'vitest';
import type { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { UnitScope } from '../../server/src/semantic/unit-scope';
import { ROOT, workspaceOf } from '../support/workspace';

const digest = vi.spyOn(UnitScope.prototype, 'digest');
const declarationsTyped = () => digest.mock.calls.length;

const HEADER = `#include <stdint.h>
#define LIMIT 4
struct common { int a; };
struct rare { int b; };
static inline int twice(int n) { return 2 * n; }
`;
const UNITS = 200;

function project() {
  const unit = (index: number) => `#include "all.h"
    int first${index}(struct common *c) { return twice(c->a); }
    int second${index}(void) { return ${index < 3 ? 'sizeof(struct rare)' : index < 5 ? 'LIMIT' : '0'}; }`;
  const { workspace } = workspaceOf({
    'all.h': HEADER,
    ...Object.fromEntries(Array.from({ length: UNITS }, (_, index) => [`u${index}.c`, unit(index)])),
  });
  workspace.analyser.expectsEdits = true;
  // The first index let go of the `.c` files, as a command does; an editor's keeps them.
  typedAfter(workspace, 'all.h', `${HEADER}#define MORE\n`);
  return workspace;
}

function typedAfter(workspace: Workspace, name: string, text: string) {
  const before = declarationsTyped();
  workspace.setText(`${ROOT}/${name}`, text);
  workspace.indexAll();
  return declarationsTyped() - before;
}

it('types a header once for all the units that include it', () => {
  const before = declarationsTyped();
  workspaceOf({
    'all.h': HEADER,
    'a.c': '#define UNRELATED\n#include "all.h"\n',
    'b.c': '#include <stddef.h>\n#include "all.h"\n',
  });
  expect(declarationsTyped() - before).toBe(3);
});

it('types again only what depends on an edit to a header', () => {
  const workspace = project();
  expect(typedAfter(workspace, 'all.h', `/* moves everything */\n${HEADER}`)).toBe(0);
  expect(typedAfter(workspace, 'all.h', HEADER.replace('2 * n', 'n + n'))).toBe(1);
  typedAfter(workspace, 'all.h', HEADER);
  expect(typedAfter(workspace, 'all.h', HEADER.replace('int b;', 'long b;'))).toBe(1 + 3);
  typedAfter(workspace, 'all.h', HEADER);
  expect(typedAfter(workspace, 'all.h', HEADER.replace('LIMIT 4', 'LIMIT 5'))).toBe(2);
});

it('types again only the function that is edited, and moves the findings below it', () => {
  const source = (body: string) =>
    `struct hidden;\nint edited(void) { ${body} }\nint below(struct hidden *h) { return edited() + sizeof *h; }\n`;
  const { workspace } = workspaceOf({ 'a.c': '' });
  const lineOfMisuse = () =>
    findingsIn(workspace, `${ROOT}/a.c`).find(({ rule }) => rule === 'opaque-misuse')?.place.line;
  typedAfter(workspace, 'a.c', source('return 1;'));
  expect(lineOfMisuse()).toBe(3);
  expect(typedAfter(workspace, 'a.c', source('\n\nreturn 2;'))).toBe(1);
  expect(lineOfMisuse()).toBe(5);
});

it('types a function below a new line again only if the value of its `__LINE__` counts', () => {
  const source = (gap: string) =>
    `void fail(int line);${gap}\nvoid told(void) { fail(__LINE__); }\nvoid sized(void) { char room[__LINE__]; }\n`;
  const { workspace } = workspaceOf({ 'a.c': '' });
  typedAfter(workspace, 'a.c', source(''));
  expect([' ', ' \n', '\n\n'].map((gap) => typedAfter(workspace, 'a.c', source(gap)))).toEqual([0, 1, 1]);
});

it('does not share a header with a unit in which it means something else, however many agree before', () => {
  const unit = (before: string) => `${before}\n#include "uses.h"\n`;
  const { workspace } = workspaceOf({
    'uses.h': 'typedef struct box box_t;\nstatic inline int size(void) { return sizeof(box_t); }\n',
    'box.h': 'struct box { int a; };\n',
    ...Object.fromEntries(['a.c', 'b.c', 'c.c'].map((name) => [name, unit('#include "box.h"')])),
  });
  const needs = () => workspace.index.blocksIn(`${ROOT}/uses.h`).map((block) => block.needs.length);
  expect(needs()).toEqual([1]);
  expect(typedAfter(workspace, 'c.c', unit(''))).toBe(1);
  expect(needs()).toEqual([1, 0]);
});
