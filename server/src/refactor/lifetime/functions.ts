import type { FunctionFact } from '../../facts/facts';
import { FUNCTIONS_BY_FILE, FUNCTIONS_BY_NAME } from '../../index/lookups';
import { layoutOf } from '../../layout/record';
import { spell } from '../../preprocess/token';
import { isUnknown } from '../../types/type';
import { guardsAt } from '../edit/conditionals';
import { named, pointerOf, type CType } from '../generate/c-type';
import { provideToOwner } from '../generate/dialect';
import type { Documentation } from '../generate/doc-comments';
import { hasFlexibleArray, type Field } from '../generate/fields';
import type { Module } from '../generate/module';
import { wordsOfName } from '../generate/naming';
import { signatureOf } from '../generate/signature';
import type { Job } from '../job';
import { refuse } from '../refusal';
import { twinObstacles } from '../survey/twins';
import { macrosOf } from '../units';
import { Pool } from './pool';
import { stagesOf, type Stage } from './stages';

const ZEROED = String.raw`(\([^()]*\) ?)?calloc ?\(1, ?sizeof ?(\(\*?[\w ]+\)|\*\w+)\);`;
const ONLY_ALLOCATES = new RegExp(`^(return ${ZEROED}|[\\w *]+ = ${ZEROED} return \\w+;)$`);
const ONLY_FREES = /^(if ?\(\w+( != NULL)?\) (\{ )?)?free ?\(\w+\);( \})?$/;
const CONSTRUCTOR_VERBS = ['new', 'create', 'make'];
const DESTRUCTOR_VERBS = ['free', 'destroy', 'delete'];

/**
 * The functions that make, measure, copy and release objects for clients. Each is written when first asked for.
 * `construct` and `destruct` also set the object up and tear it down, where the module has functions for that.
 */
export class LifetimeFunctions {
  readonly setUp: Stage | undefined;
  readonly tearDown: Stage | undefined;
  private readonly names = new Map<string, string>();
  private readonly slots: Pool | undefined;
  private readonly guards: readonly string[];

  /** `pool` is the number of objects in a static pool; without it they come from the heap. */
  constructor(
    private readonly job: Job,
    private readonly module: Module,
    readonly pool: number | undefined,
    /** The type that has the members, if the record is only storage for it. */
    private readonly innerType?: string,
  ) {
    this.guards = guardsAt(job.subject.home, job.subject.span.start);
    this.slots = pool ? new Pool(job, module, pool) : undefined;
    ({ setUp: this.setUp, tearDown: this.tearDown } = stagesOf(job, module));
  }

  get isUsed(): boolean {
    return ['create', 'construct'].some((role) => this.names.has(role));
  }

  /** False where a macro gives the owner's `malloc` or `free` another meaning than it has for clients. */
  get usesStandardHeap(): boolean {
    return !['malloc', 'calloc', 'free'].some((name) => this.isRedefined(name));
  }

