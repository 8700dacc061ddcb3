import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json';
import { builtInExtensions } from '../editor/install';

// The host grammars are the ones VS Code ships, because they decide where an injection can match.
const cppExtension = join(builtInExtensions(), 'cpp');
const hostGrammars = JSON.parse(readFileSync(join(cppExtension, 'package.json'), 'utf8')).contributes.grammars;
const paths = new Map<string, string>([
  ...hostGrammars.map(({ scopeName, path }) => [scopeName, join(cppExtension, path)]),
  ...manifest.contributes.grammars.map(({ scopeName, path }) => [scopeName, path]),
]);

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));

function createRegistry(injections) {
  return new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async (scope) => (paths.has(scope) ? JSON.parse(readFileSync(paths.get(scope)!, 'utf8')) : null),
    getInjections: (scope) => injections.filter((it) => it.injectTo.includes(scope)).map((it) => it.scopeName),
  });
}

function tokenize(grammar, source: string) {
  let state = textmate.INITIAL;
  return source.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => ({ text: line.slice(startIndex, endIndex), scopes }));
  });
}

const markers: [string, ...string[]][] = [
  ['/*< private >*/', '< private >'],
  ['/*< public >*/', '< public >'],
  ['/* private: */', 'private'],
  ['/* private: use the accessors */', 'private'],
  ['/* Private; do not touch */', 'Private'],
  ['/* private */', 'private'],
  ['// private', 'private'],
  ['// public', 'public'],
  ['int a; /* private */', 'private'],
  ['/* read-only */', 'read-only'],
  ['/** @privatesection */', '@privatesection'],
  ['/** @publicsection */', '@publicsection'],
  ['/** @cond INTERNAL_HIDDEN */', '@cond INTERNAL_HIDDEN'],
  ['/** @endcond */', '@endcond'],
  ['int a; /**< @private */', '@private'],
  ['/// \\internal', '\\internal'],
  ['/**\n * The count.\n * @readonly\n */', '@readonly'],
  ['/* The count. NOT PART OF PUBLIC API */', 'NOT PART OF PUBLIC API'],
  [
    '/* No fields below this line are part of the public API. */',
    'No fields below this line are part of the public API',
  ],
  ['int __private a;', '__private'],
  ['UV_HANDLE_PRIVATE_FIELDS', 'UV_HANDLE_PRIVATE_FIELDS'],
  ['#define FIELDS \\\n  /* private */ \\\n  int a;', 'private'],
  ['// opaq-ignore: padding, private-access', 'opaq-ignore', ':', 'padding', 'private-access'],
  ['/* opaq-ignore-file: exposed-struct */', 'opaq-ignore-file', ':', 'exposed-struct'],
];

const prose = [
  '/* the private key */',
  '/* private key of the peer */',
  '// kept private',
  '/* mail me@private.example */',
  'char a[sizeof "/* private */ __private opaq-ignore: padding"];',
  'int private;',
  'int a[MAP_PRIVATE];',
];

describe.each(['source.c', 'source.cpp'])('%s', async (scope) => {
  const grammar = await createRegistry(manifest.contributes.grammars).loadGrammar(scope);
  const plainGrammar = await createRegistry([]).loadGrammar(scope);
  const inStruct = (body: string) => `struct s {\n  ${body}\n  int last;\n};\nint after;`;
  const coloured = (body: string) =>
    tokenize(grammar, inStruct(body))
      .filter(({ scopes }) => scopes.at(-1).endsWith('.opaq'))
      .map(({ text }) => text);

  test.each(markers)('colours %j and leaves the following code alone', (body, ...expected) => {
    expect(coloured(body)).toEqual(expected);
    const [actual, plain] = [grammar, plainGrammar].map((it) => {
      const tokens = tokenize(it, inStruct(body));
      return tokens.slice(tokens.findIndex(({ text }) => text.includes('last')));
    });
    expect(actual).toEqual(plain);
  });

  test.each(prose)('leaves %j alone', (body) => {
    expect(coloured(body)).toEqual([]);
  });
});

// The C++ grammar claims this whole line as a function definition, which leaves no room for an injection.
test('colours a macro that wraps a member name in C', async () => {
  const grammar = await createRegistry(manifest.contributes.grammars).loadGrammar('source.c');
  const tokens = tokenize(grammar, 'struct s {\n  int MBEDTLS_PRIVATE(a);\n};');
  expect(tokens.find(({ text }) => text === 'MBEDTLS_PRIVATE')?.scopes).toContain('storage.modifier.visibility.opaq');
});
