// A fix is judged by what the project's own build then makes.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import harms from '../../cases/harms.mjs';
import { config, manifest, project } from '../../support/fixture.mjs';
import { filesOf, ownBuild } from '../../support/own-build.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';

sampled(2).each(harms)('$name', async ({ files, links = {}, names, mayRefuse, healthy }) => {
  const linked = Object.entries(links).map(([name, link]) => [name, { link }]);
  const app = project({ ...files, ...Object.fromEntries(linked) });
  const before = filesOf(app);
  const { applied, findings } = await app.check('--fix');
  if (mayRefuse && applied.length === 0) {
    expect(findings).toMatchObject([
      { message: expect.stringMatching(names), trial: { outcome: 'fails' } },
    ]);
    return expect(filesOf(app)).toEqual(before);
  }
  expect([applied.length, findings]).toEqual([1, []]);
  const { code, output } = await ownBuild(app);
  expect([code, spawnSync('sh', ['-c', healthy], { cwd: app.root }).status], output).toEqual([
    0, 0,
  ]);
});

const EXTRACT = "const Extract = require('mini-css-extract-plugin');\n";
const SHEETS = "{ test: /\\.css$/, use: [Extract.loader, 'css-loader'] }";
const sheet = {
  'package.json': manifest({ build: 'webpack' }),
  'src/index.js': "import './a.css';",
  'src/a.css': 'a {}',
};
const trialIn = async (files, options) =>
  (await session(project(files)).check({ tries: 'each', ...options })).findings[0].trial;

test('an edit that drops a plugin is refused by the evaluated config alone', async () => {
  const app = project({
    ...sheet,
    'node_modules/house/index.js':
      'module.exports = (own) => ({ plugins: [new (class Page { apply() {} })()], ...own });',
    'webpack.config.js': `${EXTRACT}module.exports = require('house')({ mode: 'none', module: { rules: [${SHEETS}] } });`,
  });
  const { findings } = await session(app).tried('./src/a.css');
  expect(findings[0].trial).toMatchObject({
    outcome: 'fails',
    reason: expect.stringMatching(/it also replaces Page in plugins/),
  });
});

test('a value that differs at each evaluation is not held against an edit', async () => {
  const defines = "plugins: [new (require('webpack').DefinePlugin)({ BUILT: Math.random() })],";
  const trial = await trialIn({ ...sheet, 'webpack.config.js': EXTRACT + config(SHEETS, defines) });
  expect(trial).toMatchObject({ outcome: 'works', isConfirmed: true });
});

test('an edit after which the build lacks a file is no fix', async () => {
  const page = `{ apply: (compiler) => compiler.hooks.thisCompilation.tap('Page', (it) => it.hooks.processAssets.tap('Page', () => {
    if (!compiler.options.resolve.extensions.includes('.mjs')) it.emitAsset('index.html', new compiler.webpack.sources.RawSource(''));
  })) }`;
  const trial = await trialIn({
    'webpack.config.js': config('', `resolve: { extensions: ['.js'] }, plugins: [${page}],`),
    'src/index.js': "import 'kit';",
    'node_modules/kit/index.js': "import './n';",
    'node_modules/kit/n.mjs': '',
  });
  expect(trial).toMatchObject({
    outcome: 'fails',
    reason: expect.stringMatching(/the build then lacks index\.html/),
  });
});

test('an edit that breaks another config of the array is no fix', async () => {
  const trial = await trialIn({
    'webpack.config.js': `const resolve = { extensions: ['.js'] };
      module.exports = ['a', 'b'].map((name) => ({ name, mode: 'none', entry: './src/' + name, resolve, output: { filename: name + '.js' },
        plugins: [{ apply(it) { if (name === 'b' && resolve.extensions.length > 1) it.hooks.thisCompilation.tap('Strict', (c) => c.errors.push(new Error('one only'))); } }] }));`,
    'src/a.js': "import 'kit';",
    'src/b.js': '',
    'node_modules/kit/index.js': "import './n';",
    'node_modules/kit/n.mjs': '',
  });
  expect(trial).toMatchObject({
    outcome: 'fails',
    reason: expect.stringMatching(/in the build ".*\/b", the build then fails: one only/),
  });
});

test('where a wider rule would change other files, a narrow copy keeps its options', async () => {
  const rule =
    "{ test: /\\.js$/, include: /src/, loader: 'babel-loader', options: { presets: [['@babel/preset-react', { pragma: 'h' }]] } }";
  const trial = await trialIn({
    'webpack.config.js': config(`${rule}, { test: /other\\.jsx$/, type: 'asset/source' }`),
    'src/index.js': "import './view.jsx'; import text from './other.jsx'; console.log(text);",
    'src/view.jsx': 'const h = () => 1; console.log(<p />);',
    'src/other.jsx': 'This is no script: ) (',
  });
  expect(trial.edit.files[0].diff.join()).toContain(
    "{ test: /[\\\\/]src[\\\\/]view\\.jsx$/, loader: 'babel-loader', options: { presets: [['@babel/preset-react', { pragma: 'h' }]] } }",
  );
});

test('where several fixes pass, each is offered, and a sample says that it is one', async () => {
  const files = {
    'webpack.config.js': config(
      "{ test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { modules: true } }] }",
    ),
    'src/index.js': "import styles from './a.css';\nconsole.log(styles.root);",
    'src/a.css': '.root { top: 0 }',
  };
  const { edit, alternatives, isConfirmed } = await trialIn(files, { offersChoice: true });
  expect([isConfirmed, edit.title, ...alternatives.map((it) => it.edit.title)]).toEqual([
    true,
    'Write import * as styles',
    "Set css-loader's modules.namedExport to false",
  ]);
  const { trial } = (await session(project(files)).tried('./src/a.css')).findings[0];
  expect([trial.isConfirmed, trial.result]).toEqual([
    undefined,
    expect.stringContaining('Only a sample'),
  ]);
});
