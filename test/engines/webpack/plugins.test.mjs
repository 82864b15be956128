import { expect, test } from 'vitest';
import { app as base, config, tagged } from '../../cases/parts.mjs';
import { project } from '../../support/fixture.mjs';
import { expectBuilt, ownBuild } from '../../support/own-build.mjs';

const withPlugin = (body) =>
  project({
    ...base,
    'webpack.config.js': config(
      tagged(1),
      `plugins: [new (class Quiet { apply() {} })(), new (class Odd { apply(compiler) { ${body} } })()],`,
    ),
  });
const inCompilation = (body) => `compiler.hooks.compilation.tap('x', (compilation) => { ${body} })`;
const THROWS = "() => { throw new Error('no licence') }";

test.each([
  ['as it is applied', `(${THROWS})()`],
  ['as the compilation starts', `compiler.hooks.compilation.tap('x', ${THROWS})`],
  ['through a promise', `compiler.hooks.beforeCompile.tapPromise('x', async ${THROWS})`],
  [
    'while the request resolves',
    `compiler.hooks.normalModuleFactory.tap('x', (it) => it.hooks.afterResolve.tap('x', ${THROWS}))`,
  ],
  [
    'before the loaders',
    inCompilation(
      `compiler.webpack.NormalModule.getCompilationHooks(compilation).beforeLoaders.tap('x', ${THROWS})`,
    ),
  ],
  ['after them', inCompilation(`compilation.hooks.succeedModule.tap('x', ${THROWS})`)],
])('a plugin that throws %s is named', async (_, body) => {
  const app = withPlugin(body);
  const trace = await app.inspect('src/note.txt');
  expect(trace.error.message).toMatch(/^The plugin Odd failed: no licence/);
  expect(trace.steps.filter(({ status }) => status !== 'ok')).toEqual([]);
  expect((await ownBuild(app)).code).not.toBe(0);
});

const REBUILDS = `async (modules) => { for (const it of modules) if (/txt$/.test(it.resource)) await new Promise((done) => compilation.rebuildModule(it, done)) }`;

test('a module that a plugin rebuilds gets a notice, and no other does', async () => {
  const app = withPlugin(
    inCompilation(`compilation.hooks.finishModules.tapPromise('x', ${REBUILDS})`),
  );
  expect((await app.inspect('src/note.txt')).notices).toEqual([
    expect.stringMatching(/^The plugin Odd builds this module again/),
  ]);
  expect((await app.inspect('src/index.js')).notices).toEqual([]);
});

test('a plugin that rebuilds later than an inspection goes is named as one that may', async () => {
  const app = withPlugin(
    inCompilation(`compilation.hooks.optimizeTree.tapPromise('x', (_, all) => (${REBUILDS})(all))`),
  );
  expect((await app.inspect('src/note.txt')).notices).toEqual([
    expect.stringMatching(/^The plugin Odd builds some modules again/),
  ]);
});

test('in production, the code of one module keeps all that it exports', async () => {
  const app = project({
    'webpack.config.js': "module.exports = { mode: 'production' };",
    'package.json': '{ "sideEffects": false }',
    'src/index.js':
      "import { one } from './lib.js';\nexport const long = /*#__PURE__*/ String(one);\nexport const small = 2;",
    'src/lib.js': 'export const one = 1;',
  });
  const { text } = (await app.inspect('src/index.js', '--bundle')).bundled;
  expect(text).toMatch(/const long = .*String\(.*\bone\b/);
  expect(text).toMatch(/\bsmall\b[^]*\bsmall\b/);
});

test("a plugin of the project's own runs, whichever package's name it shares", async () => {
  const names = [
    'SentryReleaseTagPlugin',
    'ForkTsCheckerWebpackPlugin',
    'CopyPlugin',
    'ProgressPlugin',
  ];
  const plugins = names.map(
    (name) =>
      `new (class ${name} { apply({ options }) { options.module.rules[0].options.value += '${name[0]}'; } })()`,
  );
  const app = project({
    ...base,
    'webpack.config.js': config(tagged("''"), `plugins: [${plugins}],`),
  });
  const trace = await app.inspect('src/note.txt');
  expect(trace.result.text).toContain('SFCP');
  expectBuilt(trace, await ownBuild(app));
});

test('a checker is muted by its package, also through a re-export, and a check names it', async () => {
  const app = project({
    ...base,
    'node_modules/eslint-webpack-plugin/index.js':
      "module.exports = class Renamed { apply() { throw new Error('started') } };",
    'plugins.js': "exports.Linter = require('eslint-webpack-plugin');",
    'webpack.config.js': config(tagged(1), "plugins: [new (require('./plugins').Linter)()],"),
  });
  expect(await app.check()).toMatchObject({
    code: 0,
    notices: ['These plugins were not run, so any errors from them are not shown: Renamed.'],
  });
});
