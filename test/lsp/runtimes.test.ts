import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { CLI, opaq } from '../real/project';
import { shell } from '../support/cache';
import { corpus } from '../support/corpus';
import { doMainJob } from '../support/main-job';
import { hasOtherNodes, linuxNode, NEWER_NODES } from '../support/runtimes';

const [NODE_22, NODE_24] = NEWER_NODES;

test.runIf(hasOtherNodes).each([
  [NODE_22, 'as desktop VS Code does', false],
  [NODE_24, 'as other editors do', true],
])('the main job on a real project, with Node %s started %s', async (version, _, isPlain) => {
  const root = await doMainJob(corpus('dtc').root, { node: linuxNode(version), isPlain });
  shell(root, 'gcc -fsyntax-only -Wall -Werror -DNO_YAML -Ilibfdt dtc.c checks.c livetree.c');
});

test.runIf(hasOtherNodes).each(NEWER_NODES)(
  'Node %s gives the same check, with workers, and complains of no V8 flag',
  (version) => {
    const args = ['check', '--no-cache'];
    const options = { cwd: 'test/example', env: { ...process.env, OPAQ_THREADS: '2' }, encoding: 'utf8' } as const;
    const { status, stdout, stderr } = opaq(options.cwd, args);
    expect(stdout).toContain('private-access');
    expect(spawnSync(linuxNode(version), [CLI, ...args], options)).toMatchObject({ status, stdout, stderr });
  },
);
