// Small projects whose loader chain is broken in a way that webpack users report.
// Each case: the files, the request to inspect (from src/index.js), the finding it must
// raise, and what that finding has to get across. A value {link} is a symlink; {hex} is binary.
// Packages used: webpack 5, css-loader, style-loader, sass-loader, sass, postcss-loader,
// autoprefixer, babel-loader, @babel/core, @babel/preset-react, file-loader.

const config = (rules, rest = '') =>
  `module.exports = { mode: 'development', devtool: 'source-map', entry: './src/index.js', ${rest}
  module: { rules: [${rules}] } };\n`;
const jsx = `loader: 'babel-loader', options: { presets: ['@babel/preset-react'] }`;
const png = { hex: '89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489' };
const css = '.card { display: flex; user-select: none; }\n';

export default [
  {
    name: 'loaders listed backwards',
    request: './card.css',
    files: {
      'webpack.config.js': config(`{ test: /\\.css$/, use: ['css-loader', 'style-loader'] }`),
      'src/card.css': css,
    },
    finding: 'wrong-input',
    says: 'css-loader was handed JavaScript by style-loader; loaders run last to first, so swap them',
  },
  {
    name: 'two rules add the same loaders',
    request: './card.css',
    files: {
      'webpack.config.js': config(
        `{ test: /\\.css$/, use: ['style-loader', 'css-loader'] },
         { test: /\\.(css|pcss)$/, use: ['style-loader', 'css-loader'] }`,
      ),
      'src/card.css': css,
    },
    finding: 'duplicate-loader',
    says: 'css-loader is in the chain twice, from module.rules[0] and module.rules[1]',
  },
  {
    name: 'pattern written for the bare file name',
    request: './theme.scss',
    files: {
      'webpack.config.js': config(
        `{ test: /^theme\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }`,
      ),
      'src/theme.scss': '$gap: 4px;\n.card { margin: $gap; }\n',
    },
    finding: 'no-loader',
    says: 'no rule matched; module.rules[0].test fits the file name but is tested against the absolute path',
  },
  {
    name: 'include misses a symlinked folder',
    request: './kit/badge.jsx',
    files: {
      'webpack.config.js': config(`{ test: /\\.jsx$/, include: __dirname + '/src', ${jsx} }`),
      'kit/badge.jsx': 'export default () => <b>new</b>;\n',
      'src/kit': { link: '../kit' },
    },
    finding: 'symlink-miss',
    says: 'include matches the path as imported but not the real path; add it, or set resolve.symlinks to false',
  },
  {
    name: 'a catch-all turns code into a URL',
    request: './price.cjs',
    files: {
      'webpack.config.js': config(
        `{ oneOf: [{ test: /\\.jsx?$/, ${jsx} }, { exclude: /\\.(js|json)$/, type: 'asset/resource' }] }`,
      ),
      'src/price.cjs': 'exports.vat = 0.2;\n',
    },
    finding: 'code-as-asset',
    says: 'module.rules[0].oneOf[1] made this script an asset, so importing it gives a URL',
  },
  {
    name: 'file-loader on top of an asset type',
    request: './dot.png',
    files: {
      'webpack.config.js': config(
        `{ test: /\\.png$/, loader: 'file-loader' }, { test: /\\.png$/, type: 'asset/resource' }`,
      ),
      'src/dot.png': png,
    },
    finding: 'js-in-asset',
    says: "file-loader's JavaScript will be written out as the image; keep the loader or the asset type",
  },
  {
    name: '@import skips postcss-loader',
    request: './page.css',
    files: {
      'webpack.config.js': config(
        `{ test: /\\.css$/, use: ['style-loader', 'css-loader',
           { loader: 'postcss-loader', options: { postcssOptions: { plugins: ['autoprefixer'] } } }] }`,
      ),
      '.browserslistrc': 'safari 12\n',
      'src/page.css': '@import "./card.css";\n',
      'src/card.css': css,
    },
    finding: 'import-skips-loader',
    says: "card.css is requested without postcss-loader; set css-loader's importLoaders to 1",
  },
  {
    name: 'a loader drops the source map',
    request: './badge.jsx',
    files: {
      'webpack.config.js': config(`{ test: /\\.jsx$/, use: ['./stamp.js', { ${jsx} }] }`),
      'stamp.js': `module.exports = (text) => '// stamped\\n' + text;\n`,
      'src/badge.jsx': 'export default () => <b>new</b>;\n',
    },
    finding: 'source-map-dropped',
    says: 'stamp.js received a source map and passed none on',
  },
  {
    name: 'a text loader on a binary file',
    request: './dot.png',
    files: {
      'webpack.config.js': config(
        `{ test: /\\.png$/, type: 'asset/resource', loader: './same.js' }`,
      ),
      'same.js': 'module.exports = (text) => text;\n',
      'src/dot.png': png,
    },
    finding: 'binary-corrupted',
    says: 'same.js is not raw, so the bytes were decoded as UTF-8 and changed, first at offset 0',
  },
  {
    name: 'the callback is never called',
    request: './note.txt',
    files: {
      'webpack.config.js': config(`{ test: /\\.txt$/, use: ['./stall.js', './upper.js'] }`),
      'stall.js': 'module.exports = function () { this.async(); };\n',
      'upper.js': 'module.exports = (text) => text.toUpperCase();\n',
      'src/note.txt': 'hello\n',
    },
    finding: 'never-called-back',
    says: "stall.js called this.async() and never called back; upper.js's output is still shown",
  },
  {
    name: 'the callback is called twice',
    request: './note.txt',
    files: {
      'webpack.config.js': config(`{ test: /\\.txt$/, loader: './twice.js' }`),
      'twice.js': `module.exports = function () {
  const done = this.async();
  setImmediate(() => { done(new Error('template is missing')); done(null, ''); });
};\n`,
      'src/note.txt': 'hello\n',
    },
    finding: 'called-back-twice',
    says: 'the first answer ("template is missing") is the real one; both call sites are shown',
  },
  {
    name: 'an exclamation mark in a file name',
    request: './wow!.js',
    files: { 'webpack.config.js': config(''), 'src/wow!.js': 'exports.wow = true;\n' },
    finding: 'bang-in-path',
    says: 'read as the loader ./wow and the file .js, though a file of that very name exists; rename it',
  },
  {
    name: 'ES module syntax in a CommonJS package',
    request: './sum.js',
    files: {
      'package.json': '{ "type": "commonjs" }\n',
      'webpack.config.js': config(''),
      'src/index.js': "console.log(require('./sum.js').sum);\n",
      'src/sum.js': 'export const sum = (a, b) => a + b;\n',
    },
    finding: 'module-type-mismatch',
    says: 'no loader is missing: "type": "commonjs" in package.json makes webpack refuse import and export',
  },
];
