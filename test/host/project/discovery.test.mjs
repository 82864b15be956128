import path from 'node:path';
import { expect, test } from 'vitest';
import { defaultBuildConfig } from '../../../src/host/inspect/plan.ts';
import { readStoredChoices } from '../../../src/host/present/stored.ts';
import { discover } from '../../../src/host/project/discover.ts';
import { findNode } from '../../../src/host/project/node.ts';
import { canonicalPath, isInside, outsideInstalls } from '../../../src/source/paths.ts';
import { withoutRoot } from '../../../src/model/format.ts';
import { parseRequest } from '../../../src/model/request.ts';
import { project } from '../../support/fixture.mjs';
import fs from 'node:fs';

const manifest = (fields) => JSON.stringify(fields);
const find = (app, folder = '', choices = {}) =>
  discover({ folder: app.path(folder), roots: [app.root] }, choices);
const projectOf = (...args) => defaultBuildConfig(find(...args)).build.project;
const configOf = (app, ...args) => path.relative(app.root, projectOf(app, ...args).config);

test.each([
  ['webpack --config a.js --mode=production', { mode: 'production' }],
  [
    'rimraf dist && cross-env NODE_ENV=test A="b c" npx webpack -c a.js',
    {},
    { NODE_ENV: 'test', A: 'b c' },
  ],
  [
    'A=1 webpack serve --open --env x y=1 --env z --node-env qa -c ./a.js',
    { command: 'serve', env: ['x', 'y=1', 'z'], nodeEnv: 'qa' },
    { A: '1' },
  ],
  [
    'node --max-old-space-size=900 node_modules/webpack/bin/webpack.js --config=a.js --config-name web -p',
    { configNames: ['web'], mode: 'production' },
  ],
  ['webpack-dev-server --config a.js --env.stage=qa', { command: 'serve', env: ['stage=qa'] }],
  [
    'export A=1; npm run other -- --mode development',
    { mode: 'development', env: ['inner'] },
    { A: '1' },
  ],
  ['yarn other --mode development', { mode: 'development', env: ['inner'] }],
  ['pnpm run --silent other', { env: ['inner'] }],
  ['yarn webpack -c a.js -d source-map', { mode: undefined, unread: ['-d'] }],
  ['dotenv -e .env -- webpack -c a.js', { configs: ['a.js'] }],
  ['A=1 concurrently "node s.js" "webpack -c a.js --watch"', { command: 'watch' }, { A: '1' }],
  [
    'node -r dotenv/config node_modules/webpack-cli/bin/cli.js -c a.js',
    {},
    { npm_lifecycle_event: 'build' },
  ],
  ['A=${UNSET_HERE:-fallback} webpack -c a.js', {}, { A: 'fallback' }],
  ['webpack -c a.js --output-path out --target node', { outputPath: 'out', unread: ['--target'] }],
])('the script %j', (build, flags, variables = {}) => {
  const app = project({
    'package.json': manifest({ scripts: { other: 'webpack -c a.js --env inner', build } }),
    'a.js': '',
  });
  expect(find(app).chosen).toMatchObject([
    {
      script: 'build',
      project: { root: app.root, config: app.path('a.js'), fallback: { flags, variables } },
    },
  ]);
});

test.each([
  'npx rimraf webpack',
  'node tools/clean.js webpack',
  'echo webpack',
  'webpack --version',
  'react-scripts test',
  'mix deps.get',
  'npm run build',
  'while sleep 1; do webpack; done',
  '"unclosed webpack',
])('%j is not run unasked', (build) => {
  const app = project({ 'package.json': manifest({ scripts: { build } }) });
  expect(projectOf(app).launch).toBeUndefined();
});

test('the choices that the first release stored still apply', () => {
  const { files, stored, expected } = JSON.parse(
    fs.readFileSync(new URL('released-choices.json', import.meta.url)),
  );
  const app = project({
    ...files,
    'react/node_modules/react-scripts/config/webpack.config.js': '',
  });
  for (const [index, state] of stored.entries()) {
    const [[folder, preference]] = Object.entries(readStoredChoices(state).projects);
    const { script, label, likelyMode } = defaultBuildConfig(find(app, folder, preference)).build;
    expect([preference.candidate, { script, label, likelyMode }]).toMatchObject([
      expect.any(String),
      expected[index],
    ]);
  }
});

test('of common, dev and prod, only the whole configs are offered', () => {
  const files = { 'webpack.common.js': '', 'webpack.dev.js': '', 'webpack.prod.js': '' };
  const scripts = { start: 'webpack serve -c webpack.dev.js', build: 'webpack -c webpack.prod.js' };
  const app = project({ ...files, 'package.json': manifest({ scripts }) });
  const { listed: candidates } = find(app);
  expect(candidates.map(({ label, script }) => `${label}, script "${script}"`)).toEqual([
    'webpack.prod.js, script "build"',
    'webpack.dev.js, script "start"',
  ]);
  expect(configOf(app)).toBe('webpack.prod.js');
  expect(candidates[1].likelyMode).toBe('development');
  expect(configOf(app, '', { candidate: candidates[1].id })).toBe('webpack.dev.js');
  expect(configOf(app, '', { candidate: 'one that is gone' })).toBe('webpack.prod.js');

  app.write({ 'package.json': '\ufeff{}' });
  expect(find(app).listed.map(({ label }) => label)).toEqual(['webpack.dev.js', 'webpack.prod.js']);
});

