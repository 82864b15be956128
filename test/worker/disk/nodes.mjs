import path from 'node:path';
import { nodePackage } from '../../../scripts/lib/code-server.mjs';
import { cached, run } from '../../../scripts/lib/shell.mjs';
import { nodePath } from '../../matrix/installs.mjs';
import { writeFiles } from '../../support/project.mjs';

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

/** Each is installed on first use. */
export const otherNodes = [
  ['Node 24', () => nodePath(24)],
  ['the newest Node', newestNode],
];
