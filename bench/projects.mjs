import fs from 'node:fs';
import path from 'node:path';
import { cached, repository, run } from '../scripts/lib/shell.mjs';
import { writeFiles } from '../test/support/project.mjs';

const PACKAGES = [
  ...[
    'webpack',
    'webpack-cli',
    'babel-loader',
    '@babel/core',
    '@babel/preset-env',
    '@babel/preset-react',
  ],
  ...[
    'sass',
    'sass-loader',
    'postcss',
    'postcss-loader',
    'autoprefixer',
    'css-loader',
    'mini-css-extract-plugin',
  ],
];

/** The versions that the tests use, and Rsdoctor, in an install of their own. */
function install() {
  const { packages } = JSON.parse(
    fs.readFileSync(path.join(repository, 'package-lock.json'), 'utf8'),
  );
  const versionOf = (name) => packages[`node_modules/${name}`].version;
  return cached(`bench-webpack-${versionOf('webpack')}`, (folder) => {
    writeFiles(folder, { 'package.json': '{ "private": true }' });
    const wanted = [
      ...PACKAGES.map((name) => `${name}@${versionOf(name)}`),
      '@rsdoctor/webpack-plugin@1',
    ];
    run('npm', ['install', '--ignore-scripts', '--loglevel=error', ...wanted], { cwd: folder });
  });
}

function generate(name, files) {
  const root = path.join(install(), name);
  fs.rmSync(root, { recursive: true, force: true });
  writeFiles(root, {
    'package.json': '{ "scripts": { "build": "webpack" }, "browserslist": ["safari 12", "ie 11"] }',
    ...files,
  });
  return root;
}

const range = (count) => [...Array(count).keys()];

export const component = (n) => `import './s${n}.scss';

export class Card${n} {
  state = { open: false, items: [1, 2, 3] };
  toggle = async () => {
    const { open, ...rest } = this.state;
    this.state = { ...rest, open: !open };
  };
  render({ title = 'Card ${n}', onPick }) {
    return (
      <section className="card-${n}">
        <h2 onClick={this.toggle}>{title?.trim() ?? 'None'}</h2>
        {this.state.items.map((item) => <li key={item} onClick={() => onPick(item)}>{\`#\${item}\`}</li>)}
      </section>
    );
  }
}
`;

export const sheet = (n) => `@use '../theme';

.card-${n} {
  display: flex;
  padding: theme.$gap * ${(n % 4) + 1};
  user-select: none;
  @each $size in 1, 2, 3 {
    &--#{$size} { margin: theme.$gap * $size; }
  }
  h2 { color: theme.$accent; transition: transform 0.2s; }
}
`;

const CONFIG = `const Extract = require('mini-css-extract-plugin');
module.exports = {
  mode: 'development',
  devtool: false,
  module: { rules: [
    { test: /\\.jsx$/, loader: 'babel-loader', options: { presets: ['@babel/preset-env', '@babel/preset-react'] } },
    { test: /\\.scss$/, use: [Extract.loader, 'css-loader',
      { loader: 'postcss-loader', options: { postcssOptions: { plugins: ['autoprefixer'] } } }, 'sass-loader'] },
  ] },
  plugins: [new Extract()],
};
`;
const RSDOCTOR_CONFIG = `const { RsdoctorWebpackPlugin } = require('@rsdoctor/webpack-plugin');
const config = require('./webpack.config.js');
const doctor = new RsdoctorWebpackPlugin({ disableClientServer: true, features: ['loader'] });
module.exports = { ...config, plugins: [...config.plugins, doctor] };
`;

/**
 * Half JSX and half SCSS modules, a hundred to a folder. A check advises Babel's cache, unless the
 * config has turned that off, which changes nothing in the build.
 */
export function application(modules, { isHealthy = false } = {}) {
  const folderOf = (n) => `part${Math.floor(n / 50)}`;
  const pairs = range(modules / 2);
  return generate(`app-${modules}${isHealthy ? '-healthy' : ''}`, {
    'webpack.config.js': isHealthy
      ? CONFIG.replace('presets:', 'cacheDirectory: false, presets:')
      : CONFIG,
    'rsdoctor.config.js': RSDOCTOR_CONFIG,
    'src/_theme.scss': '$gap: 4px;\n$accent: #b4532a;\n',
    'src/index.js': pairs.map((n) => `import './${folderOf(n)}/c${n}.jsx';\n`).join(''),
    ...Object.fromEntries(
      pairs.flatMap((n) => [
        [`src/${folderOf(n)}/c${n}.jsx`, component(n)],
        [`src/${folderOf(n)}/s${n}.scss`, sheet(n)],
      ]),
    ),
  });
}

