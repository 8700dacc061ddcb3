import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Host } from '../../server/src/environment/host';
import { Indexer } from '../../server/src/indexing/indexer';
import type { WorkerEvents, WorkerLink } from '../../server/src/indexing/worker-protocol';
import { workerSide } from '../../server/src/indexing/worker-side';
import { Workspace } from '../../server/src/project/workspace';
import { observeWithRules } from '../../server/src/rules/observe';
import { tempTree, writeTree } from '../support/temp-tree';
import { ROOT, workspaceOf } from '../support/workspace';
import { memoryCache, outcomeOf } from './outcome';
import { randomHistory, type Change } from './random-project';

/** The real worker code and messages, a turn of the event loop away instead of a thread. */
const workerOn =
  (host: Host) =>
  (events: WorkerEvents): WorkerLink => {
    const handle = workerSide(host, observeWithRules);
    return {
      send(message) {
        const copy = structuredClone(message);
        setImmediate(() => {
          const reply = handle(copy);
          if (reply) setImmediate(() => events.message(structuredClone(reply)));
        });
      },
      setBusy() {},
      stop() {},
    };
  };

function databaseOf(directory: string) {
  const commands = [
    ['door.c', ''],
    ['main.c', '-DCONFIGURED'],
    ['sub/user.c', '-I.'],
  ];
  return JSON.stringify(commands.map(([file, flags]) => ({ directory, file, command: `gcc ${flags} -c ${file}` })));
}

// `OPAQ_HISTORIES=100` tries more.
const seeds = Array.from({ length: Number(process.env.OPAQ_HISTORIES ?? 4) }, (_, index) => index + 1);

describe.each(seeds)('history %i', (seed) => {
  it('gives the same findings incrementally, in parallel, from the cache and afresh', async () => {
    const { files, changes } = randomHistory(seed, 21);
    const hasDatabase = seed % 2 === 0;
    const { host, workspace: incremental } = workspaceOf(
      hasDatabase ? { ...files, 'compile_commands.json': databaseOf(ROOT) } : files,
    );
    const newWorkspace = () => new Workspace(host, ROOT, incremental.settings, observeWithRules);
    const indexing = { startWorker: workerOn(host), workPerWorker: 1, sharesWork: false };
    const parallel = newWorkspace();
    parallel.analyser.expectsEdits = true;
    const indexer = new Indexer(parallel, { ...indexing, maxWorkers: 2 });
    const cache = memoryCache();
    const unsaved = new Map<string, string>();
    const rules = new Set<string>();

    const apply = ({ name, text, isUnsaved }: Change) => {
      const path = `${ROOT}/${name}`;
      const kind = text === undefined ? 'deleted' : host.findFile(ROOT, name, true) ? 'changed' : 'created';
      if (isUnsaved) unsaved.set(path, text!);
      else host.set(path, text);
      const wasOpen = !isUnsaved && unsaved.delete(path);
      for (const workspace of [incremental, parallel]) {
        if (isUnsaved || wasOpen) workspace.setText(path, unsaved.get(path));
        if (!isUnsaved) workspace.diskChanged([{ path, kind }]);
      }
    };

    for (const [step, change] of changes.entries()) {
      apply(change);
      const indexed = indexer.complete();
      // Every third change comes while the workers are still busy with the one before.
      if (step % 3 === 1) {
        await new Promise(setImmediate);
        continue;
      }
      await indexed;
      incremental.indexAll();
      const [fresh, cached] = [newWorkspace(), newWorkspace()];
      for (const [path, text] of unsaved) for (const workspace of [fresh, cached]) workspace.setText(path, text);
      fresh.indexAll();
      const restoring = new Indexer(cached, { ...indexing, maxWorkers: 0, cache });
      await restoring.complete();
      await restoring.save();
      const expected = outcomeOf(fresh);
      for (const [name, workspace] of Object.entries({ incremental, parallel, cached })) {
        expect(outcomeOf(workspace), `${name} after step ${step}: ${JSON.stringify(change)}`).toEqual(expected);
      }
      for (const { rule } of expected.findings) rules.add(rule);
    }
    expect(rules.size).toBeGreaterThan(1);
  });
});

