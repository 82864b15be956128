// A shop whose minified output has a text from each kind of author.
export const shop = (configFields = '') => ({
  'package.json':
    '{ "name": "shop", "private": true, "browserslist": "safari 12", "scripts": { "build": "webpack" } }',
  'webpack.config.js': `const webpack = require('webpack');
const Extract = require('mini-css-extract-plugin');
module.exports = {
  mode: 'production',
  ${configFields}
  module: {
    rules: [
      { test: /\\.js$/, exclude: /node_modules/, use: [{ loader: 'babel-loader', options: { presets: ['@babel/preset-env'] } }, './flags.js'] },
      { test: /\\.scss$/, use: [Extract.loader, 'css-loader', 'postcss-loader', 'sass-loader'] },
    ],
  },
  plugins: [new Extract(), new webpack.DefinePlugin({ RELEASE: JSON.stringify(['r', 2041].join('-')) })],
};
`,
  'postcss.config.js': 'module.exports = { plugins: { autoprefixer: {} } };\n',
  'flags.js':
    "module.exports = (code) => code.replace('// flags', `console.log('${['NEW', 'CART'].join('_')}');`);\n",
  'src/index.js':
    "import './grid.scss';\nimport './menu.scss';\nimport { total } from './cart';\nimport { greet } from 'hello-kit';\nconsole.log(total([1, 2]), greet(), RELEASE);\n",
  'src/cart.js':
    "// flags\nexport const total = (list) => 'sum of ' + list.length;\nexport const spare = () => 'never called';\n",
  'src/grid.scss': '@for $n from 1 through 3 { .col-#{$n} { width: $n * 10% } }\n',
  'src/menu.scss': "@use 'buttons';\n%unused-rule { top: 0 }\n.menu { user-select: none }\n",
  'src/_buttons.scss': '// Buttons\n\n.button-round {\n  border-radius: 50%;\n}\n',
  'node_modules/hello-kit/package.json': '{ "name": "hello-kit", "version": "1.0.0" }',
  'node_modules/hello-kit/index.js': "exports.greet = function () { return 'good morning'; };\n",
});

/** A text, and the file, the line and the step that it is from. */
export const ORIGINS = [
  ['NEW_CART', 'src/cart.js', 1, 'flags.js'],
  ['.col-2', 'src/grid.scss', 1, 'sass-loader'],
  ['good morning', 'node_modules/hello-kit/index.js', 1, 'source'],
  ['-webkit-user-select', 'src/menu.scss', 3, 'postcss-loader'],
  ['.button-round', 'src/_buttons.scss', 3, 'sass-loader'],
  ['r-2041', 'src/index.js', 5, 'bundler'],
];

/** Many like modules in several languages, which share most of their words. */
export function crowdedShop(configFields) {
  const numbers = [...Array(12).keys()];
  const each = (make) => Object.fromEntries(numbers.map(make));
  const { 'package.json': manifest } = shop();
  return {
    'package.json': manifest,
    'tsconfig.json': '{ "compilerOptions": { "target": "es2017", "sourceMap": true } }',
    'webpack.config.js': `const Extract = require('mini-css-extract-plugin');
const { VueLoaderPlugin } = require('vue-loader');
const sheets = [Extract.loader, 'css-loader'];
module.exports = {
  mode: 'production',
  ${configFields}
  module: { rules: [
    { test: /\\.vue$/, loader: 'vue-loader' },
    { test: /\\.js$/, exclude: /node_modules/, loader: 'babel-loader', options: { presets: ['@babel/preset-env'] } },
    { test: /\\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } },
    { test: /\\.scss$/, use: [...sheets, 'sass-loader'] },
    { test: /\\.css$/, use: sheets },
  ] },
  plugins: [new Extract(), new VueLoaderPlugin()],
};
`,
    'src/index.js': `import 'semver';\n${numbers
      .map((n) => `import('./Card${n}.vue');\nimport './page${n}.js';\n`)
      .join('')}`,
    ...each((n) => [
      `src/page${n}.js`,
      `import { price } from './price${n}.ts';\nimport './page${n}.scss';\n// It was "Page ${n + 1}" once.\ndocument.addEventListener('click', () => console.log('Page ${n}', \`Café \${price(window.count)} of shelf ${n}\`));\n`,
    ]),
    ...each((n) => [
      `src/price${n}.ts`,
      `export function price(count: number): string {\n  if (count < 0) throw new Error('No such count in aisle ${n}');\n  return count > 1 ? 'several' : "it's item ${n}";\n}\n`,
    ]),
    ...each((n) => [
      `src/page${n}.scss`,
      `@use 'part${n}';\n.page-${n} {\n  &__title { margin: ${n}px }\n  &:hover .badge { top: ${n}px }\n}\n`,
    ]),
    ...each((n) => [`src/_part${n}.scss`, `.part-${n} { left: ${n}px }\n`]),
    ...each((n) => [
      `src/Card${n}.vue`,
      `<template><p class="card-${n}" title="Card number ${n}">{{ label }}</p></template>\n<script setup>\nconst label = window.label ?? 'Label ${n}';\n</script>\n<style>\n.card-${n} { top: ${n}px }\n</style>\n`,
    ]),
  };
}
