import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { webpackBundler } from '../../src/engines/webpack/index.ts';
import { app as base, config, tagged } from '../cases/parts.mjs';
import { project } from '../support/fixture.mjs';
import { leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { repository } from '../support/project.mjs';

const installed = path.join(repository, 'node_modules/webpack');

/** A project with its own copy of webpack, and a script that calls it. */
function withOwnWebpack(change) {
  const app = project({
    ...base,
    'package.json': '{ "scripts": { "build": "node build.js" } }',
    'webpack.config.js': config(tagged(1)),
    'build.js':
      "require('webpack')(require('./webpack.config.js'), (error) => process.exit(error ? 1 : 0));",
  });
  const webpack = app.path('node_modules/webpack');
  fs.cpSync(installed, webpack, { recursive: true });
  change(webpack, (name, from, to) => {
    const file = path.join(webpack, name);
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll(from, to));
  });
  return app;
}

test("if webpack's main function moves, the build is stopped before it runs unseen", async () => {
  const app = withOwnWebpack((webpack, replace) => {
    fs.renameSync(path.join(webpack, 'lib/webpack.js'), path.join(webpack, 'lib/main.js'));
    replace('lib/index.js', 'require("./webpack")', 'require("./main")');
  });
  for (const command of [['inspect', 'src/note.txt'], ['build']]) {
    const result = await leavingNoTrace(app, () =>
      app[command[0]](...command.slice(1), '--script', 'build'),
    );
    expect(result).toMatchObject({ code: 2, error: { code: 'unwatched-build' } });
  }
  expect((await ownBuild(app)).code).toBe(0);
});

test('a newer webpack gets one notice', async () => {
  const app = withOwnWebpack((_, replace) =>
    replace('package.json', /"version": "5\.\d+/g, '"version": "5.999'),
  );
  const { code, notices } = await app.inspect('src/note.txt', '--script', 'build');
  expect([code, notices]).toEqual([
    0,
    [expect.stringMatching(/^webpack 5\.999\.\d+ is newer than 5\.\d+,/)],
  ]);
});

test('the newest tested webpack is the one that these tests run on', () => {
  const { version } = JSON.parse(fs.readFileSync(path.join(installed, 'package.json'), 'utf8'));
  expect(webpackBundler({ version }).newestTested).toBe(version.replace(/\.\d+$/, ''));
});

test.each([
  ['Compiler.newCompilationParams', 'delete webpack.Compiler.prototype.newCompilationParams'],
  [
    'Compilation.processModuleDependenciesNonRecursive',
    'delete webpack.Compilation.prototype.processModuleDependenciesNonRecursive',
  ],
  ['webpack.EntryPlugin.createDependency', 'delete webpack.EntryPlugin.createDependency'],
])('a webpack without %s is refused, and the member is named', async (member, removal) => {
  const text = `const webpack = require('webpack');\n${removal};\n${config(tagged(1))}`;
  const trace = await project({ ...base, 'webpack.config.js': text }).inspect('src/note.txt');
  expect(trace).toMatchObject({
    code: 2,
    findings: [],
    error: { code: 'missing-api', message: expect.stringContaining(`: ${member}.`) },
  });
});
