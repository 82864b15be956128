// Healthy projects in different styles. `configs` are the files that slips are made in.
import { png, svg } from '../cases/parts.mjs';
import { healthy } from '../cases/slips.mjs';

const manifest = (build, rest) =>
  JSON.stringify({ name: 'shop', private: true, scripts: { build }, ...rest });
const PREFIXES = { 'postcss.config.js': healthy['postcss.config.js'] };
const FONT = { hex: '774f4632000100000000' };

const literal = {
  'package.json': manifest('webpack'),
  'webpack.config.js': `const path = require("node:path");

module.exports = {
  mode: "development",
  devtool: false,
  entry: "./app/main.tsx",
  output: { publicPath: "/" },
  resolve: {
    extensions: [".tsx", ".ts", ".js"],
    alias: {
      "~data": path.resolve(__dirname, "data"),
      widgets: path.resolve(__dirname, "app/widgets"),
    },
  },
  module: {
    rules: [
      {
        test: /\\.(ts|tsx)$/,
        include: [path.resolve(__dirname, "app"), path.resolve(__dirname, "shared")],
        use: [
          {
            loader: "babel-loader",
            options: {
              presets: ["@babel/preset-typescript", ["@babel/preset-react", { runtime: "automatic" }]],
            },
          },
        ],
      },
      { test: /\\.less$/, use: ["style-loader", "css-loader", "less-loader"] },
      {
        test: /\\.css$/,
        use: [
          "style-loader",
          { loader: "css-loader", options: { importLoaders: 1, modules: { auto: true, namedExport: false } } },
          "postcss-loader",
        ],
      },
      { test: /\\.(yaml|yml)$/, use: ["yaml-loader"] },
      { test: /\\.csv$/, use: ["./loaders/rows.js", "./loaders/trim.js"] },
      { test: /\\.(png|svg|woff2)$/, type: "asset/resource" },
    ],
  },
};
`,
  ...PREFIXES,
  'loaders/rows.js':
    "module.exports = (text) => `export default ${JSON.stringify(text.split('\\n'))}`;\n",
  'loaders/trim.js': "module.exports = (text) => text.replace(/^#.*\\n/gm, '').trim();\n",
  'app/main.tsx':
    "import './site.less';\nimport './page.css';\nimport { Menu } from 'widgets/Menu';\nimport { total } from '../shared/total';\nimport shop from '~data/shop.yaml';\nimport hours from '~data/hours.yml';\nimport rows from '~data/stock.csv';\nimport logo from './logo.svg';\nimport dot from './dot.png';\nimport font from './ink.woff2';\nconst title: string = shop.title;\nconsole.log((<h1>{title}</h1>).props, Menu().props, total([1, 2]), hours.open, rows.join(), logo, dot, font);\n",
  'app/widgets/Menu.tsx':
    "import styles from './menu.module.css';\nexport const Menu = () => <ul className={styles.menuList} />;\n",
  'app/widgets/menu.module.css': '.menu-list { top: 0 }\n',
  'app/site.less':
    '@ink: teal;\n.rounded() { border-radius: 2px }\na { color: @ink; .rounded() }\n',
  'app/page.css': "@import './reset.css';\nmain { user-select: none }\n",
  'app/reset.css': 'button { user-select: none }\n',
  'app/logo.svg': svg,
  'app/dot.png': png,
  'app/ink.woff2': FONT,
  'shared/total.ts':
    'export const total = (all: number[]): number => all.reduce((a, b) => a + b);\n',
  'data/shop.yaml': 'title: The shop\nowner: { name: none }\n',
  'data/hours.yml': 'open: from 9 to 5\n',
  'data/stock.csv': '# name;count\nblue mug;4\nred cup;2\n',
};

const vue = {
  'package.json': manifest('webpack --config config/webpack.dev.js'),
  'config/webpack.dev.js': `const { merge } = require('webpack-merge');
const Extract = require('mini-css-extract-plugin');
const base = require('./webpack.base');
const { sheets } = require('./rules');

module.exports = merge(base, {
  mode: 'development',
  devtool: false,
  module: { rules: [...sheets] },
  plugins: [new Extract()],
});
`,
  'config/webpack.base.js': `const path = require('path');
const { VueLoaderPlugin } = require('vue-loader');
const { scripts, images } = require('./rules');

module.exports = {
  entry: './src/main.js',
  output: { publicPath: '/' },
  externals: { vue: 'commonjs vue', 'vue/server-renderer': 'commonjs vue/server-renderer' },
  resolve: { extensions: ['.js', '.vue', '.ts'], alias: { '@': path.join(__dirname, '../src') } },
  module: { rules: [{ test: /\\.vue$/, loader: 'vue-loader' }, scripts, images] },
  plugins: [new VueLoaderPlugin()],
};
`,
  'config/rules.js': `const Extract = require('mini-css-extract-plugin');

const css = [Extract.loader, 'css-loader', 'postcss-loader'];

exports.sheets = [
  { test: /\\.css$/, use: css },
  { test: /\\.scss$/, use: [...css, 'sass-loader'] },
  { test: /\\.less$/, use: [Extract.loader, 'css-loader', 'less-loader'] },
];
exports.scripts = {
  test: /\\.ts$/,
  loader: 'ts-loader',
  options: { transpileOnly: true, appendTsSuffixTo: [/\\.vue$/] },
};
exports.images = { test: /\\.(png|svg)$/, type: 'asset/resource' };
`,
  ...PREFIXES,
  'tsconfig.json': healthy['tsconfig.json'],
  'src/main.js':
    "import { createSSRApp } from 'vue';\nimport { renderToString } from 'vue/server-renderer';\nimport './base.css';\nimport './old.less';\nimport App from './App';\nimport { price } from '@/price';\nimport logo from './logo.svg';\nimport dot from './dot.png';\ndelete globalThis.document;\nrenderToString(createSSRApp(App)).then((html) => console.log(html, price(2), logo, dot));\n",
  'src/App.vue':
    '<template><p class="note">{{ word }}</p></template>\n<script lang="ts">\nconst word: string = \'hello\';\nexport default { data: () => ({ word }) };\n</script>\n<style lang="scss">\n$ink: teal;\n.note { color: $ink; b { user-select: none } }\n</style>\n',
  'src/price.ts': healthy['src/price.ts'],
  'src/base.css': 'body { user-select: none }\n',
  'src/old.less': '@gap: 2px;\nnav { margin: @gap }\n',
  'src/logo.svg': svg,
  'src/dot.png': png,
};

