import { siteOf } from '../../preprocess/origin';
import { accessOf } from '../../semantic/access';
import { holderOf } from '../../semantic/body-uses';
import type { Checked, Entity, Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { asRecord } from '../../types/queries';
import type { Qualifiers } from '../../types/type';
import { addTo } from '../../units/workspace-files';
import { guardsAt } from '../edit/conditionals';
import { afterTrailingComments, precedesBlankLine } from '../edit/lines';
import { extentOfPiece, positionKey, tokensIn } from '../edit/written';
import { named, pointerOf, qualifierWords, withQualifiers } from '../generate/c-type';
import type { Module } from '../generate/module';
import { wordsOfName } from '../generate/naming';
import type { Job } from '../job';
import { insertStatements } from '../lifetime/prologues';
import { statementsAround } from '../lifetime/scope';
import { areUnderSameGuards } from '../lifetime/stages';
import type { List } from '../members/initialisers';
import { declares } from '../units';
import { appliedTo, isAddressable, isValueUnused } from './expressions';
import { pointerText, type WrittenUse } from './uses';

/** A struct of the `.c` file that pointers to the record really point to, and the casts that lead to it. */
export class InnerStruct {
  readonly name: string;
  private readonly tag: string;
  private readonly casts = new Map<string, { readonly macro: string; readonly qualifiers: Qualifiers }>();

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly suffix: string,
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

  /** A function that goes through one pointer again and again gets a local pointer for it. */
  redirect(all: readonly WrittenUse[]): void {
    const groups = new Map<number, WrittenUse[]>();
    for (const written of all) {
      const [{ base, isArrow, need }] = written.uses;
      const { entity, token } = base;
      const isWritten = !written.site.isInMacroBody && !token.expansion;
      const isLocal =
        entity?.kind === 'object' && entity.scope !== 'file' && isWritten && (isArrow || isAddressable(base));
      if (isLocal) addTo(groups, positionKey(need.checked.piece.tokens[entity.origin.from]), written);
      else this.cast(written);
    }
    const repeated = [...groups.values()].filter((group) => group.length > 1);
    const functionOf = ([{ uses }]: readonly WrittenUse[]): number =>
      positionKey(extentOfPiece(uses[0].need.checked.piece));
    for (const group of groups.values()) {
      const isAlone = !repeated.some((other) => other !== group && functionOf(other) === functionOf(group));
      const name = group.length > 1 ? this.declarePointer(group, isAlone) : undefined;
      for (const written of group) {
        const { site, range } = written;
        if (name) this.job.changes.replace(site.extent({ from: range.from, to: site.selectorAt + 1 }), `${name}->`);
        else this.cast(written);
      }
    }
  }

  private declarePointer(group: readonly WrittenUse[], isAlone: boolean): string | undefined {
    const { job, module } = this;
    const uses = group.flatMap((written) => written.uses);
    const [{ need, base, holder, isArrow }] = uses;
    const { checked } = need;
    const { tokens } = checked.piece;
    const entity = base.entity as Entity;
    const source = sourceOfValue(checked, entity);
    const origin = tokens[entity.origin.from];
    const file = job.workspace.sources.get(checked.piece.path);
    const guards = guardsAt(file, origin.start).join();
    const isAlwaysUsed = group.some(({ site, range }) => {
      const token = site.tokens[range.from];
      return guardsAt(file, token.start).join() === guards && !job.survey.coverage.macroUseAround(token);
    });
    const others = job.survey.readings.filter(
      (one) =>
        one.checked !== checked &&
        one.checked.piece.path === file.path &&
        extentOfPiece(one.checked.piece).start === extentOfPiece(checked.piece).start,
    );
    const changesElsewhere = others.some((other) =>
      other.checked.declared.some(
        (one) =>
          one.entity.name === entity.name &&
          changesTo(other.checked, one.entity).length > changesTo(checked, entity).length,
      ),
    );
    if (!source || !isAlwaysUsed || changesElsewhere) return undefined;
    const words = new Set([...tokens, ...tokensIn(extentOfPiece(checked.piece))].map(({ text }) => text));
    const word = this.suffix === 'private' ? 'priv' : this.suffix;
    const name = [...(isAlone ? [word] : []), `${entity.name}_${word}`].find(
      (one) =>
        !words.has(one) &&
        !declares(need.unit, one) &&
        job.isFirst(`local ${positionKey(extentOfPiece(checked.piece))} ${one}`),
    );
    if (name === undefined) return undefined;
    const declaration = module.style.declare(pointerOf(withQualifiers(named(this.name), holder)), name);
    const value = module.style.call(this.castFor(holder), isArrow ? entity.name : `&${entity.name}`);
    const insert = (after: number, text: string): void => {
      const { end, text: anchor } = tokens[after];
      insertStatements(job, file, end, siteOf(tokens[anchor === '{' ? after + 1 : after]).start, () => [text]);
      const next = afterTrailingComments(file, end);
      const opensWithStatement = anchor === '{' && !checked.declarations.some(({ from }) => from === after + 1);
      const isCrowded = opensWithStatement && next > end && !precedesBlankLine(file, next);
      if (isCrowded && isAlone) job.changes.insert(file.path, next, '\n');
    };
    insert(source.declared, source.assigned === undefined ? `${declaration} = ${value};` : `${declaration};`);
    if (source.assigned !== undefined) insert(source.assigned, `${name} = ${value};`);
    return name;
  }

  private cast(written: WrittenUse): void {
    const { job } = this;
    const { site, range, uses } = written;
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

function changesTo({ byKind }: Checked, entity: Entity): Typed[] {
  if (asRecord(entity.type)) return [];
  return byKind.name.filter((use) => use.entity === entity && !/^(read|unevaluated)$/.test(accessOf(use)));
}

/** For a pointer that gets its value once: the last tokens of the statements that declare it and assign to it. */
function sourceOfValue(checked: Checked, entity: Entity): { declared: number; assigned?: number } | undefined {
  const { item, piece } = checked;
  const [change, ...more] = changesTo(checked, entity);
  const isWritten = (at: number, text: string): boolean =>
    piece.tokens[at].text === text && !piece.tokens[at].expansion;
  if (more.length > 0 || entity.storage === 'static' || item?.kind !== 'function') return undefined;
  if (entity.scope === 'parameter')
    return !change && isWritten(item.body.from, '{') ? { declared: item.body.from } : undefined;
  const own = checked.declared.find((one) => one.entity === entity);
  const { items, index } = statementsAround(checked, entity.origin.from);
  const declaration = own?.declaration;
  if (
    !declaration ||
    items[index] !== declaration ||
    !isWritten(declaration.to - 1, ';') ||
    (!asRecord(entity.type) && !!change === !!own.value)
  )
    return undefined;
  const isUsedAtOnce = checked.byKind.name.some(
    (use) => use.entity === entity && use.node.to < declaration.to && appliedTo(use)?.node.kind === 'member',
  );
  if (!change) return isUsedAtOnce ? undefined : { declared: declaration.to - 1 };
  const around = statementsAround(checked, change.node.from);
  const statement = around.items[around.index];
  const isAlone =
    statement?.kind === 'expression' &&
    statement.expression === appliedTo(change)?.node &&
    accessOf(change) === 'write';
  const isAlike = isAlone && isWritten(statement.to - 1, ';') && areUnderSameGuards(checked, declaration, statement);
  return isAlike ? { declared: declaration.to - 1, assigned: statement.to - 1 } : undefined;
}
