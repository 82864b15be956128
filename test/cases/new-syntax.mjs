// Projects that ship syntax which their browsers lack, and projects that only seem to.
// `says` is the one finding, and `edit` a line that its fix writes. A case with neither is healthy.
// `open` is the file to inspect, and `edition` the year of the syntax that the browsers have.
import { scripts } from './parts.mjs';

const MODERN = `export function round(n, how) {
  let digits = how?.digits;
  digits ??= 2;
  return n.toFixed(digits);
}
`;
const KIT = 'node_modules/num-kit/index.js';
const kit = (name = 'num-kit', code = MODERN, folder = `node_modules/${name}`) => ({
  [`${folder}/package.json`]: JSON.stringify({ name, version: '1.0.0' }),
  [`${folder}/index.js`]: code,
});
const using = (name) =>
  `import { round } from '${name}';\nconsole.log(round(1.5, globalThis.how));\n`;
const app = {
  'package.json': scripts({ build: 'webpack' }),
  '.browserslistrc': 'safari 12\n',
  'src/index.js': using('num-kit'),
  ...kit(),
};
const settings = (rule, rest = "mode: 'none'") =>
  `{\n  ${rest},\n  module: {\n    rules: [\n      ${rule}\n    ],\n  },\n}`;
const config = (...all) => ({ 'webpack.config.js': `module.exports = ${settings(...all)};\n` });
const PRESET = "options: { presets: ['@babel/preset-env'] }";
const babel = (condition = 'exclude: /node_modules/', options = PRESET) =>
  `{ test: /\\.js$/, ${condition && `${condition}, `}loader: 'babel-loader', ${options} },`;
const BABELRC = { '.babelrc': '{ "presets": ["@babel/preset-env"] }\n' };
const PRODUCTION = "mode: 'production'";
const own = { 'src/index.js': using('./round.js'), 'src/round.js': MODERN };
const inTypeScript = {
  'src/index.js': using('./round.ts'),
  'src/round.ts': MODERN.replace('n, how', 'n: number, how?: { digits?: number }'),
};

