// Of several flags that set one thing, the last counts.

/** The first group of the last switch that matches. */
export function lastValue(switches: readonly string[], pattern: RegExp): string | undefined {
  return pattern.exec(switches.findLast((flag) => pattern.test(flag)) ?? '')?.[1];
}

/** True after `-fname`, false after `-fno-name`, undefined without either. */
export function toggle(switches: readonly string[], name: `-${'f' | 'm'}${string}`): boolean | undefined {
  const negated = `${name.slice(0, 2)}no-${name.slice(2)}`;
  const last = switches.findLast((flag) => flag === name || flag === negated);
  return last === undefined ? undefined : last === name;
}
