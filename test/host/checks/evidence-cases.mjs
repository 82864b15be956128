// Mistakes that only the evidence on a step shows. Each has its importer in src/index.js.
import { config, PNG } from '../../support/fixture.mjs';

const css = '.card { color: teal; }\n';
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const sheets = (use, more = '') => `{ test: /\\.s?css$/, ${more} use: [${use}] }`;
const styles = sheets("'style-loader', 'css-loader'");
const withOptions = (loader, options) => `{ loader: '${loader}', options: { ${options} } }`;
const extracting = (rules, plugins) => ({
  'webpack.config.js': `const Extract = require('mini-css-extract-plugin');\n${config(rules, `plugins: [${plugins}],`)}`,
});
const babel = "{ test: /\\.js$/, exclude: /index/, loader: 'babel-loader' }";
const raw = "{ test: /\\.txt$/, loader: 'raw-loader' }";
const text = { 'src/a.txt': 'hello' };
export const installed = (name, fields, code) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '2.0.0', ...fields }),
  [`node_modules/${name}/index.js`]: code,
});

/**
 * `code` is the importer. `then` is what the bundle must have after the tried fix, or else the
 * `[file, from, to]` edits by which to follow the advice.
 */
export const form = (finding, name, code, rules, files, says, then) => ({
  finding,
  name,
  says,
  request: /['"]([^'"]+)['"]/.exec(code)[1],
  files: { 'webpack.config.js': config(rules), 'src/index.js': code, ...files },
  ...(Array.isArray(then) ? { fix: then } : { ships: then }),
});

