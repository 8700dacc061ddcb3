import { parseInteger } from './literals';
import { syntheticMacro, type Macro } from './macro';
import type { MacroTable } from './macro-table';
import { intern } from './names';
import type { Token } from './token';

/*
 * State that pragmas carry from one header to the next lives in the macro table, under names that no identifier can
 * have. Sharing a segment then checks and replays it like any macro.
 */
const PACK = intern('#pack');
const PACK_STACK = intern('#pack stack');

export function currentPack(macros: MacroTable): number | undefined {
  const value = macros.get(PACK);
  return value && Number(value.body[0].text);
}

/** `operands` are the words and numbers between the parentheses of `#pragma pack`. */
export function applyPack(operands: readonly Token[], macros: MacroTable): void {
  const action = operands[0]?.kind === 'identifier' ? operands[0].text : undefined;
  const label = operands.slice(1).find((token) => token.kind === 'identifier')?.text ?? '_';
  const number = operands.find((token) => token.kind === 'number');
  let bytes = number && Number(parseInteger(number.text)?.value ?? -1);
  if (bytes !== undefined && ![0, 1, 2, 4, 8, 16].includes(bytes)) return;
  const stack = macros.get(PACK_STACK)?.body.map((token) => token.text) ?? [];
  if (action === 'push') stack.push(label, String(currentPack(macros) ?? 0));
  else if (action === 'pop') {
    const named = label === '_' ? -1 : stack.lastIndexOf(label);
    const [, saved] = stack.splice(named >= 0 ? named : -2);
    if (saved !== undefined) bytes ??= Number(saved);
  } else if (action === undefined) bytes ??= 0;
  else return;
  macros.set(PACK_STACK, stack.length > 0 ? syntheticMacro(`stack ${stack.join(' ')}`) : undefined);
  if (bytes !== undefined) macros.set(PACK, bytes === 0 ? undefined : syntheticMacro(`pack ${bytes}`));
}

const depthName = (name: string): string => `#depth of ${name}`;
const depthOf = (macro: Macro | undefined): number => Number(macro?.body[0].text ?? 0);

export function pushMacro(name: string, macros: MacroTable): void {
  const depth = depthOf(macros.get(intern(depthName(name))));
  macros.set(intern(`#pushed ${depth} ${name}`), macros.get(intern(name)));
  macros.set(intern(depthName(name)), syntheticMacro(`depth ${depth + 1}`));
}

export function popMacro(name: string, macros: MacroTable): void {
  const depth = depthOf(macros.get(intern(depthName(name)))) - 1;
  if (depth < 0) return;
  macros.set(intern(name), macros.get(intern(`#pushed ${depth} ${name}`)));
  macros.set(intern(depthName(name)), depth > 0 ? syntheticMacro(`depth ${depth}`) : undefined);
}
