/** Follows a pointer through `void *` variables and parameters, to the other types that it may be taken for. */
import { withoutCasts } from '../../facts/contracts';
import { holderOf } from '../../semantic/body-uses';
import type { Checked, Entity, Typed } from '../../semantic/model';
import { pointeeOf, resolved } from '../../types/queries';
import type { Type } from '../../types/type';
import type { Job } from '../job';
import { calleeName } from '../rewrite/expressions';
import { checkedOf, projectPieces } from '../units';
import { bodiesOf } from './calls';
import type { Reading } from './survey';

/** What the pointer points to there. */
export interface Sighting {
  readonly pointee: Type;
  readonly checked: Checked;
}

export function isUntyped(type: Type | undefined): boolean {
  const pointee = type && pointeeOf(type);
  return pointee !== undefined && resolved(pointee).kind === 'void';
}

/** The type that a cast or a conversion gives a value. */
export function targetOf(value: Typed): Type | undefined {
  const holder = holderOf(value);
  return holder?.node.kind === 'cast' ? holder.type : value.convertedTo;
}

const parametersOf = ({ declared }: Checked): Entity[] =>
  declared.map(({ entity }) => entity).filter(({ scope }) => scope === 'parameter');

export class UntypedPointers {
  private readonly followed = new Set<Entity>();
  private readonly traced = new Set<Entity>();

  constructor(private readonly job: Job) {}

  /** Where a `void *` value goes. A variable is reported on once only. */
  destinations({ unit, checked }: Reading, value: Typed): Sighting[] {
    const holder = holderOf(value);
    const target = targetOf(value);
    if (!isUntyped(target)) return sightingOf(target, checked);
    if (holder?.node.kind === 'cast') return this.destinations({ unit, checked }, holder);
    if (holder?.node.kind === 'call')
      return bodiesOf(this.job, unit, calleeName(holder) ?? '').flatMap((body) =>
        this.follow(body, parametersOf(body.checked)[holder.operands.indexOf(value) - 1]),
      );
    const declared = checked.declared.find((one) => one.value === value);
    const assigned = holder?.node.kind === 'assignment' ? holder.operands[0].entity : undefined;
    return this.follow({ unit, checked }, declared?.entity ?? assigned);
  }

  /** Where one comes from. */
  sources({ unit, checked }: Reading, value: Typed): Sighting[] {
    const { type, entity } = withoutCasts(value);
    if (!isUntyped(type)) return sightingOf(type, checked);
    if (!entity || this.traced.size === this.traced.add(entity).size) return [];
    const stored = [
      ...checked.declared.flatMap((one) => (one.entity === entity && one.value) || []),
      ...checked.expressions.flatMap(({ node, operands }) =>
        node.kind === 'assignment' && operands[0].entity === entity ? operands[1] : [],
      ),
    ];
    const position = parametersOf(checked).indexOf(entity);
    return [
      ...stored.flatMap((one) => this.sources({ unit, checked }, one)),
      ...(position < 0 ? [] : this.passedTo(checked.piece.head?.declares.names[0], position)),
    ];
  }

  private follow(reading: Reading, entity: Entity | undefined): Sighting[] {
    if (!entity || this.followed.size === this.followed.add(entity).size) return [];
    return reading.checked.byKind.name.flatMap((use) => (use.entity === entity ? this.destinations(reading, use) : []));
  }

  private passedTo(name: string | undefined, position: number): Sighting[] {
    const callers = this.job.survey.units.flatMap((unit) =>
      projectPieces(unit)
        .filter(({ head, tokens }) => head && tokens.some(({ text }) => text === name))
        .map((piece): Reading => ({ unit, checked: checkedOf(unit, piece) })),
    );
    return callers.flatMap((caller) =>
      caller.checked.byKind.call
        .filter((call) => calleeName(call) === name && call.operands.length > position + 1)
        .flatMap(({ operands }) => this.sources(caller, operands[position + 1])),
    );
  }
}

function sightingOf(type: Type | undefined, checked: Checked): Sighting[] {
  const pointee = type && pointeeOf(type);
  return pointee ? [{ pointee, checked }] : [];
}
