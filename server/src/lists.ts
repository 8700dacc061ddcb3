export const NONE: readonly never[] = [];

/** For lists that are kept: one that grew by `push` has room for at least 16 more, and most are empty. */
export function compact<Item>(list: readonly Item[]): readonly Item[] {
  return list.length === 0 ? NONE : list.slice();
}
