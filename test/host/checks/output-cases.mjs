// Builds that pass and are wrong, and requests with no file behind them. In the form of evidence-cases.mjs.
import { config, PNG } from '../../support/fixture.mjs';
import { form, installed } from './evidence-cases.mjs';

const react = {
  ...installed('react', {}, 'exports.createElement = String;'),
  'node_modules/react/jsx-runtime.js': 'exports.jsx = String;',
};
const babel = (options = '') =>
  `{ test: /\\.jsx$/, loader: 'babel-loader', options: { ${options} } }`;
const element = { ...react, 'src/a.jsx': 'console.log(<b />);' };

const extracting = (loader, publicPath, filename) => ({
  'webpack.config.js': `const Extract = require('mini-css-extract-plugin');\n${config(
    `{ test: /\\.css$/, use: [${loader}, 'css-loader'] }`,
    `output: { publicPath: '${publicPath}', assetModuleFilename: '[name][ext]' }, plugins: [new Extract({ filename: '${filename}' })],`,
  )}`,
  'src/a.css': 'a { background: url(./dot.png) }',
  'src/dot.png': PNG,
});
const urlCase = (name, files, says, then) =>
  form('broken-url', name, "import './a.css';", '', files, says, then);

const asAsset = "{ test: /job\\.[jt]s$/, type: 'asset/resource' }";
const scriptCase = (name, file, statement) =>
  form(
    'unbundled-script',
    name,
    `import url from './${file}';\nnew Worker(url);`,
    asAsset,
    { [`src/${file}`]: `${statement}\npostMessage(1);` },
    /ships as an asset, so its imports are not bundled/,
    [[`src/${file}`, statement, '']],
  );

const styles = "{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }";
const nativeCss = (use) => ({
  'webpack.config.js': config(`{ test: /\\.css$/, use: [${use}] }`, 'experiments: { css: true },'),
  'src/a.css': 'a { top: 7px }',
});
const modules = (options) =>
  `{ test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { modules: { namedExport: false, ${options} } } }] }`;

