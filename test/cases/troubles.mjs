// Troubles that people report, rebuilt small. Each shows under `npm run build`, and goes with `cured` laid over `files`.
// `inspect open` (or `check`, with `by`) must give a finding that matches `names`. With `fix`, the real build passes after
// `--fix`, and so does the shell test `healthy`, for which the build's output is in build.log.

export default [
  {
    name: 'next-workspace-package',
    install: 'next15',
    symptom: 'Module parse failed on TypeScript in a workspace package.',
    cause: "Next compiles only the app's folder unless the package is in transpilePackages.",
    open: 'packages/shop/index.ts',
    names: 'transpilePackages',
    fix: true,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "npm run build -w apps/site"\n  },\n  "workspaces": [\n    "apps/*",\n    "packages/*"\n  ]\n}\n',
      'apps/site/package.json':
        '{\n  "name": "site",\n  "scripts": {\n    "build": "next build"\n  },\n  "dependencies": {\n    "next": "^15",\n    "react": "^19",\n    "react-dom": "^19",\n    "shop": "*"\n  }\n}\n',
      'apps/site/next.config.js': 'module.exports = {\n  reactStrictMode: true,\n};\n',
      'apps/site/pages/index.js':
        "import { item } from 'shop';\nexport default function Home() {\n  return <p>{item.title}</p>;\n}\n",
      'packages/shop/package.json': '{ "name": "shop", "version": "1.0.0", "main": "index.ts" }\n',
      'packages/shop/index.ts':
        "interface Item { title: string }\nexport const item: Item = { title: 'mug' };\n",
    },
    links: { 'node_modules/shop': '../packages/shop', 'node_modules/site': '../apps/site' },
    cured: {
      'apps/site/next.config.js':
        "module.exports = {\n  reactStrictMode: true,\n  transpilePackages: ['shop'],\n};\n",
    },
    healthy: 'true',
  },
  {
    name: 'cra-cjs-as-asset',
    install: 'react-scripts',
    symptom: 'axios.create is not a function in the browser; the build is clean.',
    cause: "CRA's catch-all asset rule takes axios.cjs, so require() gives a URL.",
    open: 'node_modules/rates-sdk/index.js',
    names: 'axios',
    fix: false,
    files: {
      'public/index.html': '<!doctype html><div id="root"></div>\n',
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "react-scripts build"\n  },\n  "dependencies": {\n    "react": "^18",\n    "react-dom": "^18",\n    "react-scripts": "5.0.1"\n  },\n  "browserslist": [\n    "last 1 chrome version"\n  ]\n}\n',
      'src/index.js': "import { client } from 'rates-sdk';\nconsole.log(typeof client().get);\n",
      'node_modules/axios/package.json':
        '{ "name": "axios", "exports": { "require": "./dist/axios.cjs" } }',
      'node_modules/axios/dist/axios.cjs': 'exports.create = () => ({ get() {} });',
      'node_modules/rates-sdk/package.json':
        '{ "name": "rates-sdk", "version": "1.0.0", "main": "index.js" }\n',
      'node_modules/rates-sdk/index.js':
        "const axios = require('axios');\nexports.client = () => axios.create();\n",
    },
    cured: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "craco build"\n  },\n  "dependencies": {\n    "react": "^18",\n    "react-dom": "^18",\n    "react-scripts": "5.0.1"\n  },\n  "browserslist": [\n    "last 1 chrome version"\n  ]\n}\n',
      'craco.config.js':
        'module.exports = { webpack: { configure(config) {\n  config.module.rules.find((r) => r.oneOf).oneOf.at(-1).exclude.push(/\\.cjs$/);\n  return config;\n} } };\n',
    },
    healthy: '! ls build/static/media/*.cjs',
  },
  {
    name: 'missing-polyfill',
    symptom: "Can't resolve 'path', although path-browserify is installed.",
    cause: 'webpack 5 adds no polyfills; the package also needs resolve.fallback.',
    open: 'src/index.js',
    names: 'fallback',
    fix: true,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'webpack.config.js': "module.exports = {\n  entry: './src/index.js',\n};\n",
      'src/index.js': "import path from 'path';\nconsole.log(path.basename('/a/b'));\n",
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  entry: './src/index.js',\n  resolve: { fallback: { path: require.resolve('path-browserify') } },\n};\n",
    },
    healthy: '[ "$(node dist/main.js)" = b ]',
  },
  {
    name: 'native-css-and-css-loader',
    symptom: 'Styles from a .css file imported by a Less file are missing or garbled.',
    cause: 'experiments.css and css-loader both claim the file.',
    open: 'src/page.less',
    names: 'experiments\\.css',
    fix: true,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'webpack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      { test: /\\.(css|less)$/, use: ['style-loader', 'css-loader', 'less-loader'] },\n    ],\n  },\n  experiments: { css: true },\n};\n",
      'src/index.js': "import './page.less';\n",
      'src/page.less': "@import './reset.css';\n@ink: teal;\nbody { color: @ink; }\n",
      'src/reset.css': 'html { margin: 7px; }\n',
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      { test: /\\.(css|less)$/, use: ['style-loader', 'css-loader', 'less-loader'] },\n    ],\n  },\n  experiments: { css: false },\n};\n",
    },
    healthy: 'grep -q 7px dist/main.js && ! grep -qi warning build.log',
  },
  {
    name: 'node-scheme',
    symptom: 'UnhandledSchemeError for node:path, although a fallback for path is set.',
    cause: 'A node: request bypasses resolve.fallback and resolve.alias.',
    open: 'node_modules/stemmer-kit/index.js',
    names: 'node:',
    fix: false,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'webpack.config.js':
        "module.exports = {\n  resolve: { fallback: { path: require.resolve('path-browserify') } },\n};\n",
      'src/index.js': "import { stem } from 'stemmer-kit';\nconsole.log(stem('/a/b.txt'));\n",
      'node_modules/stemmer-kit/package.json':
        '{ "name": "stemmer-kit", "version": "2.0.0", "type": "module", "exports": "./index.js" }\n',
      'node_modules/stemmer-kit/index.js':
        "import path from 'node:path';\nexport const stem = (p) => path.basename(p, '.txt');\n",
    },
    cured: {
      'webpack.config.js':
        "const webpack = require('webpack');\nmodule.exports = {\n  resolve: { fallback: { path: require.resolve('path-browserify') } },\n  plugins: [new webpack.NormalModuleReplacementPlugin(/^node:/, (r) => { r.request = r.request.slice(5); })],\n};\n",
    },
    healthy: '[ "$(node dist/main.js)" = b ]',
  },
  {
    name: 'tsconfig-paths',
    symptom: "Can't resolve an import that the editor and tsc accept.",
    cause: 'Only tsconfig.json maps the prefix.',
    open: 'src/index.ts',
    names: 'tsconfig',
    fix: true,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'tsconfig.json':
        '{\n  "compilerOptions": {\n    "target": "es2020",\n    "module": "esnext",\n    "moduleResolution": "bundler",\n    "types": [],\n    "skipLibCheck": true,\n    "baseUrl": ".",\n    "paths": {\n      "@/*": [\n        "src/*"\n      ]\n    }\n  },\n  "include": [\n    "src"\n  ]\n}\n',
      'webpack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      { test: /\\.ts$/, loader: 'ts-loader' },\n    ],\n  },\n  entry: './src/index.ts',\n  resolve: { extensions: ['.ts', '.js'] },\n};\n",
      'src/index.ts': "import { port } from '@/settings';\nconsole.log(port);\n",
      'src/settings.ts': 'export const port: number = 81;\n',
    },
    cured: {
      'webpack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      { test: /\\.ts$/, loader: 'ts-loader' },\n    ],\n  },\n  entry: './src/index.ts',\n  resolve: { extensions: ['.ts', '.js'], alias: { '@': __dirname + '/src' } },\n};\n",
    },
    healthy: '[ "$(node dist/main.js)" = 81 ]',
  },
  {
    name: 'exports-map-hides-css',
    symptom: 'Package path is not exported, for a style sheet that is on disk.',
    cause: "The package's exports map offers the sheet under another name only.",
    open: 'src/index.js',
    names: 'slider\\.css',
    fix: false,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'webpack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      { test: /\\.css$/, use: ['style-loader', 'css-loader'] },\n    ],\n  },\n};\n",
      'src/index.js': "import 'slider-kit/styles/slider.min.css';\n",
      'node_modules/slider-kit/package.json':
        '{ "name": "slider-kit", "version": "2.0.0", "exports": { ".": "./index.js", "./slider.css": "./styles/slider.css" } }\n',
      'node_modules/slider-kit/index.js': 'module.exports = 1;\n',
      'node_modules/slider-kit/styles/slider.css': '.slider { top: 0; }\n',
      'node_modules/slider-kit/styles/slider.min.css': '.slider{top:0}\n',
    },
    cured: { 'src/index.js': "import 'slider-kit/slider.css';\n" },
    healthy: 'grep -q slider dist/main.js',
  },
  {
    name: 'rspack-classic-jsx',
    symptom: 'React is not defined at run time, after replacing Babel with SWC.',
    cause: "SWC's JSX runtime is classic by default, and the file does not import React.",
    open: 'src/index.jsx',
    names: 'React',
    fix: true,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "rspack build --mode production"\n  }\n}\n',
      'rspack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      {\n        test: /\\.jsx$/,\n        loader: 'builtin:swc-loader',\n        options: { jsc: { parser: { syntax: 'ecmascript', jsx: true } } },\n      },\n    ],\n  },\n  entry: './src/index.jsx',\n};\n",
      'src/index.jsx': 'const hello = <p>hi</p>;\nconsole.log(hello.type);\n',
    },
    cured: {
      'rspack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      {\n        test: /\\.jsx$/,\n        loader: 'builtin:swc-loader',\n        options: { jsc: { parser: { syntax: 'ecmascript', jsx: true }, transform: { react: { runtime: 'automatic' } } } },\n      },\n    ],\n  },\n  entry: './src/index.jsx',\n};\n",
    },
    healthy: '[ "$(node dist/main.js)" = p ]',
  },
  {
    name: 'css-in-subfolder-url',
    symptom: 'Images named in extracted CSS are 404.',
    cause: 'A relative publicPath writes img/… into a sheet that lies in css/.',
    open: 'src/hero.css',
    names: 'mark\\.svg',
    fix: true,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, 'css-loader'] },\n    ],\n  },\n  output: { publicPath: '', assetModuleFilename: 'img/[name][ext]' },\n  plugins: [new Extract({ filename: 'css/[name].css' })],\n};\n",
      'src/index.js': "import './hero.css';\n",
      'src/hero.css': '.hero { background: url(./mark.svg); }\n',
      'src/mark.svg':
        '<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d="M2 2h20v20z"/></svg>\n',
    },
    cured: {
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, 'css-loader'] },\n    ],\n  },\n  output: { assetModuleFilename: 'img/[name][ext]' },\n  plugins: [new Extract({ filename: 'css/[name].css' })],\n};\n",
    },
    healthy: 'grep -q "\\.\\./img/mark" dist/css/main.css',
  },
  {
    name: 'css-loader7-camel-case',
    symptom: 'Classes with an underscore or dash are undefined after moving to css-loader 7.',
    cause: 'With namedExport: false, exportLocalsConvention defaults to camel-case-only.',
    open: 'src/menu.css',
    names: 'menu_title',
    fix: true,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, { loader: 'css-loader', options: { modules: { namedExport: false } } }] },\n    ],\n  },\n  plugins: [new Extract()],\n};\n",
      'src/index.js': "import styles from './menu.css';\nconsole.log(styles.menu_title);\n",
      'src/menu.css': '.menu_title { color: teal; }\n',
    },
    cured: {
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, { loader: 'css-loader', options: { modules: { namedExport: false, exportLocalsConvention: 'as-is' } } }] },\n    ],\n  },\n  plugins: [new Extract()],\n};\n",
    },
    healthy: '[ "$(node dist/main.js)" != undefined ]',
  },
  {
    name: 'worker-url-in-variable',
    symptom: 'The browser refuses the worker: its MIME type is video/mp2t.',
    cause:
      'With the URL in a variable, the file is an asset, emitted as .ts with its imports unbundled.',
    open: 'src/sum.worker.ts',
    names: 'import|Worker',
    fix: false,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'tsconfig.json':
        '{\n  "compilerOptions": {\n    "target": "es2020",\n    "module": "esnext",\n    "moduleResolution": "bundler",\n    "types": [],\n    "skipLibCheck": true\n  },\n  "include": [\n    "src"\n  ]\n}\n',
      'webpack.config.js':
        "module.exports = {\n  module: {\n    rules: [\n      { test: /\\.ts$/, loader: 'ts-loader' },\n    ],\n  },\n  entry: './src/index.ts',\n  resolve: { extensions: ['.ts', '.js'] },\n};\n",
      'src/index.ts':
        "const address = new URL('./sum.worker.ts', import.meta.url);\nnew Worker(address);\n",
      'src/sum.worker.ts': "import { add } from './add';\nself.postMessage(add(1, 2));\n",
      'src/add.ts': 'export const add = (a: number, b: number) => a + b;\n',
    },
    cured: { 'src/index.ts': "new Worker(new URL('./sum.worker.ts', import.meta.url));\n" },
    healthy: '! ls dist/*.ts',
  },
  {
    name: 'css-conflicting-order',
    symptom: 'Conflicting order, with no word on which imports disagree.',
    cause: 'Two pages import the same two components in opposite orders.',
    open: 'src/badge.css',
    by: 'check',
    names: 'home\\.js|cart\\.js',
    fix: false,
    files: {
      'package.json':
        '{\n  "name": "demo",\n  "private": true,\n  "scripts": {\n    "build": "webpack --mode production"\n  }\n}\n',
      'webpack.config.js':
        "const Extract = require('mini-css-extract-plugin');\nmodule.exports = {\n  module: {\n    rules: [\n      { test: /\\.css$/, use: [Extract.loader, 'css-loader'] },\n    ],\n  },\n  optimization: { splitChunks: { minSize: 0 } },\n  plugins: [new Extract()],\n};\n",
      'src/index.js': "import('./cart.js');\nimport('./home.js');\n",
      'src/cart.js': "import './button.js';\nimport './badge.js';\n",
      'src/home.js': "import './badge.js';\nimport './button.js';\n",
      'src/button.js': "import './button.css';\n",
      'src/badge.js': "import './badge.css';\n",
      'src/button.css': '.x { color: red; }\n',
      'src/badge.css': '.x { color: blue; }\n',
    },
    cured: { 'src/home.js': "import './button.js';\nimport './badge.js';\n" },
    healthy: '! grep -q "Conflicting order" build.log',
  },
];
