import { config, PNG } from '../support/fixture.mjs';

export const withMaps = (rules, rest = '') => config(rules, `devtool: 'source-map', ${rest}`);
const css = '.card { user-select: none; }\n';
const jsx = 'export default () => <b>new</b>;\n';
const react = "loader: 'babel-loader', options: { presets: ['@babel/preset-react'] }";
const prefixer =
  "{ loader: 'postcss-loader', options: { postcssOptions: { plugins: ['autoprefixer'] } } }";
const text = { 'src/note.txt': 'hello\n' };
const wraps = 'module.exports = (text) => `export default ${JSON.stringify(text)}`;';

/** `fix` is the suggested fix as `[file, from, to]` edits, and `fixed` the request after it. */
const form = (finding, name, request, rules, files, says, fix, fixed) => ({
  finding,
  name,
  request,
  says,
  fix,
  fixed,
  files: { 'webpack.config.js': withMaps(rules), 'src/index.js': '', ...files },
});
const inConfig = (from, to) => [['webpack.config.js', from, to]];

export default [
  form(
    'wrong-input',
    'CSS extraction after css-loader',
    './a.css',
    '',
    {
      'src/a.css': css,
      'webpack.config.js': `const Extract = require('mini-css-extract-plugin');
      ${withMaps("{ test: /\\.css$/, use: ['css-loader', Extract.loader] }", 'plugins: [new Extract()],')}`,
    },
    /mini-css-extract-plugin runs before css-loader/,
    inConfig("'css-loader', Extract.loader", "Extract.loader, 'css-loader'"),
  ),
  form(
    'code-as-asset',
    'the last of a oneOf, for one folder',
    './a.cjs',
    "{ oneOf: [{ test: /\\.js$/ }, { test: /\\.[a-z]+$/, include: __dirname + '/src', type: 'asset/resource' }] }",
    { 'src/a.cjs': '' },
    /oneOf\[1\] catches whatever is left/,
    inConfig("type: 'asset", "exclude: /\\.cjs$/, type: 'asset"),
  ),
  form(
    'wrong-input',
    'Sass after css-loader, inline',
    '!!sass-loader!css-loader!./a.scss',
    '',
    { 'src/a.scss': css },
    /sass-loader was handed JavaScript by css-loader/,
    [],
    '!!css-loader!sass-loader!./a.scss',
  ),
  form(
    'wrong-input',
    'Babel before the TypeScript compiler',
    './a.ts',
    "{ test: /\\.ts$/, use: [{ loader: 'ts-loader', options: { transpileOnly: true } }, 'babel-loader'] }",
    {
      'src/a.ts': 'export const a: number = 1;',
      'tsconfig.json': '{ "compilerOptions": { "sourceMap": true, "rootDir": "src" } }',
    },
    /babel-loader was handed the \.ts source before ts-loader/,
    inConfig(/use: \[(.*), 'babel-loader'\]/, "use: ['babel-loader', $1]"),
  ),
  form(
    'wrong-input',
    'an unknown loader, behind a pitch',
    './a.data',
    "{ test: /\\.data$/, use: ['./answer.js', './json.js', 'raw-loader'] }",
    {
      'src/a.data': '{ "a": 1 }',
      'json.js': 'module.exports = (text) => JSON.stringify(JSON.parse(text));',
      'answer.js': 'exports.pitch = (rest) => `require(${JSON.stringify("!!" + rest)})`;',
    },
    /json\.js was handed JavaScript by raw-loader/,
    inConfig("'./json.js', 'raw-loader'", "'raw-loader', './json.js'"),
  ),

  form(
    'duplicate-loader',
    'inline and in the config',
    'raw-loader!./note.txt',
    "{ test: /\\.txt$/, loader: 'raw-loader' }",
    text,
    /raw-loader is in the chain twice, from inline and module\.rules\[0\].*!!/,
    [],
    '!!raw-loader!./note.txt',
  ),
  form(
    'duplicate-loader',
    'a nested rule repeats Babel',
    './a.jsx',
    `{ test: /\\.jsx$/, ${react}, rules: [{ ${react} }] }`,
    { 'src/a.jsx': jsx },
    /babel-loader.*module\.rules\[0\] and module\.rules\[0\]\.rules\[0\]/,
    inConfig(/, rules: \[\{.*?\} \}\]/, ''),
  ),

  form(
    'no-loader',
    'an installed package is excluded',
    'kit/a.js',
    `{ test: /\\.js$/, exclude: /node_modules/, ${react} }`,
    { 'node_modules/kit/a.js': jsx },
    /module\.rules\[0\] is for such files, but: exclude \/node_modules\/ matched/,
    inConfig('/node_modules/', '/node_modules.(?!kit)/'),
  ),
  form(
    'no-loader',
    'style-loader without css-loader',
    './a.scss',
    "{ test: /\\.scss$/, use: ['style-loader', 'sass-loader'] }",
    { 'src/a.scss': css },
    /List css-loader before sass-loader/,
    inConfig("'sass-loader'", "'css-loader', 'sass-loader'"),
  ),
  form(
    'no-loader',
    'a pattern for the relative path',
    './note.txt',
    "{ test: /^src\\/.*\\.txt$/, loader: 'raw-loader' }",
    text,
    /fits the relative path src\/note\.txt/,
    inConfig('/^src', '/[\\\\/]src'),
  ),

  form(
    'symlink-miss',
    'a linked package',
    'kit/a.jsx',
    `{ test: /\\.jsx$/, include: /node_modules.kit/, ${react} }`,
    { 'packages/kit/a.jsx': jsx, 'node_modules/kit': { link: '../packages/kit' } },
    /node_modules\/kit\/a\.jsx.*packages\/kit\/a\.jsx/,
    inConfig('module: {', 'resolve: { symlinks: false }, module: {'),
  ),
  form(
    'symlink-miss',
    'a linked file that builds without its loader',
    './a.js',
    "{ test: /\\.js$/, include: [__dirname + '/src'], loader: 'babel-loader' }",
    { 'shared/a.js': 'export const a = 1;', 'src/a.js': { link: '../shared/a.js' } },
    /Add the real path's folder to include/,
    inConfig("'/src'", "'/src', __dirname + '/shared'"),
  ),

  form(
    'code-as-asset',
    'file-loader as the catch-all',
    './a.mjs',
    "{ exclude: /\\.(js|json)$/, loader: 'file-loader' }",
    { 'src/a.mjs': 'export const a = 1;' },
    /module\.rules\[0\].*a\.mjs an asset/,
    inConfig('js|json', 'js|mjs|json'),
  ),
  form(
    'code-as-asset',
    'a negated test that inlines',
    'kit/a.cjs',
    "{ test: { not: /\\.js$/ }, type: 'asset/inline' }",
    { 'node_modules/kit/a.cjs': '' },
    /Add \.cjs/,
    inConfig("type: 'asset", "exclude: /\\.cjs$/, type: 'asset"),
  ),

  form(
    'js-in-asset',
    'url() of an image that file-loader also takes',
    './a.css',
    "{ test: /\\.css$/, loader: 'css-loader' }, { test: /\\.png$/, loader: 'file-loader' }",
    { 'src/a.css': '.a { background: url(dot.png) }', 'src/dot.png': PNG },
    /file-loader's JavaScript will be written out as dot\.png/,
    inConfig(", loader: 'file-loader'", ''),
  ),
  form(
    'js-in-asset',
    'an inline loader on asset/source',
    'raw-loader!./note.txt',
    "{ test: /\\.txt$/, type: 'asset/source' }",
    text,
    /raw-loader's JavaScript.*asset\/source/,
    [],
    './note.txt',
  ),

  form(
    'import-skips-loader',
    'importLoaders too low',
    './a.css',
    `{ test: /\\.css$/, use: [{ loader: 'css-loader', options: { importLoaders: 1 } }, ${prefixer}, './same.js'] }`,
    {
      'src/a.css': '@import "./b.css";',
      'src/b.css': css,
      'same.js': 'module.exports = (text) => text;',
    },
    /b\.css is requested by @import without same\.js.*to 2/,
    inConfig('importLoaders: 1', 'importLoaders: 2'),
  ),
  form(
    'import-skips-loader',
    'from Sass into a package',
    './a.scss',
    `{ test: /\\.scss$/, use: ['style-loader', 'css-loader', ${prefixer}, 'sass-loader'] }`,
    { 'src/a.scss': '@import url("kit/b.css");', 'node_modules/kit/b.css': css },
    /without postcss-loader\. Set css-loader's importLoaders to 1/,
    inConfig("'css-loader'", '\'css-loader?{"importLoaders":1}\''),
  ),

  form(
    'source-map-dropped',
    'between Sass and css-loader',
    './a.scss',
    "{ test: /\\.scss$/, use: ['style-loader', 'css-loader', './theme.js', 'sass-loader'] }",
    {
      'src/a.scss': css,
      'theme.js':
        'module.exports = function (text, map) { this.callback(null, text.replace("none", "auto")) };',
    },
    /theme\.js received a source map from sass-loader/,
    [['theme.js', '"auto"))', '"auto"), map)']],
  ),
  form(
    'source-map-dropped',
    'an inline promise loader',
    '../later.js!./a.jsx',
    `{ test: /\\.jsx$/, ${react} }`,
    { 'src/a.jsx': jsx, 'later.js': 'module.exports = async (text) => text;' },
    /later\.js received/,
    [['later.js', /async.*/, 'function (text, map) { this.callback(null, text, map) };']],
  ),

  form(
    'binary-corrupted',
    'raw-loader on a font',
    '!!../wraps.js!./a.woff',
    '',
    { 'src/a.woff': { hex: '774f46460001ff00' }, 'wraps.js': wraps },
    /wraps\.js is not raw.*offset 6/,
    [['wraps.js', /$/, 'module.exports.raw = true;']],
  ),
  form(
    'binary-corrupted',
    'an image behind url()',
    './a.css',
    "{ test: /\\.css$/, loader: 'css-loader' }, { test: /\\.png$/, loader: './trim.js' }",
    {
      'src/a.css': '.a { background: url(dot.png) }',
      'src/dot.png': PNG,
      'trim.js': 'module.exports = (it) => it.slice(0);',
    },
    /trim\.js is not raw/,
    [['trim.js', /$/, 'module.exports.raw = true;']],
  ),

  form(
    'never-called-back',
    'a promise that never settles',
    '../stall.js!./note.txt',
    '',
    { ...text, 'stall.js': 'module.exports = () => new Promise(() => {});' },
    /stall\.js returned a promise and never answered/,
    [['stall.js', '() => {}', '(resolve) => resolve("")']],
  ),
  form(
    'never-called-back',
    'a pitch, with a timer that keeps the process alive',
    './note.txt',
    "{ test: /\\.txt$/, loader: './stall.js' }",
    {
      ...text,
      'stall.js':
        'exports.pitch = function () { const done = this.async(); setInterval(() => {}, 50); };',
    },
    /stall\.js called this\.async\(\)/,
    [['stall.js', 'setInterval(() => {}, 50)', 'done(null, "")']],
  ),

  form(
    'called-back-twice',
    'twice in one tick',
    '../twice.js!./note.txt',
    '',
    {
      ...text,
      'twice.js':
        'module.exports = function () {\nthis.callback(null, "1");\nthis.callback(null, "2");\n};',
    },
    /first answer, '1', at .*twice\.js:2:.*twice\.js:3:/,
    [['twice.js', 'this.callback(null, "1")', 'return this.callback(null, "1")']],
  ),
  form(
    'called-back-twice',
    'again from a timer',
    './note.txt',
    "{ test: /\\.txt$/, loader: './twice.js' }",
    {
      ...text,
      'twice.js':
        'module.exports = function () { const done = this.async(); done(null, ""); setTimeout(() => done(null, ""), 40); };',
    },
    /answered twice/,
    [['twice.js', 'done(null, ""); set', 'set']],
  ),

  form(
    'bang-in-path',
    'in a folder',
    './new!/a.js',
    '',
    { 'src/new!/a.js': '' },
    /loader \.\/new and the file \/a\.js/,
    [['src/new/a.js']],
    './new/a.js',
  ),
  form(
    'bang-in-path',
    'after a real loader',
    'raw-loader!./hi!there.txt',
    '',
    { 'src/hi!there.txt': '' },
    /loader \.\/hi and the file there\.txt/,
    [['src/hi.txt']],
    'raw-loader!./hi.txt',
  ),

  form(
    'module-type-mismatch',
    'import in a .cjs file',
    './a.cjs',
    '',
    { 'src/a.cjs': 'export default 1;' },
    /the extension \.cjs makes webpack refuse/,
    inConfig('rules: [', "rules: [{ test: /a\\.cjs$/, type: 'javascript/auto' }"),
  ),
  form(
    'module-type-mismatch',
    "a loader's export in a CommonJS package",
    'raw-loader!kit/a.js',
    '',
    { 'node_modules/kit/a.js': '', 'node_modules/kit/package.json': '{ "type": "commonjs" }' },
    /"type": "commonjs".*kit\/package\.json/,
    [['node_modules/kit/package.json', /".*"/, '']],
  ),
  form(
    'module-type-mismatch',
    'CommonJS in an ES-module package',
    './a.js',
    '',
    { 'src/a.js': 'module.exports = 1;', 'src/package.json': '{ "type": "module" }' },
    /The code is CommonJS/,
    [['src/package.json', 'module', 'commonjs']],
  ),

  form(
    'bom-in-output',
    'a header that was saved with one',
    './a.js',
    "{ test: /a\\.js$/, loader: './header.js' }",
    {
      'src/a.js': 'a();',
      'head.txt': '\ufeff// head',
      'header.js':
        'module.exports = (text) => text + require("fs").readFileSync(__dirname + "/head.txt");',
    },
    /header\.js's output carries U\+FEFF/,
    [['head.txt', '\ufeff', '']],
  ),
  form(
    'bom-in-output',
    "a raw loader embeds the file's own",
    '../wraps.js!./note.txt',
    '',
    {
      'src/note.txt': '\ufeffhello',
      'wraps.js': `${wraps.replace('(text)}', '(String(text))}')} module.exports.raw = true;`,
    },
    /wraps\.js/,
    [['src/note.txt', '\ufeff', '']],
  ),
  form(
    'bom-in-output',
    'in CSS behind a pitch',
    './a.css',
    "{ test: /\\.css$/, use: ['style-loader', 'css-loader', './join.js'] }",
    { 'src/a.css': css, 'join.js': 'module.exports = (text) => text + "\\ufeff.b {}";' },
    /join\.js's output/,
    [['join.js', '\\ufeff', '']],
  ),

  ...[
    ['at once', 'this.callback("1")'],
    [
      'later, with a Buffer',
      'const done = this.async(); setImmediate(() => done(Buffer.from("1")))',
    ],
    ['with empty content', 'this.callback("")'],
  ].map(([name, body]) =>
    form(
      'content-first-callback',
      name,
      '../old.js!./note.txt',
      '',
      { ...text, 'old.js': `module.exports = function () { ${body} };` },
      /old\.js called this\.callback\(content\)/,
      [['old.js', /(callback|done)\(/, '$1(null, ']],
    ),
  ),

  form(
    'loader-not-found',
    'in the config, under pnpm',
    './note.txt',
    "{ test: /\\.txt$/, use: ['raw-loader', 'absent-loader'] }",
    { ...text, 'pnpm-lock.yaml': '' },
    /absent-loader, named by module\.rules\[0\].*node_modules.*pnpm add -D absent-loader/,
    [['node_modules/absent-loader/index.js', '', wraps]],
  ),
  form(
    'loader-not-found',
    'inline, under Yarn',
    '@scope/absent/loader?x!./note.txt',
    '',
    { ...text, 'package.json': '{ "packageManager": "yarn@4.0.0" }' },
    /yarn add -D @scope\/absent,/,
    [['node_modules/@scope/absent/loader.js', '', wraps]],
  ),
  form(
    'loader-not-found',
    'without its -loader',
    'raw!./note.txt',
    '',
    text,
    /raw-loader \(npm install --save-dev raw-loader\)/,
    [],
    'raw-loader!./note.txt',
  ),
  form(
    'loader-not-found',
    'a wrong path',
    './wraps.js!./note.txt',
    '',
    { ...text, 'wraps.js': wraps },
    /src\/wraps\.js.*Correct the path/,
    [],
    '../wraps.js!./note.txt',
  ),
];