  /** The module's own functions that allocate or free one, whatever else they do. */
  get existingConstructor(): string | undefined {
    const { key } = this.job.subject.fact;
    const yields = ({ returns, takes }: FunctionFact): boolean =>
      (returns?.key === key && returns.depth === 1) || takes.some((taken) => taken.key === key && taken.depth === 2);
    return this.find(yields, /alloc\w* ?\(|_pool\[/i);
  }

  get existingDestructor(): string | undefined {
    return this.find(
      ({ name, parameterCount, takes }) => parameterCount === 1 && takes.length === 1 && name !== this.tearDown?.name,
      /free ?\(\*?\w+\)|_pool\]/i,
    );
  }

  /** Gives a zeroed object, or a null pointer. */
  create(): string {
    const { module } = this;
    const plain = this.pool ? undefined : this.find(({ parameterCount }) => parameterCount === 0, ONLY_ALLOCATES);
    return this.once('create', plain, () => {
      const name = this.claim(0, this.setUp !== undefined);
      const { call, clear } = this.allocation();
      const body = this.slots ? this.slots.take(this.guards) : clear ? this.making(call, clear) : [`return ${call};`];
      this.addConstructor(name, [], body, `Allocate a zeroed ${module.naming.noun}.`);
      return name;
    });
  }

  construct(): string {
    const { setUp, module, job } = this;
    if (setUp === undefined) return this.create();
    return this.once('construct', undefined, () => {
      const { style } = module;
      const name = this.claim(0, false);
      const { call, clear } = this.pool ? { call: style.call(this.create()), clear: undefined } : this.allocation();
      const self = this.selfBeside(setUp);
      const setting = style.call(setUp.name, self, ...setUp.parameters.map((one) => one.name));
      const steps = setUp.failure
        ? style.conditional(job.source, setUp.failure.join(setting), this.release(self), 'return NULL;')
        : [`${setting};`];
      const summary = `Allocate a ${module.naming.noun} and set it up with ${setUp.name}().`;
      this.addConstructor(name, setUp.parameters, this.making(call, clear, steps), summary);
      return name;
    });
  }

  destroy(): string {
    const { module } = this;
    const { self } = module;
    const plain = this.pool ? undefined : this.find(({ takes }) => takes[0]?.depth === 1, ONLY_FREES);
    return this.once('destroy', plain, () => {
      const name = this.claim(1, this.tearDown !== undefined);
      const body = this.slots ? this.slots.giveBack(self) : [this.release(self)];
      this.addDestructor(name, body, `Free the memory of a ${module.naming.noun}.`);
      return name;
    });
  }

  destruct(): string {
    const { tearDown, module, job } = this;
    if (tearDown === undefined) return this.destroy();
    return this.once('destruct', undefined, () => {
      const { self, style } = module;
      const name = this.claim(1, false);
      const body = [
        ...style.conditional(job.source, `${self} == NULL`, 'return;'),
        `${style.call(tearDown.name, self)};`,
        this.release(self),
      ];
      this.addDestructor(name, body, `Tear a ${module.naming.noun} down with ${tearDown.name}() and free it.`);
      return name;
    });
  }

  /** From a pointer to one of its members to the object. */
  container(field: Field, isConst: boolean): string {
    const { module, job } = this;
    return this.once(`container ${field.names.join()} ${isConst}`, undefined, () => {
      const { style, naming, recordType } = module;
      const name = job.claimName(naming.name('from', ...(isConst ? ['const'] : []), ...field.words));
      const member = module.parameterName(field.words[field.words.length - 1], 'member');
      const pointee = field.isArray ? field.element({ isConst }) : field.declared({ isConst });
      const offset = style.call('offsetof', this.innerType ?? recordType.base, field.names.join('.'));
      const casts = [module.pointerType(), pointerOf(named('void'))].map((type) => `(${style.declare(type)})`).join('');
      provideToOwner(job, 'offsetof', '<stddef.h>');
      this.add(
        name,
        module.pointerType(),
        [style.declare(pointerOf(pointee), member)],
        [`return ${casts}((${style.declare(pointerOf(named('char')))})${member} - ${offset});`],
        {
          summary: `Return the ${naming.noun} that holds a given ${member}.`,
          parameters: [[member, 'A pointer to the member.']],
          returns: `The ${naming.noun}.`,
        },
      );
      return name;
    });
  }

  size(): string {
    return this.once('size', undefined, () => {
      const name = this.job.claimName(this.module.naming.name('sizeof'));
      this.add(name, named('size_t'), ['void'], [`return ${this.sizeText};`], {
        summary: `Return the size of a ${this.module.naming.noun}.`,
        parameters: [],
        returns: 'The size in bytes.',
      });
      return name;
    });
  }

  copy(): string {
    const { module } = this;
    return this.once('copy', undefined, () => {
      const name = this.job.claimName(module.naming.name('copy'), module.naming.name('shallow', 'copy'));
      const [to, from] = [module.parameterName('to', 'target'), module.parameterName('from', 'origin')];
      const parameters = [
        module.style.declare(module.pointerType(), to),
        module.style.declare(module.pointerType({ isConst: true }), from),
      ];
      this.add(name, named('void'), parameters, [`*${to} = *${from};`], {
        summary: `Copy the members of a ${module.naming.noun}, but not what they point to.`,
        parameters: [
          [to, 'The one to overwrite.'],
          [from, 'The one to copy.'],
        ],
      });
      return name;
    });
  }

  private get sizeText(): string {
    return this.module.style.call('sizeof', this.module.recordType.base);
  }

  private isRedefined(name: string): boolean {
    const path = macrosOf(this.job.sourceUnit).get(name)?.name.file.path;
    return path !== undefined && (path === '<command line>' || this.job.workspace.isOwnFile(path));
  }

  /** A module that redefines `malloc` and `free` but not `calloc` can't free what that gives. */
  private allocation(): { call: string; clear: string | undefined } {
    const { job, module, sizeText } = this;
    const { style } = module;
    this.checkAllocatable();
    if (this.pool) return { call: '', clear: undefined };
    const needsMalloc = !this.usesStandardHeap && !this.isRedefined('calloc');
    provideToOwner(job, needsMalloc ? 'malloc' : 'calloc', '<stdlib.h>');
    if (needsMalloc) provideToOwner(job, 'memset', '<string.h>');
    const call = needsMalloc ? style.call('malloc', sizeText) : style.call('calloc', '1', sizeText);
    const clear = `${style.call('memset', this.selfBeside(this.setUp), '0', sizeText)};`;
    return { call: module.fromVoidPointer(module.pointerType(), call), clear: needsMalloc ? clear : undefined };
  }

  private selfBeside(stage: Stage | undefined): string {
    const { self } = this.module;
    return stage?.parameters.some(({ name }) => name === self) ? `new_${self}` : self;
  }

  private making(allocation: string, clear: string | undefined, steps: readonly string[] = []): string[] {
    const { style } = this.module;
    const self = this.selfBeside(this.setUp);
    return [
      `${style.declare(this.module.pointerType(), self)} = ${allocation};`,
      '',
      ...style.conditional(this.job.source, `${self} == NULL`, 'return NULL;'),
      ...(clear ? [clear] : []),
      ...steps,
      `return ${self};`,
    ];
  }

  private release(self: string): string {
    if (!this.pool) provideToOwner(this.job, 'free', '<stdlib.h>');
    return `${this.module.style.call(this.pool ? this.destroy() : 'free', self)};`;
  }

  private addConstructor(name: string, parameters: Stage['parameters'], body: string[], summary: string): void {
    const { module, setUp } = this;
    const documentation = {
      summary,
      parameters: parameters.map((one) => [one.name, `As for ${setUp?.name}().`] as const),
      returns: `The new ${module.naming.noun}, or NULL on failure.`,
    };
    const texts = parameters.length > 0 ? parameters.map(({ text }) => text) : ['void'];
    this.add(name, module.pointerType(), texts, body, documentation, [setUp?.name, this.existingConstructor]);
  }

  private addDestructor(name: string, body: string[], summary: string): void {
    const { module } = this;
    const parameters = [[module.self, `The ${module.naming.noun}, or NULL.`] as const];
    const relatives = [this.tearDown?.name, this.existingDestructor, this.setUp?.name, this.existingConstructor];
    this.add(
      name,
      named('void'),
      [module.style.declare(module.pointerType(), module.self)],
      body,
      { summary, parameters },
      relatives,
    );
  }

  private add(
    name: string,
    returns: CType,
    parameters: string[],
    body: readonly string[],
    documentation: Documentation,
    relatives?: readonly (string | undefined)[],
  ): void {
    this.module.add({
      name,
      returns,
      parameters: () => parameters,
      body,
      guards: this.guards,
      rank: returns.base === 'void' ? 1 : 0,
      documentation: { ...documentation, summary: documentation.summary.replace(/\ba (?=[aeio])/g, 'an ') },
      relatives: relatives?.filter((one) => one !== undefined) ?? [],
      isFirst: relatives !== undefined,
    });
  }

  private once(role: string, existing: string | undefined, make: () => string): string {
    const name = this.names.get(role) ?? existing ?? make();
    this.names.set(role, name);
    this.job.called.add(name);
    return name;
  }

  /** Beside a constructor or destructor that does more, a new function must not look like a second one. */
  private claim(side: 0 | 1, isBare: boolean): string {
    const { job, module } = this;
    const bare = module.naming.name(['alloc', 'dealloc'][side]);
    if (isBare || (side === 0 ? this.existingConstructor : this.existingDestructor)) return job.claimName(bare);
    const names = job.workspace.index.find(FUNCTIONS_BY_FILE, module.header.path).map(({ name }) => name);
    const words = names.flatMap((name) => [0, -1].map((at) => wordsOfName(name).at(at)?.toLowerCase()));
    const isFree = (verb: string): boolean => !names.includes(module.naming.name(verb));
    const habit = (verbs: readonly string[]): string | undefined =>
      verbs.find((verb) => words.includes(verb) && isFree(verb));
    const making = habit(CONSTRUCTOR_VERBS) ?? (words.includes('new') || !isFree('destroy') ? 'new' : 'create');
    const ending =
      habit(making === 'new' ? ['delete', 'free'] : ['destroy', 'free', 'delete']) ??
      (making === 'new' ? 'free' : 'destroy');
    const verbs = side === 0 ? [making, ...CONSTRUCTOR_VERBS] : [ending, ...DESTRUCTOR_VERBS.toReversed()];
    return job.claimName(...verbs.map((verb) => module.naming.name(verb)), bare);
  }

  private find(fits: (fact: FunctionFact) => boolean, body: RegExp): string | undefined {
    const { workspace, subject } = this.job;
    const doesIt = (fact: FunctionFact): boolean =>
      fact.isDefinition && body.test(spell(signatureOf(workspace.sources.get(fact.place.path), fact)?.body ?? []));
    return subject.owner.api.find(
      (fact) => fits(fact) && workspace.index.find(FUNCTIONS_BY_NAME, fact.name).some(doesIt),
    )?.name;
  }

  private checkAllocatable(): void {
    const { definition, unit, fact } = this.job.subject;
    const { abi } = unit.language;
    const layout = layoutOf(definition, abi);
    if (this.pool) this.job.blockAll(twinObstacles(this.job.workspace, fact));
    if (this.pool && hasFlexibleArray(definition))
      refuse(fact.place, 'a pool has no room for its flexible array member');
    if (!this.pool && !isUnknown(layout) && layout.align > Math.max(abi.scalars['long double']?.align ?? 0, 8))
      refuse(fact.place, `\`calloc\` does not promise its alignment of ${layout.align}; a pool would`);
  }
}
