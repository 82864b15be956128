import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const project = (name, include, options) => ({
  test: { name, include: [include], testTimeout: 120_000, hookTimeout: 120_000, ...options },
});

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      project('core', 'test/**/*.test.mjs', {
        exclude: ['test/editor/**', 'test/matrix/**', '**/node_modules/**'],
      }),
      // An editor and its browser fill two cores, so these files run one at a time.
      project('editor', 'test/editor/**/*.test.mjs', {
        fileParallelism: false,
        sequence: { groupOrder: 1 },
        hookTimeout: 900_000,
        testTimeout: 180_000,
      }),
      project('matrix', 'test/matrix/**/*.test.mjs', {
        hookTimeout: 900_000,
        testTimeout: 600_000,
      }),
    ],
  },
});
