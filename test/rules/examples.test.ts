import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { filesOfExample } from '../../server/src/rules/examples';
import { ruleReference } from '../../server/src/rules/reference';
import { RULES } from '../../server/src/rules/registry';
import { compilerErrors, findingsOf, indexed } from './harness';

test.each(RULES)('the examples of $id', ({ id, bad, good }) => {
  const findings = (example: string) =>
    findingsOf(indexed(filesOfExample(example), { settings: { rules: { [id]: 'hint' } } }));
  expect(findings(bad).map(({ rule }) => rule)).toContain(id);
  expect(
    findings(good).filter(({ rule, severity }) => rule === id || severity === 'warning' || severity === 'error'),
  ).toEqual([]);
  expect(compilerErrors(filesOfExample(good))).toBe('');
});

test('docs/rules.md is what `npm run generate` writes', () => {
  expect(readFileSync('docs/rules.md', 'utf8')).toBe(ruleReference());
});

const explain = (...args: string[]) =>
  spawnSync(process.execPath, ['dist/opaq.js', 'explain', ...args], { encoding: 'utf8' });

test('explain prints a rule, lists all without one, and names the nearest to an unknown one', () => {
  expect(explain('exposed-struct')).toMatchObject({ status: 0, stdout: expect.stringContaining('CERT DCL12-C') });
  expect(explain().stdout.trim().split('\n')).toHaveLength(RULES.length);
  expect(explain('exposed-strcut')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('"exposed-struct"'),
  });
});