/** These need only webpack, Babel and TypeScript. */
export const withBabel = [
  {
    name: 'an excluded package',
    files: { ...app, ...config(babel()) },
    says: /^num-kit ships \?\?= and optional chaining \(\?\.\), which safari 12 cannot parse.*exclude \/node_modules\/ keeps num-kit out/,
    edit: 'exclude: { and: [/node_modules/], not: [/node_modules[\\\\/]num-kit[\\\\/]/] }',
  },
  {
    name: 'a .babelrc that does not reach the package',
    files: { ...app, ...BABELRC, ...config(babel('exclude: /node_modules\\/(?!num-kit)/', '')) },
    says: /\.babelrc does not reach/,
    edit: "configFile: './.babelrc'",
  },
  {
    name: 'a scoped package under pnpm, minified, with a .babelrc',
    files: {
      ...app,
      ...BABELRC,
      ...kit('@acme/kit', MODERN, 'node_modules/.pnpm/@acme+kit@1.0.0/node_modules/@acme/kit'),
      'node_modules/@acme/kit': { link: '../.pnpm/@acme+kit@1.0.0/node_modules/@acme/kit' },
      'src/index.js': using('@acme/kit'),
      ...config(babel(undefined, ''), PRODUCTION),
    },
    open: 'node_modules/@acme/kit/index.js',
    says: /^@acme\/kit ships/,
    edit: "configFile: './.babelrc'",
  },
  {
    name: 'a package of two .mjs files, behind another, with eval',
    files: {
      ...app,
      ...kit('outer', "export { round } from 'num-kit/a.mjs';\n"),
      'node_modules/num-kit/a.mjs': "export { round } from './b.mjs';\nglobalThis.seen ||= 1;\n",
      'node_modules/num-kit/b.mjs': MODERN,
      'src/index.js': using('outer'),
      ...config(babel("include: __dirname + '/src'"), "mode: 'development'"),
    },
    open: 'node_modules/num-kit/b.mjs',
    says: /^num-kit ships .*does not take \.mjs files/,
    edit: "include: [__dirname + '/src', /node_modules",
  },
  {
    name: 'CommonJS, to which Babel would add an import',
    files: {
      ...app,
      ...kit('num-kit', `${MODERN.replace('export ', '')}exports.round = round;\n`),
      'helper.js': '',
      'imports.js': `module.exports = ({ template }) => ({ visitor: { Program(path) {
        const helper = JSON.stringify(__dirname + '/helper.js');
        const code = path.node.sourceType === 'module' ? 'import ' + helper : 'require(' + helper + ')';
        if (path.getSource().includes('round')) path.unshiftContainer('body', template.ast(code));
      } } });`,
      ...config(babel(undefined, PRESET.replace(' }', ", plugins: ['./imports.js'] }"))),
    },
    says: /^num-kit ships/,
    edit: "sourceType: 'unambiguous'",
  },
  {
    name: "Babel's own targets",
    files: {
      ...app,
      ...own,
      ...config(
        babel(
          undefined,
          "options: { presets: [['@babel/preset-env', { targets: 'chrome 120' }]] }",
        ),
      ),
    },
    open: 'src/round.js',
    says: /^src\/round\.js ships .*targets in babel-loader's options/,
    edit: "presets: ['@babel/preset-env']",
  },
  {
    name: "TypeScript's target",
    files: {
      ...app,
      ...inTypeScript,
      'tsconfig.json': '{ "compilerOptions": { "target": "ES2022", "rootDir": "src" } }\n',
      ...config("{ test: /\\.ts$/, loader: 'ts-loader' },"),
    },
    open: 'src/round.ts',
    says: /ts-loader compiles for ES2022/,
    edit: '"target": "ES2019"',
  },
  {
    name: 'a package beside a rule for TypeScript alone',
    files: {
      ...app,
      'tsconfig.json': '{ "compilerOptions": { "target": "ES2019", "rootDir": "." } }\n',
      ...config("{ test: /\\.ts$/, loader: 'ts-loader' },"),
    },
    says: /no rule gives num-kit to a compiler/,
    edit: 'include: /node_modules[\\\\/]num-kit[\\\\/]/',
  },
  {
    name: 'the environment that the script names',
    files: {
      ...app,
      '.browserslistrc': '[production]\nchrome 120\n\n[old]\nchrome 120\nios_saf 13.4\n',
      ...config(babel(), "mode: 'none', target: 'browserslist:old'"),
      'package.json': scripts({ build: 'BROWSERSLIST_ENV=old webpack' }),
    },
    says: /^num-kit ships \?\?=, which ios_saf 13\.4/,
    edit: 'not: [',
    edition: 2020,
  },
  {
    name: 'one package whose use is dropped, and one whose use ships',
    files: {
      ...app,
      ...kit(
        'half',
        'export const one = () => Date.now();\nexport const idle = (a) => a?.left.wing;\n',
      ),
      'src/index.js': `import { one } from 'half';\nglobalThis.one = one;\n${using('num-kit')}`,
      ...config(babel(), PRODUCTION),
    },
    says: /^num-kit ships/,
    edit: 'num-kit',
  },
  {
    name: 'a server first, and then a client',
    files: {
      ...app,
      'webpack.config.js': `const shared = ${settings(babel())};
module.exports = [{ ...shared, target: 'node', output: { filename: 'server.cjs' } }, shared];\n`,
    },
    says: /^num-kit ships/,
    edit: 'not: [',
  },
  {
    name: 'a minifier that writes what Babel has lowered',
    files: { ...app, ...config(babel(''), PRODUCTION) },
    open: undefined,
    says: /^The output has optional chaining.*the minifier/,
    edit: 'ecma: 2019',
  },
  {
    name: "the bundler's own code",
    files: {
      ...app,
      '.browserslistrc': 'ie 11\n',
      ...config(babel(''), "mode: 'none', target: 'web'"),
    },
    open: undefined,
    says: /^The output has arrow functions, which ie 11.*the bundler/,
    edit: "target: 'browserslist'",
    edition: 5,
  },
  {
    name: 'lookbehind, which nothing lowers',
    files: {
      ...app,
      ...kit('num-kit', "export const round = (n) => n.toFixed(2).replace(/(?<=x)y/, '');\n"),
      '.browserslistrc': 'safari 16.0\n',
      ...config(babel()),
    },
    says: /lookbehind.*safari 16\.0.*no compiler can rewrite/,
    edition: 2017,
  },
  {
    name: 'no browserslist',
    files: { ...app, '.browserslistrc': undefined, ...config(babel()) },
    isForOthers: true,
  },
  {
    name: 'a list only for another environment',
    files: {
      ...app,
      '.browserslistrc': '[development]\nsafari 12\n',
      ...config(babel(), "mode: 'none', target: 'web'"),
    },
    isForOthers: true,
  },
  {
    name: 'browsers that have the syntax, and lack other syntax of its year',
    files: { ...app, '.browserslistrc': 'safari 14\nop_mini all\n', ...config(babel()) },
    isForOthers: true,
  },
  {
    name: "a server's build",
    files: { ...app, ...config(babel(), "mode: 'none', target: 'node'") },
    isForOthers: true,
  },
  {
    name: 'a modern bundle, and then its legacy one',
    files: {
      ...app,
      'webpack.config.js': `module.exports = [${settings('', "mode: 'none', output: { filename: 'modern.mjs' }")}, ${settings(babel(''))}];\n`,
    },
  },
  {
    name: 'an export that nothing uses',
    files: {
      ...app,
      ...kit(
        'num-kit',
        `${MODERN.replace('round', 'idle')}export const round = (n) => n.toFixed(2);\n`,
      ),
      ...config(babel(), PRODUCTION),
    },
  },
  {
    name: 'a branch that the bundler drops, a string and a comment',
    files: {
      ...app,
      ...kit(
        'num-kit',
        `if (process.env.NODE_ENV === 'test') console.warn(globalThis.a?.b);
// a ??= b
export const round = (n) => n.toFixed(n ? 2 : 'a?.b');\n`,
      ),
      ...config(babel(), "mode: 'development'"),
    },
  },
].map((it) => ({ open: KIT, ...it }));

