import { availableParallelism } from 'node:os';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** All that runs on recordings or on text, and a few live runs of the built-in engine. */
const QUICK = [
  'test/{findings-page,package,sampling,scripts}.test.mjs',
  'test/{model,source,host/project,host/present}/*.test.mjs',
  'test/host/checks/{recorded,healthy,new-syntax,unbound-name,unbundled-script}.test.mjs',
  'test/host/fix/quick.test.mjs',
  'test/cli/help.test.mjs',
  'test/engines/builtin/{known-folders,loaders,support}.test.mjs',
];

/** More live cases of kinds that `npm test` has a case of. They run on Node 24. */
const EXHAUSTIVE = [
  'test/**/more-*.test.mjs',
  'test/engines/builtin/{differences,graphs}.test.mjs',
  'test/engines/rules/generated.test.mjs',
  'test/engines/webpack/{build,type-errors}.test.mjs',
  'test/host/checks/reports.test.mjs',
  'test/agreement/whole-build.test.mjs',
  'test/{cli/views,engines/shipped,host/commands/graph}.test.mjs',
];

/** These lean on what differs between versions of Node, `fs` and module hooks, so both run them. */
const ON_BOTH_NODES = [
  'test/worker/disk/**/*.test.mjs',
  'test/worker/launch/config-file.test.mjs',
  'test/host/workers/never-stale.test.mjs',
];

const SHORT_EDITOR_PASS = 'test/editor/short.test.mjs';
/** The only test that needs the registry. */
const INSTALLING = 'test/matrix/installing.test.mjs';

/** These start first, in this order, so that no core is left alone with a long file at the end. */
const LONGEST = [
  /record\/findings/,
  /matrix\/next/,
  /matrix\/frameworks/,
  /matrix\/(tools|rspack|slips|troubles|turbopack)/,
  /wine\/|matrix\/(launch|installing|versions)/,
  /more-|checks\/broken|launch\/command|cli\/cli/,
  /workers\/|agreement\/|differences|recording|uses/,
];

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => {
      const index = LONGEST.findIndex((pattern) => pattern.test(moduleId.split('/test/').at(-1)));
      return index < 0 ? LONGEST.length : index;
    };
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const preload = path.join(import.meta.dirname, 'node_modules/.cache/loader-chain-preload.cjs');
buildSync({
  entryPoints: [path.join(import.meta.dirname, 'test/support/preload.mjs')],
  outfile: preload,
  bundle: true,
  platform: 'node',
  minify: true,
});

// The tests make no requests, and each of their thousands of Node processes would parse these certificates.
const offline = { env: { NODE_EXTRA_CA_CERTS: '' } };
const shortLived = {
  env: { ...offline.env, NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
};

const project = (name, include, options) => ({
  test: { name, include: [include].flat(), testTimeout: 120_000, hookTimeout: 120_000, ...options },
});

// An editor and its browser fill two cores, so these files run one at a time, after all others.
const inEditor = {
  ...offline,
  fileParallelism: false,
  sequence: { groupOrder: 1 },
  hookTimeout: 900_000,
  testTimeout: 180_000,
};

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    globalSetup: 'test/support/sample-setup.mjs',
    sequence: { sequencer: LongestFirst },
    projects: [
      project('quick', QUICK, shortLived),
      // Every file that no other project has, so that a new one cannot be left out.
      project('core', 'test/**/*.test.mjs', {
        ...shortLived,
        exclude: [
          ...QUICK,
          ...EXHAUSTIVE,
          'test/{editor,matrix,record,wine}/**',
          '**/node_modules/**',
        ],
      }),
      project('node24', [...EXHAUSTIVE, ...ON_BOTH_NODES], shortLived),
      // What a tool prints must not depend on the terminal, or on today's date.
      project('record', 'test/record/**/*.test.mjs', {
        env: { ...shortLived.env, NO_COLOR: '1', BROWSERSLIST_IGNORE_OLD_DATA: '1' },
      }),
      project('editor-short', SHORT_EDITOR_PASS, inEditor),
      project('editor', 'test/editor/**/*.test.mjs', { ...inEditor, exclude: [SHORT_EDITOR_PASS] }),
      project('wine', 'test/wine/**/*.test.mjs', { hookTimeout: 600_000 }),
      project('matrix', 'test/matrix/**/*.test.mjs', {
        ...offline,
        exclude: [INSTALLING],
        hookTimeout: 900_000,
        testTimeout: 600_000,
      }),
      project('installing', INSTALLING, { testTimeout: 600_000 }),
    ],
  },
});
