import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, it, vi } from 'vitest';
import { Indexer } from '../../server/src/indexing/indexer';
import { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { observeWithRules } from '../../server/src/rules/observe';
import { ROOT, workspaceOf } from '../support/workspace';

afterEach(() => vi.restoreAllMocks());

const door = (mark: string) => `struct door {\n  int id;\n  /*< ${mark} >*/\n  int secret;\n};\n`;
const peek = (n: number) => `int peek${n}(struct door *d) { return d->secret; }\n`;
const files = (mark: string) => ({
  'door.h': door(mark),
  'other.h': 'struct other;\n',
  'a.c': `#include "door.h"\n${peek(1)}${peek(2)}`,
  'b.c': `#include "other.h"\n#include "door.h"\n${peek(3)}`,
});

function unindexed(texts: Record<string, string>) {
  const { host, workspace } = workspaceOf(texts);
  return new Workspace(host, ROOT, workspace.settings, observeWithRules);
}

const alone = { maxWorkers: 0, workPerWorker: 1, sharesWork: true, startWorker: () => expect.unreachable() };

it('gives the findings of a fresh index, at whichever pause a header changes', async () => {
  const fresh = workspaceOf(files('private')).workspace;
  const shown = (workspace: Workspace) =>
    ['a.c', 'b.c'].flatMap((name) => findingsIn(workspace, `${ROOT}/${name}`)).map(({ rule, place }) => [rule, place]);
  expect(shown(fresh).flat()).toContain('private-access');
  // Every step then uses up its slice.
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 100));
  let turns = 0;
  for (let wasComplete = false; !wasComplete; turns += 4) {
    const workspace = unindexed({ ...files('public'), 'door.h': `\n${door('public')}` });
    const indexer = new Indexer(workspace, alone);
    void indexer.complete();
    for (let turn = 0; turn < turns; turn++) await nextTurn();
    wasComplete = workspace.isComplete;
    workspace.setText(`${ROOT}/door.h`, door('private'));
    await indexer.complete();
    expect(shown(workspace), `after ${turns} turns`).toEqual(shown(fresh));
  }
  expect(turns, 'there were pauses within the units').toBeGreaterThan(20);
});

it('keeps no closed source, and at rest only the headers of open files', async () => {
  const workspace = unindexed(files('private'));
  const held = () => Object.keys(files('')).filter((name) => workspace.sources.held(`${ROOT}/${name}`));
  workspace.setText(`${ROOT}/a.c`, files('')['a.c']);
  await new Indexer(workspace, alone).complete();
  expect(held()).toEqual(['door.h', 'other.h', 'a.c']);
  workspace.rest();
  expect(held()).toEqual(['door.h', 'a.c']);
});
