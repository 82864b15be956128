// Causes that no finding knows: settings that are taken away, refused configs, and the way to a module.
import { expect, test } from 'vitest';
import { config, manifest, project } from '../../support/fixture.mjs';
import { ownBuild } from '../../support/own-build.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';

const built = (files) => project({ 'package.json': manifest({ build: 'webpack' }), ...files });
const SHEETS = "{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }";
const sheet = { 'src/index.js': "import './a.css';", 'src/a.css': 'a { top: 0 }' };
const lines = (...all) =>
  `module.exports = {\n  mode: 'none',\n${all.map((it) => `  ${it},\n`).join('')}};\n`;

async function expectCured(app) {
  expect((await ownBuild(app)).code).not.toBe(0);
  expect(await app.check('--fix')).toMatchObject({ code: 0, findings: [], applied: [{}] });
  const { code, output } = await ownBuild(app);
  expect(code, output).toBe(0);
}

test('the one option that a failure goes without is found in the warm worker, with its line', async () => {
  const options = Array.from({ length: 12 }, (_, at) => `\n  o${at}: ${at === 7 ? "'bad'" : at}`);
  const app = built({
    'webpack.config.js': config(
      `{ test: /\\.txt$/, loader: './picky.js', options: {${options.join()} } }`,
    ),
    'picky.js': `module.exports = function () {
      if (Object.values(this.query).includes('bad')) throw new Error('no');
      return '';
    };`,
    'src/index.js': "import './a.txt';",
    'src/a.txt': '',
  });
  expect((await session(app).tried('./src/a.txt')).findings).toMatchObject([
    {
      code: 'config-mistake',
      problem: expect.stringContaining("disappears without picky.js's o7"),
      location: { line: 9 },
      trial: { outcome: 'works', edit: { files: [{ diff: ["-  o7: 'bad',"] }] } },
    },
  ]);
});

const withPostcss = {
  ...sheet,
  'webpack.config.js': config(SHEETS.replace("']", "', 'postcss-loader']")),
};

sampled(2).each([
  [
    '.postcssrc.yml',
    '# Ours.\nparser: nowhere\nplugins:\n  autoprefixer: {} # Prefixes.\n',
    'parser: nowhere\n',
  ],
  [
    '.postcssrc.json',
    '{\n  "parser": "nowhere",\n  "plugins": { "autoprefixer": {} }\n}\n',
    '  "parser": "nowhere",\n',
  ],
  [
    'postcss.config.js',
    "module.exports = {\n  parser: 'nowhere',\n  plugins: { autoprefixer: {} },\n};\n",
    "  parser: 'nowhere',\n",
  ],
])('a key of %s is taken away, and the rest of it stays', async (name, text, guilty) => {
  const app = built({ ...withPostcss, [name]: text });
  await expectCured(app);
  expect(app.read(name)).toBe(text.replace(guilty, ''));
});

test('a plugin is named as the cause, with who asks for the import, and is never removed', async () => {
  const app = built({
    'webpack.config.js': lines(
      "plugins: [new (require('webpack').BannerPlugin)('a'),\n    new webpack.ProvidePlugin({ shim: 'gone/shim' })]",
    ).replace(/^/, "const webpack = require('webpack');"),
    'src/index.js': "import 'kit';",
    'node_modules/kit/index.js': 'console.log(shim);',
  });
  expect((await app.check()).findings).toMatchObject([
    {
      location: { line: 4 },
      trial: { outcome: 'not-tried' },
      way: [
        { request: 'kit', location: { line: 1 } },
        { request: 'gone/shim', addedBy: 'ProvidePlugin' },
      ],
    },
  ]);
});

test("the setting that brings a package's server code in is the cause, and no polyfill is advised", async () => {
  const app = built({
    'webpack.config.js': lines("resolve: { conditionNames: ['house'] }"),
    'src/index.js': "import 'kit';",
    'node_modules/kit/package.json':
      '{ "exports": { "browser": "./page.js", "default": "./server.js" } }',
    'node_modules/kit/page.js': "console.log('page');",
    'node_modules/kit/server.js': "import './store.js';",
    'node_modules/kit/store.js': "import 'node:async_hooks';",
  });
  const { stdout } = await app.run('check');
  expect(stdout).toContain(
    'src/index.js:1:9 imports kit, and the exports condition "default" leads to',
  );
  expect(stdout).not.toContain('give async_hooks a resolve.fallback');
  await expectCured(app);
  expect(app.read('webpack.config.js')).toContain("['house', '...']");
});

