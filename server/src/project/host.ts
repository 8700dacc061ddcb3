/**
 * Everything the core asks of the machine. Paths are absolute and normalised, with forward slashes on every system
 * (`c:/src/a.c` on Windows), so that equal files have equal paths.
 */
export interface Host {
  /** The decoded text of a regular file without its byte-order mark, or why it can't be had. */
  readText(path: string): string | { readonly problem: string };
  /**
   * The one true path of the regular file that `name` (as an `#include` spells it) names inside `directory`,
   * with links resolved and letter case corrected.
   */
  findFile(directory: string, name: string): string | undefined;
  /** Every C and C++ source and header below `root` that is neither ignored by git nor matched by `exclude`, sorted. */
  listSources(root: string, exclude: readonly string[]): string[];
  /** Drops what was remembered about the disk, after files changed on it. */
  forget(): void;
}
