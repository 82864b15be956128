// node scripts/test.mjs [SUITE...] [FILTER...]: installs what the suites need, then runs them together.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { INSTALLERS } from './lib/installers.mjs';
import { installDependencies, run } from './lib/shell.mjs';
import { buildBundles, packageExtension } from './lib/vsix.mjs';

// code-server does not run on Windows, where the desktop suite takes its place.
const isWindows = process.platform === 'win32';
const USUAL = isWindows
  ? { projects: ['quick', 'core'], needs: [] }
  : { projects: ['quick', 'core', 'editor-short'], needs: ['editor'] };

const SUITES = {
  quick: { projects: ['quick'], needs: [] },
  editor: { projects: ['editor'], needs: ['editor'] },
  matrix: { projects: ['matrix', 'installing'], needs: ['matrix'] },
  wine: { projects: ['wine'], needs: ['wine'] },
  node24: { projects: ['node24', 'record'], needs: [], isOnNode24: true },
  // One pinned Node makes the recordings the same on every machine.
  record: { projects: ['record'], needs: [], isOnNode24: true, env: { LOADER_CHAIN_RECORD: '1' } },
};

const filters = process.argv.slice(2);
const suites = [];
while (Object.hasOwn(SUITES, filters[0])) suites.push(SUITES[filters.shift()]);
if (suites.length === 0) suites.push(USUAL);

installDependencies();
const needs = new Set(suites.flatMap((it) => it.needs));
for (const name of needs) await INSTALLERS[name]();
if (needs.has('editor')) await packageExtension();
else buildBundles();

const args = [
  ...['node_modules/vitest/vitest.mjs', 'run'],
  ...suites.flatMap(({ projects }) => projects.map((name) => `--project=${name}`)),
  ...filters,
];
const env = Object.assign({}, ...suites.map((it) => it.env));
if (suites.some((it) => it.isOnNode24)) await runOnNode24(args, env);
else run(process.execPath, args, { env });
if (isWindows && suites.includes(USUAL)) await import('./test-desktop.mjs');

/** Its cache of compiled code saves about a quarter of each process that loads webpack. */
async function runOnNode24(args, env) {
  const { nodePath, withNode } = await import('../test/matrix/installs.mjs');
  const compiled = fs.mkdtempSync(path.join(os.tmpdir(), 'loader-chain-compiled-'));
  try {
    run(nodePath(24), args, { env: { ...env, ...withNode(24), NODE_COMPILE_CACHE: compiled } });
  } finally {
    fs.rmSync(compiled, { recursive: true, force: true });
  }
}
