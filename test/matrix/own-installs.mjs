import path from 'node:path';
import { nodePackage } from '../../scripts/lib/code-server.mjs';
import { cached, run } from '../../scripts/lib/shell.mjs';
import { writeFiles } from '../support/project.mjs';

/** The node_modules of an install that one test file needs. Change `name` with the dependencies. */
export function installed(name, dependencies) {
  const folder = cached(name, (cwd) => {
    writeFiles(cwd, { 'package.json': JSON.stringify({ private: true, dependencies }) });
    const quietly = ['--no-audit', '--no-fund', '--loglevel=error'];
    run('npm', ['install', '--ignore-scripts', ...quietly], { cwd });
  });
  return path.join(folder, 'node_modules');
}

export const nodeOfVersion = (version) =>
  path.join(installed(`node-${version}`, { [nodePackage]: version }), nodePackage, 'bin/node');
