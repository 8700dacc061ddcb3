import type { Directive } from '../../preprocess/directives';
import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import type { Token } from '../../preprocess/token';
import { branchesAround, extentOfDirective } from '../edit/conditionals';
import { sliceOf } from '../edit/lines';

export interface Decision {
  readonly file: SourceFile;
  readonly directive: Directive;
  readonly holds: boolean;
}

/**
 * A version of the project in which code that the build skips gets typed. Text is only overwritten or appended, so
 * every offset means the same as in the real files.
 */
export class Variant {
  private readonly decisions = new Map<Directive, boolean>();
  private readonly overwritten = new Map<SourceFile, Map<number, string>>();
  private readonly appended = new Map<SourceFile, string>();

  /** The conditionals that it takes or skips whatever the build says. */
  readonly forced: Decision[] = [];

  get isEmpty(): boolean {
    return this.overwritten.size + this.appended.size === 0;
  }

  /** Takes the branches around a token. False if this variant takes another branch of one of those conditionals. */
  reach({ file, start }: Token): boolean {
    const wanted = branchesAround(file, start).flatMap((branch) =>
      branch.map((directive, index) => ({ directive, holds: index === branch.length - 1 })),
    );
    if (wanted.some(({ directive, holds }) => this.decisions.get(directive) === !holds)) return false;
    for (const decision of wanted) this.force({ file, ...decision });
    return true;
  }

  force(decision: Decision): void {
    const { file, directive, holds } = decision;
    if (this.decisions.has(directive)) return;
    this.decisions.set(directive, holds);
    if (directive.word === 'else') return;
    this.forced.push(decision);
    const word = directive.word.startsWith('el') ? 'elif' : 'if';
    this.overwrite(extentOfDirective(file, directive), `#${word} ${Number(holds)}`);
  }

  /** Makes a macro use that drops its arguments read as a call. */
  keepArguments(file: SourceFile, { start, end }: Token): void {
    this.overwrite({ file, start, end }, 'Q'.repeat(end - start));
  }

  append(file: SourceFile, text: string): void {
    this.appended.set(file, `${this.appended.get(file) ?? ''}\n${text}`);
  }

  texts(): Map<string, string> {
    const files = new Set([...this.overwritten.keys(), ...this.appended.keys()]);
    return new Map([...files].map((file) => [file.path, this.textOf(file)]));
  }

  private overwrite(extent: Extent, text: string): void {
    const blanked = sliceOf(extent).replace(/[^\r\n]/g, ' ');
    if (text.length > blanked.length) return;
    const changes = this.overwritten.get(extent.file) ?? new Map<number, string>();
    this.overwritten.set(extent.file, changes.set(extent.start, text + blanked.slice(text.length)));
  }

  private textOf(file: SourceFile): string {
    let { text } = file;
    for (const [start, replacement] of this.overwritten.get(file) ?? [])
      text = text.slice(0, start) + replacement + text.slice(start + replacement.length);
    return text + (this.appended.get(file) ?? '');
  }
}
