import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Indexer } from '../../server/src/indexing/indexer';
import { Workspace } from '../../server/src/project/workspace';
import { observeWithRules } from '../../server/src/rules/observe';
import { UnitScope } from '../../server/src/semantic/unit-scope';
import { ROOT, workspaceOf } from '../support/workspace';
import { memoryCache, outcomeOf } from './outcome';
import { randomHistory } from './random-project';

function projectOf(files: Record<string, string>) {
  const { host, workspace: editor } = workspaceOf(files);
  const cache = memoryCache();
  const newWorkspace = () => new Workspace(host, ROOT, editor.settings, observeWithRules);
  const unitsReadBy = async (workspace: Workspace) => {
    const read = vi.spyOn(workspace, 'stepsToIndex');
    const options = { maxWorkers: 0, workPerWorker: 1, sharesWork: true, startWorker: vi.fn() };
    const indexer = new Indexer(workspace, { ...options, cache: workspace === editor ? undefined : cache });
    await indexer.complete();
    await indexer.save();
    const count = read.mock.calls.length;
    read.mockRestore();
    return count;
  };
  /** Gives the number of units that the editor and the command line each read, having checked what they found. */
  const change = async (name: string, text: string) => {
    const path = `${ROOT}/${name}`;
    host.set(path, text);
    editor.diskChanged([{ path, kind: 'changed' }]);
    const [fresh, cached] = [newWorkspace(), newWorkspace()];
    fresh.indexAll();
    const counts = [await unitsReadBy(editor), await unitsReadBy(cached)];
    const blocksOf = ({ index }: Workspace) =>
      JSON.parse(
        JSON.stringify(
          index.unitPaths
            .sort()
            .map((unit) => index.unit(unit)!.blocks.toSorted((a, b) => a.path.localeCompare(b.path))),
        ),
      );
    expect(blocksOf(editor), text).toEqual(blocksOf(fresh));
    expect(blocksOf(cached), text).toEqual(blocksOf(fresh));
    for (const workspace of [editor, cached]) expect(outcomeOf(workspace), text).toEqual(outcomeOf(fresh));
    return counts;
  };
  return { change, cache, ready: unitsReadBy(newWorkspace()) };
}

const HEADER = `#pragma once
#define COUNT_OF(d) ((d)->count)
struct door {
  int open;
  /*< private >*/
  int id;
  int count;
};
`;
const clientsOf = (header: string, count: number) => ({
  'door.h': header,
  'door.c': '#include "door.h"\nint door_count(struct door *d) { return COUNT_OF(d); }\n',
  ...Object.fromEntries(
    Array.from({ length: count }, (_, at) => [
      `user${at}.c`,
      `#include "door.h"\nint peek${at}(struct door *d) { return d->id + d->open + COUNT_OF(d); }\n`,
    ]),
  ),
});

describe("an edit to a header's comments", () => {
  it.each([
    ['at the top', `/* Doors.\n */\n\n${HEADER}`],
    ['at the end', `${HEADER}// That is all.\n`],
    ['in a body', HEADER.replace('int open;', 'int open; /* Or shut. */\n')],
    ['that speaks of the type', HEADER.replace('struct', '/* This struct is private. */\nstruct')],
    ['that suppresses a rule', `/* opaq-ignore-file: padding */\n${HEADER}`],
  ])('%s has no unit read', async (_, text) => {
    const { change, ready } = projectOf(clientsOf(HEADER, 2));
    await ready;
    expect(await change('door.h', text)).toEqual([0, 0]);
    expect(await change('door.h', `\n${HEADER}`)).toEqual([0, 0]);
  });

  const PARAGRAPH = HEADER.replace('/*< private >*/', '/* Internal use only. */');
  const LINE = 'struct line { char bytes[__LINE__]; double after; char last; };\n';

  it.each([
    ['adds a marker', HEADER, HEADER.replace('int open;', 'int open; /* read-only */')],
    ['moves a marker', HEADER, HEADER.replace(/(.*private.*\n)(.*\n)/, '$2$1')],
    ["ends a marker's paragraph", PARAGRAPH, PARAGRAPH.replace('int id;', 'int id;\n')],
    ['changes a line number that counts', HEADER + LINE, `\n${HEADER}${LINE}`],
    ['swallows code', HEADER, HEADER.replace('int open;', '// int open;')],
  ])('that %s has every unit read', async (_, before, after) => {
    const { change, ready } = projectOf(clientsOf(before, 2));
    await ready;
    expect(await change('door.h', after)).toEqual([3, 3]);
  });

  it.each([1, 2, 3])('gives the facts of a fresh reading in random project %i', async (seed) => {
    const { files } = randomHistory(seed, 0);
    const { change, ready } = projectOf(files);
    await ready;
    const headers = Object.keys(files).filter((name) => /\.(h|def)$/.test(name));
    const remarks = ['', '/* a\n b */', '// c', '/* private */', '// opaq-ignore: padding', '/* Generated file. */'];
    const edits = fc.tuple(fc.constantFrom(...headers), fc.nat(), fc.constantFrom(...remarks));
    const counts: number[][] = [];
    for (const [name, at, remark] of fc.sample(fc.noBias(edits), { seed, numRuns: 10 })) {
      const lines = files[name].split('\n');
      files[name] = lines.toSpliced(at % lines.length, 0, remark).join('\n');
      counts.push(await change(name, files[name]));
    }
    expect(counts).toContainEqual([0, 0]);
  });
});

describe('an edit to a source', () => {
  const header =
    'struct box { int cells[SIZE]; };\nstatic inline int size(void) { return sizeof(struct box); }\nstruct late early;\n';
  const source = '#define SIZE 2\n#include "box.h"\nint one(void) { return 1; }\n';
  const database = JSON.stringify([{ directory: ROOT, file: 'box.c', command: 'gcc -c box.c' }]);
  const files = { 'box.h': header, 'box.c': source, 'compile_commands.json': database };

  it('leaves its headers untyped in a new process, if it comes after the last include', async () => {
    const { change, ready } = projectOf(files);
    await ready;
    const digest = vi.spyOn(UnitScope.prototype, 'digest');
    await change('box.c', source.replace('1', '2'));
    const typed = digest.mock.calls.map(([order], at) => (digest.mock.contexts[at] as UnitScope).pieces[order].path);
    digest.mockRestore();
    // Only the fresh workspace, which is there to compare with, types the header's three declarations.
    expect(typed.filter((path) => path.endsWith('box.h'))).toHaveLength(3);
  });

  it.each([
    ['changes a macro before it', source.replace('SIZE 2', 'SIZE')],
    ['moves a macro before it', `\n${source}`],
    ['defines a tag that the header names', `${source}struct late { int x; };\n`],
    ['makes the reading approximate', `${source}#error unfinished\n`],
  ])('reads the header again if it %s', async (_, text) => {
    const { change, ready } = projectOf(files);
    await ready;
    expect(await change('box.c', text)).toEqual([1, 1]);
  });
});

it('writes only the units that changed to the cache, until they are a quarter of all', async () => {
  const files = clientsOf(HEADER, 7);
  const { change, cache, ready } = projectOf(files);
  await ready;
  const written: number[][] = [];
  for (const name of ['user0.c', 'user1.c', 'user0.c', 'user2.c', 'user3.c']) {
    cache.written.length = 0;
    files[name] += `int more${written.length};\n`;
    expect(await change(name, files[name])).toEqual([1, 1]);
    written.push([...cache.written]);
  }
  expect(written).toEqual([[1], [2], [2], [8, 1, 0], [1]]);
});
