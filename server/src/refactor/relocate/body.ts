import { isHeader } from '../../environment/language';
import { ALIASES_BY_KEY, RECORDS_BY_HELD_KEY } from '../../index/lookups';
import { macroOf } from '../../preprocess/macro';
import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import type { Declaration } from '../../syntax/ast';
import type { OtherBody } from '../alternatives';
import { directivesIn, extentOfDirective, guarded, guardsAt, inTheirBranches } from '../edit/conditionals';
import { dedented, holds, indentAt, sliceOf, withComments, wordsIn } from '../edit/lines';
import { lift, tokensIn } from '../edit/written';
import type { Module } from '../generate/module';
import { hasBody } from '../generate/nested-types';
import type { Job } from '../job';
import { lacksMaker } from '../lifetime/stack-or-heap';
import { listed, refuse } from '../refusal';
import { compiles } from '../single-header';
import { twinsOf } from '../survey/twins';
import { Companions } from './companions';
import { carryIncludes } from './includes';

export interface Destination {
  readonly file: SourceFile;
  readonly offset: number;
  /** The files that will see the body. */
  readonly keepers: ReadonlySet<string>;
}

/** From the keyword to the last attribute after the closing brace, even one that is an empty macro in this build. */
export function specifierExtent(job: Job): Extent {
  const { fact, home, checked, specifier, body } = job.subject;
  const { tokens } = checked.piece;
  const item = checked.item as Declaration;
  const isTop = fact.position === 'top' && item.kind === 'declaration' && item.specifiers.base === specifier;
  if (!isTop) refuse(fact.place, 'it is defined inside another declaration');
  const next = lift(tokens[item.items[0]?.from ?? item.to - 1], undefined);
  const isWritten = [specifier.from, specifier.body?.from ?? 0].every((at) => !tokens[at].expansion);
  if (!isWritten || !next || next.start < body.end) return refuse(fact.place, 'a macro writes its body');
  let last = home.tokenIndexAt(next.start) - 1;
  while (/^(const|volatile|typedef|static|extern)$/.test(home.tokens[last].text)) last--;
  return { file: home, start: tokens[specifier.from].start, end: home.tokens[last].end };
}

/** Blocks the job if a branch that this build skips defines the record too, unless such bodies can `moveAlong`. */
export function blockOtherBodies(job: Job, moveAlong = false): void {
  const { fact, otherBodies, span, declaration } = job.subject;
  for (const { place } of twinsOf(job.workspace, fact))
    job.notes.push(
      `${job.nameOf(place.path)}:${place.line} repeats the body of \`${fact.name}\`, and still sees its members.`,
    );
  const isPlain = (): boolean => /^(struct|union)(\s+\w+)?\s*\{[^]*\}$/.test(sliceOf(specifierExtent(job)));
  const canMove = ({ written }: OtherBody): boolean =>
    moveAlong &&
    span !== declaration &&
    isPlain() &&
    !!written &&
    !directivesIn(written.body).some(({ word }) => word === 'define');
  for (const { name } of otherBodies.filter((other) => !canMove(other)))
    job.block(name, `another configuration has its own body for \`${fact.name}\``);
  job.stopIfBlocked();
}

/**
 * Takes the body out of its header, with its comments and what only it needs. `leaving` is other text that leaves the
 * header. Call it once the module has all its new functions, since their types must stay.
 */
export function relocateBody(
  job: Job,
  module: Module,
  destination: Destination,
  leaving: readonly Extent[] = [],
): void {
  const { changes, subject } = job;
  const { home, declaration, definition, tag, checked, span } = subject;
  const specifier = specifierExtent(job);
  const hasDeclarators = (checked.item as Declaration).items.length > 0;
  const isDeclaredHere = hasDeclarators || !isDeclaredEarlier(job);
  const whole = withComments(declaration);
  const companions = new Companions(job, destination.keepers, [specifier, ...leaving]);
  keepSharedParts(job, module, companions);
  companions.gather(module.newHeaderWords);
  module.giveTag();
  const forward = `${definition.keyword} ${tag}`;
  const lines = forwardDeclarations(job, companions);
  const part = (start: number, end: number): string => sliceOf({ file: home, start, end });
  const lineEnd = part(declaration.end, whole.end).endsWith('\n') ? '\n' : '';
  const lead = part(whole.start, declaration.start);
  const indent = /[ \t]*$/.exec(lead)?.[0] ?? '';
  // Documentation of the type is for its clients, so it stays with the declaration that they see.
  const isDocumented = isDeclaredHere && /^\s*\/(\*[*!][^*]|\/[/!][^/])/.test(lead);
  const declared = hasDeclarators
    ? `${part(declaration.start, specifier.start)}${forward}${part(specifier.end, declaration.end)}`
    : `${forward};`;
  if (isDeclaredHere) lines.push((isDocumented ? lead : indent) + declared);
  lines.push(...keptMacros(job, companions));
  const staying = lines.length > 0 ? lines.join('\n') + lineEnd : '';
  changes.replace(whole, span === declaration ? staying : '');
  if (span !== declaration && staying) changes.insertParagraph(home, withComments(span).start, 'type', staying);
  const holding = guardsAt(destination.file, destination.offset);
  const body = (): string =>
    `${isDocumented ? indent : lead}${changes.textOf(specifier)};${part(declaration.end, whole.end)}`;
  const carried = companions.cut();
  const bodies = [{ start: declaration.start, text: () => carried() + body() }, ...cutOtherBodies(job, forward)];
  changes.insertParagraph(destination.file, destination.offset, 'type', () =>
    inTheirBranches(
      bodies
        .toSorted((a, b) => a.start - b.start)
        .map(({ start, text }) => ({ guards: guardsAt(home, start), text: atMargin(job, text()) })),
      holding,
    ),
  );
  carryIncludes(job, destination, companions);
  noteIncluders(job, destination);
  noteLackOfMaker(job, module);
}

