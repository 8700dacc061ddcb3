import {
  CONTINUES_CONDITIONAL,
  OPENS_CONDITIONAL,
  definitionTestedBy,
  type Directive,
} from '../../preprocess/directives';
import type { Extent } from '../../preprocess/origin';
import { countWhile } from '../../preprocess/search';
import type { SourceFile } from '../../preprocess/source-file';
import { sliceOf } from './lines';

/** The directives of one conditional, from its `#if` up to the one that opens the branch. */
export type Branch = readonly Directive[];

export function extentOfDirective(file: SourceFile, { at, end }: Directive): Extent {
  return { file, start: file.tokens[at].start, end: file.tokens[end - 1].end };
}

export function directivesIn({ file, start, end }: Extent): Directive[] {
  const [from, to] = [file.tokenIndexAt(start), file.tokenIndexAt(end)];
  return [...file.directives.values()].filter(({ at }) => at >= from && at < to);
}

const directiveLists = new WeakMap<SourceFile, readonly Directive[]>();

export function directiveAround(file: SourceFile, index: number): Directive | undefined {
  const directives = directiveLists.get(file) ?? [...file.directives.values()];
  directiveLists.set(file, directives);
  const next = directives.at(countWhile(directives.length, (at) => directives[at].end <= index));
  return next && next.at <= index ? next : undefined;
}

/** The branches that hold an offset, outermost first. Include guards don't count. */
export function branchesAround(file: SourceFile, offset: number): Branch[] {
  const index = file.tokenIndexAt(offset);
  const open: Directive[][] = [];
  for (const directive of file.directives.values()) {
    if (directive.end > index) break;
    if (OPENS_CONDITIONAL.has(directive.word)) open.push([directive]);
    else if (CONTINUES_CONDITIONAL.has(directive.word)) open.at(-1)?.push(directive);
    else if (directive.word === 'endif') open.pop();
  }
  return open.filter((branch) => branch.length > 1 || !isIncludeGuard(file, branch[0]));
}

export function isIncludeGuard(file: SourceFile, directive: Directive): boolean {
  const next = file.directives.get(directive.end);
  const defined = definitionTestedBy(directive, file);
  const wrapsFile =
    directive.at === 0 && directive.nextBranch?.word === 'endif' && directive.nextBranch.end > (next?.end ?? 0) + 2;
  return !!defined && directive.word !== 'ifdef' && (defined.length === 1 || wrapsFile);
}

/** The lines that open each branch around an offset, to put other code under the same conditions. */
export function guardsAt(file: SourceFile, offset: number): string[] {
  return branchesAround(file, offset).map((branch) =>
    branch.map((directive) => sliceOf(extentOfDirective(file, directive))).join('\n'),
  );
}

/** `text` under those of `guards` that do not hold already. */
export function guarded(text: string, guards: readonly string[], holding: readonly string[] = []): string {
  return inTheirBranches([{ guards, text }], holding);
}

/** Texts under their guards. Those for successive branches of one conditional share it again. */
export function inTheirBranches(
  parts: readonly { readonly guards: readonly string[]; readonly text: string }[],
  holding: readonly string[],
): string {
  const lines: string[] = [];
  let open: readonly string[] = [];
  for (const { guards, text } of parts) {
    const wanted = guards.filter((guard) => !holding.includes(guard));
    let shared = 0;
    while (shared < open.length && open[shared] === wanted[shared]) shared++;
    const continues = shared < open.length && (wanted[shared] ?? '').startsWith(`${open[shared]}\n`);
    lines.push(...open.slice(shared + Number(continues)).map(() => '#endif'));
    lines.push(
      ...wanted
        .slice(shared)
        .map((guard, at) => (at === 0 && continues ? guard.slice(open[shared].length + 1) : guard)),
    );
    lines.push(text.trimEnd());
    open = wanted;
  }
  return [...lines, ...open.map(() => '#endif')].join('\n');
}

export function isNeverBuilt(file: SourceFile, offset: number): boolean {
  return guardsAt(file, offset).some((guard) => /^#\s*if\s+0$/.test(guard));
}
