import { isHeader } from '../../environment/language';
import { dirname, isInside, join, relative, resolve } from '../../environment/paths';
import type { RecordFact } from '../../facts/facts';
import type { Workspace } from '../../project/workspace';
import { mentionsOf, statementsNear, wordsOf, type BuildStatement } from './statements';

/** Whether the statement copies what it names out of the tree, itself or through a variable that it sets. */
export function installs(statement: BuildStatement, all: readonly BuildStatement[]): boolean {
  const { system, kind, head, text } = statement;
  if (system === 'automake' && /_HEADERS$/.test(head)) return !/(^|_)(noinst|check)_/.test(head);
  if (kind === 'recipe') return /(^|[\s_-])install/.test(head) && /\b(install|cp)\b|\$[({](INSTALL|CP)/.test(text);
  if (kind === 'rule') return /^install/.test(head);
  if (kind === 'command') return /^install/.test(head) || /\b(PUBLIC_HEADER|FILE_SET)\b/.test(text);
  const uses = (other: BuildStatement): boolean =>
    wordsOf(other).some(({ word }) =>
      system === 'meson' ? word === head : word.includes(`(${head})`) || word.includes(`{${head}}`),
    );
  const others = all.filter((other) => other !== statement);
  return (
    others.some((other) => other.kind !== 'variable' && uses(other) && installs(other, [])) ||
    others.some((other) => /_HEADERS$/.test(other.head) && uses(other) && installs(other, []))
  );
}

/** By name, by a wildcard, or with its folder. */
function covers(workspace: Workspace, statement: BuildStatement, header: string): boolean {
  const folder = dirname(statement.file.path);
  const takesFolders = /\b(DIRECTORY|COPY)\b|install_subdir|\bcp +-\w*[rRa]/.test(statement.text);
  return (
    mentionsOf(workspace, statement, header).length > 0 ||
    wordsOf(statement).some(({ word }) => {
      const path = resolve(folder, word.replace(/^\$[({]\w*(src|source|list)_?dir[)}]\//i, ''));
      return path === join(dirname(header), '*.h') || (takesFolders && path !== folder && isInside(path, header));
    })
  );
}

/** CMake's `file(COPY)` runs only when the build is configured, so no later build renews that copy. */
export function isCopiedOnce(workspace: Workspace, header: string): boolean {
  const all = statementsNear(workspace, [header]);
  const naming = all.filter((one) => covers(workspace, one, header));
  const lists = naming.flatMap(({ kind, head }) => (kind === 'variable' ? `\${${head}}` : []));
  return all
    .filter(({ system, text }) => system === 'cmake' && /^\s*file\s*\(\s*COPY/i.test(text))
    .some((copy) => naming.includes(copy) || lists.some((list) => copy.text.includes(list)));
}

/** Code that Opaq can't see may rely on a body in such a header. */
export function installWarning(workspace: Workspace, { place, name }: RecordFact): string | undefined {
  const { root, index } = workspace;
  const installer = index.derive(installWarning, place.path, () => {
    const all = isHeader(place.path) ? statementsNear(workspace, [place.path]) : [];
    return all.find((statement) => covers(workspace, statement, place.path) && installs(statement, all));
  });
  if (installer === undefined) return undefined;
  const { file, start, text } = installer;
  const line = file.lineAt(start + text.search(/\S/));
  return `Warning: the build installs ${relative(root, place.path)} (${relative(root, file.path)}:${line}). Code outside this project that relies on the body of \`${name}\` will break; \`publicHeaders\` makes Opaq refuse such changes.`;
}
