// Failures that look like a missing file, and are not.
import { expect, test } from 'vitest';
import { behaviourOf } from '../../mutants/behaviour.mjs';
import { config, manifest, PNG, project } from '../../support/fixture.mjs';

const wraps = 'module.exports = (text) => `export default ${JSON.stringify(text)}`;';
const behindAlias = (rules, resolve = '') => ({
  'webpack.config.js': config(
    rules,
    `resolve: { alias: { '@': __dirname + '/src' }, ${resolve} },`,
  ),
  'loaders/rows.js': wraps,
  'src/stock.csv': 'blue mug',
  'src/index.js': "import stock from '@/stock.csv';\nconsole.log(stock);",
});
const withFix = (code, title) => [{ code, trial: { outcome: 'works', edit: { title } } }];

test.each(['webpack', 'builtin'])(
  'under %s, an import whose loader is missing is not blamed on its alias',
  async (engine) => {
    const app = project(behindAlias("{ test: /\\.csv$/, loader: './loaders/rws.js' }"));
    expect(await app.inspect('src/index.js', '--engine', engine)).toMatchObject({
      code: 1,
      children: [{ via: 'import', error: { kind: 'loader-not-found' } }],
      findings: withFix('loader-not-found', 'Write ./loaders/rows.js'),
    });
  },
);

test('a check finds the missing loader of an entry, and does not blame the entry', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /\\.js$/, loader: 'babel-lader' }"),
    'src/index.js': '',
  });
  expect(await app.check()).toMatchObject({
    errors: [],
    findings: withFix('loader-not-found', 'Write babel-loader'),
  });
});

test('behind an alias that the config has, it is the extension that is missing', async () => {
  const app = project({
    ...behindAlias(''),
    'src/index.js': "import '@/price';",
    'src/price.mjs': '',
  });
  const { findings } = await app.inspect('src/index.js');
  expect(findings).toMatchObject(withFix('near-miss', "Add '.mjs' to resolve.extensions"));
});

test('a loader that no rule lists is tried, unless there are several to choose from', async () => {
  const app = project(behindAlias('{ test: /\\.csv$/, use: [] }'));
  const { findings } = await app.inspect('src/stock.csv');
  expect(findings).toMatchObject(withFix('no-loader', 'Give module.rules[0] ./loaders/rows.js'));
  app.write({ 'loaders/table.js': wraps });
  expect((await app.inspect('src/stock.csv')).findings).toMatchObject([
    { code: 'no-loader', trial: { outcome: 'not-tried' } },
  ]);
});

test('a misspelt loader that the config resolves itself is found, though the config does not load', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /\\.txt$/, loader: require.resolve('raw-laoder') }"),
    'src/index.js': "import './a.txt';",
    'src/a.txt': 'two words',
  });
  const expected = { code: 2, findings: withFix('loader-not-found', 'Write raw-loader') };
  expect(await app.inspect('src/a.txt')).toMatchObject(expected);
  expect(await app.check()).toMatchObject(expected);
});

test('a request that holds a loader with a query is not taken for a path with a !', async () => {
  const app = project({
    ...behindAlias(''),
    'src/index.js': "import 'raw-laoder!../loaders/rows.js?all!./stock.csv';",
  });
  const { findings } = await app.inspect('src/index.js');
  expect(findings.map(({ code }) => code)).toEqual(['loader-not-found']);
});

