import js from '@eslint/js';
import tseslint from 'typescript-eslint';

const edges = ['host', 'lsp', 'cli'];
const features = ['rules', 'refactor', 'hover'];

/** For each folder of server/src, the folders that it must know nothing of. */
const unknownFolders = {
  types: ['preprocess', 'syntax', 'semantic', 'layout', 'project', 'config', ...features, ...edges],
  preprocess: ['types', 'syntax', 'semantic', ...features, ...edges],
  syntax: ['layout', 'semantic', 'project', 'config', ...features, ...edges],
  layout: ['preprocess', 'syntax', 'semantic', 'project', 'config', ...features, ...edges],
  semantic: ['config', ...features, ...edges],
  facts: ['project', 'config', ...features, ...edges],
  config: ['syntax', 'semantic', 'refactor', 'hover', 'lsp', 'cli'],
  project: ['refactor', 'hover', ...edges],
  indexing: [...features, ...edges],
  rules: edges,
  refactor: edges,
  hover: edges,
  host: [...features, 'lsp', 'cli'],
  lsp: ['cli'],
  cli: [],
};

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

const layers = Object.entries(unknownFolders).map(([folder, others]) =>
  restrictImports(`server/src/${folder}/**`, [
    ...others.map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `${folder}/ knows nothing of ${other}/.` })),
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
    { regex: '/server/src/(?!lsp/protocol$)', message: 'The client knows the protocol and nothing of C.' },
  ]),
);
