// npm test [-- FILTER], and each npm run test:SUITE: installs what the tests need, then runs them.
import { installDependencies, run } from './lib/shell.mjs';
import { buildBundles, packageExtension } from './lib/vsix.mjs';

const VITEST = ['node_modules/vitest/vitest.mjs', 'run'];
const vitest = (...args) => run(process.execPath, [...VITEST, ...args]);
const installs = () => import('../test/matrix/installs.mjs');

const SUITES = {
  quick: (filters) => vitest('--project=quick', ...filters),
  async matrix(filters) {
    await (await installs()).installAll();
    vitest('--project=matrix', ...filters);
  },
  /** The tests of what differs most between versions of Node: how modules are read. */
  async node24() {
    const { nodePath, withNode } = await installs();
    const files = ['test/agreement', 'never-stale', 'jobs/fixes'];
    run(nodePath(24), [...VITEST, '--project=core', '--project=quick', ...files], {
      env: withNode(24),
    });
  },
  /** On one pinned Node, so that the recordings are the same on every machine. */
  async record(filters) {
    const { nodePath, withNode } = await installs();
    run(nodePath(24), [...VITEST, '--project=record', ...filters], {
      env: { ...withNode(24), LOADER_CHAIN_RECORD: '1' },
    });
  },
  async wine(filters) {
    await (await import('../test/wine/wine.mjs')).installWine();
    vitest('--project=wine', ...filters);
  },
};

const [first, ...rest] = process.argv.slice(2);
const core = ['--project=quick', '--project=core', ...process.argv.slice(2)];
installDependencies();
if (Object.hasOwn(SUITES, first)) {
  buildBundles();
  await SUITES[first](rest);
} else if (process.platform === 'win32') {
  // code-server does not run there.
  buildBundles();
  vitest(...core);
  await import('./test-desktop.mjs');
} else {
  (await import('./lib/browser.mjs')).installBrowser();
  (await import('./lib/code-server.mjs')).installCodeServer();
  await packageExtension();
  vitest('--project=editor', ...core);
}
