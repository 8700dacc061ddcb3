import { execFileSync } from 'node:child_process';

/** The values of constant expressions after including `header`: from gcc, or from clang for another target. */
export function compilerSays(root: string, header: string, expressions: string[], target?: string): number[] {
  const source = [
    '#include <stddef.h>',
    `#include "${header}"`,
    ...expressions.map(
      (expression, index) => `void v${index}(void) { __asm__("# value %0" : : "i"((int)(${expression}))); }`,
    ),
  ].join('\n');
  const [compiler, ...flags] = target
    ? ['clang-22', `--target=${target}`, '-ffreestanding', '-emit-llvm', '-w']
    : ['gcc'];
  const output = execFileSync(compiler, [...flags, '-S', '-o', '-', '-x', 'c', '-'], { cwd: root, input: source });
  return [...String(output).matchAll(/# value (?:\$0", "[^"]*"\(i\d+ |\$)(\d+)/g)].map((match) => Number(match[1]));
}
