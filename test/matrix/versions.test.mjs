import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { config, marking, names, outline, PNG } from '../support/fixture.mjs';
import { expectParity, plainWebpack, snapshot, webpackCli } from '../support/oracle.mjs';
import { sampled } from '../support/sampled.mjs';
import { session } from '../support/session.mjs';
import { projectOn } from './matrix.mjs';

const FILES = {
  'webpack.config.js': `const Extract = require('mini-css-extract-plugin');
    ${config(
      `{ test: /\\.js$/, include: /src/, loader: 'babel-loader', options: { presets: ['@babel/preset-env'] } },
       { test: /\\.js$/, include: /src/, enforce: 'pre', loader: './mark.js' },
       { test: /\\.scss$/, use: [Extract.loader, { loader: 'css-loader', options: { url: false } }, 'sass-loader'] },
       { test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { esModule: false } }] },
       { test: /\\.png$/, loader: 'file-loader' }`,
      "output: { publicPath: '' }, plugins: [new Extract()],",
    )}`,
  'mark.js': marking('mark'),
  'src/index.js':
    'import "./a.scss"; import "./a.css"; export const lazy = () => import("./lazy.js");',
  'src/lazy.js': 'export default 1;',
  'src/a.scss': '$a: 1px; .a { top: $a }',
  'src/a.css': '@import "./b.css"; .a { background: url(./dot.png) }',
  'src/b.css': '.b { top: 0 }',
  'src/dot.png': PNG,
  'src/bad.txt': 'not (script',
};

sampled(2, describe).each([
  ['webpack-4', '4.47.0', ['--openssl-legacy-provider']],
  ['webpack-5-early', '5.20.2', ['--openssl-legacy-provider']],
  ['webpack-5-latest', '5.113.0', []],
])('%s', (name, version, nodeFlags) => {
  test('chains are those of its own build', async () => {
    const app = projectOn(name, FILES);
    const requests = [
      './src/index.js',
      './src/a.scss',
      './src/a.css',
      '-!./mark.js?x!./src/lazy.js',
    ];
    const oracle = await plainWebpack(app.root, requests, { nodeFlags });
    const { inspect } = session(app);
    const traces = [];
    for (const [index, request] of requests.entries()) {
      traces.push(await inspect(request));
      expectParity(traces[index], oracle, index);
      expect(traces[index]).toMatchObject({ engine: { version }, findings: [], notices: [] });
    }
    expect(traces[0].loaders).toMatchObject([
      { rule: 'module.rules[0]' },
      { rule: 'module.rules[1]', enforce: 'pre' },
    ]);
    expect(outline(traces[1])).toEqual([
      'mini-css-extract-plugin pitch ok',
      'pitch a.scss',
      '  sass-loader normal ok',
      '  css-loader normal ok',
    ]);
    expect(traces[2].children[0].children.map(({ via }) => via)).toEqual(['import', 'url']);
  });

  test('resolve, --bundle, --module-bind, experiments and findings work', async () => {
    const app = projectOn(name, FILES);
    expect(names(await app.resolve('src/lazy.js', '--module-bind', 'js=./mark.js?bound'))).toEqual([
      'mark.js',
      'babel-loader',
      'mark.js',
    ]);
    expect((await app.inspect('src/index.js', '--bundle')).bundled.text).toMatch(
      /__webpack_require__\.e\(/,
    );
    expect((await app.inspect('src/bad.txt')).findings).toMatchObject([{ code: 'no-loader' }]);
    expect((await app.inspect('absent-loader!./src/bad.txt')).findings).toMatchObject([
      { code: 'loader-not-found' },
    ]);

    const loaders = [
      { baseIndex: 0 },
      { baseIndex: 1 },
      { baseIndex: 2, options: { additionalData: '.added { top: 0 }' } },
    ];
    const { inspect } = session(app);
    const { rawRequest } = await inspect('./src/a.scss');
    const changed = await inspect('./src/a.scss', { experiments: [{ rawRequest, loaders }] });
    expect(changed.children[0].steps[0].output.text).toContain('.added');
  });

  test("the bundle is webpack-cli's", async () => {
    const app = projectOn(name, FILES);
    expect((await webpackCli(app.root, ['--mode', 'production'], { nodeFlags })).code).toBe(0);
    const expected = snapshot(app.path('dist'));
    fs.rmSync(app.path('dist'), { recursive: true });
    const { error, modules } = await app.build('--mode', 'production');
    expect(error).toBeUndefined();
    expect(snapshot(app.path('dist'))).toEqual(expected);
    expect(modules.find(({ resource }) => resource.endsWith('lazy.js'))).toMatchObject({
      importers: [{ request: './lazy.js' }],
      chunks: [expect.any(String)],
    });
  });
});

test('webpack 4 itself runs the classic loader: "a!b"', async () => {
  const app = projectOn('webpack-4', {
    ...FILES,
    'webpack.config.js': config("{ test: /lazy/, loader: './mark.js?a!./mark.js?b' }"),
  });
  const trace = await app.inspect('src/lazy.js');
  expect(trace).toMatchObject({
    engine: { name: 'webpack' },
    notices: [],
    loaders: [{ options: 'a', rule: 'module.rules[0]' }, { options: 'b' }],
  });
});

test("vue-loader 15 replaces every rule, and the user's numbers still hold", async () => {
  const app = projectOn('webpack-4', {
    'webpack.config.js': config(
      "{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }, { test: /\\.vue$/, loader: 'vue-loader' }",
      "plugins: [new (require('vue-loader').VueLoaderPlugin)()],",
    ),
    'a.vue': '<template><p /></template><style>p { top: 0 }</style>',
  });
  const trace = await app.inspect('a.vue');
  expectParity(
    trace,
    await plainWebpack(app.root, ['./a.vue'], { nodeFlags: ['--openssl-legacy-provider'] }),
  );
  expect(
    trace.children
      .at(-1)
      .loaders.slice(1)
      .map(({ rule }) => rule),
  ).toEqual(['module.rules[0]', 'module.rules[0]', 'module.rules[1]']);
});
