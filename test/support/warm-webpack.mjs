import { fork } from 'node:child_process';
import path from 'node:path';
import { afterAll } from 'vitest';
import { createProject, repository } from './project.mjs';

/**
 * Gives a function that really builds a project's files, and tells the errors, the warnings and the
 * bundle. Loading webpack and the compilers is most of a small build, so one process serves a whole
 * file of tests. Each build has a new folder, so that no cache can answer for it.
 */
export function warmWebpack() {
  let child;
  afterAll(() => child?.kill());
  return async (files) => {
    if (!child?.connected) {
      child = fork(path.join(repository, 'test/support/warm-webpack.cjs'), {
        env: { ...process.env, NODE_ENV: undefined },
        execArgv: [],
      });
    }
    const app = createProject(files);
    try {
      return await new Promise((resolve, reject) => {
        child.removeAllListeners('exit').once('message', resolve);
        child.once('exit', (code) => reject(new Error(`Plain webpack exited with ${code}.`)));
        child.send(app.root);
      });
    } finally {
      app.remove();
    }
  };
}
