import { Option, type Command } from 'commander';
import { loadSettings, type Settings } from '../config/settings';
import { normalisePath, resolve } from '../environment/paths';
import { userCache } from '../host/cache-store';
import { CachedCompilers } from '../host/compiler-answers';
import { DiskHost } from '../host/disk';
import { bundledParserBinaries } from '../host/parser-binaries';
import { Workspace } from '../project/workspace';
import { observeWithRules } from '../rules/observe';
import { RULES } from '../rules/registry';
import { loadParser } from '../syntax/parser';
import { printable } from './check-text';

export const EXIT_OK = 0;
export const EXIT_FAILED = 1;
export const EXIT_USAGE = 2;

export class UsageError extends Error {}

export interface SharedOptions {
  readonly root?: string;
  readonly target?: readonly string[];
  readonly include?: readonly string[];
  readonly define?: readonly string[];
  readonly compileCommands?: string;
  readonly rule?: readonly string[];
  readonly allowCompiler?: readonly string[];
  readonly format: string;
  readonly cache: boolean;
}

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function withSharedOptions(command: Command, formats: readonly string[] = ['text', 'json']): Command {
  return command
    .option('--root <dir>', "the project's root (default: the current folder)")
    .option('--target <name>', 'the target to lay records out for', collect)
    .option('-I, --include <dir>', 'add a folder to the include path', collect)
    .option('-D, --define <name[=value]>', 'define a macro', collect)
    .option('-p, --compile-commands <file>', 'the compilation database')
    .option('--rule <id=severity>', "set a rule's severity: off, hint, info, warning or error", collect)
    .option('--allow-compiler <glob>', 'allow asking a compiler that the build names for its paths and macros', collect)
    .addOption(new Option('--format <format>', 'how to print results').choices(formats).default('text'))
    .option('--no-cache', 'neither read nor write the cache');
}

export const fromHere = (path: string): string => resolve(normalisePath(process.cwd()), path);

/** `target` overrides the option, for commands that take several. */
export async function openWorkspace(options: SharedOptions, target?: string): Promise<Workspace> {
  const workspace = workspaceFor(options, target);
  await loadParser(bundledParserBinaries());
  return workspace;
}

/** Without the parser, which an answer from the cache does not need. */
export function workspaceFor(options: SharedOptions, target: string | undefined = options.target?.at(-1)): Workspace {
  const host = new DiskHost(options.cache ? new CachedCompilers(userCache()) : undefined);
  const root = host.findDirectory(fromHere(options.root ?? '.'));
  if (root === undefined) throw new UsageError(`--root: ${options.root} is not a folder`);
  const nearRoot = (path: string): string => existingPath(host, root, path) ?? fromHere(path);
  const commandLine: Partial<Settings> = {
    target,
    includePaths: options.include?.map(nearRoot),
    defines: options.define,
    compileCommands: options.compileCommands && nearRoot(options.compileCommands),
    allowedCompilers: options.allowCompiler,
    rules: options.rule && Object.fromEntries(options.rule.map(parseRuleOption)),
  };
  const workspace = new Workspace(
    host,
    root,
    loadSettings(host, root, { commandLine, rules: RULES }),
    observeWithRules,
  );
  if (workspace.build.error) throw workspace.build.error;
  // Some appear only once a file's command has been read.
  process.once('beforeExit', () => workspace.build.problems.forEach(warn));
  return workspace;
}

const warned = new Set<string>();

/** Says each thing once. */
export function warn(notice: string): void {
  if (!warned.has(notice)) console.error(`opaq: ${notice.split('\n').map(printable).join('\n')}`);
  warned.add(notice);
}

function parseRuleOption(option: string): [string, Settings['rules'][string]] {
  const [id, severity] = option.split('=');
  if (severity === undefined) throw new UsageError(`--rule takes ID=SEVERITY, but got "${option}"`);
  return [id, severity as Settings['rules'][string]];
}

/** A path from the command line: relative to the current folder, or failing that to the root. */
function existingPath(host: Workspace['host'], root: string, path: string): string | undefined {
  const candidates = [fromHere(path), resolve(root, path)];
  return candidates
    .map((candidate) => host.findFile(root, candidate) ?? host.findDirectory(candidate))
    .find((found) => found !== undefined);
}

export function pathArgument({ host, root }: Workspace, path: string): string {
  const found = existingPath(host, root, path);
  if (found === undefined) throw new UsageError(`${path}: no such file or folder`);
  return found;
}
