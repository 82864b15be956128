import { expect, test } from 'vitest';
import { config, project } from '../support/fixture.mjs';
import { expectSameNameErrors, importingNames } from '../support/imported-names.mjs';
import { ownBuild } from '../support/own-build.mjs';

test.each([
  ['by default', ''],
  ['where each is an error', "parser: { javascript: { exportsPresence: 'error' } },"],
])('missing exports fail an inspection as they fail the build, %s', (_, fields) =>
  expectSameNameErrors(project(importingNames('webpack', fields))),
);

const withSheet = (options) => ({
  'package.json': '{ "scripts": { "build": "webpack" } }',
  'webpack.config.js': config(
    `{ test: /\\.css$/, use: [require('mini-css-extract-plugin').loader, { loader: 'css-loader', options: ${options} }] }`,
    "plugins: [new (require('mini-css-extract-plugin'))()],",
  ),
  'src/index.js': "import './view.mjs';",
  'src/view.mjs': "import styles from './a.module.css';\nconsole.log(styles.a);",
  'src/a.module.css': '.a { top: 0 }',
});

test.each([
  ['{}', 1],
  ['{ modules: { namedExport: false } }', 0],
])('the default of a CSS module, with the options %s', async (options, code) => {
  const app = project(withSheet(options));
  expect([(await app.inspect('src/view.mjs')).code, (await ownBuild(app)).code]).toEqual([
    code,
    code,
  ]);
});

test("where the text shows the names, the imported module's loaders do not run", async () => {
  const app = project({
    'webpack.config.js': config("{ test: /y\\.js$/, loader: './tells.js' }"),
    'tells.js': "module.exports = (text) => { console.log('It ran.'); return text; };",
    'src/index.js': "import './view.mjs';",
    'src/view.mjs': "import { a } from './all.js';\nconsole.log(a);",
    'src/all.js': "export * from './y.js';",
    'src/y.js': 'export const a = 1;',
  });
  const hasRun = async () => JSON.stringify(await app.inspect('src/view.mjs')).includes('It ran.');
  expect(await hasRun()).toBe(false);
  app.write({ 'src/y.js': 'export const b = 1;' });
  expect(await hasRun()).toBe(true);
});
