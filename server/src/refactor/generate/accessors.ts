import { integerNameOf } from '../../semantic/arithmetic';
import type { Qualifiers } from '../../types/type';
import type { Job } from '../job';
import type { Keeps } from '../survey/needs';
import { named, pointerOf, qualifierWords, type CType } from './c-type';
import { warnsOf } from './dialect';
import { ExistingAccessors, type ExistingAccessor } from './existing-accessors';
import { holdsAggregates, type Field } from './fields';
import type { Module } from './module';

const VERBS: Readonly<Record<string, string>> = {
  '=': 'assign',
  '+=': 'add',
  '-=': 'subtract',
  '*=': 'multiply',
  '/=': 'divide',
  '%=': 'modulo',
  '&=': 'and',
  '|=': 'or',
  '^=': 'xor',
  '<<=': 'shift_left',
  '>>=': 'shift_right',
  '++': 'increment',
  '--': 'decrement',
};

/** The qualifiers of the object at a use, and what the use does with a pointer that it gets. */
export interface Holder extends Qualifiers {
  /** For a macro that serves both writers and `const` readers. */
  readonly givesWritable?: boolean;
  readonly acceptsConst?: boolean;
}

export interface Operation {
  readonly operator: string;
  readonly isPostfix: boolean;
  /** The type of the right operand, if it must differ from the member's. */
  readonly operand: CType | undefined;
}

/** How the owner's code gets from a pointer to the record to a member. */
export type Reach = (self: string, field: Field, holder: Qualifiers) => string;

interface Recipe {
  readonly names: readonly string[];
  readonly returns: CType;
  readonly operand?: CType;
  /** What the function can do with, which may be more than its callers need. */
  readonly takes: Qualifiers;
  readonly takesValue?: boolean;
  /** What it does to the member, for its comment. */
  readonly does: string;
  statement(member: string, value: string): string;
}

/** Finds the accessor for a use, or has the module write it. Each method gives the function's name. */
export class Accessors {
  reach: Reach = (self, { names }) => `${self.startsWith('&') ? `${self.slice(1)}.` : `${self}->`}${names.join('.')}`;
  private readonly made = new Map<string, { readonly name: string; hasConstCaller: boolean }>();
  private readonly existing: ExistingAccessors;
  private readonly hasBareGetters: boolean;

