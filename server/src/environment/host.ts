/**
 * Everything the core asks of the machine. Paths are absolute and normalised, with forward slashes on every system
 * (`c:/src/a.c` on Windows), so that equal files have equal paths.
 */
export interface Host {
  /** The decoded text of a regular file without its byte-order mark, or why it can't be had. */
  readText(path: string, maxBytes?: number): string | { readonly problem: string };
  /** The same text as bytes, if the file is plain UTF-8. They last until the next read, and so take no new memory. */
  peekUtf8?(path: string): Buffer | undefined;
  /** In bytes. It serves only to plan work, so no result may depend on it. */
  sizeOf?(path: string): number;
  /**
   * The one true path of the regular file that `name` (as an `#include` spells it) names inside `directory`,
   * with links resolved and letter case corrected. A search should try every directory with `exactCase` first,
   * so that a project's `String.h` does not hide `string.h`.
   */
  findFile(directory: string, name: string, exactCase?: boolean): string | undefined;
  /** The one true path of a directory. */
  findDirectory(path: string): string | undefined;
  /** The names of the directories directly inside one, sorted. */
  listDirectories(directory: string): string[];
  /** The names of the other entries directly inside one, sorted. */
  listFiles(directory: string): string[];
  /** Every C and C++ source and header below `root` that is neither ignored by git nor matched by `exclude`, sorted. */
  listSources(root: string, exclude: readonly string[]): string[];
  /** Drops what was remembered about the disk, after files changed on it. */
  forget(): void;
  /** Absent where nothing may be run. */
  readonly programs?: Programs;
}

export interface Programs {
  /** As Node's `process.platform`, which it defaults to. */
  readonly platform?: string;
  /** The executable files that an absolute path names, or a bare name on PATH, in order. Links are not resolved. */
  find(name: string): string[];
  /** Runs a program with no shell and empty input. Undefined unless it succeeds in time. */
  run(program: string, args: readonly string[]): ProgramOutput | undefined;
  environment(variable: string): string | undefined;
}

export interface ProgramOutput {
  readonly stdout: string;
  readonly stderr: string;
}

export function platformOf({ programs }: Host): string {
  return programs?.platform ?? process.platform;
}
