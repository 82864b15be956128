import fs from 'node:fs/promises';
import { expect, test } from 'vitest';
import { loadContent } from '../../../src/engines/builtin/load.ts';
import { Resolvers } from '../../../src/engines/builtin/resolvers.ts';
import { readSettings } from '../../../src/engines/builtin/settings.ts';
import { config, marking, names, PNG, project } from '../../support/fixture.mjs';
import { expectParity, plainWebpack } from '../../support/oracle.mjs';
import { session } from '../../support/session.mjs';

const bare = (files) => project(files, { packages: [] });

test("real loaders, and the Loader API, give webpack's bytes", async () => {
  const app = project({
    'webpack.config.js': config(
      `{ test: /\\.jsx$/, loader: 'babel-loader', options: { presets: ['@babel/preset-react'] } },
       { test: /\\.s?css$/, use: ['style-loader', { loader: 'css-loader', options: { importLoaders: 1 } }, 'postcss-loader'] },
       { test: /\\.scss$/, loader: 'sass-loader' }`,
      "mode: 'production', resolve: { alias: { '@': __dirname + '/src' }, extensions: ['.jsx', '...'] }, resolveLoader: { alias: { api: __dirname + '/api.js' } },",
    ),
    'postcss.config.js': "module.exports = { plugins: ['autoprefixer'] };",
    'api.js': `module.exports = async function () {
      const { contextify, absolutify } = this.utils;
      const found = await new Promise((done) => this.resolve(this.context, '@/a', (_, it) => done(it)));
      const sheet = await this.getResolve({ extensions: ['.css'] })(this.context, './b');
      return 'module.exports = ' + JSON.stringify([found, sheet, this.getOptions(), this.query, this.resourceQuery, this.resourceFragment, this.rootContext,
        this.mode, this.target, this.sourceMap, this.version, this.webpack, this.loaderIndex, this.request, this.data,
        contextify(this.context, this.request), absolutify(this.context, './x!y?./z')]);
    };`,
    'esm.mjs': 'export default async (bytes) => `// ${bytes.length}`; export const raw = true;',
    'src/a.jsx': 'export default <b />;',
    'src/a.scss': '@use "@/part"; .a { content: "é"; background: url(./dot.png) }',
    'src/_part.scss': '.part { user-select: none }',
    'src/a.css': '@import "./b.css";',
    'src/b.css': '.b { color: red }',
    'src/dot.png': PNG,
  });
  const requests = [
    '@/a',
    './src/a.scss',
    './src/a.css',
    'raw-loader!./src/a.jsx',
    'file-loader!./src/dot.png',
    '!!api?a=1&a=2&b!./src/a.jsx?q#f',
    '!!api?{"c":[1]}!./src/a.jsx',
    './esm.mjs!./src/dot.png',
  ];
  const oracle = await plainWebpack(app.root, requests);
  const { inspect } = session(app, { engine: 'builtin' });
  for (const [index, request] of requests.entries())
    expectParity(await inspect(request), oracle, index);
});

test('the classic dialect is chosen even where webpack is installed', async () => {
  const app = project({
    'webpack.config.js':
      "module.exports = () => ({ debug: true, own: 7, resolve: { extensions: ['', '.js'] }, module: { loaders: [{ test: /a\\.js$/, loaders: ['context', 'mark?x'] }] } });",
    'node_modules/context.js':
      'module.exports = function (text) { this.callback(Buffer.from(`${text} ${this.fileName} ${this.options.own} ${this.debug}`)) };',
    'node_modules/mark/index.js': marking('mark'),
    'a.js': '',
  });
  const trace = await app.inspect('./a');
  expect(trace.engine.reason).toBe(
    'the config uses the classic module.loaders, which webpack 5 rejects',
  );
  expect(names(trace)).toEqual(['context', 'mark']);
  expect(trace.loaders[0].rule).toBe('module.loaders[0]');
  expect(trace.result.text).toBe(`\n// mark"?x" ${app.path('a.js')} 7 true`);
});

test.each([
  'this._compilation.hooks.seal',
  'this._compiler.options',
  'this._module.type',
  'this.importModule("./a.js")',
])('a loader that needs %s is told to install webpack', async (use) => {
  const app = bare({
    'needy.js': `module.exports = function () { return String(${use}) };`,
    'a.js': '',
    'src/index.js': 'require("../needy.js!../a.js")',
  });
  const advice = /has no this\.\w+.*needs webpack/;
  expect((await app.inspect('./needy.js!./a.js')).error.message).toMatch(advice);
  expect((await app.build()).errors[0].message).toMatch(advice);
});

test.each([
  ['{ colour: /x/ }', 'module.rules[0]: the property "colour"'],
  [
    '{ oneOf: [{ test: { xor: [/a/] } }] }',
    'module.rules[0].oneOf[0].test.xor: the operator "xor"',
  ],
  ['{ test: 7 }', 'module.rules[0].test: the condition 7'],
  ["{ use: { loader: './a.js', sourceTest: /x/ } }", 'module.rules[0]: the condition "sourceTest"'],
])('the unsupported %s is reported', async (rule, says) => {
  const { code, error } = await bare({ 'webpack.config.js': config(rule), 'a.js': '' }).inspect(
    'a.js',
  );
  expect([code, error.message]).toEqual([2, `${says} is not supported by the built-in engine.`]);
});

test('a run keeps the files that its loaders depend on, even if one fails', async () => {
  const app = bare({
    'reads.js':
      "module.exports = function () { ['/b', '/c', '/b'].forEach(this.addDependency); throw 1 };",
    'a.js': '',
  });
  const settings = readSettings({}, { root: app.root, moduleBind: [] });
  const chain = { links: [{ item: { loader: app.path('reads.js') } }], resource: app.path('a.js') };
  const host = { settings, resolvers: new Resolvers(settings), read: fs.readFile };
  expect(await loadContent(chain, host)).toMatchObject({
    thrown: 1,
    fileDependencies: ['/b', '/c'],
  });
});

test('a loader with no resource is inspected', async () => {
  const app = project({
    'webpack.config.js': config(''),
    'make.js': 'module.exports = (input) => `// ${input}`;',
  });
  const oracle = await plainWebpack(app.root, ['./make.js!']);
  expectParity(await session(app, { engine: 'builtin' }).inspect('./make.js!'), oracle);
});

test("a loader's schema is checked", async () => {
  const app = project({ 'a.txt': '' });
  const { error } = await app.inspect('raw-loader?nonsense!./a.txt', '--engine', 'builtin');
  expect(error.message).toMatch(/unknown property 'nonsense'/);
  app.write({
    'strict.js':
      'module.exports = function () { this.getOptions({ type: "object", properties: { n: { type: "number" } } }) };',
  });
  expect(
    (await app.inspect('./strict.js?n=x!./a.txt', '--engine', 'builtin')).error.message,
  ).toMatch(/options\.n should be a number/);
});

test("what is webpack's job gets a notice, and the build goes on", async () => {
  const app = bare({
    'webpack.config.js': config(
      '',
      'plugins: [{ apply() { throw new Error() } }], optimization: { minimize: true }, devServer: { hot: true },',
    ),
    'src/index.js': '',
  });
  expect(await app.build()).toMatchObject({
    code: 0,
    notices: [
      expect.stringMatching(
        /plugins, optimization.minimize \(minifying\), devServer \(hot reloading\)\.$/,
      ),
    ],
  });
});
