import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const project = (name, include, options) => ({
  test: { name, include: [include].flat(), testTimeout: 120_000, hookTimeout: 120_000, ...options },
});

/** Something of each part of the source, in under a minute and a half. */
const QUICK = [
  'test/{package,cli/cli}.test.mjs',
  'test/{model,source,host/project,host/present}/*.test.mjs',
  'test/engines/{inside,builtin/loaders}.test.mjs',
  'test/host/jobs/check.test.mjs',
  'test/host/findings/{recorded,healthy}.test.mjs',
];

// The tests make no requests, and each of their thousands of Node processes would parse these certificates.
const offline = { env: { NODE_EXTRA_CA_CERTS: '' } };

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      project('quick', QUICK, offline),
      project('core', 'test/**/*.test.mjs', {
        ...offline,
        exclude: [
          ...QUICK,
          'test/wine/**',
          'test/editor/**',
          'test/matrix/**',
          'test/record/**',
          '**/node_modules/**',
        ],
      }),
      // An editor and its browser fill two cores, so these files run one at a time.
      project('editor', 'test/editor/**/*.test.mjs', {
        ...offline,
        fileParallelism: false,
        // The workbench moves the focus in its own time. A scenario that needed this is marked so.
        retry: 1,
        sequence: { groupOrder: 1 },
        hookTimeout: 900_000,
        testTimeout: 180_000,
      }),
      // What a tool prints must not depend on the terminal, or on today's date.
      project('record', 'test/record/*.test.mjs', {
        env: { ...offline.env, NO_COLOR: '1', BROWSERSLIST_IGNORE_OLD_DATA: '1' },
      }),
      project('wine', 'test/wine/*.test.mjs', { hookTimeout: 600_000 }),
      project('matrix', 'test/matrix/**/*.test.mjs', {
        hookTimeout: 900_000,
        testTimeout: 600_000,
      }),
    ],
  },
});
