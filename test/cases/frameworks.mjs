// A tiny app for each tool. Each builds offline under the Node major in `node`.
// `loaders` is what its real build runs on `probe`, in request order, for that compiler and layer.

export default {
  next: {
    node: 20,
    probe: 'components/Card.jsx',
    compiler: 'client',
    layer: 'app-pages-browser',
    loaders: [
      'node_modules/next/dist/build/webpack/loaders/next-flight-client-module-loader.js',
      'node_modules/next/dist/build/webpack/loaders/next-swc-loader.js',
      'stamp-loader.js',
    ],
    manifest: {
      name: 'next-app',
      private: true,
      scripts: {
        build: 'next build --webpack',
        dev: 'next dev --webpack',
      },
      dependencies: {
        next: '16.5.2',
        react: '19.2.0',
        'react-dom': '19.2.0',
        sass: '1.93.2',
      },
    },
    files: {
      'next.config.js':
        "const path = require('path');\nmodule.exports = {\n  experimental: { agentUpgrade: false },\n  webpack(config) {\n    config.module.rules.push({ test: /\\.jsx$/, enforce: 'pre', include: __dirname, loader: path.join(__dirname, 'stamp-loader.js'), options: { text: 'stamped' } });\n    return config;\n  },\n};\n",
      'stamp-loader.js':
        'module.exports = function (source) {\n  return source.replace(/__STAMP__/g, this.getOptions().text);\n};\n',
      'app/layout.jsx':
        "import './global.css';\nexport default function Layout({ children }) {\n  return <html><body>{children}</body></html>;\n}\n",
      'app/global.css': 'body { margin: 0; user-select: none; }\n',
      'app/page.jsx':
        "import Card from '../components/Card';\nimport { save } from './actions';\nexport default function Page() {\n  return <form action={save}><Card title=\"__STAMP__\" /></form>;\n}\n",
      'app/actions.js': "'use server';\nexport async function save() {}\n",
      'app/api/edge/route.js':
        "export const runtime = 'edge';\nexport const GET = () => new Response('edge');\n",
      'pages/old.jsx':
        "import Card from '../components/Card';\nexport const getStaticProps = () => ({ props: { title: '__STAMP__' } });\nexport default function Old({ title }) {\n  return <Card title={title} />;\n}\n",
      'components/Card.jsx':
        "'use client';\nimport { useState } from 'react';\nimport styles from './card.module.scss';\nimport dot from './dot.svg';\nexport default function Card({ title }) {\n  const [n, set] = useState(0);\n  return <div className={styles.card} onClick={() => set(n + 1)}><img src={dot.src} alt=\"\" />{title} __STAMP__ {typeof window} {process.env.NEXT_PUBLIC_NAME}</div>;\n}\n",
      'components/card.module.scss':
        '$gap: 4px;\n.card {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
      'components/dot.svg':
        '<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"><circle r="1"/></svg>\n',
      '.env': 'NEXT_PUBLIC_NAME=shop\n',
    },
  },
  next15: {
    node: 20,
    probe: 'components/Card.jsx',
    compiler: 'client',
    layer: 'app-pages-browser',
    loaders: [
      'node_modules/next/dist/build/webpack/loaders/next-flight-client-module-loader.js',
      'node_modules/next/dist/build/webpack/loaders/next-swc-loader.js',
      'stamp-loader.js',
    ],
    manifest: {
      name: 'next15-app',
      private: true,
      scripts: {
        build: 'next build',
      },
      dependencies: {
        next: '15.5.31',
        react: '19.2.0',
        'react-dom': '19.2.0',
        sass: '1.93.2',
      },
    },
    files: {
      'next.config.js':
        "const path = require('path');\nmodule.exports = {\n  webpack(config) {\n    config.module.rules.push({ test: /\\.jsx$/, enforce: 'pre', include: __dirname, loader: path.join(__dirname, 'stamp-loader.js'), options: { text: 'stamped' } });\n    return config;\n  },\n};\n",
      'stamp-loader.js':
        'module.exports = function (source) {\n  return source.replace(/__STAMP__/g, this.getOptions().text);\n};\n',
      'app/layout.jsx':
        "import './global.css';\nexport default function Layout({ children }) {\n  return <html><body>{children}</body></html>;\n}\n",
      'app/global.css': 'body { margin: 0; user-select: none; }\n',
      'app/page.jsx':
        "import Card from '../components/Card';\nimport { save } from './actions';\nexport default function Page() {\n  return <form action={save}><Card title=\"__STAMP__\" /></form>;\n}\n",
      'app/actions.js': "'use server';\nexport async function save() {}\n",
      'app/api/edge/route.js':
        "export const runtime = 'edge';\nexport const GET = () => new Response('edge');\n",
      'pages/old.jsx':
        "import Card from '../components/Card';\nexport const getStaticProps = () => ({ props: { title: '__STAMP__' } });\nexport default function Old({ title }) {\n  return <Card title={title} />;\n}\n",
      'components/Card.jsx':
        "'use client';\nimport { useState } from 'react';\nimport styles from './card.module.scss';\nimport dot from './dot.svg';\nexport default function Card({ title }) {\n  const [n, set] = useState(0);\n  return <div className={styles.card} onClick={() => set(n + 1)}><img src={dot.src} alt=\"\" />{title} __STAMP__ {typeof window} {process.env.NEXT_PUBLIC_NAME}</div>;\n}\n",
      'components/card.module.scss':
        '$gap: 4px;\n.card {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
      'components/dot.svg':
        '<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"><circle r="1"/></svg>\n',
      '.env': 'NEXT_PUBLIC_NAME=shop\n',
    },
  },
  next14: {
    node: 20,
    probe: 'components/Card.jsx',
    compiler: 'client',
    layer: 'app-pages-browser',
    loaders: [
      'node_modules/next/dist/build/webpack/loaders/next-flight-client-module-loader.js',
      'node_modules/next/dist/build/webpack/loaders/next-swc-loader.js',
      'stamp-loader.js',
    ],
    manifest: {
      name: 'next14-app',
      private: true,
      scripts: {
        build: 'next build',
      },
      dependencies: {
        next: '14.2.35',
        react: '18.3.1',
        'react-dom': '18.3.1',
        sass: '1.93.2',
      },
    },
    files: {
      'next.config.js':
        "const path = require('path');\nmodule.exports = {\n  webpack(config) {\n    config.module.rules.push({ test: /\\.jsx$/, enforce: 'pre', include: __dirname, loader: path.join(__dirname, 'stamp-loader.js'), options: { text: 'stamped' } });\n    return config;\n  },\n};\n",
      'stamp-loader.js':
        'module.exports = function (source) {\n  return source.replace(/__STAMP__/g, this.getOptions().text);\n};\n',
      'app/layout.jsx':
        "import './global.css';\nexport default function Layout({ children }) {\n  return <html><body>{children}</body></html>;\n}\n",
      'app/global.css': 'body { margin: 0; user-select: none; }\n',
      'app/page.jsx':
        "import Card from '../components/Card';\nimport { save } from './actions';\nexport default function Page() {\n  return <form action={save}><Card title=\"__STAMP__\" /></form>;\n}\n",
      'app/actions.js': "'use server';\nexport async function save() {}\n",
      'app/api/edge/route.js':
        "export const runtime = 'edge';\nexport const GET = () => new Response('edge');\n",
      'pages/old.jsx':
        "import Card from '../components/Card';\nexport const getStaticProps = () => ({ props: { title: '__STAMP__' } });\nexport default function Old({ title }) {\n  return <Card title={title} />;\n}\n",
      'components/Card.jsx':
        "'use client';\nimport { useState } from 'react';\nimport styles from './card.module.scss';\nimport dot from './dot.svg';\nexport default function Card({ title }) {\n  const [n, set] = useState(0);\n  return <div className={styles.card} onClick={() => set(n + 1)}><img src={dot.src} alt=\"\" />{title} __STAMP__ {typeof window} {process.env.NEXT_PUBLIC_NAME}</div>;\n}\n",
      'components/card.module.scss':
        '$gap: 4px;\n.card {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
      'components/dot.svg':
        '<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"><circle r="1"/></svg>\n',
      '.env': 'NEXT_PUBLIC_NAME=shop\n',
    },
  },
  rspack: {
    node: 20,
    probe: 'src/index.ts',
    loaders: ['tail-loader.js', 'builtin:swc-loader', 'stamp-loader.js'],
    manifest: {
      name: 'rspack-app',
      private: true,
      scripts: {
        build: 'rspack build',
      },
      dependencies: {
        '@rspack/core': '2.3.7',
        '@rspack/cli': '2.3.7',
        sass: '1.93.2',
        'sass-loader': '16.0.8',
        'css-loader': '7.1.5',
      },
    },
    files: {
      'stamp-loader.js':
        'module.exports = function (source) {\n  return source.replace(/__STAMP__/g, this.getOptions().text);\n};\n',
      'tail-loader.js':
        "module.exports = function (source, map, meta) {\n  this.callback(null, source + '\\n/* tail */', map, meta);\n};\n",
      'rspack.config.js':
        "const { rspack } = require('@rspack/core');\nmodule.exports = {\n  mode: 'production',\n  devtool: 'source-map',\n  entry: './src/index.ts',\n  resolve: { extensions: ['.ts', '.js'] },\n  plugins: [new rspack.CssExtractRspackPlugin({ filename: 'extracted.css' })],\n  module: {\n    rules: [\n      { test: /\\.ts$/, use: ['./tail-loader.js', { loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'typescript' }, target: 'es5' } } }, { loader: './stamp-loader.js', options: { text: 'stamped' } }] },\n      { test: /card\\.scss$/, type: 'javascript/auto', use: [rspack.CssExtractRspackPlugin.loader, 'css-loader', { loader: 'builtin:lightningcss-loader', options: { targets: 'safari 12' } }, 'sass-loader'] },\n      { test: /native\\.scss$/, type: 'css/auto', use: [{ loader: 'builtin:lightningcss-loader', options: { targets: 'safari 12' } }, 'sass-loader'] },\n      { test: /\\.twice\\.js$/, use: [{ loader: 'builtin:swc-loader', options: { jsc: { target: 'es5' } } }, { loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'ecmascript', jsx: true }, target: 'es2022' } } }] },\n    ],\n  },\n};\n",
      'src/index.ts':
        "import './card.scss';\nimport './native.scss';\nimport { label } from './label';\nimport { view } from './view.twice';\nconst text: string = `${label(1)} __STAMP__`;\nconsole.log(text, view);\n",
      'src/label.ts': 'export const label = (n: number): string => `é ${n} __STAMP__`;\n',
      'src/view.twice.js': 'export const view = (a) => <b>{a?.b}</b>;\n',
      'src/card.scss':
        '$gap: 4px;\n.card {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
      'src/native.scss':
        '$gap: 4px;\n.native {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
    },
  },
  rspack1: {
    node: 20,
    probe: 'src/index.ts',
    loaders: ['tail-loader.js', 'builtin:swc-loader', 'stamp-loader.js'],
    manifest: {
      name: 'rspack1-app',
      private: true,
      scripts: {
        build: 'rspack build',
      },
      dependencies: {
        '@rspack/core': '1.7.12',
        '@rspack/cli': '1.7.12',
        sass: '1.93.2',
        'sass-loader': '16.0.8',
        'css-loader': '7.1.5',
      },
    },
    files: {
      'stamp-loader.js':
        'module.exports = function (source) {\n  return source.replace(/__STAMP__/g, this.getOptions().text);\n};\n',
      'tail-loader.js':
        "module.exports = function (source, map, meta) {\n  this.callback(null, source + '\\n/* tail */', map, meta);\n};\n",
      'rspack.config.js':
        "const { rspack } = require('@rspack/core');\nmodule.exports = {\n  experiments: { css: true },\n  mode: 'production',\n  devtool: 'source-map',\n  entry: './src/index.ts',\n  resolve: { extensions: ['.ts', '.js'] },\n  plugins: [new rspack.CssExtractRspackPlugin({ filename: 'extracted.css' })],\n  module: {\n    rules: [\n      { test: /\\.ts$/, use: ['./tail-loader.js', { loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'typescript' }, target: 'es5' } } }, { loader: './stamp-loader.js', options: { text: 'stamped' } }] },\n      { test: /card\\.scss$/, type: 'javascript/auto', use: [rspack.CssExtractRspackPlugin.loader, 'css-loader', { loader: 'builtin:lightningcss-loader', options: { targets: 'safari 12' } }, 'sass-loader'] },\n      { test: /native\\.scss$/, type: 'css/auto', use: [{ loader: 'builtin:lightningcss-loader', options: { targets: 'safari 12' } }, 'sass-loader'] },\n      { test: /\\.twice\\.js$/, use: [{ loader: 'builtin:swc-loader', options: { jsc: { target: 'es5' } } }, { loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'ecmascript', jsx: true }, target: 'es2022' } } }] },\n    ],\n  },\n};\n",
      'src/index.ts':
        "import './card.scss';\nimport './native.scss';\nimport { label } from './label';\nimport { view } from './view.twice';\nconst text: string = `${label(1)} __STAMP__`;\nconsole.log(text, view);\n",
      'src/label.ts': 'export const label = (n: number): string => `é ${n} __STAMP__`;\n',
      'src/view.twice.js': 'export const view = (a) => <b>{a?.b}</b>;\n',
      'src/card.scss':
        '$gap: 4px;\n.card {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
      'src/native.scss':
        '$gap: 4px;\n.native {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
    },
  },
  rsbuild: {
    node: 20,
    probe: 'src/card.scss',
    compiler: 'web',
    loaders: [
      'node_modules/@rspack/core/dist/cssExtractLoader.js',
      'node_modules/@rsbuild/core/compiled/css-loader/index.js',
      'builtin:lightningcss-loader',
      'node_modules/@rsbuild/plugin-sass/compiled/resolve-url-loader/index.js',
      'node_modules/@rsbuild/plugin-sass/compiled/sass-loader/index.js',
    ],
    manifest: {
      name: 'rsbuild-app',
      private: true,
      scripts: {
        build: 'rsbuild build',
      },
      dependencies: {
        '@rsbuild/core': '2.3.10',
        '@rsbuild/plugin-react': '2.1.1',
        '@rsbuild/plugin-sass': '2.0.1',
        react: '19.2.0',
        'react-dom': '19.2.0',
      },
    },
    files: {
      'rsbuild.config.mjs':
        "import { pluginReact } from '@rsbuild/plugin-react';\nimport { pluginSass } from '@rsbuild/plugin-sass';\nexport default { plugins: [pluginReact(), pluginSass()] };\n",
      'src/index.jsx':
        "import { createRoot } from 'react-dom/client';\nimport { Card } from './Card';\ncreateRoot(document.getElementById('root')).render(<Card />);\n",
      'src/Card.jsx':
        "import React from 'react';\nimport './card.scss';\nexport const Card = ({ title }) => <div className=\"card\">{title ?? '__STAMP__'}</div>;\n",
      'src/card.scss':
        '$gap: 4px;\n.card {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
    },
  },
  storybook: {
    node: 24,
    probe: 'src/Card.stories.jsx',
    compiler: 'preview',
    loaders: [
      'node_modules/@storybook/builder-webpack5/dist/loaders/export-order-loader.js',
      'node_modules/swc-loader/src/index.js',
    ],
    manifest: {
      name: 'storybook-app',
      private: true,
      scripts: {
        build: 'storybook build',
      },
      dependencies: {
        storybook: '11.0.5',
        '@storybook/react-webpack5': '11.0.5',
        '@storybook/addon-webpack5-compiler-swc': '4.0.3',
        react: '19.2.0',
        'react-dom': '19.2.0',
      },
      overrides: {
        storybook: '$storybook',
      },
    },
    files: {
      '.storybook/main.mjs':
        "export default {\n  stories: ['../src/*.stories.jsx'],\n  addons: ['@storybook/addon-webpack5-compiler-swc'],\n  framework: '@storybook/react-webpack5',\n  core: { disableTelemetry: true },\n};\n",
      'src/Card.jsx':
        "import React from 'react';\nimport './card.css';\n/** A card. */\nexport const Card = ({ title = 'none' }) => <div className=\"card\">{title}</div>;\n",
      'src/card.css': '.card { padding: 8px; }\n',
      'src/Card.stories.jsx':
        "import { Card } from './Card';\nexport default { component: Card };\n/** The plain one. */\nexport const Plain = { args: { title: 'Hello' } };\n",
    },
  },
  angular: {
    node: 24,
    probe: 'src/card.ts',
    loaders: [
      'node_modules/@angular-devkit/build-angular/src/tools/babel/webpack-loader.js',
      'node_modules/@ngtools/webpack/src/ivy/index.js',
    ],
    manifest: {
      name: 'angular-app',
      private: true,
      scripts: {
        build: 'ng build',
      },
      dependencies: {
        '@angular/cli': '22.3.1',
        '@angular/core': '22.3.4',
        '@angular/common': '22.3.4',
        '@angular/compiler': '22.3.4',
        '@angular/compiler-cli': '22.3.4',
        '@angular/platform-browser': '22.3.4',
        '@angular-devkit/build-angular': '22.2.7',
        rxjs: '7.8.2',
        tslib: '2.9.1',
      },
    },
    files: {
      'angular.json':
        '{\n  "version": 1,\n  "cli": {\n    "analytics": false\n  },\n  "projects": {\n    "app": {\n      "projectType": "application",\n      "root": "",\n      "sourceRoot": "src",\n      "architect": {\n        "build": {\n          "builder": "@angular-devkit/build-angular:browser",\n          "options": {\n            "outputPath": "dist",\n            "index": "src/index.html",\n            "main": "src/main.ts",\n            "tsConfig": "tsconfig.json",\n            "styles": [\n              "src/styles.scss"\n            ],\n            "progress": false,\n            "optimization": {\n              "scripts": true,\n              "styles": true,\n              "fonts": false\n            }\n          }\n        }\n      }\n    }\n  }\n}\n',
      'tsconfig.json':
        '{\n  "compilerOptions": {\n    "strict": true,\n    "target": "ES2022",\n    "module": "preserve",\n    "skipLibCheck": true,\n    "experimentalDecorators": true,\n    "importHelpers": true\n  },\n  "files": [\n    "src/main.ts"\n  ]\n}\n',
      'src/index.html':
        '<!doctype html><html><head></head><body><app-card></app-card></body></html>\n',
      'src/main.ts':
        "import { bootstrapApplication } from '@angular/platform-browser';\nimport { Card } from './card';\nbootstrapApplication(Card);\n",
      'src/card.ts':
        "import { Component } from '@angular/core';\n@Component({ selector: 'app-card', templateUrl: './card.html', styleUrl: './card.scss' })\nexport class Card {\n  title = 'Hello';\n}\n",
      'src/card.html': '<div class="card">{{ title }}</div>\n',
      'src/card.scss':
        '$gap: 4px;\n.card {\n  padding: $gap * 2;\n  user-select: none;\n  .title { color: #ff0000; }\n}\n',
      'src/styles.scss': '$m: 0;\nbody { margin: $m; }\n',
    },
  },
  docusaurus: {
    node: 20,
    probe: 'docs/intro.md',
    compiler: 'client',
    loaders: ['node_modules/@docusaurus/mdx-loader/lib/index.js'],
    manifest: {
      name: 'docusaurus-app',
      private: true,
      scripts: {
        build: 'docusaurus build',
      },
      dependencies: {
        '@docusaurus/core': '3.10.2',
        '@docusaurus/preset-classic': '3.10.2',
        '@mdx-js/react': '3.1.1',
        react: '19.2.0',
        'react-dom': '19.2.0',
      },
    },
    files: {
      'docusaurus.config.js':
        "module.exports = {\n  title: 'Shop',\n  url: 'http://localhost',\n  baseUrl: '/',\n  presets: [['classic', { blog: false, docs: { routeBasePath: '/' }, theme: { customCss: './src/custom.css' } }]],\n};\n",
      'docs/intro.md':
        '---\nslug: /\n---\n# Intro\n\nSee [more](./more.md).\n\n:::note\nA note.\n:::\n',
      'docs/more.md': '# More\n\nText.\n',
      'src/custom.css': ':root { --gap: 4px; }\nbody { user-select: none; }\n',
    },
  },
};
