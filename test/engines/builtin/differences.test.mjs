import { expect, test } from 'vitest';
import { config, project } from '../../support/fixture.mjs';
import { webpackCli } from '../../support/oracle.mjs';
import { sampled } from '../../support/sampled.mjs';
import cases from './agreeing-cases.mjs';
import { expectSameOutput } from './same-output.mjs';

const bare = (files) => project(files, { packages: [] });
const messages = (problems) => problems.map(({ message }) => message).join('\n');

sampled(2).each(Object.entries(cases))('as in webpack: %s', async (_, files) => {
  expect(await expectSameOutput(files)).toMatchObject({ notices: [], warnings: [] });
});

test.each([
  ["import.meta.webpackContext('./pages').keys()", 'import.meta.webpackContext', 'errors'],
  ["navigator.serviceWorker.register(new URL('./a.js', import.meta.url))", 'workers', 'errors'],
  ['import.meta.dirname', 'import.meta.dirname'],
  ['const { url } = import.meta', 'import.meta,'],
  ['require.extensions', 'require.extensions'],
  ["require.main.require('./a')", 'require.main.require'],
  ["const load = require; load('./a')", 'require as a value'],
  ['module.children', 'module.children'],
  ['export {}; module.exports = 1', 'module.exports in an ES module'],
  ['const a = 1; export { a as "module.exports" }', 'export named "module.exports"'],
  ['__webpack_hash__', '__webpack_hash__'],
  ['__webpack_require__.p', '__webpack_require__.p'],
  ['import(/* webpackMode: "eager" */ "./a")', 'webpackMode'],
  ['import(/* webpackChunkName: "a", webpackPrefetch: true */ "./a")', 'webpackPrefetch'],
  ["if (typeof define === 'function') define(() => 1)", 'AMD'],
  ['createRequire(import.meta.url)', 'createRequire'],
  ['new URL(`./${name}.png`, import.meta.url)', 'an expression'],
])('the syntax %s is named', async (source, name, list = 'warnings') => {
  const report = await bare({ 'src/index.js': source, 'src/a.js': '' }).build();
  expect(messages(report[list])).toContain(name);
});

test.each([
  ["output: { filename: '[runtime].js' }", '[runtime] in output.filename'],
  ["output: { publicPath: '/[fullhash]/' }", '[fullhash] in output.publicPath'],
  ["output: { publicPath: () => '/' }", 'the function in output.publicPath'],
  ["target: ['webworker', 'es2020']", 'webworker in target'],
  ['node: false', 'node'],
  ["entry: async () => ({ a: { import: './src', runtime: 'r' } })", 'entry.a.runtime'],
  ["plugins: { name: 'a plain object' }", 'plugins'],
  [
    'module: { rules: [{ oneOf: [{ generator: { dataUrl: {} } }] }] }',
    'module.rules[0].oneOf[0].generator.dataUrl',
  ],
])('the option %s is named', async (fields, name) => {
  const app = bare({ 'webpack.config.js': `module.exports = { ${fields} };`, 'src/index.js': '' });
  expect(await app.build()).toMatchObject({
    code: 0,
    notices: [expect.stringContaining(`: ${name}.`)],
  });
});

test('each config of an array has its notice', async () => {
  const app = bare({
    'webpack.config.js':
      "module.exports = [{ amd: false }, { amd: false, node: false, output: { filename: 'b.js' } }];",
    'src/index.js': '',
  });
  expect((await app.build()).notices).toEqual([
    expect.stringMatching(/: amd\.$/),
    expect.stringMatching(/: node\.$/),
  ]);
});

sampled(2).each([
  ["() => '[runtime].js'", '[runtime] for output.filename'],
  ["({ chunk }) => chunk.hash + '.js'", "output.filename's pathData.chunk.hash"],
])('the file name %s fails, and says why', async (filename, name) => {
  const app = bare({
    'webpack.config.js': config('', `output: { filename: ${filename} },`),
    'src/index.js': '',
  });
  expect(await app.build()).toMatchObject({
    code: 1,
    error: { message: expect.stringContaining(name) },
  });
});

sampled(2).each([
  ['js', 0, 'warnings'],
  ['mjs', 1, 'errors'],
])('an import of what is not exported, in a .%s file', async (extension, code, list) => {
  const app = project({
    'webpack.config.js': config('', `entry: './index.${extension}',`),
    [`index.${extension}`]: "import { there, absent } from './all.js'; console.log(there, absent);",
    'all.js': "export * from './all.js'; export * from './a.js';",
    'a.js': 'export const there = 1;',
  });
  expect(await webpackCli(app.root)).toMatchObject({
    code,
    stdout: expect.stringContaining("'absent'"),
  });
  const report = await app.build('--engine', 'builtin');
  expect([report.code, messages(report[list])]).toEqual([
    code,
    "'./all.js' has no export named 'absent'.",
  ]);
});

