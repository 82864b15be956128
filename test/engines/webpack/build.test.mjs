import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, exampleFiles, leavesMark, marking, project } from '../../support/fixture.mjs';
import { snapshot, webpackCli } from '../../support/oracle.mjs';

async function expectSameAsCli(app, ...flags) {
  expect((await webpackCli(app.root, flags)).code).toBe(0);
  const expected = snapshot(app.path('dist'));
  fs.rmSync(app.path('dist'), { recursive: true });
  const report = await app.build(...flags);
  expect(report.code).toBe(0);
  expect(snapshot(app.path('dist'))).toEqual(expected);
  return report;
}

test.each(['development', 'production'])(
  "the example's %s build is webpack-cli's, byte for byte",
  async (mode) => {
    const app = project(exampleFiles('webpack-app'));
    const { assets, modules, chunks, unusedRules } = await expectSameAsCli(app, '--mode', mode);
    expect(assets.map(({ name }) => name).sort()).toEqual(fs.readdirSync(app.path('dist')).sort());
    for (const { path, size } of assets) expect(size).toBe(fs.statSync(path).size);
    expect(modules.find(({ resource }) => resource === app.path('src/price.ts'))).toMatchObject({
      loaders: ['ts-loader'],
      chunks: [chunks[0].id],
      importers: [{ issuer: app.path('src/Counter.vue'), request: './price' }],
    });
    expect(unusedRules).toEqual([]);
  },
);

test('an array builds every config, or the one that is named', async () => {
  const app = project({
    'webpack.config.js': `module.exports = ['web', 'node'].map((name) => (env) => ({ name, target: name, mode: 'none', output: { filename: name + (env.tag ?? '') + '.js' } }));`,
    'src/index.js': 'console.log(1);',
  });
  expect((await expectSameAsCli(app)).assets).toHaveLength(2);
  fs.rmSync(app.path('dist'), { recursive: true });
  const { assets } = await expectSameAsCli(app, '--config-name', 'node', '--env', 'tag=-x');
  expect(assets.map(({ name }) => name)).toEqual(['node-x.js']);
});

test('errors have their places, and unused rules their lines', async () => {
  const app = project({
    'webpack.config.js': config(
      "\n{ test: /\\.jsx$/, loader: 'babel-loader' },\n{ test: /\\.never$/, loader: 'raw-loader' }",
    ),
    'src/index.js': 'import "./broken.jsx";\nimport "./missing.js";\nimport "./bad.js";',
    'src/broken.jsx': '\n\nlet = = 1;',
    'src/bad.js': '\n(]',
  });
  const { code, errors, unusedRules } = await app.build();
  expect(code).toBe(1);
  expect(
    errors.map(({ location }) => `${location.file.slice(app.root.length)}:${location.line}`).sort(),
  ).toEqual(['/src/bad.js:2', '/src/broken.jsx:3', '/src/index.js:2']);
  expect(errors.map(({ message }) => message).join('\n')).not.toMatch(/^\s+at /m);
  expect(unusedRules).toMatchObject([{ path: 'module.rules[1]', location: { line: 3 } }]);
});

test("a loader's time leaves out the module that it waits for", async () => {
  const app = project({
    'webpack.config.js': config(
      "{ test: /index\\.js$/, loader: './outer.js' }, { test: /inner\\.js$/, loader: './slow.js' }",
    ),
    'outer.js':
      'module.exports = async function (text) { await this.importModule("./inner.js"); return text };',
    'slow.js':
      'module.exports = (text) => new Promise((resolve) => setTimeout(resolve, 1000, text));',
    'src/index.js': '',
    'src/inner.js': '',
  });
  const { loaderTimes } = await app.build();
  expect(loaderTimes.map(({ name, calls }) => [name, calls])).toEqual([
    ['slow.js', 1],
    ['outer.js', 1],
  ]);
});

test('inspecting changes nothing on disk, and starts no side effect', async () => {
  const hooks = ['beforeRun', 'run', 'make', 'emit', 'afterEmit', 'done'];
  const app = project({
    'package.json': '{}',
    'node_modules/.keep': '',
    'webpack.config.js': config(
      `{ test: /a\\.js$/, use: ['./emits.js', { loader: 'babel-loader', options: { cacheDirectory: true } },
        { loader: 'babel-loader', options: { cacheDirectory: 'own-cache' } }] }`,
      `output: { clean: true }, cache: { type: 'filesystem' }, recordsPath: __dirname + '/records.json', watch: true,
       plugins: [new (class Marks { apply({ hooks }) {
         for (const name of ${JSON.stringify(hooks)}) hooks[name].tap('Marks', () => { ${leavesMark('name')} });
       } })],`,
    ),
    'emits.js': 'module.exports = function (text) { this.emitFile("x.txt", "x"); return text };',
    'dist/old.txt': 'kept',
    'a.js': 'exports.a = 1;',
  });
  const before = snapshot(app.root);
  expect((await app.inspect('a.js', '--bundle')).bundled.text).toContain('exports.a = 1');
  expect(snapshot(app.root)).toEqual(before);

  expect((await app.inspect('a.js')).notices).toEqual([
    'Held back from the disk: writing own-cache, node_modules/.cache.',
    expect.stringMatching(/skips the run and make hooks of Marks/),
  ]);
});

test('a plugin that brings a loader gets to prepare it', async () => {
  const app = project({
    'webpack.config.js': config(
      '',
      `plugins: [{ apply({ hooks, options }) {
        const state = {};
        options.module.rules.push({ test: /a\\.js$/, loader: './mark.js', options: state });
        hooks.beforeCompile.tap('own', () => { state.early = true });
        hooks.make.tapPromise('own', async () => { state.made = true });
      } }],`,
    ),
    'mark.js': marking('mark'),
    'a.js': '',
  });
  expect((await app.inspect('a.js')).result.text).toBe('\n// mark{"early":true,"made":true}');
});
