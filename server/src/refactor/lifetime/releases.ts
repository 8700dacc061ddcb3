import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import type { TokenRange } from '../../preprocess/token';
import { accessOf } from '../../semantic/access';
import { holderOf } from '../../semantic/body-uses';
import type { Checked, Entity, Typed } from '../../semantic/model';
import type { Statement } from '../../syntax/ast';
import { INT, VOID, asFunction, pointeeOf, resolved, unqualified } from '../../types/queries';
import type { Type } from '../../types/type';
import { indentAt, lineStart, startsLine, vocabularyOf, widthOf } from '../edit/lines';
import { positionKey } from '../edit/written';
import { fromType } from '../generate/c-type';
import type { Module } from '../generate/module';
import { indentUnitIn } from '../generate/style';
import type { Job } from '../job';
import { appliedTo, calleeName, isAddressOf } from '../rewrite/expressions';
import type { Reading } from '../survey/survey';
import type { LifetimeFunctions } from './functions';
import { blocksIn, declaresLate, descendantsOf, isControl, type Exit, type Lifetime } from './scope';
import { areUnderSameGuards, callOf } from './stages';

/** Destroys objects that were local variables on every way out of their scopes. */
export class Releases {
  private readonly exits = new Map<number, { readonly reading: Reading; readonly exit: Exit; names: string[] }>();

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly functions: LifetimeFunctions,
  ) {}

  /** `mayFuse` allows the destructor to take the place of calls that tear the object down. */
  add(reading: Reading, entity: Entity, lifetime: Lifetime, mayFuse: boolean): void {
    const { checked } = reading;
    const fused = mayFuse ? this.fuseTearDowns(checked, entity, lifetime) : [];
    const isOver = (at: number): boolean => fused.some(({ from, to }) => from <= at && at < to);
    for (const exit of lifetime.exits.filter(({ statement }) => !isOver(statement.from))) {
      const key = positionKey(checked.piece.tokens[exit.statement.from]);
      const names = [...new Set([entity.name, ...(this.exits.get(key)?.names ?? [])])];
      this.exits.set(key, { reading, exit, names });
    }
    if (!isOver(lifetime.block.to - 1)) this.writeEndOfScope(checked, entity, lifetime);
  }

  /** Gives the code that runs only once the object is gone. */
  private fuseTearDowns(checked: Checked, entity: Entity, { block: scope, exits }: Lifetime): TokenRange[] {
    const { job, functions } = this;
    const uses = checked.byKind.name.filter((use) => use.entity === entity);
    const isContained = uses.every((use) => this.leavesNoPointer(use));
    const isExit = (statement: Statement | undefined): boolean => exits.some((exit) => exit.statement === statement);
    return blocksIn(checked).flatMap((block) => {
      const last = uses.filter(({ node }) => block.from < node.from && node.to < block.to).at(-1);
      const at = block.items.findIndex(({ from, to }) => last && from <= last.node.from && last.node.to <= to);
      const [statement, ...after] = at < 0 ? [] : block.items.slice(at);
      const call = callOf(checked, statement, functions.tearDown);
      if (
        !last ||
        !call ||
        appliedTo(last) !== call.operands[1] ||
        !areUnderSameGuards(checked, entity.origin, statement, ...after.slice(-1))
      )
        return [];
      const range = { from: statement.to, to: block.to };
      const mayUseIt = checked.expressions.some(
        (one) => one.node.from >= range.from && one.node.to < range.to && !isPlainValue(one),
      );
      const staysInside = after
        .flatMap(descendantsOf)
        .some(
          (part) =>
            isControl(part, /^(label|case|default)$/) ||
            (isControl(part, block === scope ? /^goto$/ : /^(goto|break|continue)$/) && !isExit(part)),
        );
      if ((mayUseIt && !isContained) || staysInside || (block !== scope && !isExit(after.at(-1)))) return [];
      job.changes.replace(call.operands[0].token, functions.destruct());
      return [range];
    });
  }

  /** Whether no pointer into the object can outlast this use of its variable. */
  private leavesNoPointer(use: Typed): boolean {
    const outer = appliedTo(use);
    if (!outer || !isAddressOf(outer)) return accessOf(use) !== 'address';
    const call = holderOf(outer);
    const isOwners = this.job.subject.owner.api.some(({ name }) => call && name === calleeName(call));
    const mayKeep = ({ type }: Typed): boolean => /^(record|pointer)$/.test(resolved(pointeeOf(type) ?? INT).kind);
    return isOwners && !pointeeOf((call as Typed).type) && !call?.operands.some((one) => one !== outer && mayKeep(one));
  }

  finish(): void {
    for (const { reading, exit, names } of this.exits.values()) this.writeExit(reading, exit, names);
  }

  private destroyCall(name: string): string {
    return `${this.module.style.call(this.functions.destroy(), name)};`;
  }

  private writeEndOfScope(checked: Checked, entity: Entity, { block, rest, exits }: Lifetime): void {
    const { tokens } = checked.piece;
    let last = rest.at(-1);
    while (last?.kind === 'control' && last.keyword === 'label') last = last.parts.at(-1) as Statement | undefined;
    const ending = checked.expressions.find(({ node }) => last?.kind === 'expression' && node === last.expression);
    if (
      exits.some(({ statement }) => statement === last) ||
      (ending && /^(exit|abort)$/.test(calleeName(ending) ?? ''))
    )
      return;
    const { file, start } = tokens[block.to - 1];
    if (!this.job.isFirst(`end of ${entity.name} ${positionKey(tokens[block.to - 1])}`)) return;
    const call = this.destroyCall(entity.name);
    const indent = indentAt(file, tokens[entity.origin.from].start);
    if (startsLine(file, start)) this.job.changes.insert(file.path, lineStart(file, start), `${indent}${call}\n`);
    else this.job.changes.insert(file.path, start, `${call} `);
  }

  private writeExit({ checked }: Reading, { statement, isInBlock }: Exit, names: readonly string[]): void {
    const { job, module } = this;
    const { tokens } = checked.piece;
    const { file, start } = tokens[statement.from];
    const extent = { file, start, end: tokens[statement.to - 1].end };
    const returned = checked.returns.find(({ node }) => node.from === statement.from + 1);
    const isSettled = (value: Typed): boolean =>
      isPlainValue(value) && !(value.entity && job.pointerised.has(value.entity)) && value.operands.every(isSettled);
    const result = returned && !isSettled(returned) ? freeNameIn(file, 'result') : undefined;
    const releases = names.map((name) => this.destroyCall(name));
    const lines = (): string[] => {
      if (result === undefined) return [...releases, job.changes.textOf(extent)];
      const value = job.changes.textOf({ file, start: tokens[statement.from].end, end: extent.end - 1 }).trim();
      const variable = module.style.declare(fromType(unqualified(returnTypeOf(checked))), result);
      const spelled = vocabularyOf(file).has('bool') ? variable.replace('_Bool', 'bool') : variable;
      return [`${spelled} = ${value};`, ...releases, `return ${result};`];
    };
    const followsLabel = tokens[statement.from - 1].text === ':';
    const needsBraces = !isInBlock || (result !== undefined && (followsLabel || !declaresLate(checked)));
    writeStatements(job, extent, lines, needsBraces, isInBlock);
  }
}

