import { markerIn } from '../../facts/markers';
import { endifOf } from '../../preprocess/directives';
import { extentOf, type Extent } from '../../preprocess/origin';
import type { Comment } from '../../preprocess/source-file';
import type { Declaration } from '../../syntax/ast';
import { branchesAround, directivesIn, extentOfDirective } from '../edit/conditionals';
import { afterTrailingComments, lineStart, nextLine, sliceOf, startsLine } from '../edit/lines';
import { extentAt } from '../edit/written';
import { hasBody } from '../generate/nested-types';
import { refuse } from '../refusal';
import type { Subject } from '../subject';

/** A stretch of a record's body that moves as one: a declaration with its comments, or a whole conditional. */
export interface Chunk {
  /** Without the indentation before it and the line end after it. */
  readonly extent: Extent;
  /** Indexes into the definition's members. */
  readonly members: readonly number[];
  /** The comment before it that opens a section of public, private or read-only members. */
  readonly marker: Extent | undefined;
  /** Set if it is one declaration whose declarators can be parted. */
  readonly parts: { readonly code: Extent; readonly type: string; readonly declarators: readonly string[] } | undefined;
}

interface Stretch {
  start: number;
  end: number;
  readonly declarations: Declaration[];
}

/** Doxygen's brackets around several members belong to none of them. */
const DOCUMENTATION_GROUP = /[@\\][{}]/;

export function hasConditionals({ body }: Subject): boolean {
  return directivesIn(body).some(({ word }) => word === 'endif');
}

export function chunksOf(subject: Subject): Chunk[] {
  const { home, body, definition, checked, specifier, fact } = subject;
  if (checked.piece.tokens[specifier.body?.from ?? 0].expansion) refuse(fact.place, 'a macro writes its body');
  const stretches = stretchesOf(subject);
  let previousEnd = afterTrailingComments(home, body.start + 1);
  return stretches.map(({ start, end, declarations }, index) => {
    const comments = home.commentsBetween(previousEnd, start);
    const marker = comments.findLast((comment) => opensSection(subject, comment));
    const lastFixed = comments.findLast((comment) => comment === marker || DOCUMENTATION_GROUP.test(comment.text));
    const first = comments.find((comment) => comment.start >= (lastFixed?.end ?? 0));
    const firstCode = index === 0 ? Math.min(start, home.tokens[home.tokenIndexAt(body.start) + 1].start) : start;
    // Directives and skipped members after a member go with it.
    const lastCode = Math.max(end, home.tokens[home.tokenIndexAt(stretches[index + 1]?.start ?? body.end - 1) - 1].end);
    previousEnd = afterTrailingComments(home, lastCode);
    const extent = {
      file: home,
      start: Math.min(first?.start ?? firstCode, firstCode),
      end: home.text.slice(0, previousEnd).trimEnd().length,
    };
    const members = definition.members.flatMap(({ declaration }, at) =>
      declarations.some(({ from }) => from === declaration.from) ? [at] : [],
    );
    const parts = declarations.length === 1 && lastCode === end ? partsOf(subject, declarations[0], start) : undefined;
    return { extent, members, marker: marker && { ...marker, file: home }, parts };
  });
}

function opensSection({ home }: Subject, { text, start, end }: Comment): boolean {
  const reach = markerIn(text)?.reach;
  const isAlone = startsLine(home, start) && home.text.slice(end, nextLine(home, end)).trim() === '';
  return reach === 'section' || (reach === 'either' && (isAlone || /:\s*\*\/$/.test(text)));
}

function stretchesOf({ home, body, checked, specifier, fact }: Subject): Stretch[] {
  const depth = branchesAround(home, body.start).length;
  const stretches: Stretch[] = [];
  for (const item of specifier.body?.items ?? []) {
    const own = extentOf(checked.piece.tokens, item);
    if (own.file.path !== home.path) refuse(fact.place, 'its members come from another file');
    const opening = branchesAround(home, own.start).at(depth)?.[0];
    const start = opening ? extentOfDirective(home, opening).start : own.start;
    const end = opening ? extentOfDirective(home, endifOf(opening) ?? opening).end : own.end;
    const declarations = item.kind === 'declaration' ? [item] : [];
    const last = stretches.at(-1);
    if (last && (start < last.end || item.kind !== 'declaration')) {
      last.end = Math.max(last.end, end);
      last.declarations.push(...declarations);
    } else stretches.push({ start, end, declarations });
  }
  return stretches;
}

function partsOf({ checked: { piece }, home }: Subject, declaration: Declaration, start: number): Chunk['parts'] {
  const { specifiers, items } = declaration;
  const [code, type, ...declarators] = [declaration, specifiers, ...items].map((range) =>
    extentAt(piece.tokens, range, undefined),
  );
  if (!code || !type || code.start !== start || items.length < 2 || hasBody(specifiers.base)) return undefined;
  const texts = declarators.flatMap((extent) => (extent ? [sliceOf(extent)] : []));
  const isPlain = texts.length === items.length && home.commentsBetween(code.start, code.end).length === 0;
  return isPlain ? { code, type: sliceOf(type), declarators: texts } : undefined;
}

/** The text of a chunk, or of some of its members. Its comments go with its first member. */
export function textOfMembers({ extent, members, parts }: Chunk, wanted: readonly number[], whole: string): string {
  if (parts === undefined || wanted.join() === members.join()) return whole;
  const code = `${parts.type} ${wanted.map((member) => parts.declarators[members.indexOf(member)]).join(', ')};`;
  if (!wanted.includes(members[0])) return code;
  return sliceOf({ ...extent, end: parts.code.start }) + code + sliceOf({ ...extent, start: parts.code.end });
}

/** With its indentation and line end, where it has its lines to itself. */
export function wholeLines({ file, start, end }: Extent): Extent {
  const isAlone = startsLine(file, start) && file.text.slice(end, nextLine(file, end)).trim() === '';
  return isAlone ? { file, start: lineStart(file, start), end: nextLine(file, end) } : { file, start, end };
}