test('the nearest package wins, but never an installed one', () => {
  const app = project({
    'webpack.config.js': '',
    'packages/a/.webpack/webpackfile.ts': '',
    'packages/b/package.json': '{ not json',
    'node_modules/dep/webpack.config.js': '',
  });
  expect(configOf(app, 'packages/a/src')).toBe('packages/a/.webpack/webpackfile.ts');
  expect(configOf(app, 'packages/b/src')).toBe('webpack.config.js');
  expect(configOf(app, 'node_modules/dep/lib')).toBe('webpack.config.js');
});

test('a workspace package without a config is built by the one that uses it', () => {
  const app = project({
    'package.json': manifest({ workspaces: ['packages/*'] }),
    'packages/kit/package.json': manifest({ name: 'kit' }),
    'packages/other/webpack.config.js': '',
    'packages/site/webpack.config.js': '',
    'packages/site/package.json': manifest({ dependencies: { kit: '*' } }),
  });
  expect(configOf(app, 'packages/kit/src')).toBe('packages/site/webpack.config.js');
});

test('each root of a workspace has its own project, and a stray file gets one of them', () => {
  const app = project({
    'one/webpack.config.js': '',
    'two/webpack.config.js': '',
    'stray/a.js': '',
  });
  const rootOf = (folder) =>
    discover({ folder: app.path(folder), roots: [app.path('one'), app.path('two')] }, {}).chosen[0]
      .project.root;
  expect(['two/src', 'one', 'stray'].map(rootOf)).toEqual(['two', 'one', 'one'].map(app.path));
});

test.each([
  [
    'Gatsby, which Loader Chain does not support',
    { 'package.json': manifest({ dependencies: { gatsby: '5' } }) },
  ],
  [
    "Angular CLI's esbuild builder, which runs no webpack loaders",
    {
      'angular.json': '{ "builder": "@angular/build:application" }',
      'package.json': manifest({ scripts: { build: 'ng build' } }),
      'webpack.config.js': '',
    },
  ],
  [
    'Vite, which runs no webpack loaders',
    { 'package.json': manifest({ scripts: { dev: 'vite' } }) },
  ],
])('a project on %s is told so plainly', async (name, files) => {
  const app = project({ ...files, 'src/a.js': '' });
  const trace = await app.inspect('src/a.js');
  expect(trace).toMatchObject({
    code: 2,
    loaders: [],
    error: { message: expect.stringContaining(`is built with ${name}`) },
  });
  expect((await app.inspect('src/a.js', '--engine', 'builtin')).code).toBe(0);
});

test('a webpack project that tests with Vite is still a webpack project', () => {
  const app = project({
    'package.json': manifest({ devDependencies: { vite: '7', webpack: '5' } }),
    'vite.config.js': '',
    'webpack.config.js': '',
  });
  expect(configOf(app)).toBe('webpack.config.js');
});

test('Windows paths', () => {
  const { win32 } = path;
  expect(canonicalPath('c:/app/./src\\a.js', win32)).toBe('C:\\app\\src\\a.js');
  expect(canonicalPath('\\\\server\\share\\a', win32)).toBe('\\\\server\\share\\a');
  expect(
    ['c:\\APP\\src', 'C:\\app\\..x', 'C:\\apple', 'D:\\app'].map((it) =>
      isInside('C:\\app', it, win32),
    ),
  ).toEqual([true, true, false, false]);
  expect(outsideInstalls('C:\\app\\node_modules\\a\\node_modules\\b', win32)).toBe('C:\\app');
  expect(outsideInstalls('C:\\node_modules\\a', win32)).toBe('C:\\');
  expect(parseRequest('C:\\l.js!D:\\a.js')).toMatchObject({
    loaders: [{ text: 'C:\\l.js' }],
    resource: { text: 'D:\\a.js' },
  });
  expect(withoutRoot('C:\\work\\app\\l.js!C:\\work\\kit\\a.js', 'C:\\work\\app')).toBe(
    'l.js!../kit\\a.js',
  );
});

test("the user's Node: the setting, then PATH, then a login shell, then the editor's", async () => {
  const script = (body) => `#!/bin/sh\n${body}\n`;
  const app = project({
    'shims/node': script(`[ -z "$ELECTRON_RUN_AS_NODE" ] && exec '${process.execPath}' "$@"`),
    shell: script(`echo 'Welcome!'; PATH='${path.dirname(process.execPath)}' exec /bin/sh -c "$4"`),
  });
  for (const file of ['shims/node', 'shell']) fs.chmodSync(app.path(file), 0o755);
  const found = async (env, nodePath) => {
    const { source, path: real } = await findNode(
      { root: app.root, nodePath },
      { ELECTRON_RUN_AS_NODE: '1', ...env },
    );
    expect(real).toBe(process.execPath);
    return source;
  };
  expect(await found({ PATH: app.root }, app.path('shims/node'))).toBe('setting');
  expect(await found({ PATH: app.path('shims'), SHELL: app.path('shell') })).toBe('PATH');
  expect(await found({ PATH: app.root, SHELL: app.path('shell') })).toBe('login shell');
  expect(await found({ PATH: app.root })).toBe('editor');
  await expect(found({}, app.path('absent'))).rejects.toThrow(/loaderChain\.nodePath names/);
});
