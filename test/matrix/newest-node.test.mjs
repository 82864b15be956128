import path from 'node:path';
import { test } from 'vitest';
import { nodePackage } from '../../scripts/lib/code-server.mjs';
import { cached, run } from '../../scripts/lib/shell.mjs';
import { writeFiles } from '../support/project.mjs';
import { expectTableToBeComplete, expectViewToActAsDisk } from '../worker/disk/operations.mjs';

/** Raise this when Node has a new release: the tests then name what `fs` has gained. */
const NEWEST = '26.15.1';

function newestNode() {
  const folder = cached(`node-${NEWEST}`, (cwd) => {
    const manifest = { private: true, dependencies: { [nodePackage]: NEWEST } };
    writeFiles(cwd, { 'package.json': JSON.stringify(manifest) });
    run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd });
  });
  return path.join(folder, 'node_modules', nodePackage, 'bin/node');
}

test('the table lists every function of its fs', () => expectTableToBeComplete(newestNode()));

test('random operations give what they give on the real disk', () =>
  expectViewToActAsDisk({ node: newestNode(), seed: 3, plans: 25 }));
