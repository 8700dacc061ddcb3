import type { RecordFact } from '../facts/facts';
import type { Workspace } from '../project/workspace';
import type { RefactorRequest } from '../rules/rule';
import type { FileEdit } from './edit/changes';
import type { Job } from './job';
import type { Obstacle } from './refusal';

export interface Request extends RefactorRequest {
  /** For `lifecycle` and `hide`: objects come from a static pool of this many, not from the heap. */
  readonly pool?: number;
  /** For `hide`: local variables go to the heap even where opaque storage would suit them better. */
  readonly heap?: boolean;
  /** For `hide`: the user accepts that code outside the workspace must change. */
  readonly breaksAbi?: boolean;
  /** For `hide`: whether tests keep the body through a private header. It tries without first. */
  readonly opensToTests?: boolean;
  /** For `split`: how the public part leads to the private one. */
  readonly link?: 'embed' | 'pointer';
}

export interface Plan {
  readonly files: readonly FileEdit[];
  readonly notes: readonly string[];
}

export interface Action {
  readonly id: string;
  readonly summary: string;
  /** The choices that an editor's menu offers, if there are several. */
  readonly variants?: readonly Partial<Request>[];
  /** Code outside the project that uses the header would break. */
  readonly changesInterface?: boolean;
  /** It adds to the header even where the body is in a `.c` file. */
  readonly needsHeader?: boolean;
  /** Whether a menu should list it at all. */
  suits?(workspace: Workspace, fact: RecordFact): boolean;
  title(workspace: Workspace, fact: RecordFact, request: Request): string;
  /** What rules the action out before any code is read. */
  obstacles(workspace: Workspace, fact: RecordFact, request: Request): Obstacle[];
  /** Some of what `plan` would list, for a menu that has no time for that. */
  foresee?(workspace: Workspace, fact: RecordFact, request: Request): Obstacle[];
  plan(job: Job, request: Request): void;
  /** For an action that may take several steps, or another way than its `plan`. */
  choose?(workspace: Workspace, fact: RecordFact, request: Request): Plan;
}