const rule = (loader, options, condition = '') =>
  `{ test: /\\.js$/, ${condition}loader: '${loader}', options: ${options} },`;
const page = {
  ...kit(),
  'pages/index.js': `import { round } from 'num-kit';\nexport default () => <p>{round(1.5, globalThis.how)}</p>;\n`,
  '.browserslistrc': 'safari 12\n',
  'package.json': scripts({ build: 'next build' }),
  'next.config.js': 'module.exports = {\n  reactStrictMode: true,\n};\n',
};
const inVue = {
  ...app,
  'src/index.js': undefined,
  'src/main.js': using('num-kit'),
  'babel.config.js': "module.exports = { presets: ['@vue/cli-plugin-babel/preset'] };\n",
  'package.json': JSON.stringify({
    name: 'app',
    scripts: { build: 'vue-cli-service build' },
    devDependencies: { '@vue/cli-plugin-babel': '5', '@vue/cli-service': '5' },
  }),
};
const inRsbuild = {
  ...app,
  'package.json': scripts({ build: 'rsbuild build' }),
  'rsbuild.config.mjs': 'export default {\n  html: { title: "Shop" },\n};\n',
};

/** Each names its install in the matrix. `output` matches the scripts that the old browsers load. */
export const withOtherTools = [
  {
    name: "esbuild's target",
    install: 'native-compilers',
    files: { ...app, ...own, ...config(rule('esbuild-loader', "{ target: 'esnext' }")) },
    open: 'src/round.js',
    says: /esbuild-loader compiles for esnext/,
    edit: "target: 'es2019'",
  },
  {
    name: "SWC's target",
    install: 'native-compilers',
    files: { ...app, ...config(rule('swc-loader', "{ jsc: { target: 'es2022' } }")) },
    says: /swc-loader compiles for es2022/,
    edit: "target: 'es2019'",
  },
  {
    name: "SWC's env in a .swcrc",
    install: 'native-compilers',
    files: {
      ...app,
      '.swcrc': '{ "env": { "targets": "chrome 120" } }\n',
      ...config(rule('swc-loader', '{}')),
    },
    says: /env\.targets, 'chrome 120'/,
    edit: "targets: 'safari 12'",
  },
  {
    name: 'a minifier that lowers the syntax',
    install: 'native-compilers',
    files: {
      ...app,
      ...config(
        '',
        `${PRODUCTION}, optimization: { minimizer: [new (require('esbuild-loader').EsbuildPlugin)({ target: 'es2019' })] }`,
      ),
    },
  },
  {
    name: "Rspack's own SWC",
    install: 'rspack',
    files: {
      ...app,
      'package.json': scripts({ build: 'rspack build' }),
      'rspack.config.js': `module.exports = ${settings(rule('builtin:swc-loader', "{ env: { targets: 'chrome 120' } }", 'exclude: [/node_modules/], '), PRODUCTION)};\n`,
    },
    says: /builtin:swc-loader, but its exclude/,
    edit: "targets: 'safari 12'",
  },
  {
    name: "Rsbuild 1's source.include",
    install: 'rsbuild-1.4',
    files: inRsbuild,
    says: /source\.include/,
    edit: 'source: { include: [/node_modules',
  },
  {
    name: "Rsbuild's default browsers",
    install: 'rsbuild-1.4',
    files: {
      ...inRsbuild,
      '.browserslistrc': undefined,
      ...kit('num-kit', `${MODERN}globalThis.A = class { static { this.a = 1; } };\n`),
    },
    isForOthers: true,
  },
  {
    name: "Vue CLI's transpileDependencies",
    install: 'vue-cli',
    files: { ...inVue, 'vue.config.js': 'module.exports = {\n  lintOnSave: false,\n};\n' },
    says: /transpileDependencies/,
    edit: "transpileDependencies: ['num-kit']",
  },
  {
    name: 'Vue CLI with no settings file, and two bundles',
    install: 'vue-cli',
    files: { ...inVue, '.browserslistrc': 'ie 11\nchrome 120\n' },
    output: /legacy.*\.js$/,
    says: /ie 11.*transpileDependencies/,
    edit: '"transpileDependencies": ["num-kit"]',
    edition: 5,
  },
  {
    name: "Next's transpilePackages",
    install: 'next15',
    files: page,
    output: /static.chunks.pages.index.*\.js$/,
    says: /transpilePackages/,
    edit: "transpilePackages: ['num-kit']",
  },
].map((it) => ({ open: KIT, ...it }));
