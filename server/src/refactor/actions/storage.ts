import { layoutOf, type RecordLayout } from '../../layout/record';
import { isUnknown, type ScalarName } from '../../types/type';
import type { Action } from '../action';
import { guarded, guardsAt } from '../edit/conditionals';
import { indentAt, withComments } from '../edit/lines';
import { assertionsFor, provide } from '../generate/dialect';
import { hasFlexibleArray } from '../generate/fields';
import { Module } from '../generate/module';
import { placeIn, type Job } from '../job';
import { hasConditionals } from '../members/chunks';
import { isUniversalZero, listsOf } from '../members/initialisers';
import { againstHiding } from '../preconditions';
import { refuse } from '../refusal';
import { blockOtherBodies, keepSharedParts, keptMacros, specifierExtent } from '../relocate/body';
import { Companions } from '../relocate/companions';
import { InnerStruct } from '../rewrite/inner-struct';
import { Wall } from '../rewrite/wall';
import { blockNeeds, needsOf, type Need } from '../survey/needs';
import { sourceDestination } from './move';

const ALIGNERS: readonly ScalarName[] = ['char', 'short', 'int', 'long', 'double', 'long double'];

export const storage: Action = {
  id: 'storage',
  summary: 'hide the members in a sized and aligned blob, so that callers can still allocate it',
  title: (_, fact) => `Hide the members of \`${fact.name}\` in opaque storage`,
  obstacles: (workspace, fact) => againstHiding(workspace, fact, () => false),
  plan(job) {
    const { subject, changes } = job;
    const { home, body, declaration } = subject;
    const layout = fixedLayout(job);
    const module = new Module(job, home);
    const { file, offset, keepers } = sourceDestination(job, module);
    const inner = new InnerStruct(job, module, 'impl');
    const needs = needsOf(job);
    const lists = listsOf(job).filter(({ checked, initialization }) => !isUniversalZero(checked, initialization));
    const isInList = ({ checked, use }: Need): boolean =>
      use.reason === 'literal' && lists.some((list) => list.checked === checked);
    const wall = new Wall(
      job,
      module,
      keepers,
      needs.filter((need) => need.use.reason === 'access' || isInList(need)),
    );
    wall.accessors.reach = (self, { names }, holder) =>
      `${module.style.call(inner.castFor(holder), self)}->${names.join('.')}`;
    blockOtherBodies(job);
    wall.blockDoubts(true);
    blockNeeds(
      job,
      needs.filter(({ use }) => use.reason === 'offsetof'),
    );
    for (const written of wall.rewriteUses(true)) inner.redirect(written);
    for (const list of lists)
      if (!wall.keeps(list.brace) || !inner.redirectLiteral(list))
        job.block(
          placeIn(list.checked, list.initialization.list),
          'this initialiser sets members, which opaque storage does not have',
        );
    job.stopIfBlocked();
    const companions = new Companions(job, keepers, [body, ...wall.movedBodies]);
    keepSharedParts(job, module, companions);
    companions.gather(module.newHeaderWords);
    const constants = keptMacros(job, companions);
    if (constants.length > 0)
      changes.insertParagraph(home, withComments(declaration).start, 'type', constants.join('\n'));
    const members = changes.cut(body, blobFor(job, module, layout));
    const carried = companions.cut();
    module.openSource();
    const text = definitionAround(job, module, inner);
    changes.insertParagraph(file, offset, 'type', () =>
      guarded(carried() + text(members()), guardsAt(home, declaration.start), guardsAt(file, offset)),
    );
    module.finish();
    job.notes.push(
      `The storage has the ${layout.size} bytes that ${subject.unit.language.abi.target} needs; assertions in ${job.nameOf(file.path)} catch a target that needs more.`,
    );
  },
};

function fixedLayout(job: Job): RecordLayout {
  const { subject } = job;
  const { definition, fact, unit } = subject;
  const layout = layoutOf(definition, unit.language.abi);
  specifierExtent(job);
  if (isUnknown(layout)) return refuse(fact.place, `its size is unknown: ${layout.unknown}`);
  if (hasFlexibleArray(definition) || layout.size === 0) refuse(fact.place, 'it has no fixed size');
  if (hasConditionals(subject)) refuse(fact.place, 'its size differs between configurations');
  return layout;
}

/** A union with a scalar of the right alignment is valid in C89 and C++, which `_Alignas` is not. */
function blobFor({ subject }: Job, { style }: Module, { size, align }: RecordLayout): string {
  const { home, body, unit, fact, definition } = subject;
  const aligner = ALIGNERS.find(
    (name) =>
      unit.language.abi.scalars[name]?.align === align && (unit.language.abi.scalars[name]?.size ?? Infinity) <= size,
  );
  if (aligner === undefined && unit.flags.standard < 2011)
    refuse(fact.place, `before C11 nothing can give storage an alignment of ${align}`);
  const bytes = `unsigned char bytes[${size}];`;
  const parts = aligner ? [bytes, `${aligner} alignment;`] : [`_Alignas(${align}) ${bytes}`];
  const lines =
    definition.keyword === 'union' ? parts : ['union {', ...parts.map((part) => style.indent + part), '} opaque;'];
  const indent = indentAt(home, body.end - 1);
  return ['{', ...lines.map((line) => indent + style.indent + line), `${indent}}`].join('\n');
}

/** The real struct around its members, with the casts and the assertions that it fits. */
function definitionAround(job: Job, module: Module, inner: InnerStruct): (members: string) => string {
  const { tag } = job.subject;
  const outer = module.recordType.base;
  const mayAlias = job.claimName(module.naming.typeName(tag, 'may_alias').toUpperCase());
  const attribute = [
    '#ifdef __GNUC__',
    `#define ${mayAlias} __attribute__((__may_alias__))`,
    '#else',
    `#define ${mayAlias}`,
    '#endif',
  ];
  const hasAlignof = job.sourceUnit.flags.standard >= 2011;
  const probes = hasAlignof
    ? []
    : [inner.name, outer].map((type) => ({
        type,
        tag: job.claimName(`${tag}_${type === outer ? 'storage' : 'impl'}_alignment`),
      }));
  const alignOf = (type: string, at: number): string =>
    hasAlignof ? `_Alignof(${type})` : `offsetof(struct ${probes[at].tag}, object)`;
  if (!hasAlignof) provide(job, job.source, 'offsetof', '<stddef.h>');
  const assertions = assertionsFor(job, job.source, [
    {
      condition: `sizeof(${inner.name}) <= sizeof(${outer})`,
      message: `${outer} is too small`,
      name: `${tag}_size_check`,
    },
    {
      condition: `${alignOf(inner.name, 0)} <= ${alignOf(outer, 1)}`,
      message: `${outer} is not aligned enough`,
      name: `${tag}_alignment_check`,
    },
  ]);
  const checks = [
    ...probes.map((probe) => `struct ${probe.tag} { char before; ${probe.type} object; };`),
    assertions,
  ].join('\n');
  return (members) =>
    [attribute.join('\n'), `${inner.name} ${members} ${mayAlias};`, checks, inner.macros].join('\n\n');
}
