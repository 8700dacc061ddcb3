import { isHeader } from '../../environment/language';
import { basename } from '../../environment/paths';
import type { RecordFact } from '../../facts/facts';
import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import type { Workspace } from '../../project/workspace';
import { describeTargetOf } from '../../report/report';
import type { Declaration } from '../../syntax/ast';
import type { Qualifiers } from '../../types/type';
import type { Action, Plan } from '../action';
import { guarded, guardsAt } from '../edit/conditionals';
import { afterTrailingComments, sliceOf, withComments, wordsIn } from '../edit/lines';
import { blobFor } from '../generate/blob';
import { allowsC11, assertionsFor, provide } from '../generate/dialect';
import { Module } from '../generate/module';
import { wordsOfName } from '../generate/naming';
import { isDeclaredInHeader, outerHeaderOf, seersOf } from '../hidden-body';
import { placeIn, type Job } from '../job';
import { LifetimeFunctions } from '../lifetime/functions';
import { directFiller, fillerOver, isAllZero } from '../lifetime/initial-values';
import { Prologues } from '../lifetime/prologues';
import { isUniversalZero, listsOf, type List } from '../members/initialisers';
import { fillInMain, holdInUnion } from '../members/static-values';
import { clearList, fillVariable } from '../members/storage-initialisers';
import { ValueMaker } from '../members/value-maker';
import { againstHiding, contractsOf } from '../preconditions';
import { refuse } from '../refusal';
import {
  atMargin,
  blockOtherBodies,
  forwardDeclarations,
  keepSharedParts,
  keptMacros,
  noteIncluders,
  specifierExtent,
  type Destination,
} from '../relocate/body';
import { Companions } from '../relocate/companions';
import { afterExtracting, againstExtracting } from '../relocate/extract';
import { needsPrivateHeader, openPrivateHeader } from '../relocate/private-header';
import { rewriteContainers } from '../rewrite/containers';
import { InnerStruct } from '../rewrite/inner-struct';
import { Wall } from '../rewrite/wall';
import { run } from '../run';
import { isProbe } from '../survey/doubts';
import { blockNeeds, needsOf, type Need } from '../survey/needs';
import { sourceDestination } from './move';

export const storage: Action = {
  id: 'storage',
  needsHeader: true,
  changesInterface: true,
  summary: 'hide the members in a sized and aligned blob, so that callers can still allocate it',
  title: (_, fact) =>
    isHeader(fact.place.path)
      ? `Hide the members of \`${fact.name}\` in opaque storage`
      : `Give \`${fact.name}\` opaque storage, so that callers can allocate it`,
  obstacles(workspace, fact, { breaksAbi }) {
    if (isHeader(fact.place.path)) return againstHiding(workspace, fact, () => false, { breaksAbi, keepsSize: true });
    return isDeclaredInHeader(workspace, fact) ? contractsOf(workspace, fact) : againstExtracting(workspace, fact);
  },

  choose(workspace, fact, request): Plan {
    const go = (seen: Workspace, record: RecordFact): Plan => run(seen, record, request, storage);
    const isAlone = !isHeader(fact.place.path) && !isDeclaredInHeader(workspace, fact);
    return isAlone ? afterExtracting(workspace, fact, request, go) : go(workspace, fact);
  },

  plan(job) {
    const { workspace, subject } = job;
    const outer = outerHeaderOf(job);
    if (!outer && !isHeader(subject.home.path))
      refuse(subject.fact.place, `no header declares \`${subject.fact.name}\` to all its clients`);
    specifierExtent(job);
    const module = new Module(job, outer ?? subject.home);
    const blob = blobFor(job, module);
    const isShared = !outer && needsPrivateHeader(workspace, subject.fact);
    const destination = outer ? undefined : isShared ? openPrivateHeader(job) : sourceDestination(job, module);
    const inner = new InnerStruct(job, module, /impl(_[st])?$/i.test(subject.tag) ? 'private' : 'impl');
    const wall = redirectUses(job, module, inner, destination?.keepers ?? seersOf(job), blob.zero);
    if (destination) moveBody(job, module, inner, destination, wall.movedBodies, blob.text);
    else renameBody(job, module, inner, blob.text);
    if (destination) noteIncluders(job, destination);
    module.finish();
    job.notes.push(
      `The storage has ${blob.extent} on ${describeTargetOf(subject.unit.flags)}; assertions in ${job.nameOf((destination?.file ?? subject.home).path)} catch a target that needs more.`,
    );
  },
};

