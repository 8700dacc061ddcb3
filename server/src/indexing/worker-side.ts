import type { Flags } from '../environment/flags';
import type { Host } from '../environment/host';
import type { Observer } from '../facts/observe';
import { Analyser } from '../units/analyser';
import { Sources } from '../units/sources';
import { WorkspaceFiles } from '../units/workspace-files';
import { FactWriter } from './fact-stream';
import type { FromWorker, ToWorker } from './worker-protocol';

/** What a worker does with each message. */
export function workerSide(host: Host, observer: Observer): (message: ToWorker) => FromWorker | undefined {
  const analyser = new Analyser(host, new Sources(host), new WorkspaceFiles([]), observer);
  const writer = new FactWriter();
  let predefined = '';
  return (message) => {
    if (message.kind !== 'index') return void analyser.apply(message);
    const { path, flags, restart } = message;
    analyser.expectsEdits = message.expectsEdits;
    predefined = flags.predefined ?? predefined;
    if (restart) writer.restart();
    try {
      return { path, packed: writer.write(analyser.factsOf(analyser.read(path, { ...(flags as Flags), predefined }))) };
    } catch {
      // The main thread tries the unit itself, and reports what goes wrong.
      return { path, packed: undefined };
    }
  };
}
