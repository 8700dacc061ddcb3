import { isCSource } from '../../environment/language';
import type { Place } from '../../facts/place';
import { FUNCTIONS_BY_NAME, OBJECTS_BY_NAME } from '../../index/lookups';
import { definitionTestedBy } from '../../preprocess/directives';
import { extentOfToken, siteOf, type Extent } from '../../preprocess/origin';
import type { Token } from '../../preprocess/token';
import type { Checked, Typed } from '../../semantic/model';
import type { FunctionDefinition } from '../../syntax/ast';
import { skipDecorations } from '../../syntax/decorations';
import { qualifiersOf } from '../../types/queries';
import { directiveAround, directivesIn, guarded, guardsAt } from '../edit/conditionals';
import { beforeLeadingComments, holds, sliceOf, vocabularyOf, withComments } from '../edit/lines';
import { extentOfPiece } from '../edit/written';
import type { Module } from '../generate/module';
import type { Job } from '../job';
import { wholeLines } from '../members/chunks';
import { refuse } from '../refusal';
import { isProbe } from '../survey/doubts';
import { placeOfNeed, type Need } from '../survey/needs';
import { checkedOf, projectPieces } from '../units';
import { fingerprintOf } from '../verify/expansions';

/**
 * Turns the header's functions that need the body into ordinary ones of the `.c` file, and gives their bodies. One that
 * would not be the same function there stays inline, as a client of the accessors.
 */
export function moveInlineFunctions(job: Job, module: Module, needs: readonly Need[]): Extent[] {
  const { home, implementation } = job.subject;
  if (module.header.path !== home.path) return [];
  const isOffered = (site: Token): boolean =>
    site.file.path === home.path && !(implementation && holds(implementation, site));
  const inHeader = needs.filter(
    ({ checked, token }) => isOffered(siteOf(token)) && checked.item?.kind === 'function' && !isProbe(checked),
  );
  const implemented = job.isSourceNew ? inHeader.find(({ checked }) => !isInline(checked)) : undefined;
  if (implemented)
    refuse(
      placeOfNeed(job, implemented),
      `${job.nameOf(home.path)} holds its own implementation, which needs the body; give it a \`.c\` file first`,
    );
  const byStart = new Map(inHeader.map((need) => [extentOfPiece(need.checked.piece).start, need]));
  return [...byStart]
    .sort(([a], [b]) => a - b)
    .flatMap(([start, need]) => {
      const prototype = staticPrototypeOf(need);
      if (canMove(job, need.checked, prototype)) return moveFunction(job, module, need.checked, prototype);
      module.declareBefore(beforeLeadingComments(home, start));
      return [];
    });
}

/**
 * A `.c` file's plain `inline` function with no other declaration has no code to link with. It builds only while the
 * compiler inlines each call, which new calls inside it may end.
 */
export function keepLinkable(job: Job, { item, piece }: Checked): void {
  if (item?.kind !== 'function' || !isCSource(piece.path)) return;
  const { storage, qualifiers } = item.specifiers;
  const name = piece.head?.declares.names[0] ?? '';
  const isBare = !storage && qualifiers.includes('inline');
  if (!isBare || !job.isFirst(`static ${piece.path} ${name}`)) return;
  const { index, sources } = job.workspace;
  const isKnownIn = (path: string): boolean => path !== piece.path && vocabularyOf(sources.get(path)).has(name);
  if (index.find(FUNCTIONS_BY_NAME, name).every((one) => one.isDefinition) && !job.survey.files.some(isKnownIn))
    job.changes.insert(piece.path, extentOfPiece(piece).start, 'static ');
}

function isInline({ item }: Checked): boolean {
  const { storage, qualifiers } = (item as FunctionDefinition).specifiers;
  return storage === 'static' || qualifiers.includes('inline');
}

/** One that the same file writes out by itself, as a header does that documents its functions before it defines them. */
function staticPrototypeOf({ unit, checked: { piece } }: Need): Checked | undefined {
  const name = piece.head?.declares.names[0];
  const found = unit.pieces.find((one) => one.path === piece.path && !one.head && one.declares.names.join() === name);
  const prototype = found && checkedOf(unit, found);
  const isStatic = prototype?.item?.kind === 'declaration' && prototype.item.specifiers.storage === 'static';
  return isStatic && !found?.tokens.at(-1)?.expansion ? prototype : undefined;
}

function moveFunction(job: Job, module: Module, checked: Checked, declared: Checked | undefined): Extent {
  const { home } = job.subject;
  const { tokens } = checked.piece;
  const { declarator, body: block } = checked.item as FunctionDefinition;
  const name = tokens[declarator.nameAt as number];
  const whole = { ...extentOfPiece(checked.piece), file: home };
  const body = { file: home, start: tokens[block.from].start, end: whole.end };
  const headEnd = home.tokens[home.tokenIndexAt(body.start) - 1].end;
  const head = withoutInline(checked, { file: home, start: whole.start, end: headEnd });
  const decorated = (words: readonly string[], text = head): string =>
    [...words.filter((word) => !text.includes(word)), text].join(' ');
  const { prototype, definition } = module.decorations();
  const gap = sliceOf({ file: home, start: headEnd, end: body.start });
  const kept = declared ? { ...extentOfPiece(declared.piece), file: home } : whole;
  const text = declared ? withoutInline(declared, kept) : `${head};`;
  job.changes.replace(kept, module.withCLinkage(decorated(prototype, text), kept.start));
  const comments = declared ? sliceOf({ ...withComments(whole), end: whole.start }).trimStart() : '';
  if (declared) job.changes.replace(withComments(whole), '');
  const guards = guardsAt(home, whole.start);
  // C99 has one file say `extern inline` to get the function's code.
  for (const piece of job.isSourceNew || job.subject.implementation ? [] : job.sourceUnit.pieces) {
    const isRequest = piece.path === job.source.path && !piece.head && piece.declares.names.join() === name.text;
    if (isRequest) job.changes.replace(wholeLines({ ...extentOfPiece(piece), file: job.source }), '');
  }
  job.notes.push(`The inline functions of ${job.nameOf(home.path)} that need the body are now ordinary calls.`);
  module.addDefinition(() => guarded(comments + decorated(definition) + gap + job.changes.textOf(body), guards), {
    name: name.text,
    guards,
  });
  return body;
}

