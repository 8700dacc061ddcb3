import { placeOfExtent, type Place } from '../../facts/place';
import type { Token } from '../../preprocess/token';
import type { Workspace } from '../../project/workspace';
import type { Declared } from '../../semantic/model';
import type { TextEdit } from '../rule';
import { endOf, sourceOf, startOf } from './fixes';

/** A local variable that is a record itself and has no initialiser. */
export function isPlainLocal({ entity, item, declarator }: Declared): boolean {
  return entity.scope === 'block' && !entity.storage && !item?.initializer && declarator.derivations.length === 0;
}

/**
 * Turns such a variable into a pointer, when it is only used by its address or, with `hasMembers`, by its members.
 * It reads the text, since keeping every variable's uses in the index would cost far more than this rare fix.
 */
export function asPointerEdits(
  workspace: Workspace,
  name: Place,
  call: string | undefined,
  hasMembers: boolean,
): TextEdit[] | undefined {
  if (name.inMacro) return undefined;
  const file = sourceOf(workspace, name.path);
  const { tokens } = file;
  const declaredAt = file.tokenIndexAt(file.offsetAt(name));
  const edits: TextEdit[] = [
    { place: startOf(name), text: '*' },
    ...(call ? [{ place: endOf(name), text: ` = ${call}` }] : []),
  ];
  const replace = (token: Token, text: string): number => edits.push({ place: placeOfExtent(token), text });
  for (let at = declaredAt + 1, depth = 0; depth >= 0 && at < tokens.length - 1; at++) {
    const [before, token, after] = tokens.slice(at - 1, at + 2);
    depth += token.text === '{' ? 1 : token.text === '}' ? -1 : 0;
    if (token.text !== tokens[declaredAt].text || ['.', '->', 'struct', 'union'].includes(before.text)) continue;
    if (after.text === '.' && hasMembers) replace(after, '->');
    else if (before.text === '&' && after.text !== '.') replace(before, '');
    else return undefined;
  }
  return edits;
}
