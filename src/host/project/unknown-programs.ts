import fs from 'node:fs';
import path from 'node:path';
import { isFile, readText } from '../../source/files';
import { withLocalImports } from '../../source/local-imports';
import { isOtherBundler } from './other-bundlers';
import type { ScriptStep } from './steps';
import { invocationOf } from './tools';

/** Programs that never call webpack. */
const CHORE_PROGRAM = new RegExp(
  `^(${[
    'rm|rmdir|rimraf|del(-cli)?|trash|premove|shx|mkdirp?|make-dir|cp[xy]?|copy(files)?|ncp|mv|ln',
    'touch|chmod|cat|tee|sed|echo|printf|true|exit|test|\\[|sleep|zip|tar|gzip|find|ls',
    'npm|yarn|pnpm|install|git|curl|rsync|scp|ssh|aws|docker|firebase|gh-pages|netlify|vercel',
    '(vue-)?tsc|babel|swc|esbuild|rollup|sass|lessc|postcss|tailwindcss|typedoc|jsdoc',
    'eslint|stylelint|prettier|jest|vitest|mocha|karma|serve|http-server|electron|wait-on|storybook',
  ].join('|')})$`,
);
const CHORE_NAME = /\b(clean|deploy|publish|release|upload|lint|test)\b/i;
const CALLS_WEBPACK =
  /\bwebpack\w*(['"]\))?\s*\(|(^|['"`]|(npx|&&|\|\||then|else|do) )\s*(\w+=\S* )*webpack(-cli)?( -|$)/m;

/**
 * The steps that may be the bundler of a script without a known tool. Even with the user's consent,
 * steps that clean or deploy must not run, so without evidence of webpack only one step is taken.
 */
export function likelyBundlers(steps: ScriptStep[]): ScriptStep[] {
  const unknown = steps.filter((it) => !CHORE_PROGRAM.test(it.program) && !isOtherBundler(it));
  const unsuspicious = unknown.filter(
    (it) => !CHORE_NAME.test(invocationOf(it).replace(/ -.*/, '')),
  );
  const evident = [unsuspicious, unknown].map((some) => some.filter(callsWebpack));
  const named = unsuspicious.find((it) => /build|bundle|compile|webpack/.test(it.command));
  return evident.find((it) => it.length > 0) ?? (named ? [named] : unsuspicious.slice(0, 1));
}

function callsWebpack({ command, file, folder, program, args }: ScriptStep): boolean {
  if (CALLS_WEBPACK.test(command)) return true;
  const given =
    file ?? path.resolve(folder, /^(ba|z)?sh$/.test(program) ? (args[0] ?? '') : program);
  const main = ['', '.js', '.mjs', '.cjs', '.ts', '/index.js'].map((it) => given + it).find(isFile);
  if (main === undefined || fs.statSync(main).size > 1e6) return false;
  return [...withLocalImports(main)].some((it) => CALLS_WEBPACK.test(readText(it) ?? ''));
}