  /** An existing accessor serves only where `keepsBody` accepts it. Elsewhere it would come to call itself. */
  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly keepsBody: Keeps,
  ) {
    this.existing = new ExistingAccessors(job, module.header.path);
    const getters = this.existing.all.filter(({ kind }) => kind === 'getter');
    const isBare = ({ name, member }: ExistingAccessor): boolean => name === module.naming.name(member);
    const isSpelledOut = ({ name }: { name: string }): boolean => name.startsWith(module.naming.name('get'));
    this.hasBareGetters = getters.some(isBare) && !job.subject.owner.api.some(isSpelledOut);
  }

  existingGetter(field: Field, holder: Holder): string | undefined {
    return this.find('getter', field, holder, field.isArray || holder.acceptsConst);
  }

  getter(field: Field, holder: Holder): string {
    const { naming } = this.module;
    const takes = { isConst: true, isVolatile: holder.isVolatile };
    return (
      this.existingGetter(field, holder) ??
      this.make('get', field, holder, () => ({
        names: [
          ...(this.hasBareGetters ? [naming.name(...field.words)] : []),
          naming.name('get', ...field.words),
          this.raw('get', field),
        ],
        returns: field.isArray ? pointerOf(field.element(takes)) : (field.promotedValue ?? field.value),
        takes,
        does: 'Return',
        statement: (member) => `return ${member};`,
      }))
    );
  }

  /** For a value that has no address, such as a function's result. */
  valueGetter(field: Field): string {
    const { naming } = this.module;
    return this.make('of', field, {}, () => ({
      names: [naming.name(...field.words, 'of')],
      returns: field.promotedValue ?? field.value,
      takes: { isConst: true },
      takesValue: true,
      does: 'Return',
      statement: (member) => `return ${member};`,
    }));
  }

  setter(field: Field, holder: Holder): string {
    return (
      this.find('setter', field, holder) ??
      this.make('set', field, holder, () => ({
        names: [this.module.naming.name('set', ...field.words), this.raw('set', field)],
        returns: named('void'),
        operand: field.value,
        does: 'Set',
        takes: holder,
        statement: (member, value) => `${member} = ${value}${this.maskFor(field)};`,
      }))
    );
  }

  /** An assignment or a step that gives its value, and evaluates its operands once. */
  operation(field: Field, holder: Holder, { operator, isPostfix, operand }: Operation): string {
    const verb = [...(isPostfix ? ['post'] : []), VERBS[operator]].join('_');
    const isStep = operator === '++' || operator === '--';
    const step = (member: string): string => (isPostfix ? member + operator : operator + member);
    return this.make(`${verb} ${operand?.base}`, field, holder, () => ({
      names: [[], [operand?.base.replace(/\W+/g, '_') ?? 'raw']].map((end) =>
        this.module.naming.name(verb, ...field.words, ...end),
      ),
      returns: field.promotedValue ?? field.value,
      does: isStep ? (operator === '++' ? 'Increment' : 'Decrement') : `Apply \`${operator}\` to`,
      operand: isStep ? undefined : (operand ?? field.value),
      takes: holder,
      statement: (member, value) => `return ${isStep ? step(member) : `${member} ${operator} ${value}`};`,
    }));
  }

  /** A pointer to an array's first element, through which it can be written. */
  elements(field: Field, holder: Holder): string {
    return (
      this.find('getter', field, holder) ??
      this.address(field, holder, ['ptr'], '', (qualifiers) => field.element(qualifiers))
    );
  }

  pointer(field: Field, holder: Holder): string {
    return this.address(field, holder, [field.isArray ? 'array' : 'ptr'], '&', (qualifiers) =>
      field.declared(qualifiers),
    );
  }

  /** `p->n += 1` narrows its result without a word from `-Wconversion`. Spelled out, it needs a cast. */
  narrowed(field: Field, value: string): string {
    const isNarrow =
      field.isBitField || /char|short/.test(integerNameOf(field.type, this.job.subject.unit.language.abi) ?? '');
    return isNarrow && warnsOf(this.job, 'conversion')
      ? `(${this.module.style.declare(field.value)})(${value})`
      : value;
  }

  private maskFor({ member: { bitWidth }, type }: Field): string {
    const isUnsigned = integerNameOf(type, this.job.subject.unit.language.abi)?.startsWith('unsigned');
    const needsMask = typeof bitWidth === 'number' && isUnsigned && warnsOf(this.job, 'conversion');
    return needsMask ? ` & 0x${((1n << BigInt(bitWidth)) - 1n).toString(16)}u` : '';
  }

  private address(
    field: Field,
    holder: Holder,
    suffix: readonly string[],
    operator: string,
    pointee: (qualifiers: Qualifiers) => CType,
  ): string {
    const given = { isVolatile: holder.isVolatile, isConst: holder.isConst && !holder.givesWritable };
    const words = [...qualifierWords(given), ...suffix];
    return this.make(`${words.join()} ${holder.isConst === true}`, field, holder, () => {
      const returns = pointerOf(pointee(given));
      const cast = holder.isConst && holder.givesWritable ? `(${this.module.style.declare(returns)})` : '';
      return {
        names: [
          ...(given.isConst && !given.isVolatile && holdsAggregates(field.type)
            ? [this.module.naming.name('get', ...field.words)]
            : []),
          this.module.naming.name(...field.words, ...words),
        ],
        returns,
        does: 'Return a pointer to',
        takes: holder,
        statement: (member) => `return ${cast}${operator}${member};`,
      };
    });
  }

  private raw(verb: string, field: Field): string {
    return this.module.naming.name(verb, ...field.words, 'raw');
  }

  private make(kind: string, field: Field, holder: Holder, describe: () => Recipe): string {
    const { job, module } = this;
    const key = `${kind} ${field.names.join('.')} ${holder.isVolatile === true}`;
    const known = this.made.get(key);
    if (known) {
      known.hasConstCaller ||= holder.isConst === true;
      return known.name;
    }
    const { names, returns, operand, takes, takesValue, does, statement } = describe();
    const made = { name: job.claimName(...names), hasConstCaller: holder.isConst === true };
    const value = module.parameterName(
      field.words[field.words.length - 1].replace(/^_+(?=.)/, ''),
      'value',
      'new_value',
    );
    const noun = field.names.join('.');
    const { meaning } = field;
    this.made.set(key, made);
    if (does.includes('pointer') || (kind === 'get' && field.leadsInside)) job.openings.push(made.name);
    module.add({
      name: made.name,
      returns,
      parameters: () => [
        module.style.declare(
          takesValue ? module.recordType : module.pointerType({ ...holder, isConst: made.hasConstCaller }, takes),
          module.self,
        ),
        ...(operand ? [module.style.declare(operand, value)] : []),
      ],
      body: [statement(this.reach(takesValue ? `&${module.self}` : module.self, field, takes), value)],
      guards: field.guards,
      documentation: {
        summary: `${does} the ${module.naming.noun}'s ${noun}${meaning ? `: ${meaning}` : ''}.`,
        parameters: [
          [module.self, `The ${module.naming.noun}.`],
          ...(operand ? [[value, kind === 'set' ? 'The new value.' : 'The operand.'] as const] : []),
        ],
        returns: kind === 'set' ? undefined : does.includes('pointer') ? 'The pointer.' : 'The value.',
      },
      relatives: this.relativesOf(field),
      rank: field.written.start + (kind === 'get' ? 0 : kind === 'set' ? 0.1 : 0.2),
    });
    return made.name;
  }

  private relativesOf(field: Field): string[] {
    const { all } = this.existing;
    const spelledOut = this.job.subject.owner.api.filter(({ name }) =>
      /^[gs]et_/.test(this.module.naming.verbOf(name)),
    );
    return [...spelledOut, ...all, ...all.filter(({ member }) => member === field.names[0])]
      .map(({ name }) => name)
      .reverse();
  }

  private find(
    kind: ExistingAccessor['kind'],
    field: Field,
    holder: Holder,
    acceptsConst: boolean = false,
  ): string | undefined {
    const demand = { passesConst: holder.isConst === true, acceptsConst };
    const fits = (accessor: ExistingAccessor): boolean =>
      accessor.kind === kind && this.keepsBody(accessor.brace) && this.existing.fits(accessor, field, demand);
    return holder.isVolatile ? undefined : this.existing.all.find(fits)?.name;
  }
}
