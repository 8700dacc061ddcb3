import { hasFaulted } from '../base/faults';
import { digestOf } from '../environment/digest';
import type { FileVersion } from '../facts/facts';
import { userCache } from '../host/cache-store';
import { stillHolds, type Sighting, type Witness } from '../host/witness';
import type { Workspace } from '../project/workspace';
import type { ShownFinding } from './diagnostics';

/** Findings by path. */
export type Review = ReadonlyMap<string, readonly ShownFinding[]>;

interface Stored {
  /** Files that were part of the project only because they were open. */
  readonly guests: readonly string[];
  /** Those that may be open without a difference to any finding, if they have the same text. */
  readonly files: Readonly<Record<string, { readonly digest: string; readonly findings?: readonly ShownFinding[] }>>;
}

/** The findings that a folder had when its server last ran. They stand in until the index is complete again. */
export class LastReview {
  private readonly name: string;
  private stored: Stored | undefined;
  private readonly opened = new Set<string>();

  constructor(
    private readonly witness: Witness,
    root: string,
    editorSettings: object,
  ) {
    this.name = digestOf(JSON.stringify(['review', root, editorSettings]));
  }

  /** Says whether there is one, and nothing that it was worked out from has changed. */
  confirm(): boolean {
    const [sightings, stored] = userCache().read(this.name);
    if (stored !== undefined && (JSON.parse(sightings) as Sighting[]).every(stillHolds))
      this.stored = JSON.parse(stored) as Stored;
    return this.stored !== undefined;
  }

  /** Undefined when the editor closes the file. */
  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.opened.delete(path);
    else if (this.stored && this.stored.files[path]?.digest === digestOf(text)) this.opened.add(path);
    else this.forget();
  }

  forget(): void {
    this.stored = undefined;
  }

  findingsIn(path: string): readonly ShownFinding[] | undefined {
    return this.stored?.guests.every((guest) => this.opened.has(guest)) ? this.stored.files[path]?.findings : undefined;
  }

  /** The workspace must be complete, and stay as it is. */
  *stepsToSave(workspace: Workspace, review: Review): Generator<void> {
    const { index, analyser, build, sources } = workspace;
    const versions = new Set<FileVersion>();
    for (const path of sources.openPaths)
      versions.add({ path, digest: digestOf(sources.textOf(path)), problem: undefined });
    for (const unit of index.unitPaths.flatMap((path) => index.unit(path) ?? [])) {
      for (const version of unit.versions) versions.add(version);
      // Workers searched for the includes, so the witness has yet to see where they lead.
      if (!analyser.findsTheSame(unit.lookups, build.flagsFor(unit.path))) return;
      yield;
    }
    const listed = new Set(build.listedFiles);
    const isGuest = (path: string): boolean =>
      listed.size > 0 && index.unit(path) ? !listed.has(path) : !workspace.files.has(path);
    const files = [...versions]
      .filter(({ path }) => sources.isOpen(path) || (review.has(path) && !isGuest(path)))
      .map(({ path, digest }) => [path, { digest, findings: review.get(path)?.map(withoutFixes) }] as const);
    const stored: Stored = { guests: sources.openPaths.filter(isGuest), files: Object.fromEntries(files) };
    const sightings = yield* this.witness.stepsToTestify(versions);
    // An internal error is logged where it happens, so the next run should meet it again.
    yield* userCache().write(this.name, hasFaulted() ? [] : [JSON.stringify(sightings), JSON.stringify(stored)]);
  }
}

function withoutFixes({ rule, severity, place, message, related }: ShownFinding): ShownFinding {
  return { rule, severity, place, message, related };
}
