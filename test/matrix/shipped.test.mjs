import { expect, test } from 'vitest';
import { stagesOf } from '../../src/host/present/stages.ts';
import { TraceCursor } from '../../src/host/present/trace-cursor.ts';
import frameworks from '../cases/frameworks.mjs';
import { expectAgreement } from '../support/agreement.mjs';
import { config, manifest, PNG } from '../support/fixture.mjs';
import { expectShipped } from '../support/shipped.mjs';
import { nodePath } from './installs.mjs';
import { copyOf, projectOn } from './matrix.mjs';

const extracting = (rules, rest = '') =>
  `const Extract = require('mini-css-extract-plugin');\n${config(`{ test: /\\.css$/, use: [Extract.loader, 'css-loader'] }, ${rules}`, `plugins: [new Extract()], ${rest}`)}`;
const sources = {
  'src/index.js': "import './a.css';",
  'src/a.css': 'a { background: url(./dot.png) }',
  'src/dot.png': PNG,
};

test("a Svelte component's style is a branch, and its CSS ships", async () => {
  const app = projectOn('svelte', {
    'package.json': manifest({ build: 'webpack' }),
    'webpack.config.js': extracting(
      "{ test: /\\.svelte$/, loader: 'svelte-loader', options: { emitCss: true } }",
      "resolve: { conditionNames: ['svelte', 'browser', '...'] },",
    ),
    'src/index.js': "import App from './App.svelte';\nconsole.log(App);",
    'src/App.svelte': '<b>hi</b>\n<style>b { color: teal }</style>',
  });
  const [trace] = (await expectAgreement(app))['src/App.svelte'];
  const branches = stagesOf(trace).filter(({ role }) => role === 'branch');
  expect(branches).toMatchObject([
    { name: 'style', language: 'css', content: { text: expect.stringContaining('teal') } },
  ]);
  expect(new TraceCursor(trace, { focus: [] }).stage.name).toBe('svelte-loader');
  await expectShipped(app, { 'src/App.svelte': ['css'] });
});

test('webpack 4 ships extracted CSS and what file-loader emits, and Babel opens', async () => {
  const app = projectOn('webpack-4', {
    ...sources,
    'package.json': manifest({ build: 'NODE_OPTIONS=--openssl-legacy-provider webpack' }),
    'webpack.config.js': extracting(
      "{ test: /\\.png$/, loader: 'file-loader' }, { test: /\\.js$/, include: /src/, loader: 'babel-loader', options: { presets: ['@babel/preset-env'] } }",
    ),
    'src/b.js': 'export default () => 1;',
  });
  await expectShipped(app, { 'src/a.css': ['css', 'png'] });
  const [{ inside }] = (await app.inspect('src/b.js', '--inside')).steps;
  expect(inside).toContainEqual({ name: 'transform-arrow-functions', output: expect.anything() });
});

test('Rspack ships native CSS and assets', async () => {
  const app = copyOf(
    'rspack',
    {
      ...sources,
      'package.json': manifest({ build: 'rspack build' }),
      'rspack.config.js': config("{ test: /\\.css$/, type: 'css' }"),
    },
    { node: nodePath(frameworks.rspack.node) },
  );
  await expectShipped(app, {
    'src/a.css': ['css', 'png'],
    'src/dot.png': ['png'],
    'src/index.js': [],
  });
});
