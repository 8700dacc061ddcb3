import { extended } from '../base/extended';
import { digestOf } from '../environment/digest';
import type { FactBlock, FileVersion, UnitFacts } from '../facts/facts';
import { lineMovesBetween } from '../facts/line-moves';
import { BlockMover } from '../facts/moved-facts';
import { SourceFile } from '../preprocess/source-file';
import type { Sources } from './sources';

interface CommentEdit {
  readonly version: FileVersion;
  readonly mover: BlockMover;
}

/** Carries units' facts over edits to their headers' comments. It holds only until some file changes again. */
export class CommentEdits {
  private readonly edits = new Map<string, CommentEdit | undefined>();

  constructor(
    private readonly sources: Sources,
    private readonly textWithDigest: (digest: string) => string | undefined,
  ) {}

  /** The facts as they are now that `outdated` have changed, or undefined if the unit has to be read again. */
  carry(facts: UnitFacts, outdated: readonly FileVersion[]): UnitFacts | undefined {
    let { blocks, versions } = facts;
    for (const version of outdated) {
      // Nothing records what a system header does with its line numbers.
      const isOwnHeader = version.path !== facts.path && blocks.some(({ path }) => path === version.path);
      const edit = isOwnHeader ? this.editSince(version) : undefined;
      const moved = edit && blocks.map((block) => edit.mover.move(block));
      if (!moved || moved.includes(undefined)) return undefined;
      blocks = moved as FactBlock[];
      versions = versions.with(versions.indexOf(version), edit.version);
    }
    return outdated.length === 0 ? facts : extended(facts, { blocks, versions });
  }

  private editSince({ path, digest }: FileVersion): CommentEdit | undefined {
    const key = `${digest} ${path}`;
    if (!this.edits.has(key)) this.edits.set(key, this.compare(path, this.textWithDigest(digest)));
    return this.edits.get(key);
  }

  private compare(path: string, before: string | undefined): CommentEdit | undefined {
    if (!before) return undefined;
    const file = this.sources.get(path);
    const moves = this.sources.problems.has(path) ? undefined : lineMovesBetween(new SourceFile(path, before), file);
    return moves && { version: { path, digest: digestOf(file.text) }, mover: new BlockMover(file, moves) };
  }
}
