// Broken projects with their cures, for the examples in docs/findings.md that no recorded case gives.
// `check` must report `finding`, and nothing else, for `files`. With `cured` laid over them, it must
// report nothing. A file that is `undefined` in `cured` is deleted. `install` is one of the matrix's.
// The page shows the files that differ, and before them the unchanged ones that `context` names.
import { withBabel } from './new-syntax.mjs';
import { config, png, scripts } from './parts.mjs';
import troubles from './troubles.mjs';
import turbopackTroubles, { app as nextApp, nextConfig, toText } from './turbopack.mjs';

const named = (cases, name) => cases.find((it) => it.name === name);
const manifest = { 'package.json': scripts({ build: 'webpack' }) };
const note = {
  'src/index.js': "import note from './note.txt';\nconsole.log(note);\n",
  'src/note.txt': 'hello',
};

/** A project whose config has one rule, and another in its place once it is cured. */
const withRule = (wrong, right, files) => ({
  files: { ...manifest, 'webpack.config.js': config(wrong), ...files },
  cured: { 'webpack.config.js': config(right) },
});

/** A project with a loader of its own for `src/note.txt`. */
const withLoader = (wrong, right, files) => ({
  files: {
    ...manifest,
    'webpack.config.js': config("{ test: /\\.txt$/, loader: './text-loader.js' }"),
    ...note,
    'text-loader.js': wrong,
    ...files,
  },
  cured: { 'text-loader.js': right },
});

const textLoader = (version, webpack, call) => ({
  'node_modules/text-loader/package.json': JSON.stringify({
    name: 'text-loader',
    version,
    peerDependencies: { webpack },
  }),
  'node_modules/text-loader/index.js': `module.exports = function (text) { return 'export default ' + JSON.stringify(this.${call}().prefix + text); };`,
});

const answering = (onEmpty) => `module.exports = function (text) {
  const done = this.async();
  if (text === '') ${onEmpty};
  done(null, 'export default ' + JSON.stringify(text));
};`;
const EMPTY = "done(null, 'export default null')";

const withHeader = (header) => `const fs = require('fs');
module.exports = function (text) {
  const file = __dirname + '/header.txt';
  this.addDependency(file);
  const header = ${header};
  return 'export default ' + JSON.stringify(text + header);
};`;

const PLAIN_FILES = Array.from({ length: 40 }, (_, n) => `f${n}.js`);
const excludedPackage = named(withBabel, 'an excluded package');
const { files: oppositeOrders, cured: sameOrder } = named(troubles, 'css-conflicting-order');

export default [
  {
    finding: 'bang-in-path',
    files: {
      ...manifest,
      'webpack.config.js': config(''),
      'src/index.js': "import './wow!.js';",
      'src/wow!.js': 'console.log(1);',
    },
    cured: {
      'src/index.js': "import './wow.js';",
      'src/wow!.js': undefined,
      'src/wow.js': 'console.log(1);',
    },
  },
  {
    finding: 'loader-version',
    files: {
      ...manifest,
      ...note,
      'webpack.config.js': config("{ test: /\\.txt$/, loader: 'text-loader' }"),
      ...textLoader('3.0.0', '^6.0.0', 'methodOfWebpack6'),
    },
    cured: textLoader('2.0.0', '^5.0.0', 'getOptions'),
  },
  {
    finding: 'config-mistake',
    ...withRule(
      "{ test: /\\.png$/, type: 'assets/resource' }",
      "{ test: /\\.png$/, type: 'asset/resource' }",
      { 'src/index.js': "import url from './dot.png';\nconsole.log(url);", 'src/dot.png': png },
    ),
  },
  {
    finding: 'conflicting-order',
    context: ['src/cart.js', 'src/button.js', 'src/badge.js'],
    files: oppositeOrders,
    cured: sameOrder,
  },
  {
    finding: 'unbundled-script',
    context: ['src/job.js'],
    files: {
      ...manifest,
      'webpack.config.js': config(''),
      'src/index.js': "const url = new URL('./job.js', import.meta.url);\nnew Worker(url);",
      'src/job.js': "import { add } from './add';\npostMessage(add(1, 2));",
      'src/add.js': 'export const add = (a, b) => a + b;',
    },
    cured: { 'src/index.js': "new Worker(new URL('./job.js', import.meta.url));" },
  },
  {
    finding: 'syntax-too-new',
    context: ['.browserslistrc', 'node_modules/num-kit/index.js'],
    files: excludedPackage.files,
    cured: {
      'webpack.config.js': excludedPackage.files['webpack.config.js'].replace(
        'exclude: /node_modules/',
        excludedPackage.edit,
      ),
    },
  },
  {
    finding: 'never-called-back',
    ...withLoader(answering('return'), answering(`return ${EMPTY}`), { 'src/note.txt': '' }),
  },
  {
    finding: 'called-back-twice',
    ...withLoader(answering(EMPTY), answering(`return ${EMPTY}`), { 'src/note.txt': '' }),
  },
  {
    finding: 'bom-in-output',
    context: ['header.txt'],
    ...withLoader(
      withHeader("fs.readFileSync(file, 'utf8')"),
      withHeader("fs.readFileSync(file, 'utf8').replace(/^\\uFEFF/, '')"),
      { 'header.txt': '\ufeffCopyright' },
    ),
  },
  {
    finding: 'wasted-work',
    ...withRule(
      "{ test: /\\.js$/, loader: './slow-loader.js' }",
      "{ test: /\\.js$/, exclude: /node_modules/, loader: './slow-loader.js' }",
      {
        'slow-loader.js':
          "module.exports = (text) => { for (const end = Date.now() + 50; Date.now() < end; ); return text.replace('SUGAR', '2'); };",
        'src/index.js': "console.log(require('plain'), SUGAR);",
        'node_modules/plain/index.js': PLAIN_FILES.map((it) => `require('./${it}');`).join('\n'),
        ...Object.fromEntries(
          PLAIN_FILES.map((it) => [`node_modules/plain/${it}`, 'exports.a = 1;']),
        ),
      },
    ),
  },
  {
    finding: 'turbopack-rule',
    install: 'next',
    files: named(turbopackTroubles, 'the rule has no as').files,
    cured: { 'next.config.js': nextConfig(`'*.txt': ${toText}`) },
  },
  {
    finding: 'turbopack-lacks',
    install: 'next',
    files: {
      ...nextApp,
      'next.config.js': 'module.exports = {};\n',
      'pages/index.js':
        "import note from '!!../quote.js!../lib/note.txt';\nexport default () => note;\n",
    },
    cured: {
      'next.config.js': nextConfig("'*.txt': { loaders: ['./quote.js'], as: '*.js' }"),
      'pages/index.js': "import note from '../lib/note.txt';\nexport default () => note;\n",
    },
  },
];
