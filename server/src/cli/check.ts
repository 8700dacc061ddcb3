import { Option, type Command } from 'commander';
import { version } from '../../../package.json';
import { relative, resolve } from '../environment/paths';
import { userCache } from '../host/cache-store';
import { bundledParserBinaries } from '../host/parser-binaries';
import { ResultCache } from '../indexing/result-cache';
import { copiedFolders } from '../model/roles';
import { summarise, type Summary } from '../project/summary';
import type { Workspace } from '../project/workspace';
import { findingsIn } from '../rules/findings';
import { RULES } from '../rules/registry';
import type { Severity } from '../rules/rule';
import { loadParser } from '../syntax/parser';
import { uncheckedNotices, withRecordedFiles } from './abi-check';
import { newFindings, readBaseline, writeBaseline } from './check-baseline';
import { noticesOf, tallyOf } from './check-notices';
import { reportedFinding, SEVERITIES, type ReportedFinding } from './check-report';
import { toSarif } from './check-sarif';
import { coloursFor, formatFindings } from './check-text';
import { indexProject } from './indexing';
import {
  EXIT_FAILED,
  EXIT_OK,
  fromHere,
  pathArgument,
  warn,
  withSharedOptions,
  workspaceFor,
  type SharedOptions,
} from './options';

interface CheckOptions extends SharedOptions {
  readonly failOn: Severity;
  readonly baseline?: string;
  readonly writeBaseline?: string;
  readonly color: string;
}

export function addCheckCommand(program: Command): void {
  const failOn = new Option('--fail-on <severity>', 'the least severity that fails');
  const write = new Option('--write-baseline <file>', 'accept the present findings by recording them in a file');
  withSharedOptions(program.command('check [paths...]'), ['text', 'json', 'sarif'])
    .description('report findings; paths limit the report, not the analysis')
    .addOption(failOn.choices(SEVERITIES).default('warning'))
    .option('--baseline <file>', 'leave out the findings that a file records')
    .addOption(write.conflicts('baseline'))
    .addOption(new Option('--color <when>', 'when to use colour').choices(['auto', 'always', 'never']).default('auto'))
    .action(async (paths: string[], options: CheckOptions) => {
      process.exitCode = await check(paths, options);
    });
}

async function check(paths: readonly string[], options: CheckOptions): Promise<number> {
  const workspace = workspaceFor(options);
  const { host, root } = workspace;
  const accepted = options.baseline === undefined ? [] : readBaseline(host, pathArgument(workspace, options.baseline));
  const { files, all, summary, unchecked } = await analysisOf(workspace, paths, options);
  if (options.writeBaseline !== undefined) {
    const isOutsideRun = (file: string): boolean => paths.length > 0 && !files.includes(resolve(root, file));
    writeBaseline(host, fromHere(options.writeBaseline), all, isOutsideRun);
  }
  const exists = (file: string): boolean => host.findFile(root, file, true) !== undefined;
  const findings = options.writeBaseline === undefined ? newFindings(all, accepted, exists) : [];
  const notices = [...noticesOf(workspace, summary), ...unchecked];
  process.stdout.write(render(workspace, { findings, summary, notices }, options));
  notices.forEach(warn);
  if (options.format === 'text') console.error(tallyOf(findings, summary.files, all.length - findings.length));
  const threshold = SEVERITIES.indexOf(options.failOn);
  return findings.some(({ severity }) => SEVERITIES.indexOf(severity) >= threshold) ? EXIT_FAILED : EXIT_OK;
}

interface Analysis {
  readonly files: readonly string[];
  readonly all: readonly ReportedFinding[];
  readonly summary: Summary;
  readonly unchecked: readonly string[];
}

function analysisOf(workspace: Workspace, paths: readonly string[], options: CheckOptions): Promise<Analysis> {
  const analyse = async (): Promise<Analysis> => {
    await loadParser(bundledParserBinaries());
    const files = withRecordedFiles(workspace, await indexProject(workspace, options, paths), paths);
    const all = files.flatMap((path) => findingsIn(workspace, path)).map((one) => reportedFinding(workspace, one));
    return { files, all, summary: summarise(workspace, files), unchecked: uncheckedNotices(workspace) };
  };
  // SARIF holds the edits of fixes, and those need the index.
  if (!options.cache || options.format === 'sarif') return analyse();
  const limits = paths.map((path) => pathArgument(workspace, path));
  return new ResultCache<Analysis>(workspace, userCache(), ['check', limits, copiedFolders(workspace)]).get(analyse);
}

interface Outcome {
  readonly findings: readonly ReportedFinding[];
  readonly summary: Summary;
  readonly notices: readonly string[];
}

function render({ root }: Workspace, outcome: Outcome, { format, color }: CheckOptions): string {
  if (format === 'text') return formatFindings(outcome.findings, coloursFor(color));
  const data = format === 'sarif' ? toSarif({ ...outcome, root, version, rules: RULES }) : toJson(root, outcome);
  return `${JSON.stringify(data, null, 2)}\n`;
}

function toJson(root: string, { findings, summary }: Outcome): object {
  const listed = (flaws: Summary['problems']): object[] =>
    flaws.map(({ place, reason }) => ({ file: relative(root, place.path), line: place.line, reason }));
  return {
    findings: findings.map(({ lineText, related, fixes, ...finding }) => ({
      ...finding,
      related: related.map(({ file, line, column, message }) => ({ file, line, column, message })),
      fixes: fixes.map(({ title }) => title),
    })),
    summary: {
      files: summary.files,
      declarations: summary.declarations,
      notUnderstood: listed(summary.notUnderstood),
      problems: listed([...summary.missingIncludes, ...summary.problems]),
    },
  };
}
