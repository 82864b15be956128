// Projects that a careless fix would harm. `healthy` is a shell test of what the real build then makes.
// With `mayRefuse`, leaving every file as it was will do in place of a fix.
import { scripts } from './parts.mjs';

const manifest = { 'package.json': scripts({ build: 'webpack' }) };
const EXTRACT = "const Extract = require('mini-css-extract-plugin');\n";

/** The project with a mistake at the § of one file, and that file without it. */
const pair = (files, file, wrong, right) => ({
  files: { ...manifest, ...files, [file]: files[file].replace('§', () => wrong) },
  cured: { [file]: files[file].replace('§', () => right) },
});

const PAGE =
  "class Page { apply(c) { c.hooks.thisCompilation.tap('Page', (it) => it.hooks.processAssets.tap('Page', () => it.emitAsset('index.html', new c.webpack.sources.RawSource('<p>')))); } }\n";
const CSS = "module: { rules: [{ test: /\\.css$/, use: [Extract.loader, 'css-loader'] }] }";
const sheet = { 'src/index.js': "import './a.css';\n", 'src/a.css': 'a { top: 0 }\n' };
/** The extraction plugin is missing, and adding it carelessly drops the plugin that writes the page. */
const lacking = (
  name,
  config,
  wrong,
  right,
  files,
  healthy = 'test -f dist/index.html -a -f dist/main.css',
) => ({
  name,
  names: '[Pp]lugin',
  healthy,
  ...pair(
    { ...sheet, ...files, 'webpack.config.js': EXTRACT + config },
    'webpack.config.js',
    wrong,
    right,
  ),
});

export default [
  lacking(
    'the last plugin stands in brackets',
    `${PAGE}const isCi = Boolean(process.env.CI);\nmodule.exports = {\n  mode: 'none',\n  ${CSS},\n  plugins: [§(isCi ? new Page() : new Page())],\n};\n`,
    '',
    'new Extract(), ',
  ),
  {
    ...lacking(
      'the plugins come from a package',
      `const shared = require('house-config');\nconst base = shared({ mode: 'none' });\nmodule.exports = {\n  ...shared({ mode: 'none' }),\n  ${CSS},§\n};\n`,
      '',
      '\n  plugins: [...base.plugins, new Extract()],',
      {
        'node_modules/house-config/index.js': `${PAGE}module.exports = ({ mode }) => ({ mode, plugins: [new Page()] });\n`,
      },
    ),
    mayRefuse: true,
  },
  {
    ...lacking(
      'another script has no plugins',
      `const release = require('house-plugins');\nmodule.exports = (env) => ({\n  mode: 'none',\n  module: { rules: [{ test: /\\.css$/, use: [env.prod ? Extract.loader : 'style-loader', 'css-loader'] }] },\n  plugins: env.prod ? § : undefined,\n});\n`,
      'release()',
      '[...release(), new Extract()]',
      {
        'package.json': scripts({ build: 'webpack --env prod', dev: 'webpack' }),
        'node_modules/house-plugins/index.js': 'module.exports = () => [];\n',
      },
      'test -f dist/main.css && npm run dev',
    ),
    mayRefuse: true,
  },
  {
    name: 'a pattern with a character class',
    names: 'view\\.jsx',
    ...pair(
      {
        'webpack.config.js':
          "module.exports = {\n  mode: 'none',\n  resolve: { extensions: ['.js', '.jsx'] },\n  module: { rules: [{ test: §, exclude: /node_modules/, loader: 'babel-loader', options: { presets: [['@babel/preset-react', { pragma: 'h' }]] } }] },\n};\n",
        'src/index.js': "import view from './view';\nconsole.log(view());\n",
        'src/view.jsx': "const h = (tag) => 'made ' + tag;\nexport default () => <p />;\n",
      },
      'webpack.config.js',
      '/\\.[jt]s$/',
      '/\\.[jt]sx?$/',
    ),
    healthy: '[ "$(node dist/main.js)" = "made p" ]',
  },
  {
    name: 'the config comes from a linked package',
    names: 'mjs',
    links: { 'node_modules/house-preset': '../preset' },
    ...pair(
      {
        'webpack.config.js': "module.exports = require('house-preset').create();\n",
        'preset/package.json': '{ "name": "house-preset" }',
        'preset/index.js':
          "exports.create = () => ({ mode: 'none', resolve: { extensions: [§] } });\n",
        'src/index.js': "import n from './n';\nconsole.log(n);\n",
        'src/n.mjs': 'export default 1;\n',
      },
      'preset/index.js',
      "'.js'",
      "'.js', '.mjs'",
    ),
    healthy: 'node dist/main.js',
  },
  {
    name: 'twelve importers, and one setting',
    names: 'default',
    ...pair(
      {
        'webpack.config.js': `${EXTRACT}module.exports = {\n  mode: 'none',\n  plugins: [new Extract()],\n  module: { rules: [{ test: /\\.css$/, use: [Extract.loader, { loader: 'css-loader', options: { modules: § } }] }] },\n};\n`,
        'src/index.js': [...'abcdefghijkl'].map((it) => `import './${it}.js';\n`).join(''),
        ...Object.fromEntries(
          [...'abcdefghijkl'].flatMap((it) => [
            [
              `src/${it}.js`,
              `import styles from './${it}.css';\nconsole.log(styles.root.length);\n`,
            ],
            [`src/${it}.css`, '.root { top: 0 }\n'],
          ]),
        ),
      },
      'webpack.config.js',
      'true',
      '{ namedExport: false }',
    ),
    healthy: "node dist/main.js && grep -q 'import styles' src/a.js",
  },
  {
    name: 'a config written for webpack 4',
    names: 'query|loaders|node\\.fs',
    files: {
      ...manifest,
      ...sheet,
      'src/index.js':
        "import './a.css';\nimport fs from 'fs';\nimport note from './note.txt';\nconsole.log(note, typeof fs, () => 1);\n",
      'src/note.txt': 'two words',
      'text.js': "module.exports = (text) => 'export default ' + JSON.stringify(text);\n",
      'webpack.config.js':
        "module.exports = {\n  mode: 'none',\n  node: { fs: 'empty' },\n  module: {\n    rules: [\n      { test: /\\.js$/, exclude: /node_modules/, loader: 'babel-loader', query: { presets: [['@babel/preset-env', { targets: 'ie 11' }]] } },\n      { test: /\\.css$/, loader: 'style-loader!css-loader' },\n      { test: /\\.txt$/, loaders: ['./text.js'] },\n    ],\n  },\n};\n",
    },
    healthy:
      "grep -q 'two words' dist/main.js && grep -q 'top: 0' dist/main.js && ! grep -q '() => 1' dist/main.js",
  },
];
