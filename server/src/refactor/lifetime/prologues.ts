/**
 * Finds a place for the statements that must follow a variable's declaration. Where statements can't stand between
 * declarations they come after them all, and so do the initial values that depend on them.
 */
import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import type { TokenRange } from '../../preprocess/token';
import type { Checked, Declared, Typed } from '../../semantic/model';
import type { Declaration, Statement } from '../../syntax/ast';
import { asRecord, qualifiersOf, resolved } from '../../types/queries';
import type { Unit } from '../../units/unit';
import { guardsAt } from '../edit/conditionals';
import { afterTrailingComments, indentAt } from '../edit/lines';
import { extentAt, positionKey } from '../edit/written';
import { allowsC99, warnsOf } from '../generate/dialect';
import { indentUnitIn } from '../generate/style';
import type { Job } from '../job';
import { isPure } from '../rewrite/expressions';
import { isSubject } from '../subject';
import type { Reading } from '../survey/survey';
import type { InitialValue } from './initial-values';
import { declaresLate } from './scope';

export interface Slot {
  readonly declared: Declared;
  /** The statements go after this one. */
  readonly anchor: Statement;
  /** Later variables whose initialisers become assignments. */
  readonly deferred: readonly Declared[];
}

interface Entry {
  readonly order: number;
  lines(): string[];
}

export const NO_SLOT = 'no statement may come before the declarations that follow it';

export function explainNoSlot({ flags }: Unit): string {
  return flags.searchesWorkspace
    ? `${NO_SLOT} in C89, and nothing rules that dialect out; a \`compile_flags.txt\` with \`-std=c99\` would`
    : `${NO_SLOT} in this build`;
}

export class Prologues {
  private readonly entries = new Map<number, Entry[]>();

  constructor(private readonly job: Job) {}

  /** `rest` are the statements of the block after the declaration. */
  slotFor(
    reading: Reading,
    declared: Declared,
    rest: readonly Statement[],
    values: readonly InitialValue[],
  ): Slot | undefined {
    const { job } = this;
    const { checked, unit } = reading;
    const declaration = declared.declaration as Declaration;
    const count = declaresLate(checked) ? 0 : rest.findIndex(({ kind }) => kind !== 'declaration');
    const anchor = (count < 0 ? rest : rest.slice(0, count)).at(-1) ?? declaration;
    const from = declared.item?.to ?? declaration.to;
    const later = checked.expressions.filter(({ node }) => node.from >= from && node.to <= anchor.to);
    const isIndependent =
      later.every(({ entity }) => entity !== declared.entity) &&
      (values.length === 0 || (later.every(isPure) && values.every(({ value }) => isPure(value))));
    if (isIndependent) return { declared, anchor, deferred: [] };
    const mayMix =
      later.every(({ entity, node }) => entity !== declared.entity || node.from >= declaration.to) &&
      allowsC99(job, unit) &&
      !warnsOf(job, 'declaration-after-statement');
    const mixed = mayMix ? { declared, anchor: declaration, deferred: [] } : undefined;
    if (mixed && !unit.flags.searchesWorkspace) return mixed;
    const varying = later.filter((one) => !isPure(one) || one.entity?.kind === 'object');
    const deferred = checked.declared.filter(
      (one) =>
        one.item &&
        varying.some(({ node }) => holdsRange(one.item as TokenRange, node)) &&
        !this.isFilledLater(checked, one),
    );
    return deferred.every((one) => this.canDefer(checked, one, anchor)) ? { declared, anchor, deferred } : mixed;
  }

  add({ checked }: Reading, { declared, anchor, deferred }: Slot, lines: () => string[]): void {
    const { job } = this;
    const { tokens } = checked.piece;
    const { file, end } = tokens[anchor.to - 1];
    const entries = this.entries.get(positionKey(tokens[anchor.to - 1])) ?? [];
    if (entries.length === 0) {
      const { start } = tokens[declared.entity.origin.from];
      const all = (): string[] => entries.toSorted((a, b) => a.order - b.order).flatMap((entry) => entry.lines());
      insertStatements(job, file, end, start, all);
      this.entries.set(positionKey(tokens[anchor.to - 1]), entries);
    }
    entries.push({ order: tokens[declared.entity.origin.from].start, lines });
    for (const { entity, declarator, value } of deferred) {
      const name = tokens[entity.origin.from];
      if (!job.isFirst(`deferred ${positionKey(name)}`)) continue;
      const extent = extentAt(tokens, (value as Typed).node, undefined) as Extent;
      job.changes.replace({ file, start: tokens[declarator.to - 1].end, end: extent.end }, '');
      entries.push({ order: name.start, lines: () => [`${entity.name} = ${job.changes.textOf(extent)};`] });
    }
  }

  /** Another variable of the record, which gets statements of its own. */
  private isFilledLater(checked: Checked, other: Declared): boolean {
    return isSubject(this.job.subject, asRecord(other.entity.type), checked) && other.value === undefined;
  }

  private canDefer(
    { piece: { tokens } }: Checked,
    { entity, declarator, value }: Declared,
    anchor: Statement,
  ): boolean {
    if (!value || qualifiersOf(entity.type).isConst || /^(array|record|unknown)$/.test(resolved(entity.type).kind))
      return false;
    const [name, last] = [tokens[declarator.to - 1], tokens[anchor.to - 1]];
    return (
      entity.storage !== 'static' &&
      !name.expansion &&
      extentAt(tokens, value.node, undefined) !== undefined &&
      guardsAt(name.file, name.start).join() === guardsAt(last.file, last.start).join()
    );
  }
}

function holdsRange(outer: TokenRange, inner: TokenRange): boolean {
  return outer.from <= inner.from && inner.to <= outer.to;
}

/** Lines after the statement that ends at `end`, indented like the line at `like`. A tab stands for one more level. */
export function insertStatements(job: Job, file: SourceFile, end: number, like: number, lines: () => string[]): void {
  const offset = afterTrailingComments(file, end);
  job.changes.insert(file.path, offset, () =>
    offset === end
      ? ` ${lines()
          .map((line) => line.trim())
          .join(' ')}`
      : `${indentAt(file, like)}${joinStatements(job, file, like, lines())}\n`,
  );
}

export function joinStatements(job: Job, file: SourceFile, like: number, lines: readonly string[]): string {
  const unit = indentUnitIn(job, file, like);
  return lines.map((line) => line.replace(/^\t/, unit)).join(`\n${indentAt(file, like)}`);
}
