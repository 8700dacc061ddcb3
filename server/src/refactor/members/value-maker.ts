/** A function that returns the record by value, for the initialisers and compound literals that opaque storage can't take. */
import type { Extent } from '../../preprocess/origin';
import type { TokenRange } from '../../preprocess/token';
import { holderOf } from '../../semantic/body-uses';
import type { Checked, Initialization, Typed } from '../../semantic/model';
import { asRecord, qualifiersOf, resolved } from '../../types/queries';
import { addTo } from '../../units/workspace-files';
import { guardsAt } from '../edit/conditionals';
import { positionKey, tokensIn } from '../edit/written';
import { allowsC99 } from '../generate/dialect';
import { Field, innerMembersOf } from '../generate/fields';
import type { Module } from '../generate/module';
import type { Job } from '../job';
import type { Filler } from '../lifetime/initial-values';
import { appliedTo, isAddressOf, isPure } from '../rewrite/expressions';
import { isSubject } from '../subject';
import { isProbe } from '../survey/doubts';
import { writtenValues, type List } from './initialisers';

interface Argument {
  readonly field: Field;
  readonly extent: Extent;
}

interface Call {
  /** The text that it replaces. */
  readonly whole: Extent;
  readonly given: readonly Argument[];
  readonly needsAddress: boolean;
}

const keyOf = ({ names }: Field): string => names.join('.');

export class ValueMaker {
  /** Its parameters: each member that some list sets. */
  private readonly fields = new Map<string, Field>();
  private name: string | undefined;

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly filler: Filler,
  ) {}

  /** Says whether a call can stand for the list. One in a macro is left to `replaceInMacros`, unless it is a literal. */
  replace(list: List): boolean {
    const call = this.callFor(list);
    if (!call || (list.brace.expansion && !literalOf(list.checked, list.initialization))) return false;
    this.write(list, call);
    return true;
  }

  /** A macro such as `FOO_INIT(n)` becomes a call if every use of it can take one. Gives the lists that this serves. */
  replaceInMacros(lists: readonly List[]): Set<List> {
    const byMacro = new Map<number, List[]>();
    for (const list of lists)
      if (list.brace.expansion && !isProbe(list.checked)) addTo(byMacro, positionKey(list.brace), list);
    const served = [...byMacro.values()].filter((uses) => uses.every((list) => this.callFor(list))).flat();
    for (const list of served) {
      this.write(list, this.callFor(list) as Call);
      if (!literalOf(list.checked, list.initialization))
        this.job.notes.push(
          `\`${list.brace.expansion?.macro.name.text}\` now calls \`${this.name}\`, so it can't initialise a static variable.`,
        );
    }
    const places = new Set(served.map(({ brace }) => positionKey(brace)));
    return new Set(lists.filter(({ brace }) => places.has(positionKey(brace))));
  }

  private callFor(list: List): Call | undefined {
    const { job } = this;
    const { checked, initialization } = list;
    const literal = literalOf(checked, initialization);
    const extent = writtenExtent(job, checked, literal?.node ?? initialization.list);
    const given = this.argumentsOf(list);
    if (!extent || !given || !mayBeComputed(job, list, literal)) return undefined;
    // An array of one has an address, and lives as long as the literal did.
    const pointer = literal && isAddressOf(appliedTo(literal)) ? holderOf(literal) : undefined;
    const whole = pointer ? writtenExtent(job, checked, pointer.node) : extent;
    const isSelected = literal && holderOf(literal)?.node.kind === 'member';
    return whole && !isSelected ? { whole, given, needsAddress: pointer !== undefined } : undefined;
  }

  private write({ initialization }: List, { whole, given, needsAddress }: Call): void {
    const { job, module } = this;
    for (const { field } of given) this.fields.set(keyOf(field), field);
    const name = (this.name ??= job.claimName(module.naming.name('make'), module.naming.name('from', 'values')));
    const type = `${qualifiersOf(initialization.type).isConst ? 'const ' : ''}${module.recordType.base}`;
    job.changes.replace(whole, () => {
      const values = this.parameters.map((field) => {
        const own = given.find((one) => keyOf(one.field) === keyOf(field));
        return own ? job.changes.textOf(own.extent) : '0';
      });
      const call = module.style.call(name, ...values);
      return needsAddress ? `(${type}[]){ ${call} }` : call;
    });
  }

  /** Writes the function, if any list needs it. */
  finish(): void {
    const { job, module, name, parameters } = this;
    if (name === undefined) return;
    const { style, self, naming, recordType } = module;
    const named = parameters.map((field) => ({ field, word: module.parameterName(field.words.join('_')) }));
    module.add({
      name,
      returns: recordType,
      parameters: () => named.map(({ field, word }) => style.declare(field.value, word)),
      body: [
        `${style.declare(recordType, self)} = {0};`,
        '',
        ...named.map(({ field, word }) => `${this.filler.assign(field, `&${self}`)(word)};`),
        `return ${self};`,
      ],
      guards: guardsAt(job.subject.home, job.subject.declaration.start),
      rank: 0,
      documentation: {
        summary: `Return the ${naming.noun} that has these values.`,
        parameters: named.map(({ field, word }) => [word, `Its ${keyOf(field)}.`]),
        returns: `The ${naming.noun}.`,
      },
      relatives: [],
      isFirst: true,
    });
  }

  private get parameters(): Field[] {
    return [...this.fields.values()].sort((a, b) => a.written.start - b.written.start);
  }

  /** Only scalars that every configuration has, and that share no union, can be passed as 0 where a list omits them. */
  private argumentsOf(list: List): Argument[] | undefined {
    const { job, module } = this;
    const { entries, type } = list.initialization;
    const written = isSubject(job.subject, asRecord(type), list.checked) ? writtenValues(job, list) : undefined;
    const ownGuards = guardsAt(job.subject.home, job.subject.body.start).length;
    const given = entries.flatMap(({ entry, path = [], value }, at): Argument[] => {
      const members = path.flatMap((step) => ('member' in step && step.record.keyword === 'struct' ? step.member : []));
      const isDirect = members.length === path.length && members.slice(0, -1).every(innerMembersOf);
      if (!written || !value || !isDirect || members.length === 0) return [];
      const field = new Field(job, module, list.unit, members);
      const tokens = tokensIn(written[at]);
      const first = tokens.at(entry.designators.length > 0 ? tokens.findIndex(({ text }) => text === '=') + 1 : 0);
      const fits = field.isWritable && resolved(field.type).kind !== 'record' && field.guards.length === ownGuards;
      const isValue = first === tokens[0] ? entry.designators.length === 0 : first !== undefined;
      return fits && first && isValue ? [{ field, extent: { ...written[at], start: first.start } }] : [];
    });
    return new Set(given.map(({ field }) => keyOf(field))).size === entries.length ? given : undefined;
  }
}

