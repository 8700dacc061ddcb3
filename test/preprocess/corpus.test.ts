import { describe, expect, it } from 'vitest';
import { corpus } from '../support/corpus';
import { compileCommandsIn, workspaceAt } from '../support/disk-workspace';
import { gccTokens, tokensOfUnit } from '../support/gcc-tokens';

describe.each(['libbpf', 'dtc', 'libctf'] as const)('%s', (name) => {
  it('has the tokens of gcc -E in every unit, with headers shared between them', () => {
    const { root, compileCommands } = corpus(name);
    const workspace = workspaceAt(root);
    const commands = compileCommandsIn(compileCommands);
    expect(commands.length).toBeGreaterThan(10);
    for (const { file, flags, directory } of commands) {
      const theirs = gccTokens([...flags, file], { cwd: directory });
      const ours = tokensOfUnit(workspace.readUnit(file));
      // gcc spells `__FILE__` as the include path led to it; we give the file's one true path.
      const differs = (at: number) => ours[at] !== theirs[at] && !isSameFile(ours[at], theirs[at]);
      const at = Array.from({ length: Math.max(ours.length, theirs.length) }).findIndex((_, index) => differs(index));
      const around = (tokens: string[]) => (at < 0 ? '' : tokens.slice(Math.max(0, at - 12), at + 12).join(' '));
      expect(around(ours), file).toBe(around(theirs));
    }
  });
});

function isSameFile(ours = '', theirs = '') {
  return /^"\/.*\.[ch]"$/.test(ours) && ours.endsWith(`/${theirs.slice(1).split('/').at(-1)}`);
}
