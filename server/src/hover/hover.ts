import { pathOfRecord } from '../facts/observe';
import { placeOfExtent, type Place } from '../facts/place';
import { measure } from '../layout/measure';
import { layoutOf } from '../layout/record';
import type { Position } from '../preprocess/source-file';
import { basename } from '../project/paths';
import type { Workspace } from '../project/workspace';
import { placementOf } from '../semantic/members';
import { asRecord } from '../types/queries';
import { recordName, spellType } from '../types/spell';
import { isUnknown } from '../types/type';
import { recordBehind, subjectAt, type FoundRecord, type Subject } from './subject';

export interface Hover {
  readonly markdown: string;
  readonly place: Place;
}

export function hoverAt(workspace: Workspace, path: string, position: Position): Hover | undefined {
  const subject = subjectAt(workspace.unitFor(path), path, workspace.sources.get(path).offsetAt(position));
  return subject && { markdown: linesFor(workspace, subject).join('\n\n'), place: placeOfExtent(subject.extent) };
}

function linesFor(workspace: Workspace, subject: Subject): string[] {
  const { abi } = subject.checked.language;
  if (subject.kind === 'member') {
    const name = `${subject.record.tag ?? recordName(subject.record)}.${subject.path.at(-1)?.name}`;
    const placed = placementOf(subject, abi);
    if (isUnknown(placed)) return [`${name} · size unknown: ${placed.unknown}`];
    return [`${name} · offset ${placed.offsetBits / 8} · size ${placed.sizeBits / 8} · align ${placed.align}`];
  }
  const found = recordBehind(workspace, subject, subject.type, (path) => workspace.unitFor(path));
  if (found && asRecord(subject.type)) return recordLines(found);
  const measured = measure(subject.type, abi);
  const numbers = isUnknown(measured)
    ? `size unknown: ${measured.unknown}`
    : `size ${measured.size} · align ${measured.align}`;
  return [`${spellType(subject.type)} · ${numbers}`, ...(found ? recordLines(found) : [])];
}

function recordLines({ definition, abi, isHidden }: FoundRecord): string[] {
  const layout = layoutOf(definition, abi);
  const numbers = isUnknown(layout)
    ? `size unknown: ${layout.unknown}`
    : `size ${layout.size} · align ${layout.align} · padding ${layout.padding}`;
  return [
    `${recordName(definition)} · ${numbers}`,
    ...(isHidden ? [`Hidden in ${basename(pathOfRecord(definition.id))}`] : []),
  ];
}
