import { expect, test } from 'vitest';
import { discover } from '../../../src/host/project/discover.ts';
import { uncheckedBuilds } from '../../../src/host/project/unchecked-builds.ts';
import { checkHeadline, emptyCheckReport } from '../../../src/model/check-report.ts';
import { asText, workspace } from '../../cases/whole-build.mjs';
import { manifest, project } from '../../support/fixture.mjs';

const STORYBOOK = { 'node_modules/@storybook/builder-webpack5/package.json': '{}' };
const single = (scripts, more) => ({
  'package.json': manifest(scripts, more),
  'webpack.config.js': '',
  ...STORYBOOK,
});

function closingLine(files, choices = {}, more = {}) {
  const { root } = project(files);
  const found = discover({ folder: root, roots: [root] }, choices);
  const report = { ...emptyCheckReport(), uncheckedBuilds: uncheckedBuilds([found]), ...more };
  return checkHeadline(report).replace(/^Found nothing in 0 modules, in \S+ ms\. ?/, '');
}

test.each([
  [{ build: 'webpack' }, ''],
  [{ build: 'npm run js', js: 'webpack' }, ''],
  [{ build: 'npm run a && npm run b', a: 'webpack --env a', b: 'webpack --env b' }, ''],
  [
    { build: 'webpack', start: 'webpack serve', stories: 'storybook build' },
    'Not checked: the build "stories" (Storybook) and the build "start".',
  ],
  [{ build: 'A=1 npm run js', js: 'webpack' }, ''],
  [
    { build: 'npm run js -- --env a', dev: 'npm run js -- --env b', js: 'webpack' },
    'Not checked: the build "dev".',
  ],
  [{ build: 'rush build && webpack' }, 'Not checked: whatever else `rush build` runs.'],
])('with the scripts %j, the closing line adds %j', (scripts, text) => {
  expect(closingLine(single(scripts))).toBe(text);
});

test('the commands that we offer for a framework are no builds of the project', () => {
  const files = {
    'package.json': manifest({ build: 'next build --turbopack' }, { dependencies: { next: '*' } }),
  };
  expect(closingLine(files)).toBe('');
});

test('the build script is named when another is checked, also after an error', () => {
  const files = single({ build: 'webpack', stories: 'storybook build' });
  const error = { kind: 'build', message: 'Found 1 error in 2 modules.' };
  expect(closingLine(files, { build: 'stories' }, { error })).toBe(
    'Found 1 error in 2 modules. Not checked: the build "build".',
  );
});

test.each(['npm run build -ws --if-present', 'echo nothing to build'])(
  "under a root's `%s`, an app's other builds and other packages are named once",
  (build) => {
    const files = workspace(build, [asText, asText], {
      'apps/shop/package.json': manifest({ build: 'webpack', stories: 'storybook build' }),
      'apps/docs/package.json': manifest({ build: 'vite build' }, { name: 'docs' }),
      ...STORYBOOK,
    });
    expect(closingLine(files)).toBe(
      'Not checked: the build "shop#stories" (Storybook) and docs (built with Vite).',
    );
  },
);

test("a root's script that is not followed is named beside the builds that stand in for it", () => {
  expect(closingLine(workspace('rush build', [asText, asText]))).toBe(
    'Not checked: whatever else `rush build` runs.',
  );
});