function redirectUses(job: Job, module: Module, inner: InnerStruct, keepers: ReadonlySet<string>, zero: string): Wall {
  const needs = needsOf(job);
  const lists: List[] = [];
  for (const list of listsOf(job)) {
    if (isUniversalZero(list.checked, list.initialization)) clearList(job, list, zero);
    else lists.push(list);
  }
  const isInList = ({ checked, use }: Need): boolean =>
    (use.reason === 'literal' || use.reason === 'variable') && lists.some((list) => list.checked === checked);
  const wall = new Wall(
    job,
    module,
    keepers,
    needs.filter((need) => need.use.reason === 'access' || isInList(need)),
  );
  const cast = (object: string, holder: Qualifiers = {}): string => module.style.call(inner.castFor(holder), object);
  wall.accessors.reach = (self, { names }, holder) => `${cast(self, holder)}->${names.join('.')}`;
  blockOtherBodies(job);
  wall.blockDoubts(true);
  const contained = rewriteContainers(job, module, new LifetimeFunctions(job, module, undefined, inner.name), needs);
  blockNeeds(
    job,
    needs.filter((need) => need.use.reason === 'offsetof' && !contained.has(need)),
  );
  inner.redirect(wall.rewriteUses(true, contained));
  const prologues = new Prologues(job);
  const fillers = { inside: directFiller(cast), outside: fillerOver(module, wall.accessors) };
  const maker = new ValueMaker(job, module, fillers.inside);
  const served = maker.replaceInMacros(
    lists.filter(({ checked, initialization }) => !isAllZero(checked, initialization.list)),
  );
  for (const list of lists.filter((one) => !served.has(one))) {
    const isInside = wall.keeps(list.brace);
    if (clearList(job, list, zero) || (isInside && inner.redirectLiteral(list))) continue;
    const isUnused = isProbe(list.checked);
    const isFilled =
      !isUnused &&
      (fillVariable(job, module, prologues, list, isInside ? fillers.inside : fillers.outside) ||
        (isInside ? holdInUnion(job, module, inner, list) : fillInMain(job, module, list, fillers.outside)));
    if (!isFilled && maker.replace(list)) continue;
    const macro = list.brace.expansion?.name.text;
    if (macro && !isInside)
      job.notes.push(`\`${macro}\` sets members that callers no longer see, and has no use left; remove it.`);
    if (!isFilled && !isUnused)
      job.block(
        placeIn(list.checked, list.initialization.list),
        'this initialiser sets members, which opaque storage does not have',
      );
  }
  maker.finish();
  job.stopIfBlocked();
  return wall;
}

function moveBody(
  job: Job,
  module: Module,
  inner: InnerStruct,
  { file, offset, keepers }: Destination,
  leaving: readonly Extent[],
  blob: string,
): void {
  const { changes, subject } = job;
  const { home, body, declaration } = subject;
  const companions = new Companions(job, keepers, [body, ...leaving]);
  keepSharedParts(job, module, companions);
  companions.gather([...module.newHeaderWords, ...wordsIn(blob)]);
  const kept = [...forwardDeclarations(job, companions), ...keptMacros(job, companions)];
  if (kept.length > 0) changes.insertParagraph(home, withComments(declaration).start, 'type', kept.join('\n'));
  const members = changes.cut(body, blob);
  const carried = companions.cut();
  module.openSource();
  const text = definitionAround(job, module, inner, file);
  changes.insertParagraph(file, offset, 'type', () =>
    guarded(
      atMargin(job, carried()) + text(atMargin(job, members())),
      guardsAt(home, declaration.start),
      guardsAt(file, offset),
    ),
  );
}

/** A body that is hidden already stays where it is, under another tag, and the header gets the blob. */
function renameBody(job: Job, module: Module, inner: InnerStruct, blob: string): void {
  const { changes, subject } = job;
  const { home, body, declaration, checked, definition, tag } = subject;
  const { header } = module;
  const outer = `${definition.keyword} ${tag}`;
  const specifier = specifierExtent(job);
  const part = (start: number, end: number): string => sliceOf({ file: home, start, end });
  const hasDeclarators = (checked.item as Declaration).items.length > 0;
  const rest = hasDeclarators
    ? `${part(declaration.start, specifier.start)}${outer}${part(specifier.end, declaration.end)}\n\n`
    : '';
  const text = definitionAround(job, module, inner, home);
  changes.replace({ ...declaration, file: home }, () => rest + text(changes.textOf({ ...body, end: specifier.end })));
  changes.insertParagraph(header, afterTrailingComments(header, module.afterRecord), 'type', `${outer} ${blob};`);
}

/** The real struct around its members, with the casts and the assertions that it fits. */
function definitionAround(job: Job, module: Module, inner: InnerStruct, file: SourceFile): (members: string) => string {
  const { tag } = job.subject;
  const outer = module.recordType.base;
  const mayAlias = job.claimName(`${wordsOfName(module.naming.typeName(tag, 'may_alias')).join('_').toUpperCase()}`);
  const attribute = [
    '/* Callers declare the storage, and this file reads it as another type. */',
    '#ifdef __GNUC__',
    `#define ${mayAlias} __attribute__((__may_alias__))`,
    '#else',
    `#define ${mayAlias}`,
    '#endif',
  ];
  const hasAlignof = allowsC11(job, job.sourceUnit);
  const probes = hasAlignof
    ? []
    : [inner.name, outer].map((type) => ({
        type,
        tag: job.claimName(module.naming.typeName(tag, `${type === outer ? 'storage' : 'impl'}_alignment`)),
      }));
  const alignOf = (type: string, at: number): string =>
    hasAlignof ? `_Alignof(${type})` : `offsetof(struct ${probes[at].tag}, object)`;
  if (!hasAlignof) provide(job, file, 'offsetof', '<stddef.h>');
  const assertions = assertionsFor(job, file, [
    {
      condition: `sizeof(${inner.name}) <= sizeof(${outer})`,
      message: `${outer} is too small`,
      name: module.naming.typeName(tag, 'size_check'),
    },
    {
      condition: `${alignOf(inner.name, 0)} <= ${alignOf(outer, 1)}`,
      message: `${outer} is not aligned enough`,
      name: module.naming.typeName(tag, 'alignment_check'),
    },
  ]);
  const checks = [
    `/* The storage in ${basename(module.header.path)} must be large and aligned enough. */`,
    ...probes.map((probe) => `struct ${probe.tag} { char before; ${probe.type} object; };`),
    assertions,
  ].join('\n');
  return (members) =>
    [attribute.join('\n'), `${inner.name} ${members} ${mayAlias};`, checks, inner.macros].filter(Boolean).join('\n\n');
}
