import { expect, test } from 'vitest';
import { config, manifest, project } from '../support/fixture.mjs';
import { ownBuild } from '../support/own-build.mjs';
import { withPlugin } from '../support/plugins.mjs';

test('a throw in our own code is not the error of the project', async () => {
  // webpack has no more use for this member, and we replace it.
  const app = project(
    withPlugin("Object.defineProperty(compiler.hooks.beforeRun, 'taps', { writable: false });"),
  );
  const error = { kind: 'internal', message: expect.stringContaining('caused by Loader Chain') };
  expect(await app.check()).toMatchObject({ code: 2, error, errors: [] });
  expect(await app.inspect('src/a.js')).toMatchObject({ code: 2, error });
  expect((await ownBuild(app)).code).toBe(0);
});

test("a plugin is applied to the project's own settings, and may add to them", async () => {
  const app = project(
    withPlugin('compiler.options.cache.buildDependencies.own = [__filename];', {
      fields: "cache: { type: 'filesystem', buildDependencies: {} }",
    }),
  );
  expect(await app.check()).toMatchObject({ code: 0, errors: [] });
  expect((await ownBuild(app)).code).toBe(0);
});

test('a plugin that fails on a setting which we changed is not blamed', async () => {
  const body = (test) => `compiler.hooks.compilation.tap('Probe', () => {
    if (${test}) throw new Error('It needs a cache.');
  });`;
  const app = project(withPlugin(body('!compiler.options.cache'), { fields: 'cache: true' }));
  expect(await app.check()).toMatchObject({
    code: 2,
    errors: [],
    error: { code: 'changed-setting', message: expect.stringMatching(/Probe.* read cache,/) },
  });
  expect((await ownBuild(app)).code).toBe(0);

  const late = `compiler.hooks.compilation.tap('Probe', ({ hooks }) =>
    hooks.processAssets.tap('Probe', () => compiler.options.cache.type.length));`;
  app.write(withPlugin(late, { fields: 'cache: true' }));
  expect(await app.check()).toMatchObject({ code: 2, error: { code: 'changed-setting' } });

  app.write(withPlugin(body('true'), { fields: 'cache: true' }));
  expect((await app.check()).error.message).toBe('The plugin Probe failed: It needs a cache.');
});

test.each(["cache: { type: 'disk' }", "resolve: { unsafeCache: 'yes' }"])(
  'what we switch off does not hide a bad %s',
  async (fields) => {
    const app = project(withPlugin('', { fields }));
    expect((await ownBuild(app)).code).toBe(2);
    expect(await app.check()).toMatchObject({ code: 2, error: { kind: 'config' } });
  },
);

test('an inspection says so when it shows another script', async () => {
  const app = project({
    'package.json': manifest({ build: 'webpack', demo: 'webpack ./src/demo.js' }),
    'webpack.config.js': config(''),
    'src/index.js': '',
    'src/demo.js': '',
  });
  expect(await app.inspect('src/demo.js')).toMatchObject({
    setup: { script: 'demo' },
    notices: ['No use of this file was found in the build "build", so "demo" is shown.'],
  });
  expect((await app.inspect('src/demo.js', '--script', 'demo')).notices).toEqual([]);
});

test('a check does not pass on another script, where the one that builds fails', async () => {
  const app = project({
    'package.json': manifest({ 'build:prod': 'webpack -c prod.js', dev: 'webpack' }),
    'prod.js': "throw new Error('No key.');",
    'webpack.config.js': config(''),
    'src/index.js': '',
  });
  expect((await ownBuild(app, 'build:prod')).code).toBe(2);
  expect(await app.check()).toMatchObject({ code: 2, setup: { script: 'build:prod' } });
  expect(await app.inspect('src/index.js')).toMatchObject({
    setup: { script: 'dev' },
    notices: [expect.stringContaining('"build:prod" gave no config')],
  });
});
