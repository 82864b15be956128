// Projects where a file's chain depends on how the build reaches it.
// `inspect` with those arguments must give the real build's loaders, type and bytes, and no finding.
// `fails`: the real build fails on this module, and so must the inspection.
// `shows`: the module that is shown, where that is not the file itself. `unused`: the build never reads the file.
// Packages: webpack, webpack-cli, html-webpack-plugin, html-loader, css-loader, sass-loader, sass,
// mini-css-extract-plugin, thread-loader.
import { app, config, svg, tagged } from './parts.mjs';

const project = (rules, files, rest) => ({
  ...app,
  'webpack.config.js': config(rules, rest),
  ...files,
});
const html = (template) =>
  `plugins: [new (require('html-webpack-plugin'))({ template: '${template}' })],`;
const page = '<!doctype html>\n<title><%= htmlWebpackPlugin.options.title %></title>\n';
const note = ['src/note.txt'];

export default [
  {
    name: 'a rule with an issuer',
    inspect: note,
    files: project(tagged(1, 'test: /\\.txt$/, issuer: /\\.js$/')),
  },
  {
    name: 'imported only with a query',
    inspect: note,
    files: project("{ resourceQuery: /raw/, type: 'asset/source' }", {
      'src/index.js': "import note from './note.txt?raw';\nconsole.log(note);\n",
    }),
  },
  {
    name: 'imported only through an inline loader',
    inspect: note,
    files: project('', {
      'src/index.js': "console.log(require('../tag.js?value=1!./note.txt'));\n",
    }),
  },
  {
    name: 'named by url() in a style sheet',
    inspect: ['src/dot.svg'],
    files: project("{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }", {
      'src/index.js': "import './page.css';\n",
      'src/page.css': 'a { background: url(./dot.svg) }\n',
      'src/dot.svg': svg,
    }),
  },
  {
    name: 'named by new URL(), with the issuer given',
    inspect: ['./dot.svg', '--issuer', 'src/index.js'],
    files: project(tagged(1, "test: /\\.svg$/, dependency: { not: ['url'] }"), {
      'src/index.js': "console.log(new URL('./dot.svg', import.meta.url));\n",
      'src/dot.svg': svg,
    }),
  },
  {
    name: 'require() of a package with two forms',
    inspect: ['dual', '--issuer', 'src/index.js'],
    shows: 'node_modules/dual/old.cjs',
    files: project('', {
      'src/index.js': "console.log(require('dual'));\n",
      'node_modules/dual/package.json':
        '{ "exports": { "import": "./new.mjs", "require": "./old.cjs" } }',
      'node_modules/dual/new.mjs': "export default 'new';\n",
      'node_modules/dual/old.cjs': "module.exports = 'old';\n",
    }),
  },
  {
    name: "the importer's rule changes resolving",
    inspect: ['./side', '--issuer', 'src/index.js'],
    shows: 'src/side.web.js',
    files: project("{ test: /index\\.js$/, resolve: { extensions: ['.web.js', '.js'] } }", {
      'src/index.js': "import './side';\n",
      'src/side.web.js': "console.log('web');\n",
      'src/side.js': "console.log('plain');\n",
    }),
  },
  {
    name: "the entry's layer",
    inspect: note,
    files: project(
      `{ oneOf: [${tagged("'server'", "test: /\\.txt$/, issuerLayer: 'server'")}, ${tagged("'other'")}] }`,
      {},
      "entry: { main: { import: './src/index.js', layer: 'server' } },",
    ),
  },
  {
    name: 'import attributes',
    inspect: note,
    files: project(tagged(1, "with: { as: 'tag' }"), {
      'src/index.js': "import note from './note.txt' with { as: 'tag' };\nconsole.log(note);\n",
    }),
  },
  {
    name: "html-webpack-plugin's template",
    inspect: ['src/page.ejs'],
    files: project(tagged(1), { 'src/page.ejs': page }, html('./src/page.ejs')),
  },
  {
    name: 'the template, with html-loader as well',
    inspect: ['src/page.html'],
    files: project(
      `${tagged(1)}, { test: /\\.html$/, loader: 'html-loader' }`,
      { 'src/page.html': '<!doctype html>\n<title>Shop</title>\n' },
      html('./src/page.html'),
    ),
  },
  {
    name: 'a Sass partial',
    inspect: ['src/_button.scss'],
    shows: 'src/main.scss',
    files: project("{ test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }", {
      'src/index.js': "import './main.scss';\n",
      'src/main.scss': "@use 'theme';\n@use 'button';\n",
      'src/_theme.scss': '$ink: teal;\n',
      'src/_button.scss': "@use 'theme';\nbutton { color: theme.$ink; }\n",
    }),
  },
  {
    name: 'a file that nothing imports',
    inspect: ['README.md'],
    unused: true,
    files: project(tagged(1), { 'README.md': '# Shop\n' }),
  },
  {
    name: 'an import of the module does not resolve',
    inspect: ['src/sum.mjs'],
    fails: true,
    files: project('', {
      'src/index.js': "import './sum.mjs';\n",
      'src/sum.mjs': "export { twice } from './twice';\n",
      'src/twice.js': 'export const twice = (n) => n * 2;\n',
    }),
  },
  {
    name: 'CSS extraction inside a thread',
    inspect: ['src/page.css'],
    fails: true,
    files: project(
      "{ test: /\\.css$/, use: ['thread-loader', require('mini-css-extract-plugin').loader, 'css-loader'] }",
      { 'src/index.js': "import './page.css';\n", 'src/page.css': 'a { color: teal }\n' },
      "plugins: [new (require('mini-css-extract-plugin'))()],",
    ),
  },
  {
    name: 'a child compiler keeps its optimisations',
    inspect: ['src/job.js'],
    files: {
      ...app,
      'webpack.config.js':
        "module.exports = { mode: 'production', optimization: { minimize: false }, module: { rules: [{ test: /job\\.js$/, use: './embed.js' }] } };\n",
      'embed.js': `module.exports = function () {
  const done = this.async();
  const entry = new this._compiler.webpack.EntryPlugin(this.context, '!!' + this.resourcePath, 'job');
  this._compilation.createChildCompiler('embed', { filename: 'job.out.js' }, [entry]).runAsChild((error, _, built) =>
    done(error, 'export default ' + JSON.stringify(String(built?.getAsset('job.out.js').source.source()))));
};\n`,
      'src/index.js': "import job from './job.js';\nconsole.log(job);\n",
      'src/job.js': "import { used } from './lib.js';\nconsole.log(used);\n",
      'src/lib.js': "export const used = Date.now();\nexport const spare = 'never used';\n",
    },
  },
  {
    name: 'a rule leaves the file out with a negated glob',
    inspect: ['src/legacy.js'],
    files: project("{ test: /\\.js$/, glob: '!**/legacy.js', use: './same.js' }", {
      'same.js': 'module.exports = (source) => source;\n',
      'src/index.js': "import './legacy.js';\n",
      'src/legacy.js': "console.log('legacy');\n",
    }),
  },
  {
    name: "a plugin reads a module's snapshot",
    inspect: note,
    files: project(
      tagged(1),
      {},
      "plugins: [(compiler) => compiler.hooks.compilation.tap('check', ({ hooks }) => hooks.succeedModule.tap('check', (module) => module.buildInfo.snapshot.getFileIterable()))],",
    ),
  },
];
