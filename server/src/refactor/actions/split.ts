import { markerIn } from '../../facts/markers';
import { markingsOf } from '../../facts/privacy';
import { isTrusted } from '../../model/ownership';
import { siteOf, type Extent } from '../../preprocess/origin';
import { holderOf } from '../../semantic/body-uses';
import type { Typed } from '../../semantic/model';
import type { Member } from '../../types/type';
import type { Action } from '../action';
import { guarded, guardsAt } from '../edit/conditionals';
import { indentAt, sliceOf, withComments } from '../edit/lines';
import { named, pointerOf } from '../generate/c-type';
import { hasFlexibleArray } from '../generate/fields';
import { Module } from '../generate/module';
import type { Job } from '../job';
import { sizeOfOne } from '../lifetime/heap';
import { chunksOf, textOfMembers, wholeLines, type Chunk } from '../members/chunks';
import { fixedHeadOf } from '../members/fixed-head';
import { againstHiding, indexedNeeds, unless } from '../preconditions';
import { refuse } from '../refusal';
import { blockOtherBodies, forwardDeclarations, keepSharedParts, keptMacros } from '../relocate/body';
import { Companions } from '../relocate/companions';
import { calleeName } from '../rewrite/expressions';
import { InnerStruct } from '../rewrite/inner-struct';
import { usesAmong } from '../rewrite/uses';
import { Wall } from '../rewrite/wall';
import { explainNeed, needsOf, placeOfNeed, type Need } from '../survey/needs';
import { twinObstacles } from '../survey/twins';
import { sourceDestination } from './move';

const BY_VALUE = /^(variable|member|element|parameter|return|signature|arithmetic)$/;

export const split: Action = {
  id: 'split',
  changesInterface: true,
  summary: 'keep the public members in the header and move the private ones to the .c file',
  variants: [{ link: 'embed' }, { link: 'pointer' }],
  title: (_, fact, { link }) =>
    `Split \`${fact.name}\`: private members ${link === 'pointer' ? 'behind a pointer' : 'in a struct that embeds it'}`,
  obstacles: (workspace, fact) => [
    ...unless(!fact.name.startsWith('union'), fact, "a union's members share their storage"),
    ...twinObstacles(workspace, fact),
    ...againstHiding(workspace, fact, () => false),
  ],
  foresee: (workspace, fact) => indexedNeeds(workspace, fact, ({ reason }) => BY_VALUE.test(reason)),
  plan: (job, { link }) => new Splitter(job, link === 'pointer').split(),
};

class Splitter {
  private readonly module: Module;
  private readonly inner: InnerStruct;
  private readonly needs: readonly Need[];
  private readonly chunks: readonly Chunk[];
  private readonly hidden: ReadonlySet<number>;
  /** The member that joins the two parts. */
  private readonly link: string;
  /** With a pointer: the struct that holds both parts, and the function that joins them in it. */
  private readonly block: { readonly name: string; readonly attach: string } | undefined;
  private attaches = false;

  constructor(
    private readonly job: Job,
    usesPointer: boolean,
  ) {
    const { home, tag } = job.subject;
    this.module = new Module(job, home);
    this.inner = new InnerStruct(job, this.module, 'private');
    this.needs = needsOf(job);
    this.chunks = chunksOf(job.subject);
    this.hidden = this.privateMembers(usesPointer);
    const names = usesPointer ? ['priv', 'private_part'] : ['base', 'public_part'];
    this.link = names.find((name) => !job.survey.vocabulary.members.has(name)) ?? job.claimName(names[1]);
    const { naming } = this.module;
    this.block = usesPointer
      ? { name: `struct ${job.claimName(naming.typeName(tag, 'block'))}`, attach: job.claimName(naming.name('attach')) }
      : undefined;
  }

  split(): void {
    const { job, module, inner, link, block } = this;
    const { home, declaration } = job.subject;
    const { file, offset, keepers } = sourceDestination(job, module);
    const isPublicAccess = (need: Need): boolean => usesAmong(job, [need]).some(({ path }) => !this.isHidden(path[0]));
    const needs = this.needs.filter((need) => !isPublicAccess(need));
    const wall = new Wall(job, module, keepers, needs);
    wall.accessors.reach = (self, { names }, holder) =>
      `${block ? `${self}->${link}` : module.style.call(inner.castFor(holder), self)}->${names.join('.')}`;
    blockOtherBodies(job);
    wall.blockDoubts(true);
    const inside = wall.rewriteUses(true);
    if (block)
      for (const { site } of inside)
        job.changes.replace(site.tokens[site.selectorAt], `${site.textAt(site.selectorAt)}${link}->`);
    else inner.redirect(inside);
    this.meetOtherNeeds(
      needs.filter(({ use }) => use.reason !== 'access'),
      wall,
    );
    job.stopIfBlocked();
    if (!this.attaches)
      refuse(
        job.subject.fact.place,
        'its owner never allocates one, so nothing would make the private part; `storage` allows that',
      );
    const text = this.takePrivatePart(keepers, wall.movedBodies);
    module.openSource();
    job.changes.insertParagraph(file, offset, 'type', () =>
      guarded(text(), guardsAt(home, declaration.start), guardsAt(file, offset)),
    );
    module.finish();
  }

