// The projects whose traces are recorded for the tests of presenting, comparing and healthy chains.
// Each trace is `name: [request, more of the job, choice of build]`, and is saved as `project/name`.
import { withMaps } from '../host/checks/more-cases.mjs';
import { config, exampleFiles, marking, PNG } from '../support/fixture.mjs';

const eachFile = (names) =>
  Object.fromEntries(names.map((name) => [name.replace(/\W+/g, '-'), [`./${name}`]]));

const twoModes = {
  'package.json': JSON.stringify({
    scripts: { build: 'webpack --mode production', dev: 'webpack --mode development' },
  }),
  'webpack.config.js': `module.exports = (_, { mode }) => ({ module: { rules: [
    { test: /a\\.js$/, use: [mode === 'development' && './last.js', { loader: './mark.js', options: { mode } }, './first.js'].filter(Boolean) },
    { resourceQuery: /more/, loader: './last.js' },
  ] } });`,
  ...Object.fromEntries(['first', 'mark', 'last'].map((it) => [`${it}.js`, marking(it)])),
  'src/index.js': "import './a.js';\nimport './a.js?more';",
  'src/a.js': 'one();',
};

const mistakes = {
  'a.js': 'let = = `\n<b>`;',
  'a.json': '{',
  'a.jsx': '<b',
  'a.scss': '.a { b: $c }',
  'a.css': '.a { b',
};

export default {
  example: {
    files: {
      ...exampleFiles('webpack-app'),
      'src/styles/_theme.scss': '$gap: 8px;\n$accent: red;\n\n.from-partial {\n  top: 0;\n}\n',
    },
    isWhole: true,
    traces: {
      sheet: ['./src/styles/card.scss'],
      component: ['./src/Counter.vue', { bundle: true, inside: true }],
      typescript: ['./src/price.ts'],
    },
  },

  'late-map': {
    files: {
      'webpack.config.js': withMaps(
        "{ test: /a\\.jsx$/, use: [{ loader: 'babel-loader', options: { presets: ['@babel/preset-react'] } }, './banner.js'] }",
      ),
      'banner.js': 'module.exports = (text) => "// one\\n// two\\n" + text;',
      'a.jsx': 'first();\n\n\n\nsecond(<b />);',
    },
    traces: { script: ['./a.jsx'] },
  },

  secrets: {
    files: {
      'webpack.config.js': config(`{ test: /a\\.js$/, loader: './leaks.js', options: {
      apiKey: 'k-12345', auth: { user: 'u-12345' }, url: 'https://me:p-12345@example.test', other: 'ghp_${'a'.repeat(20)}', author: 'Ada', dir: __dirname } }`),
      'leaks.js':
        'module.exports = function (text) { return text + `\\n// ${this.query.apiKey} ${this.resourcePath}\\n/*\\n\\`\\`\\`\\n<img src=x>\\n*/` };',
      '<b>[x](y)a.js': '',
    },
    traces: {
      script: [
        'raw-loader?esModule=true!./leaks.js?token=t-12345&keep=1!./<b>[x](y)a.js',
        {},
        { env: ['PASSWORD=e-12345'] },
      ],
    },
  },

  'two-modes': {
    files: { ...twoModes, 'src/index.js': "import './a.js';" },
    traces: {
      production: ['./src/a.js'],
      development: ['./src/a.js', {}, { mode: 'development' }],
    },
  },

  'look-alikes': {
    files: {
      'webpack.config.js': withMaps(`
      { test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] },
      { test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { importLoaders: 1 } }, 'postcss-loader'] },
      { test: /\\.sheet$/, type: 'asset/resource', loader: 'sass-loader' },
      { test: /twice\\.js$/, use: [{ loader: './mark.js', options: { a: 1 } }, { loader: './mark.js', options: { a: 2 } }] },
      { test: /twice\\.js$/, loader: './mark.js', options: { a: 3 } },
      { test: /\\.jsx$/, loader: 'babel-loader', options: { presets: ['@babel/preset-react'] } },
      { include: /node_modules.linked/, enforce: 'pre', loader: './mark.js' },
      { test: /worker\\.js$/, type: 'asset/resource' },
      { include: __dirname + '/static', type: 'asset/resource' },
      { resourceQuery: /raw/, type: 'asset/source' },
      { test: /\\.png$/, loader: 'file-loader', dependency: { not: ['url'] } },
      { test: /\\.bin$/, loader: './size.js' },
      { test: /\\.html$/, loader: 'html-loader' }`),
      'postcss.config.js': "module.exports = { plugins: ['autoprefixer'] };",
      'mark.js': marking('mark'),
      'size.js':
        'module.exports = function () { return "export default " + require("fs").statSync(this.resourcePath).size };',
      'a.scss': '@import url("./b.css");\n.a { content: "é"; background: url(dot.png) }',
      'b.css': '@import "./c.css";',
      'c.css': '\ufeff.c { color: red }',
      'a.sheet': '.a { content: "é" }',
      'twice.js': '',
      'worker.js': 'export default 1;',
      'static/lib.js': 'module.exports = 1;',
      'bom.js': '\ufeffexport const zeroWidth = "\ufeff";',
      'umd.mjs': 'if (typeof module === "object")\n  module.exports = 1;',
      'a.jsx': 'export default <b />;',
      'packages/linked/a.jsx': 'export default <b />;',
      'node_modules/linked': { link: '../packages/linked' },
      'a.bin': PNG,
      'a.html': '<img src="./dot.png">',
      'dot.png': PNG,
    },
    traces: {
      ...eachFile(
        'a.scss b.css c.css a.sheet twice.js worker.js static/lib.js bom.js bom.js?raw umd.mjs a.jsx a.jsx?raw a.bin a.html dot.png'.split(
          ' ',
        ),
      ),
      linked: ['linked/a.jsx'],
      'inline-raw': ['raw-loader!./a.jsx'],
      'inline-bom': ['./mark.js!./bom.js'],
    },
  },

  'own-mistakes': {
    files: {
      ...mistakes,
      'webpack.config.js': withMaps(
        `{ test: /\\.jsx$/, loader: 'babel-loader' }, { test: /\\.s?css$/, use: ['style-loader', 'css-loader'] }, { test: /\\.scss$/, loader: 'sass-loader' }`,
      ),
    },
    traces: eachFile(Object.keys(mistakes)),
  },
};
