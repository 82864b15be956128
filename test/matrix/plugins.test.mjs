import { expect, test } from 'vitest';
import { config, leavesMark } from '../support/fixture.mjs';
import { expectParity, plainWebpack, snapshot } from '../support/oracle.mjs';
import { projectOn } from './matrix.mjs';

test('analyzers, checkers, copy and clean plugins start and write nothing', async () => {
  const app = projectOn('webpack-5-latest', {
    'webpack.config.js': `
      for (const [module, method] of [['child_process', 'fork'], ['net', 'createServer'], ['http', 'createServer']]) {
        const original = require(module)[method];
        require(module)[method] = (...args) => { ${leavesMark('"started"', 'method')} return original(...args) };
      }
      ${config(
        "{ test: /\\.ts$/, loader: 'ts-loader' }",
        `plugins: [
          new (require('webpack-bundle-analyzer').BundleAnalyzerPlugin)({ analyzerMode: 'static', openAnalyzer: false, generateStatsFile: true }),
          new (require('fork-ts-checker-webpack-plugin'))(),
          new (require('copy-webpack-plugin'))({ patterns: ['public'] }),
          new (require('clean-webpack-plugin').CleanWebpackPlugin)(),
        ], resolve: { extensions: ['.ts', '.js'] }, output: { path: __dirname + '/dist' },`,
      )}`,
    'tsconfig.json': '{ "compilerOptions": { "types": [] } }',
    // ts-loader checks no types, and so inlines no enum, when it finds fork-ts-checker in the list.
    'src/index.ts': 'import { E } from "./e"; export const a = E.One;',
    'src/e.ts': 'export const enum E { One = 1 }',
    'public/a.txt': '',
    'dist/old.txt': '',
  });
  const files = () =>
    ['', 'dist'].map((folder) =>
      Object.keys(snapshot(app.path(folder))).filter((it) => !it.startsWith('node_modules/')),
    );
  const before = files();
  const trace = await app.inspect('src/index.ts', '--bundle');
  expect(trace.bundled).toBeDefined();
  expect(files()).toEqual(before);
  expectParity(trace, await plainWebpack(app.root, ['./src/index.ts']));
});

test('virtual modules and unplugin work', async () => {
  const app = projectOn('webpack-5-latest', {
    'webpack.config.js': `let started = false;
      const own = require('unplugin').createWebpackPlugin(() => ({
        name: 'own',
        buildStart() { started = true },
        resolveId: (id) => (id === 'virtual-answer' ? id : undefined),
        loadInclude: (id) => id === 'virtual-answer',
        load: () => 'export default 42',
        transformInclude: (id) => id.endsWith('.js'),
        transform: (code) => code + '// started ' + started,
      }));
      ${config('', "plugins: [new (require('webpack-virtual-modules'))({ 'src/made.js': 'export default 1;' }), own()],")}`,
    'src/index.js': 'import "virtual-answer";',
  });
  const requests = ['./src/made.js', './src/index.js'];
  const oracle = await plainWebpack(app.root, requests);
  for (const [index, request] of requests.entries()) {
    const trace = await app.inspect(request);
    expectParity(trace, oracle, index);
    expect(trace.result.text).toMatch(/started true$/);
  }
});
