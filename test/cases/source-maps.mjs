// Builds with source maps. `says` is the one finding, and a case without it is healthy.
// `word` stands once in `open`, and the real map of `output` must put it on its line only if the case is healthy.
import { scripts } from './parts.mjs';

const CALLS = 'first();\nsecond();\nthird();\nfourth();\nfifth();\nsixth();\n';
// A compiler drops the blank lines and the type.
const SPACED = 'first();\n\n\n\nsecond();\n\n\nthird();\nfourth();\n';
const TYPED = `interface Shape {\n  sides: number;\n}\n\n${CALLS.replaceAll('()', '(0 as number)')}`;
const TEMPLATES = `second(\`\n  amber beige\n  coral denim\n\`);\nuse(\`\n  ebony fawn\n  gold hazel\n\`);\nuse(\`\n  ivory jade\n  khaki lilac\n\`);\n`;
const COMPILES =
  "...((it) => [it.code, it.map])(require('@babel/core').transformSync(code, { filename: this.resourcePath, sourceMaps: true, plugins: ['@babel/plugin-transform-template-literals'] }))";
const LOOPED = `$tones: (\n  first: amber,\n  second: beige,\n  third: coral,\n  fourth: denim,\n);\n@each $name, $tone in $tones {\n  .is-#{$name} {\n    color: $tone;\n  }\n}\nb {\n  margin: 0;\n}\n`;
const NESTED = `$tone: tomato;\n\n\n\n.card {\n  color: $tone;\n\n\n  .title {\n    margin: auto;\n  }\n}\n`;

const settings = (rule, rest = "devtool: 'source-map'") =>
  `module.exports = {\n  mode: 'none',\n  ${rest},\n  module: { rules: [${rule}] },\n};\n`;
const loader = (answer) =>
  `module.exports = function (code, map) {\n  this.callback(null, ${answer});\n};\n`;
const BANNER = "'void 1;\\nvoid 2;\\nvoid 3;\\n' + code";
const manifest = { 'package.json': scripts({ build: 'webpack' }) };

const script = (use, answer, code = CALLS, rest = undefined) => ({
  open: 'src/index.js',
  word: 'second',
  output: 'dist/main.js',
  files: {
    ...manifest,
    'src/index.js': code,
    'stamp.js': loader(answer),
    'webpack.config.js': settings(`{ test: /\\.js$/, use: [${use}] }`, rest),
  },
});
const LAST = "'./stamp.js', 'babel-loader'";
const FIRST = "'babel-loader', './stamp.js'";
/** Maps each line of the output to the same line of the loader's input, after `skipped` lines. */
const lineByLine = (skipped) =>
  `{ version: 3, names: [], sources: [this.resourcePath], mappings: '${';'.repeat(skipped)}AAAA' + ';AACA'.repeat(9) }`;

const typescript = (sourceMap) => ({
  open: 'src/calls.ts',
  word: 'second',
  output: 'dist/main.js',
  files: {
    ...manifest,
    'src/index.js': "import './calls.ts';\n",
    'src/calls.ts': TYPED,
    'tsconfig.json': `{\n  "compilerOptions": { "target": "es2020", "rootDir": "src"${sourceMap} }\n}\n`,
    'webpack.config.js': settings(
      "{ test: /\\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } }",
    ),
  },
});

const sheet = (use, answer = 'code, map', code = NESTED) => ({
  open: 'src/card.scss',
  word: 'margin',
  output: 'dist/main.css',
  files: {
    ...manifest,
    'src/index.js': "import './card.scss';\n",
    'src/card.scss': code,
    'stamp.js': loader(answer),
    ...(use.includes('postcss') && {
      'postcss.config.js': 'module.exports = { plugins: { autoprefixer: {} } };\n',
    }),
    'webpack.config.js': `const Extract = require('mini-css-extract-plugin');\n${settings(
      `{ test: /\\.scss$/, use: [Extract.loader, 'css-loader', ${use}] }`,
      "devtool: 'source-map',\n  plugins: [new Extract()]",
    )}`,
  },
});

export default [
  {
    name: 'a loader moves lines and passes the old map on',
    ...script(LAST, `${BANNER}, map`),
    says: /^stamp\.js moves lines and passes on the source map of babel-loader unchanged/,
  },
  {
    name: 'the same loader, with the map moved too',
    ...script(LAST, `${BANNER}, { ...map, mappings: ';;;' + map.mappings }`),
  },
  {
    name: 'TypeScript is not asked for a map',
    ...typescript(''),
    says: /^ts-loader compiles without a source map/,
    edit: '"sourceMap": true',
  },
  { name: 'TypeScript is asked for one', ...typescript(', "sourceMap": true') },
  {
    name: 'the first loader moves lines and gives no map',
    ...script(FIRST, BANNER),
    says: /^stamp\.js moves lines and gives no source map/,
  },
  {
    name: 'the same, in a file with a byte order mark and CRLF',
    ...script(FIRST, BANNER, `\ufeff${CALLS.replaceAll('\n', '\r\n')}`),
    says: /^stamp\.js moves lines and gives no source map/,
  },
  {
    name: 'the first loader moves nothing and gives no map',
    ...script(FIRST, "code.replace('third', 'other') + 'void 0;\\n'"),
  },
  {
    name: 'the last loader moves nothing and passes the map on',
    ...script(LAST, "code + '\\nvoid 0;', map", SPACED),
  },
  {
    name: 'a loader moves only the end of the file',
    ...script(LAST, "code.replace('fifth', 'void 1;\\nfifth'), map"),
    word: 'fifth',
    says: /^stamp\.js moves lines and passes on/,
  },
  {
    name: 'a map is moved by too few lines',
    ...script(LAST, `${BANNER}, { ...map, mappings: ';;' + map.mappings }`),
    says: /^stamp\.js gives a source map that does not fit its output/,
  },
  {
    name: 'a loader ignores the map that it is given',
    ...script(LAST, `${BANNER}, ${lineByLine(3)}`, SPACED),
    says: /^stamp\.js maps its output to its own input, and ignores the source map of babel-loader/,
  },
  { name: 'the first loader gives a right map', ...script(FIRST, `${BANNER}, ${lineByLine(3)}`) },
  {
    name: "a loader of the project's own compiles templates, which map to their first line",
    ...script("'./stamp.js'", COMPILES, TEMPLATES),
  },
  {
    name: 'the build makes no maps',
    ...script(FIRST, BANNER, CALLS, 'devtool: false'),
    output: undefined,
  },
  { name: 'Sass and PostCSS, each with its map', ...sheet("'postcss-loader', 'sass-loader'") },
  { name: 'Sass makes rules of a list', ...sheet("'sass-loader'", undefined, LOOPED) },
  {
    name: 'Sass is told to give no map',
    ...sheet("'postcss-loader', { loader: 'sass-loader', options: { sourceMap: false } }"),
    says: /^sass-loader compiles without a source map/,
    edit: 'sourceMap: true',
  },
  {
    name: 'a loader puts rules before the CSS, and passes the old map on',
    ...sheet("'./stamp.js', 'sass-loader'", "'b {\\n  top: 0;\\n}\\n' + code, map"),
    says: /^stamp\.js moves lines and passes on the source map of sass-loader/,
  },
];
