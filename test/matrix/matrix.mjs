import path from 'node:path';
import frameworks from '../cases/frameworks.mjs';
import { project } from '../support/fixture.mjs';
import { install, linkInstall, nodePath } from './installs.mjs';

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
  linkInstall(name, app.root);
  app.write(files);
  return app;
}

/** One of the apps in `test/cases/frameworks.mjs`, installed, with the Node that it needs. */
export function frameworkApp(name, more) {
  const { files, node } = frameworks[name];
  return copyOf(name, { ...files, ...more }, { node: nodePath(node) });
}
