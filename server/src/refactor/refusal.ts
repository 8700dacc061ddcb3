import { relative } from '../environment/paths';
import { comparePlaces, type Place } from '../facts/place';

export interface Obstacle {
  readonly place: Place;
  readonly reason: string;
}

/** Thrown to end a refactor that can't keep the program as it is. */
export class Refusal extends Error {
  readonly obstacles: readonly Obstacle[];

  /** `advice` says what would work instead, and comes first. */
  constructor(obstacles: readonly Obstacle[], advice?: Obstacle) {
    super(obstacles[0].reason);
    const distinct = new Map(obstacles.map((one) => [`${one.place.path} ${one.place.line} ${one.reason}`, one]));
    const sorted = [...distinct.values()].sort((a, b) => comparePlaces(a.place, b.place));
    this.obstacles = advice ? [advice, ...sorted] : sorted;
  }
}

export function refuse(place: Place, reason: string): never {
  throw new Refusal([{ place, reason }]);
}

export function topOf(path: string): Place {
  return { path, line: 1, column: 1, endLine: 1, endColumn: 1 };
}

export function describeObstacle(root: string, { place, reason }: Obstacle): string {
  return `${relative(root, place.path)}:${place.line}: ${reason}`;
}

const MAX_LISTED = 6;

export function listed(items: readonly string[]): string {
  const all = [...new Set(items)];
  const shown =
    all.length > MAX_LISTED ? [...all.slice(0, MAX_LISTED - 1), `${all.length - MAX_LISTED + 1} more`] : all;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join();
}