/** Such as a table of callbacks, which only callers outside the project fill in. */
function noteLackOfMaker(job: Job, module: Module): void {
  const { fact, owner } = job.subject;
  const isHeld = job.workspace.index.find(RECORDS_BY_HELD_KEY, fact.key).some(({ place }) => isHeader(place.path));
  const taker = owner.api.find(({ takes }) => takes.some(({ key }) => key === fact.key));
  if (taker && !isHeld && lacksMaker(job) && !module.addsMaker)
    job.notes.push(
      `Callers can no longer make a \`${fact.name}\` for \`${taker.name}\`. \`lifecycle\` and \`accessors\` would let them.`,
    );
}

function cutOtherBodies({ changes, subject }: Job, forward: string): { start: number; text: () => string }[] {
  return subject.otherBodies.flatMap(({ written }) => {
    if (written === undefined) return [];
    const { declaration, body } = written;
    const whole = withComments(declaration);
    changes.replace(whole, '');
    const lead = sliceOf({ ...whole, end: declaration.start });
    return { start: declaration.start, text: () => `${lead}${forward} ${sliceOf(body)};` };
  });
}

/** A header may indent all its declarations, as inside `extern "C"`. Moved ones start at the margin. */
export function atMargin({ subject: { home, declaration } }: Job, text: string): string {
  return dedented(`\n${text}`, indentAt(home, declaration.start)).slice(1);
}

export function noteIncluders(job: Job, { file, keepers }: Destination): void {
  const { implementation } = job.subject;
  if (implementation) {
    const units = job.survey.units.filter((unit) => compiles(unit, implementation));
    const names = listed(units.map(({ main }) => job.nameOf(main.path)));
    job.notes.push(
      `The members stay visible where the implementation of ${job.nameOf(file.path)} is compiled: ${names}.`,
    );
  }
  const readers = isHeader(file.path) ? [] : job.workspace.index.unitsReading(file.path);
  const others = listed(readers.filter((path) => !keepers.has(path)).map((path) => job.nameOf(path)));
  if (others) job.notes.push(`${job.nameOf(file.path)} is included by ${others}, where the members stay visible.`);
}

function isDeclaredEarlier({ subject: { workspace, fact, home, declaration } }: Job): boolean {
  const guards = guardsAt(home, declaration.start);
  return workspace.index.find(ALIASES_BY_KEY, fact.key).some(({ place }) => {
    const offset = home.offsetAt(place);
    const isEarlier = place.path === home.path && offset < declaration.start;
    return isEarlier && guardsAt(home, offset).every((guard) => guards.includes(guard));
  });
}

/** Types that are defined inside the body have file scope, and others may be using them. */
export function keepSharedParts(job: Job, module: Module, companions: Companions, within?: Extent): void {
  const { checked, body } = job.subject;
  const { tokens } = checked.piece;
  for (const { specifiers, items } of checked.declarations) {
    const { base } = specifiers;
    if (!hasBody(base) || !holds(within ?? body, lift(tokens[base.from], undefined) ?? body)) continue;
    const names = [base.tagAt, ...(base.kind === 'enum' ? (base.enumerators ?? []) : []).map(({ at }) => at)];
    const member = tokens[items[0]?.declarator.nameAt ?? -1]?.text;
    if (
      base !== job.subject.specifier &&
      names.some((at) => at !== undefined && companions.isUsedElsewhere(tokens[at].text))
    )
      module.nestedTypes.hoist(checked, base, member ?? 'constants');
  }
}

/** A tag whose first mention is in the body would afterwards be local to each prototype that names it. */
export function forwardDeclarations({ subject }: Job, companions: Companions): string[] {
  const { checked, home, declaration, tag } = subject;
  const earlier = new Set(wordsIn(home.text.slice(0, declaration.start)));
  const lines = checked.typeMentions.flatMap(({ type, node }) => {
    if (type.kind !== 'record' || node.kind !== 'record' || node.body || type.tag === undefined) return [];
    const isFirst = type.tag !== tag && !earlier.has(type.tag) && !checked.definitionOf(type);
    return isFirst && companions.isUsedElsewhere(type.tag) ? [`${type.keyword} ${type.tag};`] : [];
  });
  return [...new Set(lines)];
}

/** Constants that are defined beside their members stay in the header if others use them. */
export function keptMacros({ subject, changes }: Job, companions: Companions, within?: Extent): string[] {
  const { home, body, declaration } = subject;
  const directives = directivesIn(within ?? body);
  const temporary = directives.filter(({ word }) => word === 'undef').map(({ at }) => home.tokens[at + 2]?.text);
  const definitions = directives.filter(
    ({ word, at }) => word === 'define' && !temporary.includes(home.tokens[at + 2]?.text),
  );
  const kept = new Set(definitions.filter((one) => companions.isUsedElsewhere(macroOf(one, home)?.name.text ?? '')));
  for (const directive of kept) {
    const words = tokensIn(extentOfDirective(home, directive)).map(({ text }) => text);
    for (const other of definitions) if (words.includes(macroOf(other, home)?.name.text ?? '')) kept.add(other);
  }
  return definitions
    .filter((directive) => kept.has(directive))
    .map((directive) => {
      const extent = withComments(extentOfDirective(home, directive));
      const text = changes.textOf(extent);
      changes.replace(extent, '');
      return guarded(text, guardsAt(home, extent.start), guardsAt(home, declaration.start));
    });
}
