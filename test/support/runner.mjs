import path from 'node:path';
import { onTestFinished } from 'vitest';
import { discover } from '../../src/host/project/discover.ts';
import { ownNode } from '../../src/host/project/node.ts';
import { Runner } from '../../src/host/workers/runner.ts';
import { repository } from './project.mjs';

// The test runner sets this, and the workers would inherit it.
delete process.env.NODE_ENV;

/** Inspects one project as the editor does: in a worker that is kept warm. */
export function session({ root }, choices = {}, options = {}) {
  const runner = new Runner({
    script: path.join(repository, 'dist/worker.js'),
    keepWarm: true,
    findNode: async () => ownNode('command line'),
    ...options,
  });
  onTestFinished(() => runner.dispose());
  const project = () => discover({ folder: root, roots: [root] }, choices).project;
  const job = (request, more) => ({ request, context: root, ...more });
  return {
    runner,
    inspect: (request, more, run) => runner.inspect(project(), job(request, more), run),
    resolve: (request, more, run) => runner.resolve(project(), job(request, more), run),
    build: (run) => runner.build(project(), run),
  };
}
