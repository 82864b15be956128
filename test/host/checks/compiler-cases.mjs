// Troubles that come from how a compiler is set up or run, in the form of evidence-cases.mjs.
import { config, PNG } from '../../support/fixture.mjs';
import { form, installed } from './evidence-cases.mjs';

const babel = (options) =>
  `{ test: /a\\.[jt]sx?$/, loader: 'babel-loader', options: { ${options} } }`;
const automatic = babel("presets: [['@babel/preset-react', { runtime: 'automatic' }]]");
const element = { 'src/a.jsx': 'console.log(<b />);' };
const classic = [['webpack.config.js', 'automatic', 'classic']];
const typed = {
  'src/a.ts': "import './index.js';\nconst word: string = 'typed';\nconsole.log(word);",
};
const threaded = (use) => `{ test: /\\.(css|png|txt)$/, use: [${use}] }`;

export default [
  form(
    'syntax-not-enabled',
    'types, which Babel takes for a mistake',
    "import './a.ts';",
    babel("presets: ['@babel/preset-env']"),
    typed,
    /it needs @babel\/preset-typescript/,
    /word = 'typed'/,
  ),
  form(
    'syntax-not-enabled',
    "an interface, which Babel takes for Flow's",
    "import './a.ts';",
    babel(''),
    { 'src/a.ts': "export interface Word {}\nconsole.log('typed');", '.babelrc': '{}' },
    /Add @babel\/preset-typescript to the presets in .*\.babelrc/,
    /'typed'/,
  ),
  form(
    'syntax-not-enabled',
    'JSX, which TypeScript leaves as it is',
    "import './a.tsx';",
    "{ test: /\\.tsx$/, loader: 'ts-loader', options: { transpileOnly: true } }",
    {
      'src/a.tsx': 'console.log(<b />);',
      'tsconfig.json': '{ "compilerOptions": { "rootDir": "src" } }',
    },
    /ts-loader left the JSX of a\.tsx as it is/,
    /createElement/,
  ),
  form(
    'syntax-not-enabled',
    'decorators, whose plugin is not installed',
    "import './a.js';",
    babel(''),
    { 'src/a.js': '@sealed class A {}' },
    /it needs @babel\/plugin-proposal-decorators/,
    [['src/a.js', '@sealed', '']],
  ),

  form(
    'added-import',
    'a runtime that is not installed',
    "import './a.jsx';",
    automatic,
    element,
    /a\.jsx does not import react\/jsx-runtime: babel-loader added that, and react is not installed/,
    classic,
  ),
  form(
    'added-import',
    'a version that has no such file',
    "import './a.jsx';",
    automatic,
    { ...element, ...installed('react', { version: '16.0.0' }, '') },
    /react 16\.0\.0 has no such file\. Install a version of react that has it/,
    [...classic, ['src/a.jsx', /^/, "import React from 'react';"]],
  ),
  form(
    'added-import',
    "by a project's own loader",
    "import './a.txt';",
    "{ test: /\\.txt$/, loader: './own.js' }",
    { 'src/a.txt': '', 'own.js': `module.exports = () => "require('@kit/helpers/text');";` },
    /own\.js added that, and @kit\/helpers is not installed/,
    [['own.js', /require.*?;/, '']],
  ),

  form(
    'thread-unsafe',
    'a loader that emits a file',
    "import url from './a.png'; console.log(url);",
    threaded("'thread-loader', 'file-loader'"),
    { 'src/a.png': PNG },
    /^file-loader cannot run behind thread-loader.*Remove thread-loader/,
    /\w{20}\.png/,
  ),
  form(
    'thread-unsafe',
    'the outer of two loaders',
    "import text from './a.txt'; console.log(text);",
    threaded("'thread-loader', './hooked.js', 'raw-loader'"),
    {
      'src/a.txt': 'threaded',
      'hooked.js':
        'module.exports = function (code) { this._compiler.hooks.done.tap("own", () => {}); return code; };',
    },
    /One of hooked\.js and raw-loader.*List that loader before thread-loader/,
    /threaded/,
  ),
  {
    ...form(
      'thread-unsafe',
      'a thread that crashes, which the build waits for',
      "import './a.css';",
      threaded("'style-loader', 'thread-loader', 'css-loader'"),
      { 'src/a.css': 'a { color: teal }' },
      /^css-loader cannot run behind thread-loader/,
      [['webpack.config.js', "'thread-loader', ", '']],
    ),
    // Its real build never ends, so only the cured one is run.
    isAdvice: false,
    neverEnds: true,
  },

  form(
    'bad-setting',
    'a browser that Browserslist does not know',
    "import './a.css';",
    '',
    {
      'webpack.config.js': config(
        "{ test: /\\.css$/, use: ['style-loader', 'css-loader', 'postcss-loader'] }",
        "target: 'web',",
      ),
      'postcss.config.js': 'module.exports = { plugins: { autoprefixer: {} } };',
      '.browserslistrc': 'safari 12\nchrom 90\n',
      'src/a.css': 'a { user-select: none }',
    },
    /fails on chrom in .*\.browserslistrc/,
    [['.browserslistrc', 'chrom', 'chrome']],
  ),
  form(
    'bad-setting',
    'a .babelrc that does not parse',
    "import './a.js';",
    babel(''),
    { 'src/a.js': '', '.babelrc': '{\n  "presets": []\n  "plugins": []\n}' },
    /fails on .*\.babelrc: Error while parsing config/,
    [['.babelrc', '[]', '[],']],
  ),
  form(
    'bad-setting',
    'a preset under its name from Babel 6',
    "import './a.js';",
    babel(''),
    { 'src/a.js': 'console.log(<b />);', '.babelrc': '{ "presets": ["react"] }' },
    /fails on react in .*\.babelrc.* Write @babel\/preset-react\./,
    /createElement/,
  ),
  form(
    'loader-options',
    "folders under the name that Sass's old API had for them",
    "import './a.scss';",
    "{ test: /\\.scss$/, use: ['style-loader', 'css-loader', { loader: 'sass-loader', options: { sassOptions: { includePaths: [__dirname + '/theme'] } } }] }",
    { 'src/a.scss': "@use 'ink';\na { color: ink.$main }", 'theme/_ink.scss': '$main: teal;' },
    /ignores sassOptions\.includePaths.*as sassOptions\.loadPaths/,
    /teal/,
  ),
  form(
    'loader-options',
    'a misspelt key, which an ES module refuses without a schema',
    "import './a.txt';",
    "{ test: /\\.txt$/, loader: './own.mjs', options: { greetng: 'hello' } }",
    {
      'src/a.txt': '',
      'own.mjs': `const KEYS = ['greeting', 'name'];
        export default function () {
          const stranger = Object.keys(this.query).find((it) => !KEYS.includes(it));
          if (stranger) throw new Error('Unknown option: ' + stranger);
          return 'console.log("' + this.query.greeting + '")';
        }`,
    },
    /Write greetng as greeting/,
    /hello/,
  ),
  form(
    'missing-export',
    'a Vue script that TypeScript leaves empty',
    "import a from './a.vue'; console.log(a);",
    '',
    {
      'webpack.config.js': config(
        "{ test: /\\.vue$/, loader: 'vue-loader' }, { test: /\\.ts$/, loader: 'ts-loader' }",
        "plugins: [new (require('vue-loader').VueLoaderPlugin)()],",
      ),
      'tsconfig.json':
        '{ "compilerOptions": { "module": "esnext", "rootDir": "src", "types": [] } }',
      'src/other.ts': 'export {};',
      'src/a.vue': '<script lang="ts">export default { name: "typed" as string };</script>',
    },
    /ts-loader left nothing of the script of a\.vue.*appendTsSuffixTo/,
    /name: \W+typed/,
  ),
  form(
    'require-of-default',
    'handed straight to the DOM',
    "document.body.setAttribute(`title`, require('./a.txt'));",
    "{ test: /\\.txt$/, loader: 'raw-loader' }",
    { 'src/a.txt': 'hello' },
    /Add \.default/,
    /a\.txt"\)\["default"\]/,
  ),
];