/** It reads no memory but a variable's, and changes none. */
function isPlainValue({ node }: Typed): boolean {
  return (
    !/^(member|index|call|statements|assignment|update)$/.test(node.kind) &&
    !(node.kind === 'unary' && node.operator === '*')
  );
}

export function returnTypeOf({ item, declared }: Checked): Type {
  const own = declared.find(({ declarator }) => item?.kind === 'function' && declarator === item.declarator);
  return (own && asFunction(own.entity.type)?.returns) ?? VOID;
}

function freeNameIn(file: SourceFile, name: string): string {
  const candidates = [name, `${name}_value`, `returned_${name}`];
  return candidates.find((one) => !vocabularyOf(file).has(one)) ?? freeNameIn(file, `${name}_`);
}

/** Puts several statements in the place of one. */
function writeStatements(
  job: Job,
  extent: Extent,
  lines: () => string[],
  needsBraces: boolean,
  isInBlock: boolean,
): void {
  const { changes } = job;
  const { file, start } = extent;
  const indent = indentAt(file, start);
  if (!startsLine(file, start))
    return changes.replace(extent, () => (needsBraces ? `{ ${lines().join(' ')} }` : lines().join(' ')));
  if (!needsBraces) return changes.replace(extent, () => lines().join(`\n${indent}`));
  const head = file.tokens[file.tokenIndexAt(start) - 1];
  const canCuddle = !isInBlock && head.text !== ':' && file.text.slice(head.end, start).trim() === '';
  const unit = indentUnitIn(job, file, start);
  // Where a tab stands for two levels, the level outside is no prefix of this one.
  const outer = indent.endsWith(unit) ? indent.slice(0, -unit.length) : indentAt(file, head.start);
  if (!canCuddle || widthOf(outer, 8) >= widthOf(indent, 8))
    return changes.replace(extent, () => ['{', ...lines().map((line) => unit + line), '}'].join(`\n${indent}`));
  changes.insert(file.path, head.end, ' {');
  changes.replace(extent, () => `${lines().join(`\n${indent}`)}\n${outer}}`);
}