export default [
  form(
    'unbound-name',
    "the classic runtime in a loader's options",
    "import './a.jsx';",
    babel("presets: ['@babel/preset-react']"),
    element,
    /call React\.createElement, and nothing there defines React/,
    /jsx-runtime/,
  ),
  form(
    'unbound-name',
    'the classic runtime in a settings file',
    "import './a.jsx';",
    babel(),
    { ...element, '.babelrc': '{ "presets": [["@babel/preset-react", { "pure": false }]] }' },
    /runtime to 'automatic'/,
    /jsx-runtime/,
  ),
  form(
    'unbound-name',
    'a pragma that is not imported',
    "import './a.jsx';",
    babel("presets: [['@babel/preset-react', { pragma: 'h' }]]"),
    element,
    /Import h in a\.jsx/,
    [['src/a.jsx', /^/, "import { createElement as h } from 'react';"]],
  ),
  form(
    'unbound-name',
    'a variable that no plugin defines',
    "import './a.js';",
    '',
    { 'src/a.js': 'if (process.env.NODE_ENV) console.log(1);\nconsole.log(process.env.API_URL);' },
    /reads process\.env\.API_URL as it loads, and a browser has no process/,
    [
      [
        'webpack.config.js',
        'module: {',
        "plugins: [new (require('webpack').EnvironmentPlugin)({ API_URL: '/' })], module: {",
      ],
    ],
  ),
  form(
    'unbound-name',
    'a Buffer whose polyfill is installed',
    "import './a.js';",
    '',
    {
      ...installed('buffer', {}, "exports.Buffer = { from: () => 'polyfill' };"),
      'src/a.js': "console.log(Buffer.from('a'));",
    },
    /Provide Buffer with a ProvidePlugin/,
    /'polyfill'/,
  ),
  form(
    'missing-export',
    'data that the last rule made a URL',
    "import shop from './shop.yml';\nconsole.log(shop.title);",
    "{ oneOf: [{ test: /\\.yaml$/, loader: './data.js' }, { exclude: /\\.js$/, type: 'asset/resource' }] }",
    {
      'data.js': 'module.exports = () => \'export default { title: "parsed" }\';',
      'src/shop.yml': 'title: The shop',
    },
    /reads title of shop\.yml, which is undefined/,
    /"parsed"/,
  ),
  form(
    'css-not-taken',
    'a sheet that the last rule made a URL',
    "import './a.css';",
    "{ oneOf: [{ test: /\\.pcss$/, use: ['style-loader', 'css-loader'] }, { exclude: /\\.js$/, type: 'asset/resource' }] }",
    { 'src/a.css': 'a { top: 0 }' },
    /reaches no page/,
    /insertStyleElement/,
  ),
  form(
    'near-miss',
    'a partial in a folder that Sass does not search',
    "import './a.scss';",
    "{ test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }",
    {
      'src/a.scss': "@use 'theme/colours';\na { color: colours.$ink }",
      'styles/theme/_colours.scss': '$ink: teal;',
    },
    /does not find theme\/colours.*Add '\.\/styles' to its sassOptions\.loadPaths/,
    /color: teal/,
  ),
  form(
    'near-miss',
    'extensions that a later statement sets',
    "import './a';",
    '',
    {
      'webpack.config.js': `${config('')}module.exports.resolve = { extensions: ['.js'] };\n`,
      'src/a.mjs': "console.log('found');",
    },
    /\.mjs is not among the extensions/,
    /'found'/,
  ),

  urlCase(
    'an empty publicPath',
    extracting('Extract.loader', '', 'css/a.css'),
    /css\/a\.css has url\(dot\.png\), which a browser reads as css\/dot\.png/,
    /url\(\.\.\/dot\.png\)/,
  ),
  urlCase(
    'a publicPath of one dot',
    extracting('Extract.loader', './', 'css/a.css'),
    /ships as dot\.png/,
    /url\(\.\.\/dot\.png\)/,
  ),
  urlCase(
    'a publicPath that climbs too little',
    extracting(
      "{ loader: Extract.loader, options: { publicPath: '../' } }",
      '/',
      'static/css/a.css',
    ),
    /reads as static\/dot\.png/,
    /url\(\.\.\/\.\.\/dot\.png\)/,
  ),

  scriptCase('an import of a package', 'job.js', "import 'kit';"),
  scriptCase('an import without its extension', 'job.js', "export * from './b';"),
  scriptCase('TypeScript', 'job.ts', "import { b } from './b.ts';"),

  form(
    'setting-needed',
    "webpack's own CSS beside css-loader",
    "import './a.css';",
    '',
    nativeCss("'style-loader', 'css-loader'"),
    /Set experiments\.css to false/,
    /_EXPORT___\.push/,
  ),
  form(
    'setting-needed',
    'the same behind Sass',
    "import './a.css';",
    '',
    nativeCss("'style-loader', 'css-loader', 'sass-loader'"),
    /-loader cannot do its work/,
    /_EXPORT___\.push/,
  ),
  form(
    'setting-needed',
    "a loader of the project's own",
    "import './a.js';",
    "{ test: /a\\.js$/, loader: './asks.js' }",
    {
      'src/a.js': 'console.log("kept");',
      'asks.js':
        "module.exports = function (text) { if (!this._compiler.options.resolve.preferRelative) throw new Error('Please set `resolve.preferRelative` to `true`.'); return text };",
    },
    /Set resolve\.preferRelative to true/,
    /kept/,
  ),

  form(
    'unresolved-import',
    'a polyfill that is installed',
    "import './a.js';",
    '',
    {
      'src/a.js': "import 'path';",
      ...installed('path-browserify', {}, 'console.log("for browsers");'),
    },
    /Set resolve\.fallback\.path to 'path-browserify'/,
    /for browsers/,
  ),
  form(
    'unresolved-import',
    'a request with node: before it',
    "import './a.js';",
    '',
    {
      'src/a.js': "import 'node:os';",
      ...installed('os-browserify', {}, ''),
      'node_modules/os-browserify/browser.js': 'console.log("for browsers");',
    },
    /cannot read a node: request/,
    /for browsers/,
  ),
  form(
    'unresolved-import',
    'a path that the package does not export',
    "import './a.js';",
    '',
    {
      'src/a.js': "import 'kit/index.js';",
      ...installed('kit', { exports: { './menu': './index.js' } }, ''),
    },
    /Import one that they do: kit\/menu/,
    [['src/a.js', 'index.js', 'menu']],
  ),

  form(
    'near-miss',
    'an alias that is not there',
    "import './a.js';",
    '',
    { 'src/a.js': "import '@/parts/b';", 'src/parts/b.js': 'console.log("reached");' },
    /Add the alias '@' for \.\/src/,
    /reached/,
  ),
  form(
    'near-miss',
    'a misspelt file',
    "import './a.js';",
    '',
    { 'src/a.js': "import './buton.js';", 'src/button.js': 'console.log("reached");' },
    /Write \.\/button\.js/,
    /reached/,
  ),
  form(
    'missing-export',
    'a class name in camel case',
    "import styles from './a.css';\nconsole.log(styles.menu_title);",
    modules(''),
    { 'src/a.css': '.menu_title { top: 0 }' },
    /reads menu_title of a\.css.*exported as menuTitle/,
    /"menu_title":/,
  ),
  form(
    'bad-setting',
    'a plugin that has moved to another package',
    "import './a.css';",
    "{ test: /\\.css$/, use: ['style-loader', 'css-loader', 'postcss-loader'] }",
    {
      'src/a.css': '',
      'postcss.config.js': "module.exports = { plugins: [require('breeze')] };",
      ...installed(
        'breeze',
        {},
        "module.exports = () => { throw new Error('`breeze` is no longer a plugin. Please install `@breeze/postcss` and use that.') };",
      ),
      ...installed('@breeze/postcss', {}, "module.exports = (sheet) => sheet.append('.blown {}');"),
    },
    /Write @breeze\/postcss in place of breeze/,
    /blown/,
  ),
  form(
    'settings-not-read',
    'settings for a loader that no rule names',
    "import './a.css';",
    styles,
    {
      'src/a.css': 'a { user-select: none }',
      'postcss.config.js':
        "module.exports = { plugins: { autoprefixer: { overrideBrowserslist: 'safari 12' } } };",
    },
    /no rule names postcss-loader/,
    /-webkit-user-select/,
  ),
];
