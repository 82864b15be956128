import path from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { createJiti } from 'jiti';
import ts from 'typescript-eslint';
import { noImportCircles } from './scripts/lib/no-import-circles.mjs';

const vscode = { group: ['vscode'], message: 'Only src/extension may import vscode.' };
const node = { group: ['node:*'], message: 'This folder is pure: it must not depend on Node.' };
const webpack = {
  regex: '^webpack(/|$)',
  allowTypeImports: true,
  message: "Load the project's own webpack at run time; ours is for types and tests.",
};
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

/** The other folders of src that each may import. The parent and the worker share only two. */
const MAY_IMPORT = {
  model: [],
  source: ['model'],
  host: ['model', 'source'],
  cli: ['model', 'source', 'host'],
  extension: ['model', 'source', 'host'],
  webview: ['model'],
  engines: ['model', 'source'],
  worker: ['model', 'source', 'engines'],
};
/** Each engine stands alone. What they share is in the rest of src/engines, which knows none of them. */
const ENGINES = ['webpack', 'rspack', 'turbopack', 'builtin'];

const HOST = ['project', 'workers', 'checks', 'inspect', 'fix', 'commands', 'present', 'find'];

const refuseImports = (folders, message) => ({
  selector: `[source.value=/^(\\.\\.?\\u002f)+(${folders.join('|')})(\\u002f|$)/]`,
  message,
});
const otherEngines = (own) =>
  refuseImports(
    ENGINES.filter((it) => it !== own),
    'An engine may be imported only by the worker. Move what engines share to src/engines/core.',
  );
const otherFolders = (folder) => {
  const allowed = MAY_IMPORT[folder];
  const others = Object.keys(MAY_IMPORT).filter((it) => it !== folder && !allowed.includes(it));
  return {
    selector: `[source.value=/^(\\.\\.\\u002f)+(${others.join('|')})\\u002f/]`,
    message: `src/${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
  };
};

const LOADER_TABLE = 'src/model/loaders.ts';
const { LOADER_NAMES } = await createJiti(import.meta.url).import(`./${LOADER_TABLE}`);
const anyLoader = `/(?<![\\w-])(${LOADER_NAMES.join('|').replaceAll('/', '\\u002f')})(?![\\w-])/`;
/** In a string, a template or a regular expression, also as `(a|b)-loader`. */
const loaderNames = {
  selector: `Literal[raw=${anyLoader}], TemplateElement[value.raw=${anyLoader}], Literal[regex.pattern=/\\)-loader/]`,
  message: `Ask ${LOADER_TABLE} what a loader does, and take its name from the trace.`,
};

const importAtRunTime = {
  selector: 'ImportExpression[source.type!="Literal"]',
  message: 'Call importModule, since import() fails in code that came from the cache.',
};

// A later entry replaces an earlier one's list, so each repeats what still holds for its files.
const restrict = (files, ...selectors) => ({
  files: [files],
  rules: { 'no-restricted-syntax': ['error', importAtRunTime, ...selectors] },
});
const boundaries = [
  ...Object.keys(MAY_IMPORT).map((it) =>
    restrict(`src/${it}/**/*.ts`, otherFolders(it), loaderNames),
  ),
  ...['', ...ENGINES].map((it) =>
    restrict(
      path.posix.join('src/engines', it, '**/*.ts'),
      otherFolders('engines'),
      otherEngines(it),
      loaderNames,
    ),
  ),
  ...HOST.slice(0, -1).map((folder, index) =>
    restrict(
      `src/host/${folder}/**/*.ts`,
      otherFolders('host'),
      refuseImports(
        HOST.slice(index + 1),
        `Each folder imports only those before it: ${HOST.join(', ')}.`,
      ),
      loaderNames,
    ),
  ),
  restrict(LOADER_TABLE, otherFolders('model')),
];

export default defineConfig(
  { ignores: ['**/dist', 'media/build', 'test-results', '.vscode-test'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['examples/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      ...forbid(vscode, webpack),
      'local/no-import-circles': 'error',
      eqeqeq: 'error',
      // It hides a side effect inside an expression.
      'no-sequences': ['error', { allowInParentheses: false }],
      curly: ['error', 'multi-line'],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // `return done()` is how this code leaves a function early.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: "Users' text stays text: build nodes and set textContent.",
        })),
      ],
    },
  },
  boundaries,
  { files: ['src/extension/**'], rules: forbid(webpack) },
  { files: ['src/{model,webview}/**'], rules: forbid(vscode, node, webpack) },
);
