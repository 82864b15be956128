import { expect, test } from 'vitest';
import { rspackBundler } from '../../src/engines/rspack/index.ts';
import frameworks from '../cases/frameworks.mjs';
import { leavingNoTrace } from '../support/own-build.mjs';
import { frameworkApp } from './matrix.mjs';

test.each(['rspack', 'rspack1'])(
  'a tool that brings its own Rspack is stopped (%s)',
  async (name) => {
    const app = frameworkApp(name, {
      'package.json': '{ "scripts": { "build": "node build.js" } }',
      'build.js': "require('@rspack/core').rspack(require('./rspack.config.js'), () => {});",
    });
    const trace = await leavingNoTrace(app, () => app.inspect('src/index.ts', '--script', 'build'));
    expect(trace).toMatchObject({ code: 2, error: { code: 'unwatched-build' } });
  },
);

test('an Rspack that lacks private API is refused, and the member is named', async () => {
  const app = frameworkApp('rspack1', {
    'rspack.config.js':
      "delete require('@rspack/core').Compiler.prototype.__internal__builtinPlugins;\nmodule.exports = {};",
  });
  expect(await app.inspect('src/index.ts')).toMatchObject({
    code: 2,
    error: { code: 'missing-api', message: expect.stringContaining('__internal__builtinPlugins') },
  });
});

test('the newest tested Rspack is the one in the matrix', () => {
  const version = frameworks.rspack.manifest.dependencies['@rspack/core'];
  expect(rspackBundler({}, []).newestTested).toBe(version.replace(/\.\d+$/, ''));
});
