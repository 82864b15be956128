// npm test [-- FILTER], and npm run test:matrix: installs what the tests need, then runs them.
import { installDependencies, run } from './lib/shell.mjs';
import { buildBundles, packageExtension } from './lib/vsix.mjs';

const [first, ...rest] = process.argv.slice(2);
const vitest = (...args) =>
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args]);

installDependencies();
if (first === 'matrix') {
  buildBundles();
  (await import('../test/matrix/installs.mjs')).installAll();
  vitest('--project=matrix', ...rest);
} else {
  (await import('./lib/browser.mjs')).installBrowser();
  (await import('./lib/code-server.mjs')).installCodeServer();
  await packageExtension();
  vitest('--project=core', '--project=editor', ...process.argv.slice(2));
}
