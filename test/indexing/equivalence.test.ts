import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Indexer } from '../../server/src/indexing/indexer';
import type { CacheStore } from '../../server/src/indexing/index-cache';
import type { WorkerEvents, WorkerLink } from '../../server/src/indexing/worker-protocol';
import { workerSide } from '../../server/src/indexing/worker-side';
import type { Host } from '../../server/src/project/host';
import { summarise } from '../../server/src/project/summary';
import { Workspace } from '../../server/src/project/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { tempTree, writeTree } from '../support/temp-tree';
import { ROOT, workspaceOf } from '../support/workspace';
import { randomHistory, type Change } from './random-project';

function outcomeOf(workspace: Workspace) {
  const paths = workspace.index.paths.filter((path) => workspace.isOwnFile(path));
  const outcome = {
    findings: paths.flatMap((path) => findingsIn(workspace, path)),
    summary: summarise(workspace, paths),
  };
  return JSON.parse(JSON.stringify(outcome));
}

/** The real worker code and messages, a turn of the event loop away instead of a thread. */
const workerOn =
  (host: Host) =>
  (events: WorkerEvents): WorkerLink => {
    const handle = workerSide(host, true);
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

function memoryCache(): CacheStore {
  const lists = new Map<string, string[]>();
  return {
    read: (name) => lists.get(name) ?? [],
    *write(name, lines) {
      lists.set(name, [...lines]);
      yield;
    },
  };
}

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
    const newWorkspace = () => new Workspace(host, ROOT, incremental.settings);
    const indexing = { startWorker: workerOn(host), workPerWorker: 1, sharesWork: false };
    const parallel = newWorkspace();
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
    const file = join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.index'))!,
    );
    const { ino } = statSync(file);
    expect(check(root, cached)).toEqual(before);
    expect(statSync(file).ino, 'a cache that served every unit is not written again').toBe(ino);

    const intact = readFileSync(file, 'latin1');
    for (const damaged of [intact.slice(0, intact.length >> 1), intact.replaceAll('count', 'cuont')]) {
      writeFileSync(file, damaged, 'latin1');
      expect(check(root, cached)).toEqual(before);
      expect(readFileSync(file, 'latin1')).not.toBe(damaged);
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
});
