import type { Dirent } from 'node:fs';
import ignore, { type Ignore } from 'ignore';
import { globMatcher } from '../environment/globs';
import type { Host } from '../environment/host';
import { isSourceOrHeader } from '../environment/language';
import { ancestors, join, relative } from '../environment/paths';

interface IgnoreFile {
  readonly directory: string;
  readonly rules: Ignore;
}

interface Tree {
  readonly host: Host;
  readonly entriesOf: (directory: string) => readonly Dirent[];
  readonly exists: (path: string) => boolean;
}

/** These hold C files at times, but never the user's. */
const TOOL_FOLDERS = new Set(['.git', '.hg', '.svn', 'node_modules', 'CMakeFiles', 'meson-private']);

/** Links are not followed: what one leads to is either listed under its own name or not part of the project. */
export function listSources(tree: Tree, root: string, exclude: readonly string[]): string[] {
  const { host, entriesOf } = tree;
  const isExcluded = globMatcher(exclude);
  const sources: string[] = [];
  const visit = (directory: string, inherited: readonly IgnoreFile[], readsOwn: boolean = true): void => {
    const entries = entriesOf(directory);
    const hasOwn = readsOwn && entries.some(({ name }) => name === '.gitignore');
    const ignores = hasOwn ? [...readIgnores(host, directory), ...inherited] : inherited;
    for (const entry of entries) {
      const { name } = entry;
      const isFolder = entry.isDirectory();
      if (isFolder ? TOOL_FOLDERS.has(name) : !entry.isFile() || !isSourceOrHeader(name)) continue;
      const path = join(directory, name);
      if (name.includes('\\') || isExcluded(relative(root, path)) || isIgnored(ignores, path, isFolder)) continue;
      if (isFolder) visit(path, ignores);
      else sources.push(path);
    }
  };
  visit(root, ignoresAbove(tree, root));
  // Packagers ship trees whose `.gitignore` hides everything but their own folder.
  if (sources.length === 0) visit(root, [], false);
  return sources.sort();
}

/** The rules of the enclosing repository, unless they ignore the very folder that the user opened. */
function ignoresAbove({ host, exists }: Tree, root: string): IgnoreFile[] {
  const folders = ancestors(root);
  const top = folders.findIndex((folder) => exists(join(folder, '.git')));
  if (top < 0) return [];
  const ignores = [
    ...folders.slice(1, top + 1).flatMap((folder) => readIgnores(host, folder)),
    ...readIgnores(host, folders[top], '.git/info/exclude'),
  ];
  return top > 0 && isIgnored(ignores, root, true) ? [] : ignores;
}

function readIgnores(host: Host, directory: string, name: string = '.gitignore'): IgnoreFile[] {
  const text = host.readText(join(directory, name));
  if (typeof text !== 'string') return [];
  return [{ directory, rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) }];
}

/** The deepest file with an opinion decides. */
function isIgnored(deepestFirst: readonly IgnoreFile[], path: string, isFolder: boolean): boolean {
  for (const { directory, rules } of deepestFirst) {
    const { ignored, unignored } = rules.test(relative(directory, path) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}
