import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { cached, shell } from '../support/cache';

/** The compile commands in the output of `make -n`, which spares us building the kernel. */
export function commandsIn(dryRun: string, directory: string) {
  const commands = [...dryRun.matchAll(/; +(gcc -Wp,-MMD[^;\n]* -c -o \S+ +(\S+\.c))\s/g)];
  return [...new Map(commands.map(([, command, file]) => [file, { directory, file, command }])).values()];
}

/** Debian's Linux 6.1 in its default configuration, with a compilation database. */
export function linuxTree() {
  return cached('linux', (staging, final) => {
    shell(
      staging,
      'apt-get download linux-source-6.1',
      'dpkg-deb --fsys-tarfile linux-source-6.1_*.deb | tar -xO ./usr/src/linux-source-6.1.tar.xz | tar -xJ --no-same-owner --strip-components=1',
      'rm linux-source-6.1_*.deb',
      `make defconfig && make -j${availableParallelism()} prepare`,
      // It fails at the link, for want of the objects.
      'make -n -k V=1 vmlinux > dry-run.log 2>&1 || true',
    );
    const commands = commandsIn(readFileSync(join(staging, 'dry-run.log'), 'utf8'), final);
    writeFileSync(join(staging, 'compile_commands.json'), JSON.stringify(commands));
  });
}
