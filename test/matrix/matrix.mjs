import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import frameworks from '../cases/frameworks.mjs';
import { project } from '../support/fixture.mjs';
import { install, nodePath } from './installs.mjs';

/** A project whose node_modules is one of the real installs, and none of the repository's. */
export function projectOn(name, files) {
  return project(
    { ...files, node_modules: { link: path.join(install(name), 'node_modules') } },
    { packages: [] },
  );
}

/** A private copy of a whole install, for layouts and tools that a linked node_modules would fool. */
export function copyOf(name, files, options) {
  const app = project({}, { packages: [], ...options });
  const installed = path.join(install(name), 'node_modules');
  // Hard links take a second where copying takes half a minute. They need GNU cp, and one file system.
  const isLinked = spawnSync('cp', ['-al', installed, app.root]).status === 0;
  if (!isLinked) fs.rmSync(app.path('node_modules'), { recursive: true, force: true });
  fs.cpSync(install(name), app.root, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (source) => !isLinked || source !== installed,
  });
  app.write(files);
  return app;
}

/** One of the apps in `test/cases/frameworks.mjs`, installed, with the Node that it needs. */
export function frameworkApp(name, more) {
  const { files, node } = frameworks[name];
  return copyOf(name, { ...files, ...more }, { node: nodePath(node) });
}
