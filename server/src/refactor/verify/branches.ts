/** The project's texts before and after a refactor, with the same skipped branches taken in both. */
import type { Directive } from '../../preprocess/directives';
import { SourceFile } from '../../preprocess/source-file';
import type { FileEdit } from '../edit/changes';
import { extentOfDirective } from '../edit/conditionals';
import { sliceOf } from '../edit/lines';
import { Variant, type Decision } from '../survey/variant';
import type { Edited } from './edited';

export type Texts = ReadonlyMap<string, string>;

const textOf = (file: SourceFile, directive: Directive): string => sliceOf(extentOfDirective(file, directive));

/** `home` is the file of the body, whose conditions new code repeats. */
export function textsUnder(
  decisions: readonly Decision[],
  edited: Edited,
  home: string,
): Record<'before' | 'after', Texts> {
  const [before, after] = [new Variant(), new Variant()];
  const paths = new Set(edited.files.map(({ path }) => path));
  for (const decision of decisions) {
    before.force(decision);
    if (!paths.has(decision.file.path)) after.force(decision);
  }
  for (const edit of edited.files) {
    const file = new SourceFile(edit.path, edit.after);
    for (const directive of file.directives.values()) {
      const extent = extentOfDirective(file, directive);
      const alike = decisions.filter((one) => textOf(one.file, one.directive) === sliceOf(extent));
      const start = offsetBefore(edit, extent.start);
      const taken =
        start === undefined
          ? (alike.find((one) => one.file.path === home) ?? alike.at(0))
          : alike.find((one) => one.file.path === edit.path && one.file.tokens[one.directive.at].start === start);
      if (taken) after.force({ file, directive, holds: taken.holds });
    }
  }
  const plain = edited.files.map(({ path, after: text }) => [path, text] as const);
  return { before: before.texts(), after: new Map([...plain, ...after.texts()]) };
}

/** Undefined in new text. */
function offsetBefore({ replacements }: FileEdit, offset: number): number | undefined {
  let shift = 0;
  for (const { start, end, text } of replacements) {
    if (offset < start + shift) break;
    if (offset < start + shift + text.length) return undefined;
    shift += text.length - (end - start);
  }
  return offset - shift;
}
