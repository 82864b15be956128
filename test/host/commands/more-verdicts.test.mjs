// A check's verdict is the build's, and each of the build's errors is shown or truly explained.
import { expect, test } from 'vitest';
import { config, PNG, project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';

const EXTRACT = "const Extract = require('mini-css-extract-plugin');\n";
const checked = (files, options) => session(project(files)).check(options);
const namesOf = ({ modules }) => modules.map(({ file }) => file.replace(/.*[\\/]/, ''));

test('three bad imports in one file are three errors, each with its own cause', async () => {
  const report = await checked({
    'src/index.js': "import './gone.js';\nimport './helpr.js';\nimport 'left-padd';\n",
    'src/helper.js': '',
  });
  expect(report).toMatchObject({
    error: { message: expect.stringMatching(/^Found 3 errors/) },
    findings: [{ code: 'near-miss', location: { line: 2 } }],
    errors: [{ request: './gone.js' }, { request: 'left-padd' }],
  });
});

test('errors that differ only in their folder or in a digit stay apart', async () => {
  const report = await checked({
    'src/index.js':
      "import './cart/view.js';\nimport './shop/view.js';\nimport './v1.js';\nimport './v2.js';\n",
    'src/cart/view.js': "import './utils.js';\n",
    'src/cart/util.js': '',
    'src/shop/view.js': "import './utils.js';\n",
  });
  expect([report.error.message, report.findings.length]).toEqual([
    expect.stringMatching(/^Found 4 errors/),
    1,
  ]);
});

test("a finding on one name does not hide the build's error on another", async () => {
  const report = await checked({
    'webpack.config.js': "module.exports = { mode: 'none' };",
    'src/index.js': "import './main.mjs';",
    'src/main.mjs':
      "import { one, two } from './a.mjs';\nimport { three } from './b.mjs';\nconsole.log(one, two, three);",
    'src/a.mjs': 'export const a = 1;',
    'src/b.mjs': 'export const b = 1;',
  });
  expect(report.findings.map(namesOf).sort()).toEqual([['a.mjs'], ['b.mjs']]);
  expect(report.errors).toMatchObject([{ exportName: 'two' }]);
});

test('a wrong exportLocalsConvention is one entry, with each sheet once', async () => {
  const names = ['one', 'two', 'three'];
  const modules = "{ namedExport: false, exportLocalsConvention: 'as-is' }";
  const { findings } = await checked({
    'webpack.config.js': config(
      `{ test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { modules: ${modules} } }] }`,
    ),
    'src/index.js': names
      .map(
        (it) =>
          `import './${it}.js';\nimport ${it} from './${it}.css';\nconsole.log(${it}.${it}Box);\n`,
      )
      .join(''),
    ...Object.fromEntries(
      names.flatMap((it) => [
        [`src/${it}.js`, `import styles from './${it}.css';\nconsole.log(styles.${it}Box);`],
        [`src/${it}.css`, `.${it}-box { top: 0 }`],
      ]),
    ),
  });
  expect(findings.map((it) => namesOf(it).sort())).toEqual([['one.css', 'three.css', 'two.css']]);
});

test('a broken url() is found beside a smaller sheet whose url() is sound', async () => {
  const { findings } = await checked({
    'webpack.config.js':
      EXTRACT +
      config(
        "{ test: /\\.css$/, use: [Extract.loader, 'css-loader'] }",
        "output: { publicPath: '' }, plugins: [new Extract({ filename: 'css/[name].css' })],",
      ),
    'src/index.js': "import './mark.css';\nimport './hero.css';\n",
    'src/mark.css': '.a{fill:url(#g)}',
    'src/hero.css': '.hero { background: url(./dot.png); margin: 0 }',
    'src/dot.png': PNG,
  });
  expect(findings.map((it) => [it.code, ...namesOf(it)])).toEqual([['broken-url', 'hero.css']]);
});

test('a loader that fails in its thread on one file alone fails the check', async () => {
  const report = await checked({
    'webpack.config.js': config("{ test: /\\.txt$/, use: ['thread-loader', './name.js'] }"),
    'name.js':
      "module.exports = function (text) { return `console.log('${text === 'hash' ? this.emitFile('a', '') : text}')`; };",
    'src/index.js': "import './a.txt';\nimport './b.txt';\n",
    'src/a.txt': 'a',
    'src/b.txt': 'hash',
  });
  expect(report.findings.map((it) => [it.code, it.severity, ...namesOf(it)])).toEqual([
    ['thread-unsafe', 'error', 'b.txt'],
  ]);
});

test.each(["'thread-loader'", "'./same.js', 'thread-loader'"])(
  'behind %s, a loader passes and is checked like any other',
  async (before) => {
    const { error, findings } = await checked({
      'webpack.config.js': config(`{ test: /\\.txt$/, use: [${before}, './mark.js'] }`),
      'same.js': 'module.exports = (text) => text;',
      'mark.js': "module.exports = (text) => `console.log('\\ufeff${text}')`;",
      'src/index.js': "import './a.txt';\n",
      'src/a.txt': 'a',
    });
    expect([error, findings.map(({ code }) => code)]).toEqual([undefined, ['bom-in-output']]);
  },
);

test('an edit that cures an unknown error stands only for the files that it cures', async () => {
  const report = await checked(
    {
      'webpack.config.js': config("{ test: /\\.js/, loader: 'babel-loader' }"),
      'src/index.js': "import './a.json';\nimport './b.json';\nimport './typo.js';\n",
      'src/a.json': '{ "a": 1 }',
      'src/b.json': '{ "b": 2, "c": 3 }',
      'src/typo.js': 'let a = ;',
    },
    { tries: 'each' },
  );
  expect(report.findings.map((it) => [it.code, ...namesOf(it).sort()])).toEqual([
    ['config-mistake', 'a.json', 'b.json'],
  ]);
  expect(report.errors).toMatchObject([{ module: expect.stringMatching(/typo\.js$/) }]);
});

test('a component whose one style block is dropped still ships the other', async () => {
  const app = project({
    'package.json': '{ "sideEffects": ["*.js"] }',
    'webpack.config.js': `${EXTRACT}const { VueLoaderPlugin } = require('vue-loader');
      module.exports = { mode: 'production', plugins: [new VueLoaderPlugin(), new Extract()], module: { rules: [
        { test: /\\.vue$/, loader: 'vue-loader' },
        { test: /\\.css$/, use: [Extract.loader, 'css-loader'], sideEffects: true },
        { test: /\\.scss$/, use: [Extract.loader, 'css-loader', 'sass-loader'] },
      ] } };`,
    'src/index.js': "import App from './App.vue';\nconsole.log(App);",
    'src/App.vue':
      '<template><p /></template><style>.kept { top: 0 }</style><style lang="scss">.lost { top: 0 }</style>',
  });
  const { findings, shipped } = await session(app).inspect('./src/App.vue', { bundle: true });
  const { assets } = await session(app).build();
  const classesIn = (text) => text.match(/\.(kept|lost)/g);
  expect(findings).toMatchObject([{ code: 'side-effects-dropped' }]);
  expect(assets.map(({ name }) => name)).toContain('main.css');
  expect([shipped[0].content.text, app.read('dist/main.css')].map(classesIn)).toEqual([
    ['.kept'],
    ['.kept'],
  ]);
});

test('the code that throws an uncaught error is not checked as if it were a module', async () => {
  const report = await checked({
    'webpack.config.js': "module.exports = { plugins: [require('./plugin')] };",
    'plugin.js': `require('url');
      exports.apply = ({ hooks }) => hooks.finishMake.tapAsync('Late', () => {
        setTimeout(() => { throw new Error('too late'); });
      });`,
    'src/index.js': '',
  });
  expect(report).toMatchObject({
    error: { kind: 'crash', location: { file: expect.stringMatching(/plugin\.js$/), line: 3 } },
    findings: [],
  });
});
