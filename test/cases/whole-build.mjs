// Projects in which a file's uses are spread over a workspace, or hidden from a search of the text.
import { app, config, scripts, svg, tagged } from './parts.mjs';

const note = ['src/note.txt'];
const project = (rules, files, rest) => ({
  ...app,
  'webpack.config.js': config(rules, rest),
  ...files,
});

/** Two apps share a package. `rules` are each app's. */
export const workspace = (build, [shop, admin], more = {}) => ({
  'package.json': scripts({ build }, { workspaces: ['apps/*', 'packages/*'] }),
  'packages/words/package.json': '{ "name": "words", "version": "1.0.0" }',
  'packages/words/index.js': "export { default } from './note.txt';\n",
  'packages/words/note.txt': 'two words',
  'node_modules/words': { link: '../packages/words' },
  ...Object.fromEntries(
    Object.entries({ shop, admin }).flatMap(([name, rules]) => [
      [
        `apps/${name}/package.json`,
        scripts({ build: 'webpack' }, { name, dependencies: { words: '*' } }),
      ],
      [`apps/${name}/webpack.config.js`, config(rules)],
      [`apps/${name}/src/index.js`, "import note from 'words';\nconsole.log(note);\n"],
    ]),
  ),
  ...more,
});
export const asText = "{ test: /\\.txt$/, type: 'asset/source' }";
const everyApp = 'npm run build --workspaces --if-present';

export default [
  {
    name: 'a shared file fails in one app',
    inspect: ['packages/words/note.txt'],
    fails: true,
    files: workspace(everyApp, ['', asText]),
  },
  {
    name: 'a healthy workspace is checked from its root',
    check: true,
    files: workspace(everyApp, [asText, asText]),
  },
  {
    name: 'a use function hides a failing use',
    inspect: note,
    fails: true,
    files: project(
      "{ test: /\\.txt$/, use: ({ issuer }) => (/late/.test(issuer) ? [] : [{ loader: './tag.js', ident: 't', options: { value: 1 } }]) }",
      {
        'src/index.js': "import note from './note.txt';\nimport './late.js';\n",
        'src/late.js': "import note from './note.txt';\n",
      },
    ),
  },
  {
    name: 'only a package imports it',
    inspect: note,
    files: project(
      tagged(1, 'test: /\\.txt$/, issuer: /bridge/').replace(
        "'./tag.js'",
        "require.resolve('./tag.js')",
      ),
      {
        'src/index.js': "import 'bridge';\n",
        'node_modules/bridge/index.js': "import note from '@app-note';\nconsole.log(note);\n",
      },
      "resolve: { alias: { '@app-note': __dirname + '/src/note.txt' } },",
    ),
  },
  {
    name: 'a loader invents the import',
    inspect: ['src/icons/dot.svg'],
    files: project(
      `{ test: /\\.list$/, loader: './list.js' }, ${tagged(1, 'resourceQuery: /icon/')}`,
      {
        'list.js':
          "module.exports = (text) => text.split(' ').map((it) => `import './icons/${it.toLowerCase()}.svg?icon';`).join('');\n",
        'src/index.js': "import './view.js';\n",
        'src/view.js': "import './icons.list';\n",
        'src/icons.list': 'DOT',
        'src/icons/dot.svg': svg,
      },
    ),
  },
  {
    name: 'a child compiler runs late',
    inspect: ['src/offline.js'],
    files: project(
      "{ test: /offline/, loader: './add.js', compiler: 'offline' }",
      {
        'add.js': "module.exports = (text) => text + '// added';\n",
        'src/index.js': '',
        'src/offline.js': 'console.log(1);\n',
      },
      `plugins: [({ hooks, webpack, context }) => hooks.thisCompilation.tap('offline', (c) =>
        c.hooks.processAssets.tapAsync('offline', (_, done) =>
          c.createChildCompiler('offline', { filename: 'offline.js' }, [new webpack.EntryPlugin(context, './src/offline.js', 'offline')]).runAsChild((e) => done(e))))],`,
    ),
  },
  {
    name: 'a loader runs it with importModule',
    inspect: ['src/data/table.js'],
    files: project(`{ test: /txt$/, loader: './runs.js' }, ${tagged(1, 'test: /table/')}`, {
      'runs.js':
        "module.exports = async function () { return 'export default ' + JSON.stringify((await this.importModule('./data/' + 'TABLE'.toLowerCase() + '.js')).default); };\n",
      'src/data/table.js': '',
    }),
  },
  {
    name: 'an import in a folder that git ignores, with attributes',
    inspect: note,
    files: project(tagged(1, "with: { type: 'note' }"), {
      '.gitignore': 'made\n',
      'src/index.js': "import '../made/a.js';\n",
      'made/a.js':
        "import note from '../src/note.txt' with { type: 'note' };\nconsole.log(note);\n",
    }),
  },
  {
    name: 'a package has a use beside the visible one',
    inspect: note,
    uses: 2,
    files: project(
      `{ oneOf: [${tagged(2, 'test: /txt$/, issuer: /bridge/').replace("'./tag.js'", "require.resolve('./tag.js')")}, ${asText}] }`,
      {
        'src/index.js': "import 'bridge';\nimport './note.txt';\n",
        'node_modules/bridge/index.js': "import '../../src/note.txt';\n",
      },
    ),
  },
  {
    name: 'CommonJS in a comment and a string',
    check: true,
    files: project('', {
      'src/index.js': "import { sample } from './help.mjs';\nconsole.log(sample);\n",
      'src/help.mjs':
        "/*\nconst help = require('help');\n*/\nexport const sample = `\nmodule.exports = {};\n`;\n",
    }),
  },
];
