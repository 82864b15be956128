import path from 'node:path';
import { onTestFinished } from 'vitest';
import { discover } from '../../src/host/project/discover.ts';
import { ownNode } from '../../src/host/project/node.ts';
import { Dispatcher } from '../../src/host/workers/dispatcher.ts';
import { repository } from './project.mjs';

// The test runner sets this, and the workers would inherit it.
delete process.env.NODE_ENV;

/** Inspects one project as the editor does: in a worker that is kept warm. */
export function session({ root }, choices = {}, options = {}) {
  const dispatcher = new Dispatcher({
    script: path.join(repository, 'dist/worker.js'),
    keepWarm: true,
    findNode: async () => ownNode('command line'),
    ...options,
  });
  onTestFinished(() => dispatcher.dispose());
  const project = () => discover({ folder: root, roots: [root] }, choices).project;
  const job = (request, more) => ({ request, context: root, ...more });
  return {
    dispatcher,
    inspect: (request, more, run) => dispatcher.inspect(project(), job(request, more), run),
    resolve: (request, more, run) => dispatcher.resolve(project(), job(request, more), run),
    build: (run) => dispatcher.build(project(), run),
  };
}
