import { guarded } from '../edit/conditionals';
import { provideToOwner } from '../generate/dialect';
import type { Module } from '../generate/module';
import { wordsOfName } from '../generate/naming';
import type { Job } from '../job';

/** A static array of objects, for a module that does without the heap. Its methods give the bodies of functions. */
export class Pool {
  private readonly objects: string;
  private readonly used: string;

  constructor(
    private readonly job: Job,
    private readonly module: Module,
    private readonly size: number,
  ) {
    this.objects = job.claimName(module.naming.typeName(job.subject.tag, 'pool'));
    this.used = job.claimName(module.naming.typeName(this.objects, 'used'));
  }

  giveBack(self: string): string[] {
    return [`if (${self} != NULL)`, `\t${this.used}[${self} - ${this.objects}] = 0;`];
  }

  /** Also defines the pool. */
  take(guards: readonly string[]): string[] {
    const { job, module, objects: pool, used } = this;
    const count = job.claimName(`${wordsOfName(pool).join('_').toUpperCase()}_SIZE`);
    const lines = [
      `#define ${count} ${this.size}`,
      '',
      `static ${module.recordType.base} ${pool}[${count}];`,
      `static unsigned char ${used}[${count}];`,
    ];
    module.addDefinition(guarded(lines.join('\n'), guards));
    provideToOwner(job, 'memset', '<string.h>');
    job.notes.push(`At most ${count} (${this.size}) objects can exist at once, and the pool has no lock.`);
    return [
      'size_t i;',
      '',
      `for (i = 0; i < ${count}; i++) {`,
      `\tif (!${used}[i]) {`,
      `\t\t${used}[i] = 1;`,
      `\t\t${module.style.call('memset', `&${pool}[i]`, '0', `sizeof ${pool}[i]`)};`,
      `\t\treturn &${pool}[i];`,
      '\t}',
      '}',
      'return NULL;',
    ];
  }
}
