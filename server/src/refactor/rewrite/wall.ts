import type { Extent } from '../../preprocess/origin';
import { holds } from '../edit/lines';
import { Accessors } from '../generate/accessors';
import type { Module } from '../generate/module';
import type { Job } from '../job';
import { keepLinkable, moveInlineFunctions } from '../relocate/inline-functions';
import { doubtsOutside, keptIn, type Keeps, type Need } from '../survey/needs';
import { UseRewriter } from './use-rewriter';
import { byMember, isOfTemporary, usesAmong, writtenUses, type Use, type WrittenUse } from './uses';

/** Divides code into that which will see some members and that which must call accessors for them. */
export class Wall {
  readonly accessors: Accessors;
  readonly keeps: Keeps;
  /** The bodies of the header's functions that move to the `.c` file. */
  readonly movedBodies: readonly Extent[];

  /** `needs` are those that can't be met outside the `keepers`. */
  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly keepers: ReadonlySet<string>,
    private readonly needs: readonly Need[],
  ) {
    this.movedBodies = moveInlineFunctions(job, module, needs);
    this.keeps = keptIn(
      job,
      (site) => keepers.has(site.file.path) || this.movedBodies.some((body) => holds(body, site)),
    );
    this.accessors = new Accessors(job, module, this.keeps);
  }

  /** Rewrites the uses outside. Gives those inside, where they are written. */
  rewriteUses(isInsideWanted: boolean, gone: ReadonlySet<Need> = new Set()): WrittenUse[] {
    const { job, module, accessors, keeps } = this;
    const uses = usesAmong(job, this.needs);
    const isOutside = (use: Use): boolean => !keeps(use.need.token) || (isInsideWanted && isOfTemporary(use));
    const written = writtenUses(job, uses, (use) => !gone.has(use.need) && (isInsideWanted || isOutside(use)));
    const inside: WrittenUse[] = [];
    for (const one of written) {
      if (!one.uses.some(isOutside)) inside.push(one);
      else for (const part of byMember(one)) new UseRewriter(job, module, accessors, part).rewrite();
    }
    for (const { need } of written.flatMap((one) => one.uses)) keepLinkable(job, need.checked);
    return inside;
  }

  blockDoubts(isInsideWanted: boolean): void {
    const { job, keepers } = this;
    job.blockAll(isInsideWanted ? job.survey.doubts : doubtsOutside(job, keepers));
  }
}
