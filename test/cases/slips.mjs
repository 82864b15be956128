// One healthy project, and slips made in its config. Each is [the file that a user would open, from, to].
import { png, svg } from './parts.mjs';

export const healthy = {
  'package.json': '{ "private": true, "scripts": { "build": "webpack" } }',
  'webpack.config.js': `const path = require('path');
const Extract = require('mini-css-extract-plugin');

const styles = (...first) => [
  Extract.loader,
  { loader: 'css-loader', options: { importLoaders: 1 + first.length, modules: { auto: true, namedExport: false, exportLocalsConvention: 'as-is' } } },
  'postcss-loader',
  ...first,
];

module.exports = {
  mode: 'development',
  devtool: false,
  entry: './src/index.js',
  output: { publicPath: '/' },
  resolve: { extensions: ['.js', '.jsx', '.ts'], alias: { '@': path.join(__dirname, 'src') } },
  module: {
    rules: [
      {
        test: /\\.jsx?$/,
        include: [path.join(__dirname, 'src'), path.join(__dirname, 'lib')],
        loader: 'babel-loader',
        options: { presets: [['@babel/preset-react', { runtime: 'automatic' }]] },
      },
      { test: /\\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } },
      { test: /\\.css$/, use: styles() },
      { test: /\\.scss$/, use: styles('sass-loader') },
      { test: /\\.(png|svg)$/, type: 'asset/resource' },
      { test: /\\.txt$/, use: ['raw-loader', './shout.js'] },
    ],
  },
  plugins: [new Extract()],
};
`,
  'postcss.config.js':
    "module.exports = { plugins: { autoprefixer: { overrideBrowserslist: 'safari 12' } } };\n",
  'tsconfig.json': '{ "compilerOptions": { "module": "esnext", "target": "es2020" } }',
  'shout.js': 'module.exports = (text) => text.toUpperCase();\n',
  'src/index.js':
    "import './base.css';\nimport './theme.scss';\nimport { Card } from './Card';\nimport { price } from '@/price';\nimport { Tag } from '../lib/Tag';\nimport note from './note.txt';\nimport logo from './logo.svg';\nconsole.log(Card().props, Tag().type, price(2), note, logo);\n",
  'src/Card.jsx':
    "import styles from './card.module.css';\nexport const Card = () => <p className={styles.card_title} />;\n",
  'lib/Tag.jsx': 'export const Tag = () => <b />;\n',
  'src/price.ts': 'export const price = (n: number): number => n * 2;\n',
  'src/card.module.css': '.card_title { user-select: none }\n',
  'src/base.css': 'body { background: url(./dot.png) }\n',
  'src/theme.scss': '$ink: teal;\n@mixin ink { color: $ink }\n// Links\na { @include ink }\n',
  'src/note.txt': 'two words',
  'src/logo.svg': svg,
  'src/dot.png': png,
};

export const slips = {
  'the pattern lacks an x': ['src/Card.jsx', '/\\.jsx?$/', '/\\.js$/'],
  'a pattern for the other Sass': ['src/theme.scss', '/\\.scss$/', '/\\.sass$/'],
  'a helper is not given its loader': ['src/theme.scss', "styles('sass-loader')", 'styles()'],
  'style-loader under extraction': [
    'src/base.css',
    '  Extract.loader,\n',
    "  Extract.loader,\n  'style-loader',\n",
  ],
  'names in camel case': ['src/card.module.css', "'as-is'", "'camel-case-only'"],
  'a misspelt loader': ['src/price.ts', "'ts-loader'", "'ts-laoder'"],
  'a second rule for the same files': [
    'src/base.css',
    '      { test: /\\.css$/',
    "      { test: /\\.css$/, use: [Extract.loader, 'css-loader'] },\n      { test: /\\.css$/",
  ],
};
