/** Reads Makefiles, automake, CMake and Meson files just far enough to find the lists that name a file. */
import { ancestors, basename, dirname, extname, isInside, join, resolve, stem } from '../../environment/paths';
import { SourceFile } from '../../preprocess/source-file';
import type { Workspace } from '../../project/workspace';

export interface BuildStatement {
  readonly file: SourceFile;
  readonly system: 'make' | 'automake' | 'cmake' | 'meson';
  readonly kind: 'variable' | 'rule' | 'recipe' | 'command';
  /** The variable that it sets, the targets of its rule, or the command that it calls. */
  readonly head: string;
  readonly start: number;
  /** With spaces for its comments. */
  readonly text: string;
}

export interface Mention {
  readonly statement: BuildStatement;
  readonly word: string;
  readonly start: number;
}

const SYSTEMS: Readonly<Record<string, BuildStatement['system']>> = {
  'Makefile.am': 'automake',
  'CMakeLists.txt': 'cmake',
  'meson.build': 'meson',
  'Makefile.in': 'make',
  GNUmakefile: 'make',
  Makefile: 'make',
  makefile: 'make',
};
const WORD = /(?:\$[({]\w+[)}]|[\w./+@*-])+/g;

/** Those of the build files beside the paths and above them. */
export function statementsNear(workspace: Workspace, paths: readonly string[]): BuildStatement[] {
  const { root, host } = workspace;
  const folders = new Set(paths.flatMap((path) => ancestors(dirname(path)).filter((folder) => isInside(root, folder))));
  return [...folders].flatMap((folder) => {
    const found = new Map(
      Object.keys(SYSTEMS).flatMap((name) =>
        host.findFile(folder, name, true) ? [[name, join(folder, name)] as const] : [],
      ),
    );
    // Each of these is made from the one before.
    const [, ...made] = ['Makefile.am', 'Makefile.in', 'Makefile'].filter((name) => found.has(name));
    return [...found].flatMap(([name, path]) => {
      const text = made.includes(name) ? '' : workspace.sources.textOf(path);
      // Nothing watches such files, so they are not kept.
      return /^#.*\bgenerated\b/i.test(text) ? [] : statementsIn(new SourceFile(path, text), SYSTEMS[name]);
    });
  });
}

function statementsIn(file: SourceFile, system: BuildStatement['system']): BuildStatement[] {
  const code = file.text.replace(/(?<=^|\s)#.*/gm, (comment) => ' '.repeat(comment.length));
  return system === 'make' || system === 'automake' ? inMake(file, system, code) : inCalls(file, system, code);
}

function inMake(file: SourceFile, system: BuildStatement['system'], code: string): BuildStatement[] {
  let targets = '';
  return [...code.matchAll(/(?:\\\r?\n|.)+/g)].flatMap(({ 0: text, index: start }): BuildStatement[] => {
    if (text.startsWith('\t') && targets) return [{ file, system, kind: 'recipe', head: targets, start, text }];
    const variable = /^\s*(?:(?:export|override)\s+)?([^\s:=+?]+)\s*[:+?]*=/.exec(text)?.[1];
    const rule = variable ? undefined : /^([^:]+):/.exec(text)?.[1].trim();
    targets = variable ? '' : (rule ?? targets);
    const head = variable ?? rule;
    return head ? [{ file, system, kind: variable ? 'variable' : 'rule', head, start, text }] : [];
  });
}

function inCalls(file: SourceFile, system: BuildStatement['system'], code: string): BuildStatement[] {
  const statements: BuildStatement[] = [];
  let [start, depth] = [0, 0];
  for (const { 0: mark, index } of `${code}\n`.matchAll(/"(?:\\.|[^"\\])*"|[()[\]\n]/g)) {
    if (mark === '(' || mark === '[') depth++;
    else if (mark === ')' || mark === ']') depth = Math.max(0, depth - 1);
    if (mark !== '\n' || depth > 0) continue;
    const text = code.slice(start, index);
    const variable =
      /^\s*(?:(?:set\s*\(|list\s*\(\s*APPEND|file\s*\(\s*GLOB\w*\s)\s*(\w+)|(\w+)\s*\+?=\s*(?:\[|files\b))/i
        .exec(text)
        ?.slice(1)
        .find(Boolean);
    const head = variable ?? /(\w+)\s*\(/.exec(text)?.[1].toLowerCase();
    if (head) statements.push({ file, system, kind: variable ? 'variable' : 'command', head, start, text });
    start = index + 1;
  }
  return statements;
}

export function wordsOf(statement: BuildStatement): Mention[] {
  const { kind, text, start } = statement;
  const from = kind === 'rule' ? text.indexOf(':') : 0;
  return [...text.slice(from).matchAll(WORD)].map(({ 0: word, index }) => ({
    statement,
    word,
    start: start + from + index,
  }));
}

/** A word may start with variables, or be a bare name that a search path or a prefix completes. */
export function mentionsOf({ host, files }: Workspace, statement: BuildStatement, path: string): Mention[] {
  const folder = dirname(statement.file.path);
  return wordsOf(statement).filter(({ word }) => {
    const fixed = word.replace(/^.*[)}]\/?/, '');
    if (basename(fixed) !== basename(path)) return false;
    if (fixed !== word) return path.endsWith(`/${fixed.replace(/^(\.\.?\/)+/, '')}`);
    // An object may lie anywhere, so its source decides.
    const source = fixed.replace(/\.o$/, '.c');
    const isOnlyOne = files.withStem(stem(source), extname(source), path).length === 1;
    const isSearched =
      fixed === basename(path) &&
      (isOnlyOne || /\bvpath\b/i.test(statement.file.text)) &&
      !host.findFile(folder, source);
    return resolve(folder, fixed) === path || isSearched;
  });
}

/** A pattern such as `src/*.c`, which names the file whether or not it exists yet. */
export function wildcardFor(statement: BuildStatement, path: string): Mention | undefined {
  const folder = dirname(statement.file.path);
  const isRecursive = /\bGLOB_RECURSE\b/.test(statement.text);
  return wordsOf(statement).find(({ word }) => {
    if (basename(word) !== `*${extname(path)}`) return false;
    const fixed = word.replace(/^.*[)}]\/?/, '');
    const home = resolve(folder, dirname(fixed));
    const isHere = fixed === word || /^\$[({](CMAKE_CURRENT_\w+|srcdir)[)}]/.test(word);
    if (isHere) return isRecursive ? isInside(home, path) : home === dirname(path);
    return fixed !== basename(word) && dirname(path).endsWith(`/${dirname(fixed)}`);
  });
}