test("a package's native addon is left out of a server's bundle, and is not made an asset", async () => {
  const app = built({
    'webpack.config.js': lines("target: 'node'"),
    'src/index.js': "import { hash } from 'kit';\nconsole.log(hash);",
    'node_modules/kit/index.js': "exports.hash = require('./hash.node').hash;",
    'node_modules/kit/hash.node': { hex: '7f454c46020101000000' },
  });
  await expectCured(app);
  expect(app.read('dist/main.js')).toContain('require("kit")');
});

test('a mistake in a source is blamed on no setting', async () => {
  const app = built({
    'webpack.config.js': config(
      "{ test: /\\.js$/, loader: 'babel-loader' }",
      "resolve: { extensions: ['.js'] },",
    ),
    '.babelrc': '{ "presets": ["@babel/preset-react"] }',
    'src/index.js': "import './gone';\nimport './bad.js';",
    'src/bad.js': 'console.log(<b />; let = = 1;',
  });
  expect(await app.check()).toMatchObject({ code: 1, findings: [], errors: [{}, {}] });
});

sampled(2).each([
  ['a near key', "resolve: { extentions: ['.js'] }", "resolve: { extensions: ['.js'] }"],
  ['a near value', "devtool: 'sourcemap'", "devtool: 'source-map'"],
  ['one value for a list', "resolve: { extensions: '.js' }", "resolve: { extensions: ['.js'] }"],
  ['a key of the wrong object', "extensions: ['.js']", "resolve: { extensions: ['.js'] }"],
  [
    'a relative path',
    "output: { path: 'dist' }",
    "output: { path: path.resolve(__dirname, 'dist') }",
  ],
  ['an empty module of Node', "node: { fs: 'empty' }", 'resolve: { fallback: { fs: false } }'],
])('a refused config has a line and a fix: %s', async (_, wrong, right) => {
  const app = built({
    ...sheet,
    'webpack.config.js': lines(`module: { rules: [${SHEETS}] }`, wrong),
  });
  expect((await app.resolve('src/a.css')).findings).toMatchObject([
    { code: 'refused-config', location: { line: 4 } },
  ]);
  await expectCured(app);
  expect(app.read('webpack.config.js')).toContain(right);
});

test('a key that nothing is near gets no guess', async () => {
  const { findings } = await built({
    'src/index.js': '',
    'webpack.config.js': lines('banana: 1'),
  }).check();
  expect(findings).toMatchObject([
    { fix: 'Correct or remove banana.', trial: { outcome: 'not-tried' } },
  ]);
});

test('the classic dialect still shows its chain, after the mistake that webpack 5 finds in it', async () => {
  const app = built({
    ...sheet,
    'webpack.config.js': config("{ test: /\\.css$/, loader: 'style-loader!css-loader' }"),
  });
  expect(await app.inspect('src/a.css')).toMatchObject({
    engine: { name: 'builtin' },
    loaders: [{ name: 'style-loader' }, { name: 'css-loader' }],
    findings: [{ code: 'refused-config', severity: 'error', trial: { outcome: 'works' } }],
  });
});

test("a loader's refused value has its line and a fix", async () => {
  const rule = SHEETS.replace(
    "'style-loader'",
    "{ loader: 'style-loader', options: {\ninjectType: 'styletag' } }",
  );
  const { findings } = await built({ ...sheet, 'webpack.config.js': config(rule) }).inspect(
    'src/a.css',
  );
  expect(findings).toMatchObject([
    { location: { line: 2 }, trial: { edit: { title: "Set injectType to 'styleTag'" } } },
  ]);
});

test('a missing preset goes back to the settings file, named as its neighbours are', async () => {
  const app = built({
    'webpack.config.js': config("{ test: /\\.js$/, loader: 'babel-loader' }"),
    'babel.config.js': "module.exports = { presets: [require.resolve('@babel/preset-env')] };",
    'src/index.js': 'const React = {};\nconsole.log(<b />);',
  });
  await expectCured(app);
  expect(app.read('babel.config.js')).toContain("require.resolve('@babel/preset-react')]");
});
