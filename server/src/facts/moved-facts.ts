import { extended } from '../base/extended';
import { compact } from '../base/lists';
import type { SourceFile } from '../preprocess/source-file';
import type { FactBlock } from './facts';
import type { LineMoves } from './line-moves';
import { notesIn } from './notes';
import type { Place } from './place';
import { suppressionsIn } from './suppressions';

/** Turns blocks from before an edit to a file's comments into what reading them again would give. */
export class BlockMover {
  private readonly firstMoved: number = Infinity;
  private readonly known = new Map<FactBlock, FactBlock | undefined>();
  private isLost = false;

  constructor(
    /** As it is now. */
    private readonly file: SourceFile,
    private readonly moves: LineMoves,
  ) {
    for (const [from, to] of moves) if (from !== to) this.firstMoved = Math.min(this.firstMoved, from);
  }

  /** Undefined for a block that has to be read again. Blocks that units shared stay shared. */
  move(block: FactBlock): FactBlock | undefined {
    if (!this.known.has(block)) {
      this.isLost = false;
      const moved =
        block.path === this.file.path ? this.ownBlock(block) : this.hasMoved(block) ? this.copy(block) : block;
      this.known.set(block, this.isLost ? undefined : moved);
    }
    return this.known.get(block);
  }

  private ownBlock(block: FactBlock): FactBlock {
    const { file } = this;
    if (block.usesLine && block.lastLine >= this.firstMoved) this.isLost = true;
    return extended(this.copy(extended(block, { notes: undefined, suppressions: [] })), {
      firstLine: this.lineFor(block.firstLine),
      lastLine: this.lineFor(block.lastLine),
      declarations: compact(block.declarations.map((at) => at.replace(/\d+/, (line) => `${this.lineFor(+line)}`))),
      suppressions: compact(block.notes ? suppressionsIn(file) : []),
      notes: block.notes && notesIn(file),
    });
  }

  private hasMoved(value: unknown): boolean {
    if (typeof value !== 'object' || value === null || this.firstMoved === Infinity) return false;
    if (this.isInFile(value) && value.endLine >= this.firstMoved) return true;
    if (Array.isArray(value)) return value.some((item) => this.hasMoved(item));
    for (const key in value) if (this.hasMoved(value[key as keyof object])) return true;
    return false;
  }

  /** All of it, since the index takes each fact to belong to one block. */
  private copy<Value>(value: Value): Value {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return compact(value.map((item: unknown) => this.copy(item))) as Value;
    const copy: Record<string, unknown> = {};
    for (const key in value) copy[key] = this.copy(value[key]);
    if (this.isInFile(value)) [copy.line, copy.endLine] = [this.lineFor(value.line), this.lineFor(value.endLine)];
    return copy as Value;
  }

  private isInFile(value: object): value is Place {
    return 'endColumn' in value && (value as Place).path === this.file.path;
  }

  private lineFor(line: number): number {
    this.isLost ||= !this.moves.has(line);
    return this.moves.get(line) ?? line;
  }
}
