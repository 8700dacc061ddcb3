import type { Command } from 'commander';
import { unknownName } from '../config/schema';
import { explanationOf } from '../rules/reference';
import { RULES } from '../rules/registry';
import { UsageError } from './options';

export function addExplainCommand(program: Command): void {
  program
    .command('explain [rule]')
    .description('say what a rule finds and why; without one, list the rules')
    .action((id: string | undefined) => console.log(id === undefined ? listing() : explanation(id)));
}

function listing(): string {
  return RULES.map(({ id, defaultSeverity, summary }) => `${id.padEnd(24)}${defaultSeverity.padEnd(9)}${summary}`).join(
    '\n',
  );
}

function explanation(id: string): string {
  const rule = RULES.find((candidate) => candidate.id === id);
  if (rule === undefined)
    throw new UsageError(
      unknownName(
        'rule',
        id,
        RULES.map((known) => known.id),
      ),
    );
  return `${rule.id}\n\n${explanationOf(rule)}`;
}