const rspack = {
  'package.json': manifest('rspack build'),
  'rspack.config.mjs': `import path from 'node:path';
import { rspack } from '@rspack/core';

const rule = (test, ...use) => ({ test, use, type: 'javascript/auto' });
const { CssExtractRspackPlugin } = rspack;

export default () => ({
  mode: 'development',
  devtool: false,
  entry: './src/index.js',
  output: { publicPath: '/' },
  resolve: {
    extensions: ['.js', '.jsx', '.ts'],
    alias: { '@parts': path.resolve(import.meta.dirname, 'src/parts') },
  },
  module: {
    rules: [
      {
        test: /\\.jsx?$/,
        include: [path.resolve(import.meta.dirname, 'src'), path.resolve(import.meta.dirname, 'kit')],
        loader: 'builtin:swc-loader',
        options: {
          jsc: { parser: { syntax: 'ecmascript', jsx: true }, transform: { react: { runtime: 'automatic' } } },
        },
      },
      { test: /\\.ts$/, loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'typescript' } } } },
      rule(/\\.css$/, CssExtractRspackPlugin.loader, 'css-loader', 'postcss-loader'),
      rule(/\\.scss$/, CssExtractRspackPlugin.loader, 'css-loader', 'sass-loader'),
      rule(/\\.less$/, CssExtractRspackPlugin.loader, 'css-loader', 'less-loader'),
      rule(/\\.(yaml|yml)$/, 'yaml-loader'),
      { test: /\\.(png|svg|woff2)$/, type: 'asset/resource' },
      { test: /\\.(txt|glsl)$/, type: 'asset/source' },
    ],
  },
  plugins: [new CssExtractRspackPlugin()],
});
`,
  ...PREFIXES,
  'src/index.js':
    "import './base.css';\nimport './theme.scss';\nimport './old.less';\nimport { Card } from '@parts/Card';\nimport { Tag } from '../kit/Tag';\nimport { price } from './price';\nimport shop from './shop.yaml';\nimport hours from './hours.yml';\nimport note from './note.txt';\nimport shader from './tint.glsl';\nimport logo from './logo.svg';\nimport dot from './dot.png';\nimport font from './ink.woff2';\nconsole.log(Card().props, Tag().type, price(2), shop.title, hours.open, note, shader, logo, dot, font);\n",
  'src/parts/Card.jsx': 'export const Card = () => <p title="card" />;\n',
  'kit/Tag.jsx': healthy['lib/Tag.jsx'],
  'src/price.ts': healthy['src/price.ts'],
  'src/base.css': 'body { user-select: none }\n',
  'src/theme.scss': healthy['src/theme.scss'],
  'src/old.less': vue['src/old.less'],
  'src/shop.yaml': literal['data/shop.yaml'],
  'src/hours.yml': literal['data/hours.yml'],
  'src/note.txt': 'two words',
  'src/tint.glsl': 'void main() { gl_FragColor = vec4(1.0); }\n',
  'src/logo.svg': svg,
  'src/dot.png': png,
  'src/ink.woff2': FONT,
};

const next = {
  'package.json': manifest('next build --no-lint'),
  'next.config.js': `module.exports = {
  transpilePackages: ['kit'],
  webpack(config) {
    config.optimization.minimize = false;
    config.module.rules.push({ test: /\\.(csv|tsv)$/, use: ['./loaders/rows.js'] });
    return config;
  },
};
`,
  'loaders/rows.js': literal['loaders/rows.js'],
  'pages/index.js':
    "import { Tag } from 'kit';\nimport stock from '../stock.csv';\nimport sales from '../sales.tsv';\nexport default function Home() {\n  return <main><Tag />{stock.join()}{sales.join()}</main>;\n}\n",
  'stock.csv': 'blue mug;4\nred cup;2',
  'sales.tsv': 'blue mug\t1',
  'node_modules/kit/package.json': '{ "name": "kit", "main": "index.tsx" }',
  'node_modules/kit/index.tsx':
    "const word: string = 'kit';\nexport const Tag = () => <b>{word}</b>;\n",
};

export default {
  computed: { files: healthy, configs: ['webpack.config.js'] },
  literal: { files: literal, configs: ['webpack.config.js'] },
  vue: {
    files: vue,
    configs: ['config/webpack.dev.js', 'config/webpack.base.js', 'config/rules.js'],
  },
  rspack: { files: rspack, configs: ['rspack.config.mjs'] },
  next: { files: next, configs: ['next.config.js'], install: 'next15' },
};