  /** The members that are marked private. Without any marker, those that no client uses. */
  private privateMembers(usesPointer: boolean): Set<number> {
    const { workspace, subject } = this.job;
    const { definition, fact } = subject;
    const { members } = definition;
    const markings = markingsOf(definition);
    const marked = members.flatMap((member, at) => (markings.get(member)?.level === 'private' ? [at] : []));
    const clientUses = usesAmong(this.job, this.needs).filter(
      ({ need }) => !isTrusted(workspace, fact, siteOf(need.token).file.path),
    );
    const isUsed = (member: Member): boolean =>
      clientUses.some(({ path }) => path[0].origin.from === member.origin.from);
    const head = fixedHeadOf(this.job);
    const unused = members.flatMap((member, at) => (at < head || isUsed(member) ? [] : [at]));
    const hidden = new Set(marked.length > 0 ? marked : unused);
    if (marked[0] < head)
      refuse(
        fact.place,
        `\`${members[marked[0]].name}\` must stay where it is, for code that sees the record as another type`,
      );
    if (hidden.size === 0)
      refuse(fact.place, 'no member is marked private, and each is used by a client or must stay in front');
    if (hidden.size === members.length && !usesPointer)
      refuse(fact.place, 'no member would stay public; `hide` suits it');
    if (hasFlexibleArray(definition) && (usesPointer || !hidden.has(members.length - 1)))
      refuse(fact.place, 'its flexible array member must end the allocation');
    const mixed = this.chunks.find(
      (chunk) => !chunk.parts && new Set(chunk.members.map((at) => hidden.has(at))).size > 1,
    );
    if (mixed)
      this.job.block(mixed.extent, "public and private members are declared together here, and can't be parted");
    return hidden;
  }

  private isHidden(member: Member): boolean {
    const { members } = this.job.subject.definition;
    const at = members.findIndex((other) =>
      member.name ? other.name === member.name : other.origin.from === member.origin.from,
    );
    return at < 0 ? this.isInHiddenChunk(member) : this.hidden.has(at);
  }

  /** For a member that only another configuration has. */
  private isInHiddenChunk({ name }: Member): boolean {
    return this.chunks.some(
      (chunk) =>
        chunk.members.every((at) => this.hidden.has(at)) && new RegExp(`\\b${name}\\b`).test(sliceOf(chunk.extent)),
    );
  }

  /** Only the owner can make a whole object now. */
  private meetOtherNeeds(needs: readonly Need[], wall: Wall): void {
    const { job } = this;
    const assigned = new Set(
      needs
        .filter((need) => wall.keeps(need.token) && this.redirectLiteral(need))
        .map((need) => this.literalOf(need)?.parent),
    );
    for (const need of needs) {
      const { reason, expression } = need.use;
      const assignment = (reason === 'literal' ? this.literalOf(need) : expression)?.parent;
      const isAssigned = assignment !== undefined && assigned.has(assignment);
      const isPublicOffset =
        reason === 'offsetof' &&
        !need.checked.memberUses.some(
          ({ via, path, record }) => via === 'offsetof' && record.id === job.subject.fact.id && this.isHidden(path[0]),
        );
      if (isAssigned || isPublicOffset || (wall.keeps(need.token) && this.resize(need))) continue;
      job.block(
        placeOfNeed(job, need),
        `${explainNeed(reason, job.subject.fact.name)}, which would leave out its private part; \`storage\` allows that`,
      );
    }
  }

  private literalOf({ checked, use }: Need): Typed | undefined {
    return checked.expressions.find(({ node }) => node.kind === 'compoundLiteral' && node.typeName.from === use.from);
  }

  private redirectLiteral(need: Need): boolean {
    const { checked } = need;
    const node = need.use.reason === 'literal' && !this.block ? this.literalOf(need)?.node : undefined;
    const initialization = checked.initializations.find(
      ({ list }) => node?.kind === 'compoundLiteral' && list === node.initializer,
    );
    const { tokens } = checked.piece;
    const isNamed = initialization?.entries.every(({ entry }) =>
      entry.designators.length > 0
        ? !tokens[entry.from].expansion
        : initialization.entries.length === 1 && tokens[entry.from].text === '0',
    );
    if (!initialization || !isNamed || !this.inner.redirectLiteral({ checked, initialization })) return false;
    for (const { entry, path: [step] = [] } of initialization.entries)
      if (entry.designators.length > 0 && 'member' in step && !this.isHidden(step.member))
        this.job.changes.replace(tokens[entry.from], `.${this.link}.`);
    return true;
  }

