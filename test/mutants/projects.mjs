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

const branches = {
  'package.json': manifest('webpack --mode development'),
  'webpack.config.js': `const path = require('path');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');

const inApp = (folder) => path.resolve(__dirname, folder);

function styleLoaders(cssOptions, preprocessor) {
  const loaders = [
    MiniCssExtractPlugin.loader,
    { loader: 'css-loader', options: cssOptions },
    { loader: 'postcss-loader' },
  ];
  if (preprocessor) loaders.push({ loader: preprocessor });
  return loaders;
}

module.exports = (env, argv) => ({
  devtool: false,
  entry: inApp('src/index.tsx'),
  output: { publicPath: '/' },
  resolve: {
    extensions: ['.js', '.ts', '.tsx', '.jsx'],
    alias: { '#ui': inApp('ui'), theme: inApp('src/theme') },
  },
  module: {
    rules: [
      {
        oneOf: [
          { resourceQuery: /raw/, type: 'asset/source' },
          { test: /\\.(png|svg)$/, type: 'asset', parser: { dataUrlCondition: { maxSize: 10 } } },
          {
            test: /\\.(jsx|ts|tsx)$/,
            include: [inApp('src'), inApp('ui')],
            loader: 'babel-loader',
            options: {
              babelrc: false,
              presets: [['@babel/preset-react', { runtime: 'automatic' }], '@babel/preset-typescript'],
            },
          },
          {
            test: /\\.module\\.(scss|sass)$/,
            use: styleLoaders({ importLoaders: 2, modules: { namedExport: false, localIdentName: '[local]' } }, 'sass-loader'),
          },
          { test: /\\.scss$/, use: styleLoaders({ importLoaders: 2 }, 'sass-loader') },
          { test: /\\.css$/, use: styleLoaders({ importLoaders: 1 }) },
          { test: /\\.ya?ml$/, loader: 'yaml-loader' },
          { exclude: [/^$/, /\\.(js|jsx|ts|tsx)$/, /\\.json$/], type: 'asset/resource' },
        ],
      },
    ],
  },
  plugins: [new MiniCssExtractPlugin()],
});
`,
  ...PREFIXES,
  'src/index.tsx':
    "import './index.css';\nimport 'theme/dark.scss';\nimport { Button } from '#ui/Button';\nimport { Tag } from './Tag';\nimport { price } from './price';\nimport shop from './shop.yaml';\nimport terms from './terms.md?raw';\nimport logo from './logo.svg';\nimport font from './ink.woff2';\nconst title: string = shop.title;\nconsole.log((<h1>{title}</h1>).props, Button().props, Tag().type, price(2), terms, logo, font);\n",
  'src/index.css': "@import './reset.css';\nmain { background: url(./dot.png) }\n",
  'src/reset.css': literal['app/reset.css'],
  'src/theme/dark.scss': healthy['src/theme.scss'],
  'src/Tag.jsx': healthy['lib/Tag.jsx'],
  'src/price.ts': healthy['src/price.ts'],
  'src/shop.yaml': literal['data/shop.yaml'],
  'src/terms.md': '# Terms\n',
  'src/logo.svg': svg,
  'src/dot.png': png,
  'src/ink.woff2': FONT,
  'ui/Button.tsx':
    "import styles from './button.module.scss';\nexport const Button = () => <button className={styles.primary as string} />;\n",
  'ui/button.module.scss': '$ink: teal;\n.primary { color: $ink }\n',
};

const assembled = {
  'package.json': manifest('webpack -c build/config.mjs'),
  'build/config.mjs': `import path from 'node:path';
import { scripts, sheets } from './parts.mjs';

const root = path.join(import.meta.dirname, '..');
const rules = [scripts(root), ...sheets];
rules.push({ test: /\\.(glsl|md)$/, use: 'raw-loader' });
rules.push({ test: /\\.ini$/, use: ['./loaders/settings.js'] });

const config = {
  mode: 'development',
  devtool: false,
  context: root,
  entry: { main: './client/start.ts' },
  output: { publicPath: '/' },
  module: { rules },
};
config.resolve = {
  extensions: ['.ts', '.tsx', '.mjs', '.js'],
  alias: { '@common': path.join(root, 'common') },
};
config.module.rules.push({ test: /\\.(png|svg|woff2)$/i, type: 'asset/resource' });

export default config;
`,
  'build/parts.mjs': `import path from 'node:path';

const typescript = {
  loader: 'ts-loader',
  options: { transpileOnly: true, compilerOptions: { jsx: 'react-jsx' } },
};
const css = { loader: 'css-loader', options: { modules: { auto: true } } };

export const scripts = (root) => ({
  test: /\\.tsx?$/,
  include: [path.join(root, 'client'), path.join(root, 'common')],
  use: [typescript],
});

export const sheets = [
  { test: /\\.css$/, use: ['style-loader', css] },
  {
    test: /\\.scss$/,
    use: [
      'style-loader',
      'css-loader',
      { loader: 'sass-loader', options: { sassOptions: { loadPaths: ['common/styles'] } } },
    ],
  },
  { test: /\\.less$/, use: [{ loader: 'style-loader' }, { loader: 'css-loader' }, { loader: 'less-loader' }] },
];
`,
  'tsconfig.json':
    '{ "compilerOptions": { "module": "esnext", "target": "es2020", "paths": { "@common/*": ["./common/*"] } } }',
  'loaders/settings.js':
    "module.exports = (text) => `export default ${JSON.stringify(Object.fromEntries(text.trim().split('\\n').map((it) => it.split('='))))}`;\n",
  'client/start.ts':
    "import './page.scss';\nimport './old.less';\nimport { Banner } from './Banner';\nimport { total } from '@common/total';\nimport { rate } from './rate';\nimport settings from './shop.ini';\nimport shader from './tint.glsl';\nimport terms from './terms.md';\nimport logo from './logo.svg';\nimport dot from './dot.png';\nimport font from './ink.woff2';\nconst sum: number = total([1, rate]);\nconsole.log(Banner().props, sum, settings.title, shader, terms, logo, dot, font);\n",
  'client/Banner.tsx':
    "import { wide } from './banner.module.css';\nexport const Banner = () => <p title={typeof wide} />;\n",
  'client/banner.module.css': ':export { wide: 100% }\n',
  'client/rate.mjs': 'export const rate = 2;\n',
  'client/page.scss': "@use 'colours';\na { color: colours.$ink }\n",
  'client/old.less': vue['src/old.less'],
  'client/shop.ini': 'title=The shop\nopen=from 9 to 5\n',
  'client/tint.glsl': rspack['src/tint.glsl'],
  'client/terms.md': '# Terms\n',
  'client/logo.svg': svg,
  'client/dot.png': png,
  'client/ink.woff2': FONT,
  'common/total.ts': literal['shared/total.ts'],
  'common/styles/_colours.scss': '$ink: teal;\n',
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
  branches: { files: branches, configs: ['webpack.config.js'] },
  assembled: { files: assembled, configs: ['build/config.mjs', 'build/parts.mjs'] },
};
