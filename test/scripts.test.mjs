import path from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from './support/project.mjs';

const shell = new URL('../scripts/lib/shell.mjs', import.meta.url);
const home = path.resolve('/ada');

test.each([
  ['unset', undefined, path.join(home, '.cache')],
  ['empty', '', path.join(home, '.cache')],
  ['set', path.resolve('/caches'), path.resolve('/caches')],
])('installs have their place where XDG_CACHE_HOME is %s', async (_, XDG_CACHE_HOME, folder) => {
  const code = `import(${JSON.stringify(shell)}).then(({ cache }) => console.log(cache))`;
  const env = { XDG_CACHE_HOME, HOME: home, USERPROFILE: home, NODE_OPTIONS: '' };
  const { stdout } = await runNode(['--eval', code], { env });
  expect(stdout.trim()).toBe(path.join(folder, 'loader-chain'));
});