/** From the first token to the closing brace, where one file or one macro's body has both. */
function writtenExtent({ workspace }: Job, { piece }: Checked, { from, to }: TokenRange): Extent | undefined {
  const [first, last] = [piece.tokens[from], piece.tokens[to - 1]];
  const isWritten = first.expansion === last.expansion && workspace.isOwnFile(first.file.path);
  return isWritten ? { file: first.file, start: first.start, end: last.end } : undefined;
}

function literalOf({ expressions }: Checked, { list }: Initialization): Typed | undefined {
  return expressions.find(({ node }) => node.kind === 'compoundLiteral' && node.initializer === list);
}

/** A call is no constant, and evaluates its arguments in another order than a list does. */
function mayBeComputed(job: Job, { checked, initialization, unit }: List, literal: Typed | undefined): boolean {
  const { list, entries } = initialization;
  const owner = checked.declared.findLast(({ item }) => item && item.from <= list.from && list.to <= item.to);
  const varying = entries.filter(({ value }) => value && !/^(number|string|character)$/.test(value.node.kind));
  const keepsOrder = varying.length < 2 || varying.every(({ value }) => value && isPure(value));
  const isAutomatic = checked.item?.kind === 'function' && !owner?.entity.storage;
  return keepsOrder && isAutomatic && (!!literal || owner?.item?.initializer === list || allowsC99(job, unit));
}