test.each([
  [
    'a pattern that also takes JSON',
    { rules: "{ test: /\\.js/, loader: 'babel-loader' }", request: './a.json' },
    withFix('config-mistake', 'Exclude .json from module.rules[0]'),
  ],
  [
    'two rules in the wrong order',
    {
      rules:
        "{ test: /\\.css$/, loader: 'css-loader' }, { test: /\\.css$/, loader: 'style-loader' }",
      request: './a.css',
    },
    withFix('wrong-input', 'Move module.rules[1] above module.rules[0]'),
  ],
  [
    'a loader that enforce puts in the wrong place',
    {
      rules:
        "{ test: /\\.css$/, loader: 'style-loader' }, { test: /\\.css$/, enforce: 'post', loader: 'css-loader' }",
      request: './a.css',
    },
    withFix('wrong-input', 'Remove enforce from module.rules[1]'),
  ],
  [
    'a misspelt module type',
    { rules: "{ test: /\\.png$/, type: 'assets/resource' }", request: './a.png' },
    withFix('config-mistake', 'Write asset/resource'),
  ],
  [
    'a module type in the place of a loader',
    { rules: "{ test: /\\.png$/, use: 'asset/inline' }", request: './a.png' },
    withFix(
      'loader-not-found',
      "Write type: 'asset/inline' in module.rules[0], in place of the loader",
    ),
  ],
  [
    'JSON with the type of a script',
    { rules: "{ test: /\\.json$/, type: 'javascript/auto' }", request: './a.json' },
    withFix('no-loader', "Set type to 'json' in module.rules[0]"),
  ],
  [
    "a plugin's name in the place of its loader",
    {
      rules: "{ test: /\\.css$/, use: ['mini-css-extract-plugin', 'css-loader'] }",
      plugins: "new (require('mini-css-extract-plugin'))()",
      request: './a.css',
    },
    withFix('config-mistake', 'Write mini-css-extract-plugin/dist/loader'),
  ],
  [
    'a relative alias',
    { resolve: "alias: { '@': './src' }", request: '@/a.json' },
    withFix('near-miss', "Make the alias '@' an absolute path"),
  ],
  [
    'a resolve.modules without node_modules',
    { resolve: "modules: [__dirname + '/src']", request: 'tiny' },
    withFix('near-miss', "Add 'node_modules' to resolve.modules"),
  ],
])(
  'a check finds the fix for %s',
  async (_, { rules = '', resolve = '', plugins = '', request }, expected) => {
    const app = project({
      'webpack.config.js': config(rules, `resolve: { ${resolve} }, plugins: [${plugins}],`),
      'src/index.js': `console.log(require('${request}'));`,
      'src/a.json': '{ "a": 1, "b": 2 }',
      'src/a.css': 'p { top: 0 }',
      'src/a.png': PNG,
      'node_modules/tiny/package.json': '{ "name": "tiny" }',
      'node_modules/tiny/index.js': 'module.exports = 1;',
    });
    expect((await app.check()).findings).toMatchObject(expected);
  },
);

test('a check fails where the command fails on a classic rule, which the built-in engine can run', async () => {
  const app = project({
    'package.json': manifest({ build: 'webpack' }),
    'webpack.config.js': config("{ test: /\\.css$/, loader: 'style-loader!css-loader' }"),
    'src/index.js': "import './a.css';",
    'src/a.css': '',
  });
  expect(await app.check()).toMatchObject({
    code: 1,
    engine: { name: 'builtin' },
    findings: [{ code: 'refused-config', severity: 'error', trial: { outcome: 'works' } }],
    errors: [],
  });
});

test.each([
  ['export const a = 1;', ['unbundled-script']],
  ["module.exports = require('./b.js');", ['unbundled-script']],
  ["if (globalThis.isServer) require('./b.js');", []],
])('noParse on a file that has %s', async (code, codes) => {
  const app = project({
    'package.json': manifest({ build: 'webpack' }),
    'webpack.config.js': "module.exports = { mode: 'none', module: { noParse: /kit/ } };",
    'src/index.js': "require('kit');",
    'node_modules/kit/index.js': code,
    'node_modules/kit/b.js': '',
  });
  expect((await app.check()).findings.map((it) => it.code)).toEqual(codes);
  expect(await behaviourOf(app)).toMatchObject(
    codes.length > 0 ? { fails: 'run' } : { prints: '[]' },
  );
});
