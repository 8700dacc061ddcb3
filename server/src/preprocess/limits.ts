export const MAX_FILE_TOKENS = 4_000_000;
export const MAX_INCLUDE_DEPTH = 200;
/** Counted each time, so that headers which include each other twice over can't take forever. */
export const MAX_INCLUDES_PER_UNIT = 100_000;
/** Tokens made on the way while one macro use expands. */
export const MAX_EXPANSION_TOKENS = 2_000_000;
/** The same, for all macro uses between one `#include` and the next. */
export const MAX_TOTAL_EXPANSION_TOKENS = 5_000_000;
export const MAX_ARGUMENT_NESTING = 256;

export class LimitError extends Error {}