export default [
  form(
    'loader-options',
    'two keys at once',
    "import { aB } from './a.css';\nconsole.log(aB);",
    sheets(
      `'style-loader', ${withOptions('css-loader', "modules: true, localsConvention: 'camelCase', localIdentName: 'own-[local]'")}`,
    ),
    { 'src/a.css': '.a-b { top: 0 }' },
    /modules\.localIdentName.*modules\.exportLocalsConvention/,
    /own-a-b/,
  ),
  form(
    'loader-options',
    'a key that its compiler has renamed too',
    "import './a.scss';",
    sheets(`'style-loader', 'css-loader', ${withOptions('sass-loader', "includePaths: ['lib']")}`),
    { 'src/a.scss': "@use 'b';", 'lib/_b.scss': css },
    /go in sassOptions/,
    /teal/,
  ),
  form(
    'loader-options',
    'a loader without a schema',
    "import './a.js';",
    babel.replace(' }', ", options: { preset: ['@babel/preset-react'] } }"),
    { 'src/a.js': 'console.log(<b />);' },
    /no option preset\. It has an option named presets/,
    /createElement/,
  ),
  form(
    'syntax-not-enabled',
    "Babel's preset for JSX",
    "import './a.js';",
    babel.replace(' }', ", options: { presets: ['@babel/preset-env'] } }"),
    { 'src/a.js': 'console.log(<b />);' },
    /it needs @babel\/preset-react/,
    /createElement/,
  ),
  form(
    'settings-not-read',
    "TypeScript's, in a folder of its own",
    "import './a.ts';",
    "{ test: /\\.ts$/, loader: 'ts-loader' }",
    {
      'src/a.ts': 'console.log(1 as number);',
      'config/tsconfig.json':
        '{ "compilerOptions": { "types": [], "rootDir": "../src" }, "include": ["../src"] }',
    },
    /No TypeScript config was found/,
    /console\.log\(1\)/,
  ),
  form(
    'bad-setting',
    'JSX that is preserved',
    "import './a.tsx';",
    "{ test: /\\.tsx$/, loader: 'ts-loader', options: { transpileOnly: true } }",
    {
      'src/a.tsx': 'console.log(<b />);',
      'tsconfig.json': '{ "compilerOptions": { "jsx": "preserve", "rootDir": "src" } }',
    },
    /fails on jsx in .*tsconfig\.json/,
    /createElement/,
  ),
  form(
    'bad-setting',
    'a config that throws',
    "import './a.css';",
    sheets("'style-loader', 'css-loader', 'postcss-loader'"),
    { 'src/a.css': css, 'postcss.config.js': '\nmodule.exports = { plugins: [absent] };' },
    /fails on .*postcss\.config\.js: absent is not defined/,
    [['postcss.config.js', 'absent', '']],
  ),
  form(
    'missing-export',
    'a class with a dash',
    "import { myCard } from './a.module.css';\nconsole.log(myCard);",
    styles,
    { 'src/a.module.css': '.my-card { top: 0 }' },
    /keeps the name my-card/,
    /export \*\/ +"?myCard"?: /,
  ),
  form(
    'missing-export',
    'a key that JSON lacks',
    "import { b } from './a.json';\nconsole.log(b);",
    '',
    { 'src/a.json': '{ "a": 1 }' },
    /imports b of a\.json/,
    [['src/a.json', 'a', 'b']],
  ),
  form(
    'css-not-taken',
    'as a string',
    "import './a.css';",
    "{ test: /\\.css$/, type: 'asset/source' }",
    { 'src/a.css': css },
    /it becomes a string/,
    [['webpack.config.js', "type: 'asset/source'", "use: ['style-loader', 'css-loader']"]],
  ),
  form(
    'url-from-partial',
    "a package's font, by a variable",
    "import './a.scss';",
    sheets("'style-loader', 'css-loader', 'sass-loader'"),
    {
      'src/a.scss': "@use 'icons/scss/all';",
      'node_modules/icons/package.json': '{}',
      'node_modules/icons/scss/_all.scss':
        '$at: "../fonts";\na { background: url("#{$at}/icons.woff?v=1") }',
      'node_modules/icons/fonts/icons.woff': PNG,
    },
    /_all\.scss names \.\.\/fonts\/icons\.woff/,
    /fonts\/icons\.woff/,
  ),
  form(
    'bad-encoding',
    "a mark before the project's own package.json",
    "import './a.js';",
    '',
    { 'src/a.js': "console.log('bee');", 'package.json': '\ufeff{}' },
    /package\.json starts with a byte order mark/,
    /bee/,
  ),
  form(
    'bad-encoding',
    'settings in UTF-16',
    "import './a.js';",
    babel,
    { 'src/a.js': "console.log('bee');", '.babelrc': utf16('{}') },
    /\.babelrc is UTF-16/,
    /bee/,
  ),
  form(
    'loader-options',
    'a key that has moved',
    "import './a.css';",
    sheets(
      `'style-loader', ${withOptions('css-loader', "modules: true, localIdentName: 'own-[local]'")}`,
    ),
    { 'src/a.css': css },
    /css-loader 7\.\S+ has no option localIdentName.* at modules\.localIdentName/,
    /own-card/,
  ),
  form(
    'loader-options',
    'a misspelt key',
    "import './a.css';",
    sheets(`'style-loader', ${withOptions('css-loader', 'sourcemap: true')}`),
    { 'src/a.css': css },
    /named sourceMap/,
    /"mappings"/,
  ),
  form(
    'loader-options',
    'a key with a new name',
    "import './a.scss';",
    sheets(
      `'style-loader', 'css-loader', ${withOptions('sass-loader', "prependData: '$ink: tan;'")}`,
    ),
    { 'src/a.scss': 'a { color: $ink }' },
    /closest option is additionalData/,
    /color: tan/,
  ),
  form(
    'loader-options',
    'a key that is gone',
    "import './a.css';",
    sheets(`'style-loader', ${withOptions('css-loader', 'minimize: true')}`),
    { 'src/a.css': css },
    /no option minimize\. Remove minimize/,
    /teal/,
  ),
  form(
    'loader-options',
    'a value of the wrong kind',
    "import './a.css';",
    sheets(`'style-loader', ${withOptions('css-loader', "sourceMap: 'yes'")}`),
    { 'src/a.css': css },
    /options\.sourceMap should be a boolean/,
    [['webpack.config.js', "'yes'", 'true']],
  ),

  ...[
    [
      'a newer bundler',
      { webpack: '^6.0.0' },
      'this.newThing()',
      /needs webpack \^6\.0\.0, and the project has 5\./,
    ],
    [
      'an older compiler',
      { typescript: '^3.0.0' },
      "require('typescript').oldThing()",
      /needs typescript \^3\.0\.0, and the project has 6\./,
    ],
    [
      'a compiler that is not installed',
      { 'absent-compiler': '*' },
      "require('absent-compiler')",
      /the project has none\. Install absent-compiler/,
    ],
  ].map(([name, peerDependencies, call, says]) =>
    form(
      'loader-version',
      name,
      "import './a.txt';",
      "{ test: /\\.txt$/, loader: 'next-loader' }",
      {
        ...text,
        ...installed(
          'next-loader',
          { peerDependencies },
          `module.exports = function () { ${call}; return ''; };`,
        ),
      },
      says,
      [['node_modules/next-loader/index.js', call, '']],
    ),
  ),

  form(
    'missing-plugin',
    'CSS extraction',
    "import './a.css';",
    '',
    { 'src/a.css': css, ...extracting(sheets("Extract.loader, 'css-loader'"), '') },
    /needs MiniCssExtractPlugin/,
    /extracted by mini-css/,
  ),
  form(
    'missing-plugin',
    'Vue, in an ES-module config',
    "import a from './a.vue'; console.log(a);",
    '',
    {
      'src/a.vue': '<template><b>vue</b></template>',
      'package.json': '{ "type": "module" }',
      'webpack.config.js': config("{ test: /\\.vue$/, loader: 'vue-loader' }").replace(
        'module.exports =',
        'export default',
      ),
    },
    /needs VueLoaderPlugin/,
    /function render/,
  ),
  form(
    'missing-plugin',
    "a project's own",
    "import './a.txt';",
    "{ test: /\\.txt$/, loader: './own.js' }",
    {
      ...text,
      'own.js': "module.exports = () => { throw new Error('Make sure to include IconPlugin.'); };",
    },
    /Add new IconPlugin\(\)/,
    [['own.js', /throw.*?;/, "return '';"]],
  ),

  form(
    'settings-not-read',
    "Babel's, in a folder of its own",
    "import './a.js';",
    babel,
    {
      'src/a.js': 'console.log(<b />);',
      'config/babel.config.json': '{ "presets": ["@babel/preset-react"] }',
    },
    /No Babel config was found, though there is one at .*config.babel\.config\.json/,
    /createElement/,
  ),
  form(
    'settings-not-read',
    "PostCSS's, in a folder of its own",
    "import './a.css';",
    sheets("'style-loader', 'css-loader', 'postcss-loader'"),
    {
      'src/a.css': 'a { user-select: none }',
      '.browserslistrc': 'safari 12',
      'build/.postcssrc.json': '{ "plugins": { "autoprefixer": {} } }',
    },
    /No PostCSS config was found/,
    /-webkit-user-select/,
  ),
  form(
    'settings-not-read',
    'behind a package.json, with no error',
    "import '../kit/a.js';",
    babel,
    {
      'kit/a.js': 'console.log(() => 1);',
      'kit/package.json': '{}',
      'package.json': '{}',
      '.babelrc': '{ "presets": ["@babel/preset-env"] }',
    },
    /\.babelrc does not apply to a\.js: the search for it stops at .*kit.package\.json/,
    /console\.log\(function/,
  ),

  form(
    'bad-setting',
    'noEmit',
    "import './a.ts';",
    "{ test: /\\.ts$/, loader: 'ts-loader' }",
    {
      'src/a.ts': 'console.log(1 as number);',
      'tsconfig.json':
        '{\n "compilerOptions": { "noEmit": true, "types": [], "rootDir": "src" }\n}',
    },
    /ts-loader fails on noEmit in .*tsconfig\.json/,
    /console\.log\(1\)/,
  ),
  form(
    'bad-setting',
    'a preset that is not installed',
    "import './a.js';",
    babel,
    { 'src/a.js': '', '.babelrc': '{ "presets": ["@babel/preset-absent"] }' },
    /@babel\/preset-absent in .*\.babelrc.*Install/,
    [['.babelrc', 'absent', 'env']],
  ),
  form(
    'bad-setting',
    'a browser that nobody knows',
    "import './a.css';",
    sheets(
      `'style-loader', 'css-loader', ${withOptions('postcss-loader', "postcssOptions: { plugins: ['autoprefixer'] }")}`,
    ),
    { 'src/a.css': css, 'src/.browserslistrc': 'last 2 versions\nsome browsers\n' },
    /some browsers in .*\.browserslistrc/,
    [['src/.browserslistrc', 'some browsers', '']],
  ),

  ...[
    [
      'a file, at once',
      "function () {\n  const head = require('fs').readFileSync(__dirname + '/head.txt');\n  return `console.log('${head}')`;\n}",
      /read the file .*head\.txt.*this\.addDependency/,
    ],
    [
      'a file, in a promise',
      "async function () {\n  const head = await require('fs/promises').readFile(__dirname + '/head.txt');\n  return `console.log('${head}')`;\n}",
      /read the file/,
    ],
  ].map(([name, loader, says]) =>
    form(
      'undeclared-dependency',
      name,
      "import './a.txt';",
      "{ test: /\\.txt$/, loader: './own.js' }",
      { ...text, 'head.txt': 'top', 'own.js': `module.exports = ${loader};` },
      says,
      /'top'/,
    ),
  ),
  form(
    'undeclared-dependency',
    'a folder, by an installed loader',
    "import './a.txt';",
    "{ test: /\\.txt$/, loader: 'list-loader' }",
    {
      ...text,
      ...installed(
        'list-loader',
        {},
        "module.exports = function () { return `// ${require('fs').readdirSync(this.context)}`; };",
      ),
    },
    /read the folder .*src .*addContextDependency/,
    [
      [
        'node_modules/list-loader/index.js',
        'return',
        'this.addContextDependency(this.context); return',
      ],
    ],
  ),

  form(
    'missing-export',
    'a misspelt name',
    "import { total, summ } from './a.js';\nconsole.log(total, summ);",
    '',
    { 'src/a.js': 'export const total = 1, sum = 2;' },
    /imports summ of a\.js, which it does not have.*may be sum/,
    /_0__\.sum\)/,
  ),
  form(
    'missing-export',
    'a name taken for the default',
    "import sum from './a.js';\nconsole.log(sum);",
    '',
    { 'src/a.js': 'export const sum = 2;' },
    /the default export of a\.js.*\{ sum \}/,
    /_0__\.sum\)/,
  ),
  form(
    'missing-export',
    'the default of an extracted CSS module',
    "import s from './a.module.css';\nconsole.log(s.card);",
    '',
    {
      'src/a.module.css': css,
      ...extracting(sheets("Extract.loader, 'css-loader'"), 'new Extract()'),
    },
    /default export of a\.module\.css, which it does not have\. It exports card/,
    /_0__\.card\)/,
  ),
  form(
    'missing-export',
    'a component from an asset',
    "import { ReactComponent as Logo } from './a.svg';\nconsole.log(Logo);",
    "{ test: /\\.svg$/, type: 'asset' }",
    { 'src/a.svg': '<svg/>' },
    /imports ReactComponent of a\.svg/,
    [['src/index.js', '{ ReactComponent as Logo }', 'Logo']],
  ),

  form(
    'require-of-default',
    'of a text',
    "const a = require('./a.txt');\nconsole.log(a);",
    raw,
    text,
    /\[object Module\]/,
    /a\.txt"\)\["default"\]/,
  ),
  form(
    'require-of-default',
    'of an image, in an expression',
    "console.log(`<img src=` + require('./a.png'));",
    "{ test: /\\.png$/, loader: 'file-loader' }",
    { 'src/a.png': PNG },
    /require\(\) of a\.png/,
    /a\.png"\)\["default"\]/,
  ),
  form(
    'require-of-default',
    'of a script',
    "require('./a.js')();",
    '',
    { 'src/a.js': 'export default () => 1;' },
    /Add \.default/,
    /a\.js"\)\["default"\]/,
  ),

  form(
    'side-effects-dropped',
    "the project's own sheet",
    "import './a.css';",
    styles,
    { 'src/a.css': css, 'package.json': '{ "sideEffects": ["*.js"] }' },
    /a\.css does not ship.*package\.json/,
    /teal/,
  ),
  form(
    'side-effects-dropped',
    'by a rule',
    "import './a.css';",
    sheets("'style-loader', 'css-loader'", 'sideEffects: false,'),
    { 'src/a.css': css },
    /sideEffects in module\.rules\[0\]/,
    /teal/,
  ),
  form(
    'side-effects-dropped',
    'a polyfill',
    "import './a.js';",
    '',
    { 'src/a.js': 'globalThis.patched = 1;', 'package.json': '{ "sideEffects": false }' },
    /a\.js does not ship/,
    /patched/,
  ),
  form(
    'side-effects-dropped',
    "a Vue component's style",
    "import a from './a.vue'; console.log(a);",
    '',
    {
      'src/a.vue': `<template><b /></template><style>${css}</style>`,
      'package.json': '{ "sideEffects": false }',
      'webpack.config.js': config(
        `{ test: /\\.vue$/, loader: 'vue-loader' }, ${styles}`,
        "plugins: [new (require('vue-loader').VueLoaderPlugin)()],",
      ),
    },
    /The style block of a\.vue does not ship/,
    /teal/,
  ),

  form(
    'css-not-taken',
    'css-loader alone',
    "import './a.css';",
    "{ test: /\\.css$/, loader: 'css-loader', options: { url: false } }",
    { 'src/a.css': css },
    /reaches no page/,
    /injectStylesIntoStyleTag/,
  ),
  form(
    'css-not-taken',
    'behind Sass, by require',
    "require('./a.scss');",
    sheets("'css-loader', 'sass-loader'"),
    { 'src/a.scss': css },
    /reaches no page/,
    /injectStylesIntoStyleTag/,
  ),
  form(
    'css-not-taken',
    'a CSS module',
    "import { card } from './a.module.css';\nconsole.log(card);",
    "{ test: /\\.css$/, use: 'css-loader' }",
    { 'src/a.module.css': css },
    /reaches no page/,
    /injectStylesIntoStyleTag/,
  ),

  ...[
    [
      'with no dot',
      'parts/_b.scss',
      'url(dot.png)',
      /_b\.scss names \.?\/?dot\.png, which lies beside it/,
    ],
    ['with a query', 'parts/_b.scss', 'url("./dot.png?v=1")', /_b\.scss names/],
    [
      'two folders down',
      'parts/deep/_b.scss',
      'url(../dot.png)',
      /Or write the path from a\.scss: \.\/parts\/dot\.png/,
    ],
  ].map(([name, partial, url, says]) =>
    form(
      'url-from-partial',
      name,
      "import './a.scss';",
      sheets("'style-loader', 'css-loader', 'sass-loader'"),
      {
        'src/a.scss': `@use '${partial}';`,
        [`src/${partial}`]: `a { background: ${url} }`,
        'src/parts/dot.png': PNG,
      },
      says,
      /src\/parts\/dot\.png/,
    ),
  ),

  form(
    'fully-specified',
    'an own .mjs file',
    "import './a.mjs';",
    '',
    { 'src/a.mjs': "import './b';", 'src/b.js': "console.log('bee');" },
    /by its extension.*Write \.\/b\.js/,
    /bee/,
  ),
  form(
    'fully-specified',
    'a folder, in a package of modules',
    "import './kit/a.js';",
    '',
    {
      'src/kit/package.json': '{ "type": "module" }',
      'src/kit/a.js': "import './b';",
      'src/kit/b/index.js': "console.log('bee');",
    },
    /"type": "module".*Write \.\/b\/index\.js/,
    /bee/,
  ),
  form(
    'fully-specified',
    "a package's file, from another package",
    "import 'kit';",
    '',
    {
      ...installed('kit', { type: 'module' }, "import 'shim/browser';"),
      ...installed('shim', {}, ''),
      'node_modules/shim/browser.js': "console.log('bee');",
    },
    /no extension is added to shim\/browser/,
    /bee/,
  ),

  form(
    'bad-encoding',
    'a script in UTF-16',
    "import './a.js';",
    '',
    { 'src/a.js': utf16("console.log('é');") },
    /a\.js is UTF-16 LE text/,
    /'é'/,
  ),
  form(
    'bad-encoding',
    'a sheet in UTF-16',
    "import './a.scss';",
    sheets("'style-loader', 'css-loader', 'sass-loader'"),
    { 'src/a.scss': utf16(css) },
    /a\.scss is UTF-16/,
    /teal/,
  ),
  form(
    'bad-encoding',
    'a package.json in UTF-16',
    "import './kit/a.js';",
    '',
    { 'src/kit/a.js': "console.log('bee');", 'src/kit/package.json': utf16('{}') },
    /kit.package\.json is UTF-16/,
    /bee/,
  ),
  form(
    'bad-encoding',
    'a byte order mark before JSON that a raw loader parses',
    "import './a.txt';",
    "{ test: /\\.txt$/, loader: './own.js' }",
    {
      'src/a.txt': '\ufeff"bee"',
      'own.js':
        "module.exports = (it) => `console.log('${JSON.parse(it)}')`; module.exports.raw = true;",
    },
    /starts with a byte order mark/,
    /bee/,
  ),
];
