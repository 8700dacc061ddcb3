import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** The folders of server/src, lowest first. Each may import only from those before it, types included. */
const LAYERS = [
  'base',
  'types',
  'preprocess',
  'syntax',
  'layout',
  'semantic',
  'facts',
  'environment',
  'config',
  'units',
  'index',
  'project',
  'indexing',
  'model',
  'report',
  'abi',
  'rules',
  'refactor',
  'hover',
  'hints',
  'host',
  'lsp',
  'cli',
];

const edges = LAYERS.slice(LAYERS.indexOf('host'));

const unlisted = readdirSync(new URL('server/src', import.meta.url)).filter((name) => !LAYERS.includes(name));
if (unlisted.length > 0) throw new Error(`Give ${unlisted.join(', ')} a place among the LAYERS of eslint.config.mjs.`);

const restrictedPackages = [
  { regex: 'tree-sitter', allowedIn: ['syntax'], message: 'Only syntax/ talks to the parser.' },
  { regex: '^vscode-(languageserver|jsonrpc)', allowedIn: ['lsp'], message: 'Only lsp/ speaks the protocol.' },
  { regex: '^vscode$', allowedIn: [], message: 'The server runs in any editor.' },
  {
    regex: '^(node:)?(fs|child_process)(/|$)',
    allowedIn: edges,
    message: 'The core reaches the machine through Host.',
  },
];

function restrictImports(files, patterns) {
  return { files: [files], rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

const layers = LAYERS.map((folder, level) =>
  restrictImports(`server/src/${folder}/**`, [
    ...LAYERS.slice(level + 1).map((other) => ({
      regex: `^(\\.\\./)+${other}/`,
      message: `${folder}/ lies below ${other}/.`,
    })),
    ...restrictedPackages
      .filter(({ allowedIn }) => !allowedIn.includes(folder))
      .map(({ regex, message }) => ({ regex, message })),
  ]),
);

export default tseslint.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } } },
  {
    files: ['client/src/**', 'server/src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layers,
  restrictImports('client/src/**', [
    {
      regex: '/server/src/(?!(lsp/protocol|host/v8-flags)$)',
      message: 'The client knows the protocol and nothing of C.',
    },
  ]),
);
