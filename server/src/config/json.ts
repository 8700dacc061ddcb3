import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';

/** A mistake in the user's configuration. `file` is a path, or says where else the value came from. */
export class ConfigError extends Error {
  constructor(
    readonly file: string,
    readonly line: number | undefined,
    override readonly cause: string,
  ) {
    super(`${file}${line === undefined ? '' : `:${line}`}: ${cause}`);
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** JSON with comments and trailing commas. Undefined when there is nothing but comments. */
export function parseJsonTree(file: string, text: string): Node | undefined {
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch {
    throw new ConfigError(file, undefined, 'not valid JSON: nested too deeply');
  }
  if (errors.length === 0) return tree;
  const words = printParseErrorCode(errors[0].error).replace(/(?<=.)[A-Z]/g, ' $&');
  throw new ConfigError(file, lineAt(text, errors[0].offset), `not valid JSON: ${words.toLowerCase()}`);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The strings in a list, or a lone string as a list. */
export function stringsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}
