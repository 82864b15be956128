// Troubles that people often report, in the form of evidence-cases.mjs.
import { PNG } from '../../support/fixture.mjs';
import { form, installed } from './evidence-cases.mjs';

const typescript = "{ test: /\\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } }";
const tsconfig = (more = '') => ({
  'tsconfig.json': `{ "compilerOptions": { ${more} "module": "esnext", "rootDir": "src" } }`,
  'src/b.ts': "console.log('bee' as string);",
});
const sheets = (last = '') => `{ test: /\\.css$/, use: ['style-loader', 'css-loader', ${last}] }`;
const postcss = (options) => sheets(`{ loader: 'postcss-loader', options: { ${options} } }`);
const prefixed = { 'src/a.css': 'a { user-select: none }', '.browserslistrc': 'safari 12' };
const component = 'module.exports = () => \'export default () => "drawn"\';';

export default [
  form(
    'near-miss',
    'an extension that is not tried',
    "import './a.ts';",
    typescript,
    { ...tsconfig(), 'src/a.ts': "import './b';" },
    /asks for \.\/b, which is \.\/b\.ts.*resolve\.extensions/,
    /bee/,
  ),
  form(
    'near-miss',
    'the same, in the import that is inspected',
    "import './b';",
    typescript,
    tsconfig(),
    /index\.js asks for \.\/b, which is \.\/b\.ts/,
    /bee/,
  ),
  form(
    'near-miss',
    'the name that TypeScript compiles to',
    "import './a.ts';",
    typescript,
    { ...tsconfig(), 'src/a.ts': "import './b.js';" },
    /resolve\.extensionAlias/,
    /bee/,
  ),
  form(
    'near-miss',
    'a path that only TypeScript maps',
    "import './a.ts';",
    typescript,
    { ...tsconfig('"paths": { "@/*": ["./src/*"] },'), 'src/a.ts': "import '@/b.ts';" },
    /@\/\* in .*tsconfig\.json maps to .*b\.ts.*resolve\.alias/,
    /src\/b\.ts/,
  ),
  form(
    'near-miss',
    'another case',
    "import './a.js';",
    '',
    { 'src/a.js': "import './parts/button';", 'src/Parts/Button.js': "console.log('bee');" },
    /the name on disk is \.\/Parts\/Button,/,
    /bee/,
  ),
  form(
    'near-miss',
    "a url() from the site's root",
    "import './a.css';",
    sheets(),
    { 'src/a.css': 'a { background: url(/img/dot.png) }', 'public/img/dot.png': PNG },
    /Write \.\.\/public\/img\/dot\.png/,
    /public\/img\/dot\.png/,
  ),
  form(
    'loader-options',
    'plugins that have moved, and are no longer a function',
    "import './a.css';",
    postcss("plugins: () => [require('autoprefixer')]"),
    prefixed,
    /postcssOptions\.plugins.*as a list/,
    /-webkit-user-select/,
  ),
  form(
    'loader-options',
    'a function of plugins that is ignored',
    "import './a.css';",
    postcss("postcssOptions: { plugins() { return [require('autoprefixer')]; } }"),
    prefixed,
    /never calls the function/,
    /-webkit-user-select/,
  ),
  form(
    'js-in-asset',
    'a component that a wider rule makes an asset',
    "import Icon from './a.svg';\nconsole.log(Icon());",
    "{ test: /\\.svg$/, loader: './draw.js' }, { test: /\\.(png|svg)$/, type: 'asset/resource' }",
    { 'src/a.svg': '<svg />', 'draw.js': component },
    /draw\.js's JavaScript will be written out/,
    /drawn/,
  ),
  form(
    'module-type-mismatch',
    'an import that Babel adds',
    "import a from './a.js';\nconsole.log(a);",
    "{ test: /a\\.js$/, loader: 'babel-loader' }",
    {
      'src/a.js': 'module.exports = <b />;',
      '.babelrc': '{ "presets": [["@babel/preset-react", { "runtime": "automatic" }]] }',
      'node_modules/react/package.json': '{}',
      'node_modules/react/jsx-runtime.js': 'exports.jsx = String;',
    },
    /Babel added an import.*'unambiguous'/,
    /var _reactJsxRuntime = __webpack_require__/,
  ),
  form(
    'settings-not-read',
    'named, but in another folder',
    "import './a.ts';",
    "{ test: /\\.ts$/, loader: 'ts-loader', options: { configFile: 'tsconfig.app.json' } }",
    {
      'src/a.ts': 'console.log(1 as number);',
      'config/tsconfig.app.json':
        '{ "compilerOptions": { "types": [], "rootDir": "../src" }, "include": ["../src"] }',
    },
    /there is one at .*config.tsconfig\.app\.json/,
    /console\.log\(1\)/,
  ),
  form(
    'bad-setting',
    'a plugin that says what to do',
    "import './a.css';",
    sheets("'postcss-loader'"),
    {
      'src/a.css': '/* windy */',
      'postcss.config.js': 'module.exports = { plugins: [require("windy")] };',
      ...installed(
        'windy',
        {},
        'module.exports = () => { throw new Error("You\'re using `windy` as a PostCSS plugin. Please install `windy-postcss`."); };',
      ),
    },
    /fails on windy in .*postcss\.config\.js: You're .* plugin\. Please install `windy-postcss`\.$/,
    [['postcss.config.js', 'require("windy")', '']],
  ),
];