/** 150 sheets that each `@use 'main'`, another `main.scss`, and a file that only a package imports. */
export function misleadingText() {
  const sheets = range(150).map((n) => `parts/s${n}.scss`);
  const components = range(150).map((n) => `parts/c${n}.jsx`);
  return generate('misleading', {
    'webpack.config.js': CONFIG,
    'src/_theme.scss': '$gap: 4px;\n$accent: #b4532a;\n',
    'src/parts/_main.scss': '$unused: 0;\n',
    'src/site/main.scss': 'body { user-select: none }\n',
    'src/hidden.jsx': 'export const Hidden = () => <p />;\n',
    'node_modules/bridge/index.js': "import '../../src/hidden.jsx';\n",
    'src/index.js': ['bridge', ...[...components, 'site/main.scss'].map((it) => `./${it}`)]
      .map((it) => `import '${it}';\n`)
      .join(''),
    ...Object.fromEntries(sheets.map((name, n) => [`src/${name}`, `@use 'main';\n${sheet(n)}`])),
    ...Object.fromEntries(components.map((name, n) => [`src/${name}`, component(n)])),
  });
}

/** A tree of modules without loaders, half ES modules and half CommonJS. */
export function plainProject(modules) {
  const text = (n) => {
    const children = [1, 2, 3].map((it) => 3 * n + it).filter((it) => it < modules);
    const sum = `function total(depth) {\n  const own = [${n}, depth].reduce((a, b) => a + b);\n  return own${children.map((it) => ` + m${it}.total(depth + 1)`).join('')};\n}\n`;
    return n % 2
      ? `${children.map((it) => `import * as m${it} from './m${it}.js';\n`).join('')}export ${sum}`
      : `${children.map((it) => `const m${it} = require('./m${it}.js');\n`).join('')}exports.total = ${sum}`;
  };
  return generate(`plain-${modules}`, {
    'webpack.config.js': "module.exports = { mode: 'none' };",
    'src/index.js': "console.log(require('./m0.js').total(0));",
    ...Object.fromEntries(range(modules).map((n) => [`src/m${n}.js`, text(n)])),
  });
}

/** A loader that takes 80 ms for each file, over 40 files of a package that it does not change. */
export function wastefulProject(name) {
  const files = range(40).map((n) => [`node_modules/plain/f${n}.js`, `module.exports = ${n};`]);
  return generate(name, {
    ...Object.fromEntries(files),
    'node_modules/plain/index.js': `module.exports = ${range(40)
      .map((n) => `require('./f${n}')`)
      .join(' + ')};`,
    'src/index.js': "console.log(require('plain'));",
    'slow.js':
      'module.exports = (text) => { for (const end = Date.now() + 80; Date.now() < end; ); return text; };',
    'webpack.config.js':
      "module.exports = { mode: 'none', module: { rules: [{ test: /\\.js$/, loader: './slow.js' }] } };",
  });
}

/** One script that imports so many images. */
export function assetImports(count) {
  const imports = range(count).map((n) => `import i${n} from './icons/i${n}.svg';\n`);
  return generate(`assets-${count}`, {
    'webpack.config.js':
      "module.exports = { mode: 'none', module: { rules: [{ test: /\\.svg$/, type: 'asset/resource' }] } };",
    'src/index.js': `${imports.join('')}console.log(${range(count).map((n) => `i${n}`)});`,
    ...Object.fromEntries(range(count).map((n) => [`src/icons/i${n}.svg`, `<svg id="i${n}"/>`])),
  });
}

/** 1,000 plain scripts, under so many rules that take none of them. */
export function manyRules(count) {
  const rules = range(count).map((n) => `{ test: /\\.kind${n}$/, type: 'asset/source' }`);
  return generate(`rules-${count}`, {
    'webpack.config.js': `module.exports = { mode: 'none', module: { rules: [${rules}] } };`,
    'src/index.js': range(1000)
      .map((n) => `import './m${n}.js';\n`)
      .join(''),
    ...Object.fromEntries(range(1000).map((n) => [`src/m${n}.js`, `console.log(${n});`])),
  });
}
