import { expect, test } from 'vitest';
import { discover } from '../../../src/host/project/discover.ts';
import { stepsOf } from '../../../src/host/project/steps.ts';
import { readManifest } from '../../../src/source/manifest.ts';
import { followed, named, runnerFiles } from '../../cases/runners.mjs';
import { asText, workspace } from '../../cases/whole-build.mjs';
import { config, project } from '../../support/fixture.mjs';

const find = (app, folder = '') => discover({ folder: app.path(folder), roots: [app.root] }, {});
const gapsOf = ({ chosen }) => [
  ...new Set(chosen.flatMap((it) => it.project.gaps ?? []).map(({ kind }) => kind)),
];
const nodeOptionsOf = ({ chosen: [{ project: first }] }) =>
  first.launch.lines.at(-1).variables.NODE_OPTIONS;

function describeStep({ manifest, script, args, variables: { NODE_OPTIONS } }) {
  const options = NODE_OPTIONS ? [`[${NODE_OPTIONS}]`] : [];
  return [`${manifest.fields.name}#${script}`, ...args, ...options].join(' ');
}

test.for(followed)('under $manager, $command is followed', (it) => {
  const app = project(runnerFiles(it));
  const steps = stepsOf(readManifest(app.root), 'build');
  expect(steps.map(describeStep).sort()).toEqual(it.runs.toSorted());
  expect(gapsOf(find(app))).toEqual([]);
});

test.for(named)('under $manager, $command is named as not followed', (it) => {
  expect(gapsOf(find(project(runnerFiles(it))))).toContain(it.runs);
});

test.each([
  ['npm@10.0.0', '--no-warnings'],
  ['pnpm@10.34.10', '--no-addons'],
  ['pnpm@11.0.0', undefined],
  ['yarn@1.22.22', undefined],
])("under %s, a member's own script gets the NODE_OPTIONS %s", (manager, options) => {
  const files = {
    '.npmrc': 'node-options=--no-warnings',
    'apps/a/.npmrc': 'node-options=--no-addons',
  };
  const app = project(runnerFiles({ command: 'true', manager, files }));
  expect(nodeOptionsOf(find(app, 'apps/a'))).toBe(options);
});

test('a script that only calls another keeps the settings of .npmrc', () => {
  const files = { '.npmrc': 'node-options=--no-warnings' };
  const app = project(runnerFiles({ command: 'npm run root:one', files }));
  expect(nodeOptionsOf(find(app))).toBe('--no-warnings');
});

test("a check runs a member's config with the root's node-options", async () => {
  const app = project({
    ...workspace('npm run build -w shop', [asText, asText]),
    '.npmrc': 'node-options=--no-deprecation',
    'apps/shop/webpack.config.js': config(`process.noDeprecation && ${asText}`),
  });
  expect(await app.check()).toMatchObject({ code: 0, moduleCount: 3 });
});