  /** With a pointer, both parts share one allocation, so that `free` needs no change. */
  private resize(need: Need): boolean {
    const { job, module, block } = this;
    const size = sizeOfOne(need);
    const extent = size && job.editable(need.checked, size.node);
    const call = size && holderOf(size);
    const isOne = call?.operands
      .slice(1)
      .every(
        (argument) =>
          argument === size ||
          argument.token.text === '1' ||
          !/^(number|name)$/.test(argument.node.kind) ||
          /memset/.test(calleeName(call) ?? ''),
      );
    const isWhole = isOne && /^(\w*[mcz]alloc\w*|memset)$/.test((call && calleeName(call)) ?? '');
    const around = block && call && isWhole ? job.editable(need.checked, call.node) : undefined;
    if (!extent || (block && !around)) return false;
    job.changes.replace(extent, module.style.call('sizeof', block?.name ?? this.inner.name));
    if (block && around) job.changes.replace(around, () => module.style.call(block.attach, job.changes.textOf(around)));
    this.attaches = true;
    return true;
  }

  private takePrivatePart(keepers: ReadonlySet<string>, leaving: readonly Extent[]): () => string {
    const { job, module, inner, link, block, hidden } = this;
    const { changes, subject } = job;
    const { home, declaration } = subject;
    const { indent } = module.style;
    const affected = this.chunks.filter(({ members }) => members.some((at) => hidden.has(at)));
    const companions = new Companions(job, keepers, [
      ...affected.filter(({ members }) => members.every((at) => hidden.has(at))).map(({ extent }) => extent),
      ...leaving,
    ]);
    for (const { extent } of affected) keepSharedParts(job, module, companions, extent);
    companions.gather(module.newHeaderWords);
    const constants = affected.flatMap(({ extent }) => keptMacros(job, companions, extent));
    const before = [...forwardDeclarations(job, companions), ...constants, ...(block ? [`${inner.name};`] : [])];
    if (before.length > 0) changes.insertParagraph(home, withComments(declaration).start, 'type', before.join('\n'));
    const pointer = block && `${module.style.declare(pointerOf(named(inner.name)), link)};`;
    const members = affected.map((chunk) =>
      this.takeMembers(chunk, chunk === affected.at(-1) ? pointer : undefined, affected),
    );
    const carried = companions.cut();
    const first = block ? [] : [`${indent}${module.recordType.base} ${link};`];
    const blockText = block ? this.blockText(block.name, block.attach) : '';
    return () =>
      [
        `${carried()}${inner.name} {\n${[...first, ...members.map((text) => text())].join('\n')}\n};`,
        inner.macros,
        blockText,
      ]
        .filter(Boolean)
        .join('\n\n');
  }

  private takeMembers(chunk: Chunk, successor: string | undefined, affected: readonly Chunk[]): () => string {
    const { changes } = this.job;
    const { extent, members, marker } = chunk;
    const indent = indentAt(extent.file, extent.start) || this.module.style.indent;
    const [gone, kept] = [true, false].map((isHidden) => members.filter((at) => this.hidden.has(at) === isHidden));
    const rest = [...(kept.length > 0 ? [textOfMembers(chunk, kept, '')] : []), ...(successor ? [successor] : [])];
    const keepsMarker = this.block !== undefined && chunk === affected.findLast((one) => one.marker);
    if (marker && !keepsMarker && markerIn(sliceOf(marker))?.level === 'private')
      changes.replace(wholeLines(marker), '');
    const whole = changes.cut(rest.length > 0 ? extent : wholeLines(extent), rest.join(`\n${indent}`));
    return () => {
      const text = textOfMembers(chunk, gone, whole().trim());
      return text.startsWith('#') ? text : indent + text;
    };
  }

  private blockText(name: string, attach: string): string {
    const { module, inner, link } = this;
    const { style, recordType } = module;
    const members = [`${recordType.base} base;`, `${inner.name} ${link};`].map((line) => style.indent + line);
    const head = `static ${style.declare(pointerOf(named('void')), style.signature(attach, [style.declare(pointerOf(named('void')), 'memory')]))}`;
    const body = [
      `${style.declare(pointerOf(named(name)), 'block')} = ${module.fromVoidPointer(pointerOf(named(name)), 'memory')};`,
      '',
      'if (block)',
      `\tblock->base.${link} = &block->${link};`,
      'return memory;',
    ];
    return [
      `/* Both parts share one allocation. */\n${name} {\n${members.join('\n')}\n};`,
      style.define(head, body),
    ].join('\n\n');
  }
}
