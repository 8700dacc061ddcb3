import { layoutOf } from '../../layout/record';
import { OPENS_CONDITIONAL, type Directive } from '../../preprocess/directives';
import { describeTargetOf } from '../../report/report';
import { placementOf } from '../../semantic/members';
import { memberPathsOf } from '../../types/queries';
import { isUnknown, type Unknown } from '../../types/type';
import type { Action } from '../action';
import { onDesktop, UNLESS_DESKTOP, type Laid } from '../desktop';
import { directivesIn, extentOfDirective, guarded } from '../edit/conditionals';
import { afterTrailingComments, sliceOf } from '../edit/lines';
import { assertionsFor, provide, type Assertion } from '../generate/dialect';
import { Module } from '../generate/module';
import { unless } from '../preconditions';
import { refuse } from '../refusal';
import type { Subject } from '../subject';

export const pin: Action = {
  id: 'pin',
  summary: 'assert the size and the offsets at compile time',
  title: (_, fact) => `Pin the layout of \`${fact.name}\` with static assertions`,
  obstacles: (_, fact) => unless(fact.position !== 'local', fact, 'it is defined inside a function'),
  plan(job) {
    const { subject } = job;
    const { fact, home, declaration, definition, tag, unit } = subject;
    const type = fact.tag || fact.typedefName ? fact.name : new Module(job, home).recordType.base;
    const written = home.text.replace(/\s+/g, '');
    const all = assertionsOf({ definition, abi: unit.language.abi }, type, tag);
    if (isUnknown(all)) return refuse(fact.place, `its size is unknown: ${all.unknown}`);
    const assertions = all.filter(({ condition }) => !written.includes(condition.replace(/\s+/g, '')));
    if (assertions.length === 0) return void job.notes.push(`\`${fact.name}\` is pinned already.`);
    if (assertions.some(({ condition }) => condition.startsWith('offsetof')))
      provide(job, home, 'offsetof', '<stddef.h>');
    const wide = onDesktop(subject);
    const sparesDesktop = wide && JSON.stringify(assertionsOf(wide, type, tag)) !== JSON.stringify(all);
    const guards = [...(sparesDesktop ? [UNLESS_DESKTOP] : []), ...configurationOf(subject)];
    const text = guarded(assertionsFor(job, home, assertions), guards);
    job.changes.insertParagraph(home, afterTrailingComments(home, declaration.end), 'type', text);
    job.notes.push(
      `The numbers are those of ${describeTargetOf(unit.flags)}; a target that differs will fail to compile${sparesDesktop ? ', except a 64-bit one, as for tests' : ''}.`,
    );
  },
};

function assertionsOf({ definition, abi }: Laid, type: string, tag: string): Assertion[] | Unknown {
  const layout = layoutOf(definition, abi);
  if (isUnknown(layout)) return layout;
  const offsets = [...memberPathsOf(definition)].flatMap(([name, path]): Assertion[] => {
    const placed = placementOf({ record: definition, path }, abi);
    if (isUnknown(placed) || placed.member.bitWidth !== undefined) return [];
    const condition = `offsetof(${type}, ${name}) == ${placed.offsetBits / 8}`;
    return [{ condition, message: `${type}: ${name} has moved`, name: `${tag}_${name}_offset_check` }];
  });
  const size = {
    condition: `sizeof(${type}) == ${layout.size}`,
    message: `${type}: the size has changed`,
    name: `${tag}_size_check`,
  };
  return [size, ...offsets];
}

/** The conditions under which the body is what it is now. */
function configurationOf({ home, body, unit }: Subject): string[] {
  const skipped = unit.runs.flatMap(({ segment }) =>
    segment.file.path === home.path && segment.tokens.length > 0 ? segment.inactive : [],
  );
  const isSkipped = (index: number): boolean =>
    skipped.some(({ from, to }) => from === index || (from < index && index < to));
  const openings = directivesIn(body).filter(({ word, at }) => OPENS_CONDITIONAL.has(word) && !isSkipped(at));
  return openings.map((opening) => {
    const lines: string[] = [];
    for (let branch: Directive | undefined = opening; branch; branch = branch.nextBranch) {
      lines.push(branch.word === 'endif' ? '#else' : sliceOf(extentOfDirective(home, branch)));
      if (branch.word === 'endif' || !isSkipped(branch.end)) break;
    }
    return lines.join('\n');
  });
}
