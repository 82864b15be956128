import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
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
const boundaries = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const others = Object.keys(MAY_IMPORT).filter((it) => it !== folder && !allowed.includes(it));
  const pattern = `/^(\\.\\.\\u002f)+(${others.join('|')})\\u002f/`;
  const message = `src/${folder} may import only: ${allowed.join(', ') || 'itself'}.`;
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      'no-restricted-syntax': ['error', { selector: `[source.value=${pattern}]`, message }],
    },
  };
});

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
  { files: ['src/{model,host/findings,webview}/**'], rules: forbid(vscode, node, webpack) },
);
