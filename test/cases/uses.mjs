// Healthy projects, each with a way of reaching a file. `uses` has what some files' uses must be.
import { app, config, png, scripts, svg, tagged } from './parts.mjs';

const project = (rules, files, rest) => ({
  ...app,
  'webpack.config.js': config(rules, rest),
  ...files,
});
const TEXT = "{ test: /\\.txt$/, type: 'asset/source' }";
const EXTRACT = "require('mini-css-extract-plugin')";

export default [
  {
    name: 'files that stand in for others, through an alias and the browser field',
    uses: {
      'src/live/settings.js': [{ request: './env.js' }],
      'src/for-web.js': [{ request: './for-node' }],
    },
    files: project(
      TEXT,
      {
        'package.json': scripts(
          { build: 'webpack' },
          { browser: { './src/for-node.js': './src/for-web.js' } },
        ),
        'src/index.js': "import './inner.js';",
        'src/inner.js': "import './env.js';\nimport './for-node';",
        'src/env.js': '',
        'src/live/settings.js': '',
        'src/for-node.js': '',
        'src/for-web.js': '',
      },
      "resolve: { alias: { [__dirname + '/src/env.js']: __dirname + '/src/live/settings.js' } },",
    ),
  },
  {
    name: "a Vue component's outside style sheet, which matches its rule twice",
    files: project(
      `{ test: /\\.vue$/, loader: 'vue-loader' }, { test: /\\.css$/, use: [${EXTRACT}.loader, 'css-loader'] }`,
      {
        'src/index.js': "import './App.vue';",
        'src/App.vue': '<template><p /></template>\n<style src="./app.css"></style>',
        'src/app.css': 'p { top: 0 }',
      },
      `plugins: [new (${EXTRACT})(), new (require('vue-loader').VueLoaderPlugin)()],`,
    ),
  },
  {
    name: 'aliases, folders and the names of a package.json',
    uses: {
      'src/settings.live.js': [{ kind: 'import', request: 'options' }],
      'src/inner/util.js': [{ request: '#help' }],
    },
    files: project(
      TEXT,
      {
        'package.json': scripts(
          { build: 'webpack' },
          { imports: { '#help': './src/inner/util.js' } },
        ),
        'src/index.js':
          "import 'options';\nimport '#help';\nimport './parts/';\nimport 'kit';\nimport './two words.txt';\n",
        'src/settings.live.js': '',
        'src/inner/util.js': '',
        'src/parts/index.js': "require('./sub/leaf');",
        'src/parts/sub/leaf.js': "require('.');",
        'src/parts/sub/index.js': '',
        'src/two words.txt': '',
        'kit/package.json': '{ "name": "kit", "main": "lib/start.js" }',
        'kit/lib/start.js': '',
        'node_modules/kit': { link: '../kit' },
      },
      "resolve: { alias: { options$: __dirname + '/src/settings.live.js' } },",
    ),
  },
  {
    name: 'contexts and a worker',
    uses: {
      'src/job.js': [{ dependency: 'worker' }],
      'src/pages/a.txt': [{ kind: 'import', location: { line: 1 } }],
      'src/pages/c.md': [],
    },
    files: project(TEXT, {
      'src/index.js': `console.log(require.context('./pages', true, /\\.txt$/).keys());
        export const load = (name) => import(\`./words/\${name}.json\`);
        new Worker(new URL('./job.js', import.meta.url));`,
      'src/pages/a.txt': '',
      'src/pages/more/b.txt': '',
      'src/pages/c.md': '# No',
      'src/words/en.json': '{}',
      'src/job.js': "import './note.txt';",
    }),
  },
  {
    name: 'style sheets that import, include and refer',
    uses: {
      'src/styles/_deep.scss': [{ kind: 'read-by-loader', request: './styles/main.scss' }],
      'src/dot.png': [{ dependency: 'url' }],
      'src/styles/_injected.scss': [{ kind: 'read-by-loader' }],
      'src/styles/_spare.scss': [],
    },
    files: project(
      `{ test: /\\.css$/, use: ['style-loader', 'css-loader'] },
       { test: /\\.scss$/, use: [${EXTRACT}.loader, 'css-loader', { loader: 'sass-loader', options: { additionalData: '@use "injected";' } }] }`,
      {
        'src/index.js': "import './styles/main.scss';\nimport './a.css';\n",
        'src/a.css': '@import url(b.css);',
        'src/b.css': 'b { background: url( "./dot.svg#x" ) }',
        'src/styles/main.scss': "@use 'parts';",
        'src/styles/parts/_index.scss': "@forward '../deep';",
        'src/styles/_deep.scss': 'a { background: url(../dot.png) }',
        'src/styles/_injected.scss': '$a: 1;',
        'src/styles/_spare.scss': 'a { top: $missing }',
        'src/dot.svg': svg,
        'src/dot.png': png,
      },
      `plugins: [new (${EXTRACT})()],`,
    ),
  },
  {
    name: "a template's image, in the plugin's own compiler",
    uses: { 'src/page.html': [{ kind: 'plugin', plugin: 'HtmlWebpackPlugin' }] },
    files: project(
      `{ test: /\\.html$/, loader: 'html-loader' }, { test: /\\.svg$/, compiler: 'HtmlWebpackCompiler', type: 'asset/inline' }, ${TEXT}`,
      { 'src/page.html': '<img src=dot.svg>', 'src/dot.svg': svg },
      "plugins: [new (require('html-webpack-plugin'))({ template: 'src/page.html' })],",
    ),
  },
  {
    name: 'entries from a function, a plugin and a container',
    uses: {
      'src/extra.js': [{ kind: 'plugin' }],
      'src/shared.js': [{ kind: 'plugin' }],
      'src/late.js': [{ kind: 'entry' }],
    },
    files: project(
      TEXT,
      { 'src/extra.js': '', 'src/late.js': '', 'src/shared.js': "import './note.txt';" },
      `entry: async () => ({ late: './src/la' + 'te.js' }), plugins: [
        new (require('webpack').EntryPlugin)(__dirname, './src/ext' + 'ra.js', 'extra'),
        new (require('webpack').container.ModuleFederationPlugin)({ name: 'shop', exposes: { './it': './src/shared.js' } })],`,
    ),
  },
  {
    name: 'imports that a loader rewrites, drops or makes',
    uses: {
      'src/note.txt': [{ dependency: 'commonjs' }],
      'src/types.ts': [],
      'src/made.txt': [{ kind: 'import' }],
    },
    files: project(
      `{ test: /a\\.js$/, loader: 'babel-loader', options: { presets: [['@babel/preset-env', { modules: 'cjs' }]] } },
       { test: /\\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } },
       { test: /index\\.js$/, loader: './adds.js' }, ${tagged("'required'", "test: /note/, dependency: 'commonjs'")}, { test: /made/, type: 'asset/source' }`,
      {
        'tsconfig.json': '{ "compilerOptions": { "rootDir": "." } }',
        'adds.js': "module.exports = (text) => text + `import './${'ma'}de.txt';`;",
        'src/index.js': "import './a.js';\nimport './b.ts';\n",
        'src/a.js': "import note from './note.txt';\nconsole.log(note);",
        'src/b.ts':
          "import { A } from './types';\nimport type { B } from './types';\nexport const a: A | B = 1;",
        'src/types.ts': 'export type A = number;\nexport type B = string;',
        'src/made.txt': '',
      },
      "resolve: { extensions: ['.ts', '.js'] },",
    ),
  },
  {
    name: 'a presumed import that its loader removes',
    uses: { 'src/note.txt': [] },
    files: project(
      "{ test: /index/, loader: 'babel-loader', options: { plugins: [() => ({ visitor: { ImportDeclaration: (it) => it.remove() } })] } }",
      {
        'src/index.js': "import './note.txt';",
      },
    ),
  },
  {
    name: 'a provided module, a replaced one, and an orphan',
    uses: { 'src/shim.js': [{ kind: 'import' }], 'src/env.js': [], 'src/lost.txt': [] },
    files: project(
      TEXT,
      {
        'src/index.js': "import './env.js';\nimport './uses.js';",
        'src/uses.js': 'console.log(SHIM);',
        'src/shim.js': '',
        'src/env.js': '',
        'src/env.live.js': '',
        'src/orphan.js': "import './lost.txt';\nimport './orphan.js';",
        'src/lost.txt': '',
      },
      `plugins: [new (require('webpack').ProvidePlugin)({ SHIM: __dirname + '/src/shim.js' }),
      new (require('webpack').NormalModuleReplacementPlugin)(/env\\.js$/, './env.live.js')],`,
    ),
  },
  {
    name: 'imports that are external, ignored or optional',
    files: project(
      TEXT,
      {
        'src/index.js':
          "import 'outside';\nimport 'nothing';\ntry { require('maybe') } catch {}\nif (false) require('never');\nrequire('unwanted');",
      },
      "externals: { outside: 'window' }, resolve: { alias: { nothing: false } }, plugins: [new (require('webpack').IgnorePlugin)({ resourceRegExp: /unwanted/ })],",
    ),
  },
  {
    name: 'an import of a file that a plugin writes as the build starts',
    files: project(
      TEXT,
      { 'src/index.js': "import './made.js';" },
      "plugins: [{ apply: ({ hooks }) => hooks.beforeRun.tap('Make', () => require('fs').writeFileSync('src/made.js', '')) }],",
    ),
  },
  {
    name: 'a chain that is sound in a thread',
    files: project(`{ test: /\\.txt$/, use: ['thread-loader', 'raw-loader'] }`),
  },
];
