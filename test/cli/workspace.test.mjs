import { expect, test } from 'vitest';
import { RIGHT, SWAPPED, twoApps } from '../cases/two-apps.mjs';
import { project } from '../support/fixture.mjs';

const workspace = (sheetLoaders, files) =>
  project({ ...twoApps(sheetLoaders, { build: 'npm run build --workspaces' }), ...files });

test('the same mistake in two apps is reported for each, with paths from the root', async () => {
  const { stdout, code } = await workspace(SWAPPED).run('check');
  expect(code).toBe(1);
  for (const app of ['admin', 'web']) {
    expect(stdout).toContain(`apps/${app}/webpack.config.js:3`);
    expect(stdout).toContain(`apps/${app}/src/${app}.css`);
  }
});

test("one app's broken config does not stop the check of the other", async () => {
  const app = workspace(SWAPPED, {
    'apps/admin/webpack.config.js': "throw new Error('no config');",
  });
  const report = await app.check();
  expect(report.error.message).toMatch(/^apps\/admin could not be checked/);
  expect(report.covered.map((it) => [it.app, it.error?.kind])).toEqual([
    ['apps/admin', 'config'],
    ['apps/web', undefined],
  ]);
  expect(report.findings.map((it) => it.app)).toEqual(['apps/web']);
});

test('each chunk, rule and time names its app', async () => {
  const { chunks, rules, loaderTimes } = await workspace(RIGHT).build();
  for (const list of [chunks, rules, loaderTimes]) {
    expect(new Set(list.map(({ app }) => app))).toEqual(new Set(['apps/admin', 'apps/web']));
  }
});
