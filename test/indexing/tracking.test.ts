import { expect, test } from 'vitest';
import { RECORDS_BY_KEY } from '../../server/src/index/lookups';
import { kindOf } from '../../server/src/model/kinds';
import type { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { ROOT, workspaceOf } from '../support/workspace';

const header = (top = 'int top;') => `struct stack { int items[8]; ${top} };
void stack_init(struct stack *stack);
void stack_push(struct stack *stack, int item);
`;
const owner = (push = 'stack->items[stack->top++] = item;') => `#include "stack.h"
void stack_init(struct stack *stack) { stack->top = 0; }
void stack_push(struct stack *stack, int item) { ${push} }
`;
const client = (name: string, writes: number) => `#include "stack.h"
void ${name}(struct stack *stack) {
${'stack->top = 1;\n'.repeat(writes)}}
`;
const FILES = { 'stack.h': header(), 'stack.c': owner(), 'one.c': client('one', 3), 'two.c': client('two', 1) };

const findings = (workspace: Workspace) => findingsIn(workspace, `${ROOT}/one.c`);

function edit(workspace: Workspace, name: string, text: string) {
  workspace.setText(`${ROOT}/${name}`, text);
  workspace.indexAll();
}

// None of these edits changes what a file declares, so the model's answers end only because their facts changed.
test.each([
  ['the owner stops keeping its state', 'stack.c', owner('')],
  ['a member gets a marker', 'stack.h', header('int top; /* private */')],
  ['a member moves', 'stack.h', header('\n\nint top;')],
  ['the functions of the owner move', 'stack.c', `\n\n${owner()}`],
  ['another client makes the use a habit', 'two.c', client('two', 30)],
] as const)('findings in an unchanged file follow when %s', (_, name, text) => {
  const { workspace } = workspaceOf(FILES);
  edit(workspace, name, FILES[name]);
  const before = findings(workspace);
  edit(workspace, name, text);
  expect(findings(workspace)).not.toEqual(before);
  expect(findings(workspace)).toEqual(findings(workspaceOf({ ...FILES, [name]: text }).workspace));
  edit(workspace, name, FILES[name]);
  expect(findings(workspace)).toEqual(before);
});

test("an edit to a client's code does not have the kind of a record worked out again", () => {
  const { workspace } = workspaceOf(FILES);
  const kind = () => kindOf(workspace, workspace.index.find(RECORDS_BY_KEY, 'stack')[0]);
  edit(workspace, 'two.c', client('two', 2));
  const before = kind();
  edit(workspace, 'two.c', `\n${client('two', 3)}`);
  expect(kind()).toBe(before);
});
