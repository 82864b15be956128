import fs from 'node:fs';
import path from 'node:path';
import { project } from '../support/fixture.mjs';
import { install } from './installs.mjs';

/** A project whose node_modules is one of the real installs, and none of the repository's. */
export function projectOn(name, files) {
  return project(
    { ...files, node_modules: { link: path.join(install(name), 'node_modules') } },
    { packages: [] },
  );
}

/** A private copy of a whole install, for layouts and tools that a linked node_modules would fool. */
export function copyOf(name, files) {
  const app = project({}, { packages: [] });
  fs.cpSync(install(name), app.root, {
    recursive: true,
    verbatimSymlinks: true,
    mode: fs.constants.COPYFILE_FICLONE,
  });
  app.write(files);
  return app;
}
