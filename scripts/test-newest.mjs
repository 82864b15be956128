// npm run test:newest [-- -t NAME]: the agreement tests on the newest releases of webpack, its command
// line, the loaders and Rspack. They are installed in a scratch folder, which is removed afterwards.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { atNewest, nodePath, withNode } from '../test/matrix/installs.mjs';
import { installDependencies, repository, run } from './lib/shell.mjs';
import { buildBundles } from './lib/vsix.mjs';

const readManifest = (folder) => JSON.parse(fs.readFileSync(path.join(folder, 'package.json')));
/** Of our own dependencies, those that the tests' projects use. */
const FOR_PROJECTS = /-loader$|^@babel\//;

installDependencies();
buildBundles();
const ours = Object.entries(readManifest(repository).devDependencies);
const dependencies = atNewest({
  ...Object.fromEntries(ours.filter(([name]) => FOR_PROJECTS.test(name))),
  ...readManifest(path.join(repository, 'examples/webpack-app')).devDependencies,
});

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'loader-chain-newest-'));
const installed = path.join(scratch, 'node_modules');
// The newest releases may have left Node 20 behind.
const env = { ...withNode(24), LOADER_CHAIN_NEWEST: installed, XDG_CACHE_HOME: scratch };
try {
  fs.writeFileSync(path.join(scratch, 'package.json'), JSON.stringify({ dependencies }));
  // A plugin's range of peers may lag behind a release that it works with.
  const flags = ['--legacy-peer-deps', '--ignore-scripts', '--no-audit', '--no-fund'];
  run('npm', ['install', ...flags], { cwd: scratch, env });
  for (const name of Object.keys(dependencies).filter((it) => dependencies[it] === 'latest')) {
    console.log(name, readManifest(path.join(installed, name)).version);
  }
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config=test/newest.config.mjs'];
  run(nodePath(24), [...vitest, ...process.argv.slice(2)], { env });
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