sampled(2).each([
  [
    'two different files of one name',
    "output: { assetModuleFilename: 'a.txt' },",
    /both named a\.txt/,
  ],
  [
    "'...' in resolveLoader.modules, which has no default",
    "resolveLoader: { modules: ['x', '...'] },",
    /raw-loader/,
  ],
])('as in webpack, the build fails for %s', async (_, fields, says) => {
  const app = project({
    'webpack.config.js': config("{ test: /txt$/, type: 'asset/resource' }", fields),
    'src/index.js': "require('./a.txt'); require('raw-loader!./b.txt');",
    'src/a.txt': 'a',
    'src/b.txt': 'b',
  });
  expect((await webpackCli(app.root)).code).toBeGreaterThan(0);
  expect(messages((await app.build('--engine', 'builtin')).errors)).toMatch(says);
});

const css = { 'src/index.js': "import './a.css';", 'src/a.css': '.a { color: red }' };

sampled(2).each([
  ["webpack's own CSS support", 'src/a.css', { ...css, 'webpack.config.js': config('') }],
  [
    "mini-css-extract-plugin's loader",
    'src/a.css',
    {
      ...css,
      'webpack.config.js': `const Extract = require('mini-css-extract-plugin');
        ${config("{ test: /\\.css$/, use: [Extract.loader, 'css-loader'] }", 'plugins: [new Extract()],')}`,
    },
  ],
  [
    'vue-loader',
    'src/a.vue',
    {
      'webpack.config.js': config(
        "{ test: /\\.vue$/, loader: 'vue-loader' }",
        "plugins: [new (require('vue-loader').VueLoaderPlugin)()],",
      ),
      'src/index.js': "import './a.vue';",
      'src/a.vue': '<template><b /></template>',
    },
  ],
  [
    "a loader that uses its plugin's member of this",
    'src/index.js',
    {
      'webpack.config.js': config(
        "{ loader: './greet.js' }",
        `plugins: [({ hooks, webpack }) => hooks.compilation.tap('greet', (it) =>
          webpack.NormalModule.getCompilationHooks(it).loader.tap('greet', (context) => { context.greet = () => '' }))],`,
      ),
      'greet.js': 'module.exports = function () { return this.greet() };',
      'src/index.js': '',
    },
  ],
])('%s needs webpack, and the user is not blamed', async (_, file, files) => {
  const app = project(files);
  expect((await webpackCli(app.root)).code).toBe(0);
  expect(await app.inspect(file, '--engine', 'builtin')).toMatchObject({
    error: { message: expect.stringContaining('needs webpack') },
    findings: [],
  });
  expect((await app.build('--engine', 'builtin')).errors[0].message).toContain('needs webpack');
});

test('a mistake that fails under webpack too is not put down to the engine', async () => {
  const app = project({
    ...css,
    'webpack.config.js': config(
      "{ test: /\\.css$/, exclude: /src/, loader: 'css-loader' }",
      'plugins: [() => {}],',
    ),
    'bug.js': 'module.exports = () => null.length;',
  });
  expect((await webpackCli(app.root)).code).toBe(1);
  const inspect = (request) => app.inspect(request, '--engine', 'builtin');
  expect((await inspect('src/a.css')).findings).toMatchObject([{ code: 'no-loader' }]);
  expect((await inspect('./bug.js!./src/a.css')).error.message).toMatch(
    /^bug.js failed: Cannot read/,
  );
});

test('only the classic dialect finds a loader from the folder of the file', async () => {
  const app = bare({
    'webpack.config.js': config("{ loaders: ['near-loader'] }"),
    'sub/node_modules/near-loader/index.js': "module.exports = () => '// near';",
    'sub/a.js': '',
  });
  expect((await app.inspect('sub/a.js')).result.text).toBe('// near');

  app.write({ 'webpack.config.js': config("{ use: ['near-loader'] }") });
  expect((await app.inspect('sub/a.js')).findings).toMatchObject([
    { code: 'loader-not-found', fix: expect.stringMatching(/is installed.*resolveLoader/) },
  ]);
});

test("a loader that goes on without a member of webpack's is named", async () => {
  const app = bare({
    'src/index.js': "require('./look.js!./index.js');",
    'src/look.js': "module.exports = function () { return this._compiler ? '1' : '2'; };",
  });
  expect((await app.build()).notices).toEqual([
    expect.stringContaining('look.js looked for this._compiler'),
  ]);
});
