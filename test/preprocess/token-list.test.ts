import { expect, test } from 'vitest';
import { macroOf } from '../../server/src/preprocess/macro';
import { SourceFile } from '../../server/src/preprocess/source-file';
import { spell, type Token } from '../../server/src/preprocess/token';

const described = ({ kind, text, name, start, end, flags }: Token) => ({ kind, text, name, start, end, flags });
const lastMacroOf = (file: SourceFile) => macroOf([...file.directives.values()].at(-1)!, file)!;

test('a token reads the same before and after it is made', () => {
  const { written } = new SourceFile('/a.h', '%:include <a.h>\n  in\\\nt a<:0x1p-3:> = L\'\\\'\' "s" @ /* c */ "open');
  const indexes = [...Array(written.length).keys()];
  const glances = () => indexes.map((at) => [written.textAt(at), written.startAt(at), written.flagsAt(at)]);
  const [before, peeked] = [glances(), written.slice(0, written.length)];
  expect(written.all.map(described)).toEqual(peeked.map(described));
  expect(glances()).toEqual(before);
  expect(spell(written.all)).toBe('#include <a.h> int a[0x1p-3] = L\'\\\'\' "s" @ "open');
});

test('a token that is kept stays the same object', () => {
  const file = new SourceFile('/a.h', 'int a;');
  const name = file.written.at(1);
  expect(file.written.peek(1)).toBe(name);
  expect(file.tokens[1]).toBe(name);
});

test('a token may be megabytes wide', () => {
  const literal = `"${'x'.repeat(5_000_000)}"`;
  const { kind, start, end, flags } = new SourceFile('/a.c', `f(${literal})`).tokens[2];
  expect({ kind, start, end, flags }).toEqual({ kind: 'string', start: 2, end: 2 + literal.length, flags: 0 });
});

test('a macro is first read after an edit has moved it', () => {
  const text = 'int f(void) {\n}\nint g(void) {\n}\n#define ADD(a, ...) a + 1\nint b;\n';
  const file = new SourceFile('/a.c', text, true);
  const macro = lastMacroOf(file);
  const edited = file.edited(text.replace('{', '{ return 1;'));
  expect(lastMacroOf(edited)).toBe(macro);
  expect([macro.parameters, spell(macro.body)]).toEqual([['a', '__VA_ARGS__'], 'a + 1']);
  expect(macro.body[0]).toBe(edited.tokens.at(-6));
});

test('a macro is first read after its file was let go', () => {
  const file = new SourceFile('/a.h', '#define ONE (1)\n');
  const macro = lastMacroOf(file);
  file.retire();
  expect([macro.parameters, spell(macro.body)]).toEqual([undefined, '(1)']);
});
