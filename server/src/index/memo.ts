/** Results that are worked out from the index, kept for as long as each kind may be. */

/** Something that a result was worked out from. */
export interface Input {
  hasChangedSince(time: number): boolean;
}

let clock = 0;

export class Stamp implements Input {
  private changedAt = 0;

  touch(): void {
    this.changedAt = ++clock;
  }

  hasChangedSince(time: number): boolean {
    return this.changedAt > time;
  }
}

export class Memo<Value = unknown> {
  private topics = new WeakMap<object, Map<string, Value>>();

  of(topic: object): Map<string, Value> {
    let values = this.topics.get(topic);
    if (values === undefined) this.topics.set(topic, (values = new Map<string, Value>()));
    return values;
  }

  recall<Result extends Value>(topic: object, key: string, compute: () => Result): Result {
    const values = this.of(topic);
    let value = values.get(key);
    if (value === undefined && !values.has(key)) values.set(key, (value = compute()));
    return value as Result;
  }

  clear(): void {
    this.topics = new WeakMap();
  }
}

class Tracked implements Input {
  private checkedAt = clock;
  private isStale = false;

  constructor(
    readonly value: unknown,
    private readonly inputs: readonly Input[],
  ) {}

  /** Whoever read it had it while it was current, so their time does not matter. */
  hasChangedSince(): boolean {
    if (this.checkedAt !== clock) this.isStale ||= this.inputs.some((input) => input.hasChangedSince(this.checkedAt));
    this.checkedAt = clock;
    return this.isStale;
  }
}

/** Keeps each result until an input that it read has changed. */
export class TrackingMemo {
  private readonly results = new Memo<Tracked>();
  /** What the result that is being worked out has read so far. */
  private inputs: Set<Input> | undefined;

  read(input: Input): void {
    this.inputs?.add(input);
  }

  recall<Value>(topic: object, key: string, compute: () => Value): Value {
    const results = this.results.of(topic);
    let result = results.get(key);
    if (result === undefined || result.hasChangedSince()) {
      const inputs = new Set<Input>();
      result = new Tracked(this.within(inputs, compute), [...inputs]);
      results.set(key, result);
    }
    this.read(result);
    return result.value as Value;
  }

  /** What `compute` reads is not held against the result that is being worked out. */
  untracked<Value>(compute: () => Value): Value {
    return this.within(undefined, compute);
  }

  clear(): void {
    this.results.clear();
  }

  private within<Value>(inputs: Set<Input> | undefined, compute: () => Value): Value {
    const outer = this.inputs;
    this.inputs = inputs;
    try {
      return compute();
    } finally {
      this.inputs = outer;
    }
  }
}
