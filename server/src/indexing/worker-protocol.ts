import type { Flags } from '../environment/flags';
import type { SourceChange } from '../units/analyser';
import type { PackedUnit } from './fact-stream';

export type ToWorker = SourceChange | IndexRequest;

interface IndexRequest {
  readonly kind: 'index';
  readonly path: string;
  /** `predefined` is left out when it is the same as last time. */
  readonly flags: Partial<Flags>;
  /** Nothing is taken as already sent. */
  readonly restart: boolean;
  readonly expectsEdits: boolean;
}

export interface FromWorker {
  readonly path: string;
  /** Undefined when reading the unit threw. */
  readonly packed: PackedUnit | undefined;
}

export interface WorkerLink {
  send(message: ToWorker): void;
  /** An idle worker does not keep the process alive. */
  setBusy(isBusy: boolean): void;
  stop(): void;
}

export interface WorkerEvents {
  message(message: FromWorker): void;
  died(cause?: unknown): void;
}
