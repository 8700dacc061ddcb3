import { RECORDS_BY_FILE } from '../../index/lookups';
import type { Macro } from '../../preprocess/macro';
import type { Subject } from '../subject';
import { isSelector, type Vocabulary } from './vocabulary';

const letters = (name: string): string => name.toLowerCase().replace(/_t$|_s$|_/g, '');

/**
 * A function that uses one of the header's macros on the record, so that a macro which nothing uses yet can be typed.
 * Undefined if the macro is not about the record.
 */
export function probeFor(subject: Subject, vocabulary: Vocabulary, macro: Macro): string | undefined {
  const { fact } = subject;
  const { name, body, parameters } = macro;
  const type = fact.tag ? fact.name : fact.typedefName;
  const isNamesake = isNamedAfterSubject(subject, name.text);
  const args = parameters?.map((parameter) => argumentFor(subject, vocabulary, macro, parameter, isNamesake));
  const use = name.text + (args ? `(${args.map((argument) => argument ?? 'opaq_value').join(', ')})` : '');
  const head = `void opaq_probe_${name.start}(${type} *opaq_self, int opaq_value)`;
  if (type === undefined) return undefined;
  if (body[0]?.text === '{' && !body.some(({ text }) => text === ';'))
    return isNamesake ? `${head} { ${type} opaq_object = ${use}; }` : undefined;
  const isAbout = args?.some(Boolean) || body.some((_, index) => vocabulary.isValueNameAt(body, index));
  return isAbout || body.some((_, index) => vocabulary.isMemberAt(body, index)) ? `${head} { ${use}; }` : undefined;
}

/** `list_node_next` is named after `list_node`, though it has `list` in it too. */
function isNamedAfterSubject({ workspace, fact, tag }: Subject, name: string): boolean {
  const matchedBy = (type: string): number => (letters(name).includes(letters(type)) ? letters(type).length : 0);
  const others = workspace.index.find(RECORDS_BY_FILE, fact.place.path).filter(({ id }) => id !== fact.id);
  return matchedBy(tag) > Math.max(0, ...others.map((other) => matchedBy(other.tag ?? other.typedefName ?? '')));
}

function argumentFor(
  { workspace, fact }: Subject,
  vocabulary: Vocabulary,
  { body }: Macro,
  parameter: string,
  isNamesake: boolean,
): string | undefined {
  const selections = body.flatMap(({ text }, index) => {
    const at = body[index + 1]?.text === ')' && body[index - 2]?.kind !== 'identifier' ? index + 2 : index + 1;
    const isSelected = text === parameter && isSelector(body[at]) && body[at + 1];
    return isSelected ? [{ selector: body[at].text, member: body[at + 1].text }] : [];
  });
  if (selections.length === 0 || !selections.every(({ member }) => vocabulary.members.has(member))) return undefined;
  const hasRival = workspace.index
    .find(RECORDS_BY_FILE, fact.place.path)
    .filter(({ id, position }) => id !== fact.id && position === 'top')
    .some(({ members }) => selections.every(({ member }) => members.some(({ name }) => name === member)));
  if (hasRival && !isNamesake) return undefined;
  return selections[0].selector === '.' ? '(*opaq_self)' : 'opaq_self';
}
