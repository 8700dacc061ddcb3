import { holderOf } from '../../semantic/body-uses';
import { withoutParentheses } from '../../semantic/typed';
import type { Qualifiers } from '../../types/type';
import { tokensIn } from '../edit/written';
import { pointerOf, named, withQualifiers, qualifierWords } from '../generate/c-type';
import type { Module } from '../generate/module';
import { wordsOfName } from '../generate/naming';
import type { Job } from '../job';
import type { List } from '../members/initialisers';
import { isAddressable, isValueUnused } from './expressions';
import { pointerText, type WrittenUse } from './uses';
import { placeOfNeed } from '../survey/needs';

/** A struct of the `.c` file that pointers to the record really point to, and the casts that lead to it. */
export class InnerStruct {
  readonly name: string;
  private readonly tag: string;
  private readonly casts = new Map<string, { readonly macro: string; readonly qualifiers: Qualifiers }>();

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    suffix: string,
  ) {
    this.tag = job.claimName(module.naming.typeName(job.subject.tag, suffix));
    this.name = `${job.subject.definition.keyword} ${this.tag}`;
  }

  /** The name of the macro that casts a pointer with these qualifiers. */
  castFor(qualifiers: Qualifiers): string {
    const words = [...wordsOfName(this.tag), ...qualifierWords(qualifiers)].join('_').toUpperCase();
    const cast = this.casts.get(words) ?? { macro: this.job.claimName(words), qualifiers };
    this.casts.set(words, cast);
    return cast.macro;
  }

  get macros(): string {
    const { style } = this.module;
    const typeWith = (qualifiers: Qualifiers): string =>
      style.declare(pointerOf(withQualifiers(named(this.name), qualifiers)));
    return [...this.casts.values()]
      .map(({ macro, qualifiers }) => `#define ${macro}(p) ((${typeWith(qualifiers)})(p))`)
      .join('\n');
  }

  redirect(written: WrittenUse): void {
    const { job } = this;
    const { site, range, uses } = written;
    const homeless = uses.find(({ isArrow, base }) => !isArrow && !isAddressable(base));
    if (homeless)
      return job.block(placeOfNeed(job, homeless.need), 'this member is taken from a value that has no address');
    const cast = this.castFor({
      isConst: uses.every(({ holder }) => holder.isConst),
      isVolatile: uses.some(({ holder }) => holder.isVolatile),
    });
    const extent = site.extent({ from: range.from, to: site.selectorAt + 1 });
    job.changes.replace(extent, () => `${this.module.style.call(cast, pointerText(job, written))}->`);
  }

  /** `*p = (T){…};` becomes an assignment of the inner struct. False if the list is used in any other way. */
  redirectLiteral({ checked, initialization }: Pick<List, 'checked' | 'initialization'>): boolean {
    const { job } = this;
    const literal = checked.expressions.find(
      ({ node }) => node.kind === 'compoundLiteral' && node.initializer === initialization.list,
    );
    const assignment = literal && holderOf(literal);
    if (
      literal?.node.kind !== 'compoundLiteral' ||
      assignment?.node.kind !== 'assignment' ||
      !isValueUnused(checked, assignment)
    )
      return false;
    const target = withoutParentheses(assignment.operands[0]);
    const pointer = target.node.kind === 'unary' ? job.editable(checked, target.operands[0].node) : undefined;
    const type = job.editable(checked, literal.node.typeName);
    if (!pointer || !type || tokensIn(pointer).length !== 1) return false;
    job.changes.replace(pointer, this.module.style.call(this.castFor({}), tokensIn(pointer)[0].text));
    job.changes.replace(type, this.name);
    return true;
  }
}
