// Projects whose bundle must print what webpack's prints, with no notice and no warning.

const config = (fields = '') => ({
  'webpack.config.js': `module.exports = { mode: 'development', devtool: false, target: 'node', ${fields} };`,
});
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>\n';
/** A loader whose module exports the value of this expression. */
const telling = (expression) =>
  `module.exports = function (input) { return 'module.exports = ' + JSON.stringify(${expression}) };`;

export default {
  "an empty extension, the loader key, a loader's type, and import assertions": {
    ...config(`resolve: { extensions: ['.js', ''] }, loader: { own: 1, resourceQuery: 'no', query: 'no' },
      module: { rules: [{ assert: { type: 'json' }, test: /b\\.data$/, loader: './src/two.js' }] }`),
    'package.json': '{}',
    'src/index.js': `import a from './a.data' assert { type: 'json' }; import b from './b.data' assert { type: 'json' };
      console.log(a, b, require('./c'), require('./tell.cjs!./c?q'));`,
    'src/a.data': '1',
    'src/b.data': '1',
    'src/two.js': "module.exports = () => '2';",
    'src/c': "module.exports = 'bare';",
    'src/c.js': "module.exports = 'with its extension';",
    'src/tell.cjs': telling('[this.own, this.resourceQuery, this.query, this.loaders[0].type]'),
  },
  "'...' in resolve.modules": {
    ...config("resolve: { modules: ['src', '...'] }"),
    'src/index.js': "console.log(require('dep'));",
    'node_modules/dep/index.js': "module.exports = 'dep';",
  },
  "'...' in the other lists of resolve": {
    ...config(`resolve: { mainFiles: ['start', '...'], exportsFields: ['own', '...'], importsFields: ['mine', '...'],
      mainFields: ['first', '...'], conditionNames: ['custom', '...'], roots: ['/absent', '...'],
      byDependency: { esm: { extensions: ['.es', '...'] } } },
      resolveLoader: { mainFiles: ['start', '...'], exportsFields: ['own', '...'] }`),
    'package.json': '{ "imports": { "#a": "./src/a/start.js" } }',
    'src/index.js': `import e from './e'; import b from './b';
      console.log(e, b, require('./a'), require('#a'), require('/src/b'), require('dep'), require('./tell!./a'));`,
    'src/a/start.js': "module.exports = 'a';",
    'src/b/index.js': "module.exports = 'b';",
    'src/e.es': "export default 'e';",
    'src/tell/index.js': telling('input'),
    'node_modules/dep/package.json': '{ "exports": { "custom": { "module-sync": "./x.js" } } }',
    'node_modules/dep/x.js': "module.exports = 'x';",
  },
  'the paths of tsconfig.json': {
    ...config(),
    'tsconfig.json': '{ "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["src/*"] } } }',
    'src/index.js': "console.log(require('@/a'));",
    'src/a.js': "module.exports = 'a';",
  },
  'a loader with no resource': {
    ...config(),
    'src/make.js': telling(
      '[input, this.resource, this.resourcePath, this.resourceQuery, this.context]',
    ),
    'src/onward.js': 'module.exports = () => \'module.exports = require("./where.js")\';',
    'src/index.js':
      "console.log(require('./make.js!'), require('./make.js!?q'), require('./onward.js!'));",
    'src/where.js': "module.exports = 'src';",
    'where.js': "module.exports = 'root';",
  },
  "an entry's layer reaches all below it, until a rule changes it": {
    ...config(`entry: { main: { import: './src', layer: 'one' } }, module: { rules: [
      { test: /other/, layer: 'two' }, { test: /leaf/, issuerLayer: 'one', loader: './mark.js' }] }`),
    'mark.js': 'module.exports = (text) => text + \' + "!"\';',
    'src/index.js': "console.log(require('./middle'), require('./other'));",
    'src/other.js': "module.exports = require('./middle');",
    'src/middle.js': "module.exports = require('./leaf');",
    'src/leaf.js': 'module.exports = __webpack_layer__',
  },
  webpackAST: {
    ...config(),
    'src/tree.js': `module.exports = function (text) {
      const tree = require('acorn').parse(text, { ecmaVersion: 2022, ranges: true, locations: true });
      tree.comments = [];
      tree.body[0].expression.right.arguments[0].value = './right';
      this.callback(null, text, null, { webpackAST: tree });
    };`,
    'src/index.js': "console.log(require('./tree.js!./a.js'));",
    'src/a.js': "module.exports = require('./wrong');",
    'src/right.js': "module.exports = 'right';",
  },
  'pitches, raw loaders, BOMs and what passes between loaders': {
    ...config(),
    'src/index.js': `console.log(require('./show!./bom!./a.txt'), require('./raw!./a.txt'), require('./raw!./bom!./a.txt'),
      require('./show!./a.txt'), require('./show!./early!./absent-part!./a.txt'), require('./meta!./only-pitch!./give!./a.txt'),
      require('./show!./moves!./a.txt'), require('./show!./compiled!./a.txt'));`,
    'src/a.txt': '\ufeffa',
    'src/b.txt': 'b',
    'src/show.js': `${telling('[escape(input), this.data, this.getDependencies().length]')}
      module.exports.pitch = (remaining, previous, data) => { data.seen = [remaining.split('!').length, previous] };`,
    'src/raw.js': `${telling("input.toString('hex')")} module.exports.raw = true;`,
    'src/bom.js': "module.exports = async (text) => '\\ufeff' + text;",
    'src/early.js': "exports.pitch = function () { setTimeout(this.async(), 1, null, 'early') };",
    'src/absent-part.js': 'throw new Error("never loaded");',
    'src/only-pitch.js': 'exports.pitch = () => {};',
    'src/give.js':
      'module.exports = function () { this.callback(null, { an: "object" }, "map", { x: 1 }) };',
    'src/meta.js': telling('[...arguments]'),
    'src/moves.js': "exports.pitch = function () { this.resource = this.context + '/b.txt?q' };",
    'src/compiled.js':
      'exports.default = function () { return this.currentRequest.split("!").length + "" };',
  },
  'dataUrlCondition as a function': {
    ...config(
      "module: { rules: [{ test: /\\.svg$/, type: 'asset', parser: { dataUrlCondition: (bytes, { filename }) => filename.endsWith('?in') } }] }",
    ),
    'src/index.js':
      "console.log([require('./dot.svg'), require('./dot.svg?in')].map((it) => it.startsWith('data:') && it));",
    'src/dot.svg': SVG,
  },
  'module.parser and module.generator': {
    ...config(
      "module: { parser: { asset: { dataUrlCondition: { maxSize: 1 } } }, generator: { asset: { filename: 'img/[name][ext]' } }, rules: [{ test: /\\.svg$/, type: 'asset' }, { resourceQuery: /r/, type: 'asset/resource' }] }",
    ),
    'src/index.js': "import dot from './dot.svg';\nconsole.log(dot, require('./dot.svg?r'));",
    'src/dot.svg': SVG,
  },
  'the placeholders of an asset': {
    ...config(
      "output: { assetModuleFilename: '[path][\\\\id\\\\][name][ext][query][fragment]' }, module: { rules: [{ test: /\\.svg$/, type: 'asset/resource' }, { resourceQuery: /f/, generator: { emit: false, filename: ({ filename }) => 'x/' + filename } }] }",
    ),
    'src/index.js': `import icon from './sprite.svg#star';
      console.log(icon, require('./other.svg!=!./sprite.svg?m'), require('./sprite.svg?f'), require('fs').existsSync('dist/x'));`,
    'src/sprite.svg': SVG,
  },
  'an empty publicPath': {
    ...config(
      "output: { publicPath: '/cdn/', assetModuleFilename: '[name][ext]' }, module: { rules: [{ test: /\\.svg$/, type: 'asset/resource', generator: { publicPath: '' } }] }",
    ),
    'src/index.js': "import dot from './dot.svg';\nconsole.log(dot);",
    'src/dot.svg': SVG,
  },
  'import attributes': {
    ...config(),
    'src/index.js': `import text from './a.json' with { type: 'text' }; import data from './a.json'; import bom from './b.txt' with { type: 'text' };
      import('./a.data', { with: { type: 'json' } }).then((it) => console.log(text, data, it.default, escape(bom)));`,
    'src/a.json': '[1]',
    'src/a.data': '[2]',
    'src/b.txt': '\ufeffb',
  },
  "module's members, and the free variables": {
    ...config(),
    'src/index.js': `__webpack_nonce__ = 'n'; __webpack_base_uri__ = 'https://example.com/';
      if (module.hot) require('./absent'); if (typeof require !== 'function' && 1) require.context('.');
      console.log(module.require('./a#f'), module.loaded, __webpack_nonce__, __webpack_base_uri__, require.cache[require.resolve('./a#f')].loaded);
      (function (module) { console.log(module.require('./absent'), module.parent) })({ require: String });`,
    'src/a.js': 'module.exports = __resourceFragment;',
  },
  'process.env.NODE_ENV, however it is read': {
    ...config(),
    'src/index.js': `const { NODE_ENV } = process.env; let mode; ({ 'NODE_ENV': mode = 'none' } = process.env);
      console.log(NODE_ENV, mode, process?.env?.NODE_ENV, typeof process.env.NODE_ENV);`,
  },
  'the name of a default export': {
    ...config(),
    'src/index.js': `${[...'abcdef'].map((it) => `import ${it} from './${it}';`).join('')}
      console.log([a, b, c, d, e, f].map((it) => it.name));`,
    'src/a.js': 'export default function () {}',
    'src/b.js': 'export default class {}',
    'src/c.js': 'export default () => {}\n;[].length',
    'src/d.js': 'export default (function () {});',
    'src/e.js': 'export default class { static name = "own" }',
    'src/f.js': 'export default (function named() {})',
  },
  'the namespace of what is no ES module': {
    ...config(),
    'src/index.js': `import * as data from './a.json'; import * as plain from './f.cjs'; import strict from './a.mjs';
      console.log([data, strict].map((it) => JSON.stringify(Object.entries(it).sort())), data.a, plain());
      import('./instance.cjs').then((it) => console.log(Object.keys(it).sort(), it.method()));`,
    'src/f.cjs': 'module.exports = () => 3;',
    'src/instance.cjs': 'module.exports = new (class { method() { return 4 } })();',
    'src/a.json': '{ "a": 1 }',
    'src/a.cjs': 'exports.b = 2;',
    'src/a.mjs': "import * as all from './a.cjs'; export default all;",
  },
  "an ES module has none of CommonJS's variables": {
    'webpack.config.js': "module.exports = { mode: 'development', devtool: false };",
    'src/index.js':
      "import { a } from './umd.mjs'; import { b } from './umd.js'; console.log(a, b);",
    'src/umd.mjs':
      'export const a = 1; if (typeof module === "object") console.log(module.exports.a, exports.a, __dirname === "/");',
    'src/umd.js': 'export const b = 2; if (typeof exports === "object") console.log(exports.b);',
  },
  'a module that is itself a bundle': {
    ...config(),
    'src/index.js': `var __webpack_exports__ = {}; function __webpack_require__(id) { return 'inner ' + id }
      import a from './a'; console.log(a, require('./a'), __webpack_require__(0));`,
    'src/a.js': "module.exports = 'a';",
  },
  'an unused module that is declared free of side effects does not run': {
    ...config('module: { rules: [{ test: /ruled/, sideEffects: false }] }'),
    'src/index.js':
      "import 'dep/a'; import 'dep/b.keep'; import { c } from 'dep/c'; import './ruled'; require('dep/d'); console.log(c);",
    'src/ruled.js': "console.log('ruled');",
    'node_modules/dep/package.json': '{ "sideEffects": ["*.keep.js"] }',
    ...Object.fromEntries(
      ['a', 'b.keep', 'c', 'd'].map((it) => [
        `node_modules/dep/${it}.js`,
        `console.log('${it}'); export const c = 1;`,
      ]),
    ),
  },
  'a name that two export * bring': {
    ...config(),
    'src/index.js': "import * as all from './all'; console.log(Object.keys(all));",
    'src/all.js': "export * from './a'; export * from './b';",
    'src/a.js': 'export const twice = 1, passedOn = 2;',
    'src/b.js': "export const twice = 2; export { passedOn } from './a';",
  },
  "CommonJS's names declared anew, a constant choice of request, and each entry as require.main": {
    ...config("entry: ['./src', './src/second']"),
    'src/index.js': "require(true ? './a' : './absent'); console.log(require.main === module);",
    'src/second.js': 'console.log(require.main === module);',
    'src/a.js': 'const module = 1, exports = 2; console.log(module, exports);',
  },
  'a module that throws': {
    ...config(),
    'src/index.js':
      "for (const _ of [1, 2]) try { console.log(require('./a')) } catch (error) { console.log(error) }",
    'src/a.js': "exports.a = 1; throw 'thrown';",
  },
  'webpackIgnore in a URL': {
    ...config(),
    'src/index.js':
      "console.log(new URL(/* webpackIgnore: true */ './absent.png', import.meta.url).protocol);",
  },
};