function canMove(job: Job, checked: Checked, prototype: Checked | undefined): boolean {
  const { workspace, subject } = job;
  const { tokens } = checked.piece;
  const { body, declarator } = checked.item as FunctionDefinition;
  const { nameAt = 0 } = declarator;
  const isWritten =
    [body.from, body.to - 1, nameAt].every((at) => !tokens[at].expansion) && tokens[body.from].text === '{';
  const { home } = subject;
  const isRewritten = (place: Place): boolean => {
    const start = home.offsetAt(place);
    return !!prototype && holds(extentOfPiece(prototype.piece), { file: home, start, end: start });
  };
  const clashes = workspace.index
    .find(FUNCTIONS_BY_NAME, tokens[nameAt].text)
    .some(({ place, isDefinition, isStatic }) =>
      place.path === home.path ? !isDefinition && isStatic && !isRewritten(place) : isDefinition && !isStatic,
    );
  const namesObject = workspace.index.find(OBJECTS_BY_NAME, tokens[nameAt].text).length > 0;
  return (
    isWritten &&
    !clashes &&
    !namesObject &&
    !checked.byKind.name.some((use) => isPerUnit(job, use)) &&
    isSameEverywhere(job, checked)
  );
}

/** Each unit has its own static variables, and may have its own body for a static function. */
function isPerUnit({ workspace }: Job, { entity, type }: Typed): boolean {
  if (entity?.storage !== 'static') return false;
  if (entity.kind === 'object') return !qualifiersOf(type).isConst;
  const facts = workspace.index.find(FUNCTIONS_BY_NAME, entity.name);
  return facts.some(({ isDefinition, isStatic, place }) => isDefinition && isStatic && isCSource(place.path));
}

/** A conditional inside it, or a macro with several definitions, is for each client to decide, now or in another build. */
function isSameEverywhere(job: Job, { piece }: Checked): boolean {
  const extent = extentOfPiece(piece);
  const isChosen = ({ expansion }: Token): boolean => {
    const name = expansion?.macro.name;
    if (name === undefined) return false;
    const isOwn = !name.file.path.startsWith('<') && job.workspace.isOwnFile(name.file.path);
    return (isOwn && isDefault(name)) || isChosen(expansion?.name as Token);
  };
  if (directivesIn(extent).length > 0 || piece.tokens.some(isChosen)) return false;
  const copies = job.survey.units.flatMap((unit) =>
    projectPieces(unit).filter(
      ({ head, path }) => path === piece.path && head?.declares.names[0] === piece.declares.names[0],
    ),
  );
  const print = fingerprintOf(piece.tokens);
  return [...new Set(copies)].every(({ tokens }) => fingerprintOf(tokens) === print);
}

/** `#ifndef LIMIT`, then `#define LIMIT`: a client may have defined it first. */
function isDefault({ file, start }: Token): boolean {
  const previous = directiveAround(file, file.tokenIndexAt(start) - 3);
  return previous !== undefined && /^if/.test(previous.word) && definitionTestedBy(previous, file) !== undefined;
}

/** Drops `static`, `inline`, and the attributes and macros that go with them. */
export function withoutInline({ piece: { tokens }, item, language }: Checked, head: Extent): string {
  const { specifiers } = item as FunctionDefinition;
  const dropped = new Set<number>();
  for (let at = 0; at < specifiers.to; at++) {
    const end = skipDecorations(tokens, at);
    const word = language.keywords.get(tokens[at].text)?.word ?? '';
    if (end > at) {
      const isAboutInlining = tokens.slice(at, end).some(({ text }) => /inline|unused_*$/.test(text));
      for (let inner = at; inner < end && isAboutInlining; inner++) dropped.add(inner);
      at = end - 1;
    } else if (/^(static|extern|inline)$/.test(word)) dropped.add(at);
  }
  let text = sliceOf(head);
  const extents = new Map([...dropped].map((at) => [extentOfToken(tokens[at]).start, extentOfToken(tokens[at])]));
  for (const extent of [...extents.values()].sort((a, b) => b.start - a.start)) {
    const kept = tokens.filter(
      (token, at) => at < specifiers.to && !dropped.has(at) && holds(extent, extentOfToken(token)),
    );
    const rest = text.slice(extent.end - head.start);
    const replacement = kept.length > 0 ? kept.map((token) => token.text).join(' ') + rest : rest.trimStart();
    text = text.slice(0, extent.start - head.start) + replacement;
  }
  const shift = sliceOf(head).indexOf('(') - text.indexOf('(');
  const column = sliceOf(head).indexOf('(') + 1;
  // Parameters that were lined up under the bracket stay so.
  return shift > 0 ? text.replaceAll(`\n${' '.repeat(column)}`, `\n${' '.repeat(column - shift)}`) : text;
}
