import { Option, type Command } from 'commander';
import type { Place } from '../facts/place';
import { relative } from '../project/paths';
import { summarise } from '../project/summary';
import { findingsIn } from '../rules/findings';
import { indexProject } from './indexing';
import { EXIT_FAILED, EXIT_OK, openWorkspace, withSharedOptions, type SharedOptions } from './options';

const SEVERITIES = ['hint', 'info', 'warning', 'error'];

interface CheckOptions extends SharedOptions {
  readonly failOn: string;
}

export function addCheckCommand(program: Command): void {
  withSharedOptions(program.command('check [paths...]'))
    .description('report findings; paths limit the report, not the analysis')
    .addOption(
      new Option('--fail-on <severity>', 'the least severity that fails').choices(SEVERITIES).default('warning'),
    )
    .action(async (paths: string[], options: CheckOptions) => {
      process.exitCode = await check(paths, options);
    });
}

async function check(paths: readonly string[], options: CheckOptions): Promise<number> {
  const workspace = await openWorkspace(options);
  const files = await indexProject(workspace, paths);
  const at = ({ path, line, column }: Place): { file: string; line: number; column: number } => ({
    file: relative(workspace.root, path),
    line,
    column,
  });
  const findings = files
    .flatMap((path) => findingsIn(workspace, path))
    .map(({ rule, severity, message, place, related, fixes }) => ({
      rule,
      severity,
      message,
      ...at(place),
      endLine: place.endLine,
      endColumn: place.endColumn,
      related: related.map((one) => ({ ...at(one.place), message: one.message })),
      fixes: fixes.map(({ title }) => title),
    }));
  const { problems, notUnderstood, ...counts } = summarise(workspace, files);
  for (const { place, reason } of problems) console.error(`${at(place).file}:${place.line}: ${reason}`);
  const summary = {
    ...counts,
    notUnderstood: notUnderstood.map(({ place, reason }) => ({ file: at(place).file, line: place.line, reason })),
  };
  if (options.format === 'json') console.log(JSON.stringify({ findings, summary }, null, 2));
  else
    for (const { file, line, column, severity, message, rule } of findings)
      console.log(`${file}:${line}:${column}: ${severity}: ${message} [${rule}]`);
  return findings.some(({ severity }) => SEVERITIES.indexOf(severity) >= SEVERITIES.indexOf(options.failOn))
    ? EXIT_FAILED
    : EXIT_OK;
}
