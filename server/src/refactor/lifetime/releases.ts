import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import type { Checked, Entity, Typed } from '../../semantic/model';
import type { Statement } from '../../syntax/ast';
import { VOID, asFunction, unqualified } from '../../types/queries';
import type { Type } from '../../types/type';
import { indentAt, lineStart, startsLine, vocabularyOf } from '../edit/lines';
import { positionKey } from '../edit/written';
import { fromType } from '../generate/c-type';
import type { Module } from '../generate/module';
import { indentUnitIn } from '../generate/style';
import type { Job } from '../job';
import { calleeName } from '../rewrite/expressions';
import type { Reading } from '../survey/survey';
import type { LifetimeFunctions } from './functions';
import { declaresLate, type Exit, type Lifetime } from './scope';

/** Destroys objects that were local variables on every way out of their scopes. */
export class Releases {
  private readonly exits = new Map<number, { readonly reading: Reading; readonly exit: Exit; names: string[] }>();

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly functions: LifetimeFunctions,
  ) {}

  add(reading: Reading, entity: Entity, lifetime: Lifetime): void {
    this.functions.destroy();
    for (const exit of lifetime.exits) {
      const key = positionKey(reading.checked.piece.tokens[exit.statement.from]);
      const names = [...new Set([entity.name, ...(this.exits.get(key)?.names ?? [])])];
      this.exits.set(key, { reading, exit, names });
    }
    this.writeEndOfScope(reading.checked, entity, lifetime);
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
      !/^(member|index|call|statements|assignment|update)$/.test(value.node.kind) &&
      !(value.node.kind === 'unary' && value.node.operator === '*') &&
      !(value.entity && job.pointerised.has(value.entity)) &&
      value.operands.every(isSettled);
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
  { changes }: Job,
  extent: Extent,
  lines: () => string[],
  needsBraces: boolean,
  isInBlock: boolean,
): void {
  const { file, start } = extent;
  const indent = indentAt(file, start);
  if (!startsLine(file, start))
    return changes.replace(extent, () => (needsBraces ? `{ ${lines().join(' ')} }` : lines().join(' ')));
  if (!needsBraces) return changes.replace(extent, () => lines().join(`\n${indent}`));
  const head = file.tokens[file.tokenIndexAt(start) - 1];
  const canCuddle = !isInBlock && head.text !== ':' && file.text.slice(head.end, start).trim() === '';
  const unit = indentUnitIn(file, start);
  if (!canCuddle || !indent.endsWith(unit))
    return changes.replace(extent, () => ['{', ...lines().map((line) => unit + line), '}'].join(`\n${indent}`));
  changes.insert(file.path, head.end, ' {');
  changes.replace(extent, () => `${lines().join(`\n${indent}`)}\n${indent.slice(0, -unit.length)}}`);
}
