// The Linux kernel in its default configuration: a whole check, and an editor on one file while it is indexed.
import { join } from 'node:path';
import { linuxTree } from './linux-tree';
import { median, percentile, printTable, runCheck, scratchFolder, timed } from './measuring';
import { hoversWhileIndexing, memberUsesIn, opaqCommand, Server } from './server';

async function main() {
  const root = linuxTree();
  const cache = scratchFolder();
  const cold = await runCheck(root, cache);
  const warm = await runCheck(root, cache);
  const reviewed = await runCheck(root, cache, '.');
  const { files, declarations, notUnderstood } = cold.report.summary;
  console.log(`${files} files, ${declarations} declarations, ${notUnderstood.length} not understood`);
  if (new Set([cold, warm, reviewed].map(({ report }) => JSON.stringify(report))).size > 1)
    throw new Error('the cache changed the result');
  const rows = [
    ['', 'seconds', 'peak MB'],
    ['Check with an empty cache', cold.ms / 1000, cold.megabytes],
    ['Check with a warm cache', warm.ms / 1000, warm.megabytes],
    ['Check with only the index cached', reviewed.ms / 1000, reviewed.megabytes],
  ];
  printTable(rows);

  const path = join(root, 'kernel/fork.c');
  const server = await new Server(opaqCommand()).initialize(root);
  const opened = await timed(() => server.open(path));
  const hovers = await hoversWhileIndexing(server, path, memberUsesIn(path));
  console.log(
    `Editor: first diagnostics after ${opened.toFixed(0)} ms, peak ${server.megabytes('VmHWM').toFixed(0)} MB`,
  );
  console.log(
    `Hover while indexing: median ${median(hovers).toFixed(1)} ms, 99th percentile ${percentile(hovers, 0.99).toFixed(1)} ms`,
  );
  await server.stop();
}

void main();
