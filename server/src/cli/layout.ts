import type { Command } from 'commander';
import { placeOf } from '../facts/place';
import type { Abi } from '../layout/abi';
import { layoutOf, type RecordLayout } from '../layout/record';
import { relative } from '../project/paths';
import { definitionsIn } from '../project/records';
import { anonymousRecordOf } from '../types/queries';
import { recordName, spellType } from '../types/spell';
import { isUnknown, type RecordDefinition } from '../types/type';
import {
  EXIT_FAILED,
  EXIT_OK,
  openWorkspace,
  pathArgument,
  UsageError,
  withSharedOptions,
  type SharedOptions,
} from './options';

interface LayoutOptions extends SharedOptions {
  readonly all?: boolean;
}

export function addLayoutCommand(program: Command): void {
  withSharedOptions(program.command('layout <file> [types...]'))
    .description('print the size, offsets and padding of the records in a file')
    .option('--all', 'add the records from its includes')
    .action(async (file: string, types: string[], options: LayoutOptions) => {
      process.exitCode = await layout(file, types, options);
    });
}

async function layout(file: string, types: readonly string[], options: LayoutOptions): Promise<number> {
  const workspace = await openWorkspace(options);
  const path = pathArgument(workspace, file);
  const unit = workspace.unitFor(path);
  const { abi } = unit.language;
  const named = definitionsIn(unit, (other) => options.all === true || other === path).filter(
    (record) => record.tag ?? record.typedefName,
  );
  const chosen = types.map((type) => {
    const found = named.find((record) => [record.tag, record.typedefName, recordName(record)].includes(type));
    if (found === undefined) throw new UsageError(`${file} defines no record named ${type}`);
    return found;
  });
  const records = (types.length > 0 ? chosen : named).map((record) => recordJson(record, abi, workspace.root));
  process.stdout.write(`${JSON.stringify({ target: abi.target, records }, null, 2)}\n`);
  return records.some((record) => 'unknown' in record) ? EXIT_FAILED : EXIT_OK;
}

function recordJson(record: RecordDefinition, abi: Abi, root: string): object {
  const { path, line } = placeOf(record.nameOrigin);
  const head = { name: recordName(record), file: relative(root, path), line };
  const laidOut = layoutOf(record, abi);
  if (isUnknown(laidOut)) return { ...head, ...laidOut };
  return {
    ...head,
    size: laidOut.size,
    align: laidOut.align,
    padding: laidOut.padding,
    members: membersJson(laidOut, abi, 0),
  };
}

function membersJson({ members }: RecordLayout, abi: Abi, base: number): object[] {
  return members.map(({ member, offsetBits, sizeBits }) => {
    const anonymous = anonymousRecordOf(member);
    const inner = anonymous && layoutOf(anonymous, abi);
    return {
      name: member.name ?? null,
      type: spellType(member.type),
      offsetBits: base + offsetBits,
      sizeBits,
      bitField: member.bitWidth !== undefined,
      members: inner && !isUnknown(inner) ? membersJson(inner, abi, base + offsetBits) : undefined,
    };
  });
}
