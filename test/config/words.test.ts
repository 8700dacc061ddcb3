import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { splitWords } from '../../server/src/config/words';
import { tempTree } from '../support/temp-tree';

const LINES = [
  String.raw`-DA=\"x\" -DB='"y z"'   "-I/my dir" -I/my\ dir`,
  String.raw`-DC="with \"quotes\" and \\-es" -DD="a\b" 'it'\''s' ""`,
  '-DE=1\t-DÉ=🙂 -DF=a#b',
];

test.each(LINES)('splits %s as the shell does', (line) => {
  const output = execFileSync('sh', ['-c', `printf '%s\\n' ${line}`], { encoding: 'utf8' });
  expect(splitWords(line, 'posix')).toEqual(output.split('\n').slice(0, -1));
});

test.each([
  String.raw`/DA="a b c" /DB=d`,
  String.raw`/DA=\"x\" "/DB=C:\my dir\\" /DC=C:\x\y`,
  String.raw`/DA=a\\\b /DB=d"e f"g`,
  String.raw`/DA=a\\\"b\" /DB=a\\\\"b c"`,
  String.raw`"/DA=""b c""" /DB=x""y /DC='q'`,
])('splits %s as clang does for Windows', (line) => {
  const root = tempTree({ 'flags.rsp': line });
  const args = ['--rsp-quoting=windows', '@flags.rsp', '/E', '/clang:-dM', '/TC', '-'];
  const macros = execFileSync('clang-cl-22', args, { cwd: root, input: '', encoding: 'utf8', stdio: 'pipe' });
  const expected = [...macros.matchAll(/^#define ([A-C]) (.*)/gm)].map(([, name, value]) => `/D${name}=${value}`);
  expect(splitWords(line, 'windows')).toEqual(expected);
});
