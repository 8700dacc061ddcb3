import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { relative } from '../../server/src/environment/paths';
import { recordsNamed } from '../../server/src/project/records';
import type { Request } from '../../server/src/refactor/action';
import { planRefactor } from '../../server/src/refactor/refactor';
import { Refusal, describeObstacle } from '../../server/src/refactor/refusal';
import { workspaceAt } from '../support/disk-workspace';
import { tempTree } from '../support/temp-tree';

export type Files = Record<string, string>;

export interface Options extends Partial<Request> {
  /** Flags for the compilers. Opaq is told of them too, through a compilation database. */
  flags?: string[];
  /** More flags for each further configuration that must go on working. Opaq is not told of these. */
  configurations?: string[][];
}

const run = promisify(execFile);
const COMPILERS = ['gcc', 'clang-22'];
const STRICT = ['-Wall', '-Wextra', '-Werror', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
const outputs = new Map<string, Promise<string[]>>();

const sourcesOf = (files: Files) => Object.keys(files).filter((name) => name.endsWith('.c'));

/** What the program prints when each compiler builds it with no warning, and the sanitizers watch it run. */
export function outputsOf(files: Files, flags: string[] = []) {
  const key = JSON.stringify([files, flags]);
  const build = async (compiler: string) => {
    const cwd = tempTree(files);
    try {
      await run(compiler, [...STRICT, ...flags, ...sourcesOf(files), '-o', 'program'], { cwd });
      return (await run('./program', { cwd })).stdout;
    } catch (error) {
      const listing = Object.entries(files).map(([name, text]) => `--- ${name}\n${text}`);
      throw new Error(`${(error as Error).message}\n${listing.join('\n')}`);
    }
  };
  if (!outputs.has(key)) outputs.set(key, Promise.all(COMPILERS.map(build)));
  return outputs.get(key)!;
}

export async function expectSameBehaviour(
  before: Files,
  after: Files,
  { flags = [], configurations = [] }: Options = {},
) {
  for (const more of [[], ...configurations]) {
    const expected = await outputsOf(before, [...flags, ...more]);
    expect(expected[0]).not.toBe('');
    expect(await outputsOf(after, [...flags, ...more])).toEqual(expected);
  }
}

function plan(files: Files, command: string, { flags, configurations: _, ...options }: Options) {
  const entries = sourcesOf(files).map((file) => ({
    directory: '.',
    file,
    arguments: ['gcc', ...(flags ?? []), '-c', file],
  }));
  const workspace = workspaceAt(
    tempTree({ ...files, ...(flags && { 'compile_commands.json': JSON.stringify(entries) }) }),
  );
  workspace.indexAll();
  const [action, target] = command.split(' ');
  const [type, member] = target.split('.');
  const named = recordsNamed(workspace, type);
  const fact = named.find(({ place }) => place.path.endsWith('.h')) ?? named[0];
  return { root: workspace.root, result: planRefactor(workspace, { action, record: fact.id, member, ...options }) };
}

/** The files after `command`, such as `hide door`, or the lines of its refusal. */
export function outcome(files: Files, command: string, options: Options = {}) {
  const { root, result } = plan(files, command, options);
  if (result instanceof Refusal) return result.obstacles.map((one) => describeObstacle(root, one));
  const changed = Object.fromEntries(result.files.map(({ path, after }) => [relative(root, path), after]));
  return { files: { ...files, ...changed }, changed: Object.keys(changed).sort(), notes: result.notes.join('\n') };
}

/** The files after `command`, without building them. */
export function applied(files: Files, command: string, options: Options = {}) {
  const result = outcome(files, command, options);
  if (Array.isArray(result)) throw new Error(result.join('\n'));
  return result;
}

/** The same, once both compilers agree that the program is what it was. */
export async function refactored(files: Files, command: string, options: Options = {}) {
  const result = applied(files, command, options);
  expect(result.changed).not.toEqual([]);
  await expectSameBehaviour(files, result.files, options);
  return result;
}

/** The lines of a refusal. */
export function refusal(files: Files, command: string, options: Options = {}) {
  const result = outcome(files, command, options);
  if (Array.isArray(result)) return result;
  throw new Error(`${command} went through:\n${result.changed.map((name) => result.files[name]).join('\n')}`);
}

/** C text without the indentation that it has in the test. Backslashes are kept. */
export function c(strings: TemplateStringsArray, ...values: unknown[]) {
  const text = String.raw(strings, ...values)
    .replace(/^\n/, '')
    .trimEnd();
  const indent = /^ */.exec(text)![0];
  return `${text.replace(new RegExp(`^${indent}`, 'gm'), '')}\n`;
}

/** A module `box` with the given members and a heap constructor, and a client whose `main` has a `struct box *b`. */
export function boxProject(members: string, statements: string, { header = '', top = '' } = {}): Files {
  const indented = (text: string) => text.trimEnd().replace(/^(?=[^#\n])/gm, '    ');
  return {
    'box.h': `#ifndef BOX_H\n#define BOX_H\n\nstruct box {\n${indented(members)}\n};\n\nstruct box *box_new(void);\nvoid box_free(struct box *box);\n${header}\n#endif\n`,
    'box.c': c`
      #include "box.h"

      #include <stdlib.h>

      struct box *box_new(void)
      {
          struct box *box = calloc(1, sizeof *box);
          return box;
      }

      void box_free(struct box *box)
      {
          if (box)
              free(box);
      }`,
    'main.c': `#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include "box.h"\n${top}\nint main(void)\n{\n    struct box *b = box_new();\n${indented(statements)}\n    box_free(b);\n    return 0;\n}\n`,
  };
}