describe('the command line', () => {
  const check = (root: string, environment: object, ...options: string[]) => {
    const args = [resolve('dist/opaq.js'), 'check', '--format', 'json', ...options];
    const { stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: root,
      env: { ...process.env, ...environment },
      encoding: 'utf8',
    });
    expect(stderr).not.toContain('internal error');
    return JSON.parse(stdout);
  };

  it('gives the same findings on real threads and from a cache on disk, however that is damaged', () => {
    const { files, changes } = randomHistory(7, 6);
    const root = tempTree(files);
    const cached = { XDG_CACHE_HOME: tempTree() };
    const fresh = () => check(root, { ...cached, OPAQ_THREADS: '1' }, '--no-cache');
    const before = fresh();
    expect(before.findings).not.toEqual([]);
    expect(readdirSync(cached.XDG_CACHE_HOME)).toEqual([]);
    expect(check(root, { ...cached, OPAQ_THREADS: '3' })).toEqual(before);

    const folder = join(cached.XDG_CACHE_HOME, 'opaq');
    const stored = readdirSync(folder)
      .flatMap((name) => (name.includes('-headers') ? [] : join(folder, name)))
      .filter((file) => readFileSync(file, 'latin1').includes('door'));
    const inodes = () => stored.map((file) => statSync(file).ino);
    const written = inodes();
    expect(stored, 'the index and the result').toHaveLength(2);
    expect(check(root, cached)).toEqual(before);
    expect(check(root, cached, '.')).toEqual(before);
    expect(inodes(), 'a cache that served every unit is not written again').toEqual(written);

    for (const damage of [(text) => text.slice(0, text.length >> 1), (text) => text.replaceAll('door', 'dour')]) {
      const damaged = stored.map((file) => damage(readFileSync(file, 'latin1')));
      stored.forEach((file, at) => writeFileSync(file, damaged[at], 'latin1'));
      expect(check(root, cached)).toEqual(before);
      stored.forEach((file, at) => expect(readFileSync(file, 'latin1')).not.toBe(damaged[at]));
    }

    for (const { name, text } of changes) {
      if (text === undefined) rmSync(join(root, name));
      else writeTree(root, { [name]: text });
    }
    const after = fresh();
    expect(after).not.toEqual(before);
    expect(check(root, cached)).toEqual(after);
    expect(readdirSync(root).filter((name) => name.startsWith('.'))).toEqual([]);
  });

  describe('does not repeat its last result after a change to', () => {
    const command = (root: string, flags: string) =>
      JSON.stringify(
        ['box.c', 'main.c'].map((file) => ({ directory: root, file, command: `gcc ${flags} -c ${file}` })),
      );
    const FLAGS = '-I../first -I../second @../flags.rsp';
    const FILES = {
      'first/.keep': '',
      'second/choice.h': '\n',
      'flags.rsp': '\n',
      'project/box.h': 'struct box { int size; };\nstruct box *box_new(void);\nvoid box_free(struct box *box);\n',
      'project/box.c':
        '#include "box.h"\nstatic struct box one;\nstruct box *box_new(void) { one.size++; return &one; }\n',
      'project/main.c': '#include "box.h"\n#include <choice.h>\n#ifdef BREAK\nstruct none n;\n#endif\n',
      'project/other.cpp': '#include "box.h"\n',
    };
    const USES_BODY = '#include "box.h"\nint size = box_new()->size;\n';

    it.each([
      ['a header outside the project', () => ({ 'second/choice.h': '#define BREAK\n' })],
      ['where an include leads', () => ({ 'first/choice.h': '#define BREAK\n' })],
      ['a response file', () => ({ 'flags.rsp': '-DBREAK\n' })],
      ['the database', (root) => ({ 'project/compile_commands.json': command(root, `${FLAGS} -DBREAK`) })],
      ['the settings', () => ({ 'project/opaq.json': '{ "rules": { "exposed-struct": "off" } }' })],
      ['a file that the build leaves out', () => ({ 'project/other.cpp': USES_BODY })],
      ['which files there are', () => ({ 'project/new.cpp': USES_BODY })],
    ])('%s', (_, change) => {
      const top = tempTree(FILES);
      const root = join(top, 'project');
      writeTree(root, { 'compile_commands.json': command(root, FLAGS) });
      const cached = { XDG_CACHE_HOME: tempTree() };
      const before = check(root, cached);
      writeTree(top, change(root));
      const after = check(root, cached);
      expect(after.findings).not.toEqual(before.findings);
      expect(after).toEqual(check(root, cached, '--no-cache'));
    });
  });
});
