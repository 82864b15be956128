import path from 'node:path';
import { onTestFinished } from 'vitest';
import { buildBundle } from '../../src/host/commands/build.ts';
import { checkProject } from '../../src/host/commands/check.ts';
import { OutputSearch } from '../../src/host/find/index.ts';
import { inspect } from '../../src/host/inspect/inspect.ts';
import { tryFixes } from '../../src/host/fix/index.ts';
import { discover } from '../../src/host/project/discover.ts';
import { ownNode } from '../../src/host/project/node.ts';
import { Dispatcher } from '../../src/host/workers/dispatcher.ts';
import { repository } from './project.mjs';

// The test runner sets this, and the workers would inherit it.
delete process.env.NODE_ENV;

/** Inspects one project as the editor does: in a worker that is kept warm. */
export function session({ root, node }, choices = {}, options = {}) {
  const dispatcher =
    options.dispatcher ??
    new Dispatcher({
      script: path.join(repository, 'dist/worker.js'),
      keepWarm: true,
      findNode: async () => ({ ...ownNode('command line'), path: node }),
      ...options,
    });
  onTestFinished(() => dispatcher.dispose());
  const found = () => discover({ folder: root, roots: [root] }, choices);
  const job = (command) => (request, more, run) =>
    inspect(dispatcher, found(), command, { request, context: root, ...more }, run);
  return {
    dispatcher,
    inspect: job('inspect'),
    resolve: job('resolve'),
    check: (run) => checkProject(dispatcher, found(), run),
    /** An inspection, with the fix of each finding tried. */
    async tried(request, more, run) {
      const trace = await job('inspect')(request, more, run);
      const inspected = { discovery: found(), job: { request, context: root, ...more }, trace };
      return tryFixes(dispatcher, inspected, run);
    },
    /** One build, for many searches. */
    async search() {
      const search = await OutputSearch.build(dispatcher, found(), {});
      onTestFinished(() => search.clear());
      return search;
    },
    build: (run) => buildBundle(dispatcher, found(), run),
  };
}
