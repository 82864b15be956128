// Misspelt packages whose real name is installed, in the form of evidence-cases.mjs.
import { form, installed } from './evidence-cases.mjs';

const babel = (options) => `{ test: /a\\.jsx$/, loader: 'babel-loader', options: { ${options} } }`;
const element = { 'src/a.jsx': 'console.log(<b />);' };
/** The message offers this name, and no install. */
const offers = (name) => new RegExp(`^(?![^]*\\b(install|Install|Run) )[^]* Write ${name}\\.$`);

export default [
  form(
    'loader-not-found',
    'a misspelt loader',
    "import './a.ts';",
    "{ test: /\\.ts$/, loader: 'ts-laoder' }",
    {
      'src/a.ts': 'console.log(1 as number);',
      'tsconfig.json': '{ "compilerOptions": { "types": [], "rootDir": "src" } }',
    },
    offers('ts-loader'),
    /console\.log\(1\)/,
  ),
  form(
    'loader-not-found',
    'a name as near to one that the rule has',
    "import './a.scss';",
    "{ test: /\\.scss$/, use: ['style-loader', 'css-loader', 'scss-loader'] }",
    { 'src/a.scss': '$top: 7px; .a { top: $top }' },
    offers('sass-loader'),
    /top: 7px/,
  ),
  form(
    'loader-options',
    'a misspelt preset',
    "import './a.jsx';",
    babel("presets: ['@babel/preset-raect']"),
    element,
    offers('@babel/preset-react'),
    /createElement/,
  ),
  form(
    'bad-setting',
    'a misspelt plugin that a config requires',
    "import './a.css';",
    "{ test: /\\.css$/, use: ['style-loader', 'css-loader', 'postcss-loader'] }",
    {
      'src/a.css': '.a { user-select: none }',
      '.browserslistrc': 'safari 10',
      'postcss.config.js': "module.exports = { plugins: [require('autoprefixr')] };",
    },
    offers('autoprefixer'),
    /-webkit-user-select/,
  ),
  form(
    'added-import',
    'a misspelt runtime',
    "import './a.jsx';",
    babel("presets: [['@babel/preset-react', { runtime: 'automatic', importSource: 'widgtes' }]]"),
    {
      ...element,
      ...installed('widgets', {}, ''),
      'node_modules/widgets/jsx-runtime.js': "exports.jsx = () => 'a widget';",
    },
    offers('widgets'),
    /a widget/,
  ),
];
