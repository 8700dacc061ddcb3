import type { Host } from '../../environment/host';
import { isCSource, isSourceOrHeader } from '../../environment/language';
import { resolve } from '../../environment/paths';
import type { IncludeFact, RecordFact } from '../../facts/facts';
import { Workspace } from '../../project/workspace';
import type { Plan } from '../action';
import { editBetween, type FileEdit } from '../edit/changes';
import { Refusal } from '../refusal';
import { attempt } from '../run';
import { Edited } from '../verify/edited';

/**
 * The project as it would be after `edits`, indexed, for a refactor's next step. Each file among the keys of
 * `originals` is gone, and includes of it lead to its value. The `awaited` includes, which find nothing now, lead to
 * their targets. Units that see none of this keep their facts.
 */
export function staged(
  base: Workspace,
  edits: readonly FileEdit[],
  originals: ReadonlyMap<string, string> = new Map(),
  awaited: readonly IncludeFact[] = [],
): Workspace {
  const texts = new Map(edits.map(({ path, after }) => [path, after]));
  const created = [...texts.keys()].filter((path) => isSourceOrHeader(path) && !base.files.has(path));
  const targets = new Map(awaited.map(({ name, target }) => [name, target]));
  const changed = new Set([...texts.keys(), ...originals.keys(), ...awaited.map(({ place }) => place.path)]);
  const overrides: Partial<Host> = {
    findFile(directory, name, exactCase) {
      const path = resolve(directory, name);
      const found = texts.has(path) ? path : base.host.findFile(directory, name, exactCase);
      return found ? (originals.get(found) ?? found) : targets.get(name);
    },
    readText: (path, maxBytes) => texts.get(path) ?? base.host.readText(path, maxBytes),
    peekUtf8: undefined,
    listSources: () => [...base.files.paths.filter((path) => !originals.has(path)), ...created].sort(),
    forget() {},
  };
  const host = Object.assign(Object.create(base.host) as Host, overrides);
  const workspace = new Workspace(host, base.root, base.settings, base.analyser.observer);
  workspace.build = base.build;
  // A file that the build does not list is a unit only while it is open.
  for (const path of [...base.sources.openPaths, ...created.filter(isCSource)])
    if (!originals.has(path)) workspace.setText(path, texts.get(path) ?? base.sources.textOf(path));
  for (const path of base.index.unitPaths) {
    const facts = base.index.unit(path);
    if (facts?.files.every((file) => !changed.has(file))) workspace.accept(facts, workspace.clock);
  }
  workspace.indexAll();
  return workspace;
}

/** Has `next` plan on the project that `first` gives, and makes one plan of both. */
export function afterStep(
  workspace: Workspace,
  fact: RecordFact,
  first: Plan,
  next: (workspace: Workspace) => Plan,
): Plan {
  const second = attempt(() => next(staged(workspace, first.files)));
  if (!(second instanceof Refusal)) return combined(first, second);
  const edited = new Edited(first.files);
  throw new Refusal(
    second.obstacles.map(({ place, reason }) => ({ place: edited.placeBefore(place) ?? fact.place, reason })),
  );
}

function combined(first: Plan, second: Plan): Plan {
  const files = new Map(first.files.map((file) => [file.path, file]));
  for (const file of second.files) {
    const earlier = files.get(file.path);
    files.set(file.path, earlier ? editBetween(file.path, earlier.before, file.after) : file);
  }
  return { files: [...files.values()], notes: [...first.notes, ...second.notes] };
}
