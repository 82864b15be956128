// Failures that look like a missing file, and are not.
import { expect, test } from 'vitest';
import { config, project } from '../../support/fixture.mjs';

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
