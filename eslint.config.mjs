import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const vscode = { group: ['vscode'], message: 'Only src/extension may import vscode.' };
const node = { group: ['node:*'], message: 'This folder is pure: it must not depend on Node.' };
const webpack = {
  regex: '^webpack(/|$)',
  allowTypeImports: true,
  message: "Load the project's own webpack at run time; ours is for types and tests.",
};
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

export default defineConfig(
  { ignores: ['**/dist', 'media/build', 'test-results', '.vscode-test'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['examples/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      ...forbid(vscode, webpack),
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
  { files: ['src/extension/**'], rules: forbid(webpack) },
  { files: ['src/{model,findings,webview}/**'], rules: forbid(vscode, node, webpack) },
);
