import fs from 'node:fs';
import { expect, test } from 'vitest';
import { manifest, marking, project } from '../../support/fixture.mjs';
import { commit, git } from '../../support/git.mjs';
import { sampled } from '../../support/sampled.mjs';

const CONFIG = `const webpack = require('webpack');
const label = 'a';

module.exports = {
  mode: 'production',
  plugins: [new webpack.DefinePlugin({ LIMIT: 1 })],
  module: {
    rules: [
      { test: /\\.txt$/, loader: './wrap.js', options: { label } },
      { test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { url: true } }, 'postcss-loader'] },
    ],
  },
};
`;
const FILES = {
  'package.json': manifest({ build: 'webpack', dev: 'webpack --mode development' }),
  'webpack.config.js': CONFIG,
  'postcss.config.js': 'module.exports = { plugins: { autoprefixer: {} } };\n',
  '.browserslistrc': 'safari 12\n',
  'wrap.js':
    'module.exports = function (text) {\n  return `export default ${JSON.stringify(this.query.label + text)}`;\n};\n',
  'src/index.js':
    "import './a.css';\nimport one from './one.txt';\nimport two from './two.txt';\nconsole.log(one, two, LIMIT);\n",
  'src/a.css': 'a { user-select: none }\n',
  'src/one.txt': 'one',
  'src/two.txt': 'two',
};

function committed(files) {
  const app = project({ ...FILES, ...files });
  commit(app);
  return app;
}
function edit(app, file, ...pairs) {
  app.write({ [file]: pairs.reduce((text, [from, to]) => text.replace(from, to), app.read(file)) });
}
const placesOf = (app, { causes }) =>
  causes.map(({ file, line }) => `${file.slice(app.root.length + 1)}:${line}`);
const RENAME = [
  ['const label', 'const mark'],
  ['{ label }', '{ label: mark }'],
];

sampled(2).each([
  ['reordered rules', [/( +\{ test: .*txt.*\n)(.*\n)/, '$2$1']],
  ['a renamed constant', ...RENAME],
  ['other line ends', [/\n/g, '\r\n']],
])('%s give the same output, also where ids are hashes of requests', async (_, ...pairs) => {
  const app = committed();
  edit(app, 'webpack.config.js', ...pairs);
  const { code, stdout } = await app.run('diff');
  expect([code, stdout]).toEqual([0, expect.stringContaining('The same output as HEAD')]);
});

test('alike modules are one entry, and changes that only need each other are not blamed', async () => {
  const app = committed();
  edit(app, 'webpack.config.js', ...RENAME);
  edit(app, 'wrap.js', ['+ text', '+ text.length']);
  edit(app, 'src/one.txt', ['one', 'first']);
  const report = await app.diff();
  expect(report).toMatchObject({
    code: 1,
    assets: [],
    entries: [{ step: 'wrap.js', files: { length: 2 } }],
  });
  expect(placesOf(app, report)).toEqual(['wrap.js:2']);
});

sampled(2).each([
  [
    'a settings file that is deleted',
    (app) => fs.rmSync(app.path('.browserslistrc')),
    { '../.browserslistrc': 'chrome 120' },
    '.browserslistrc:1',
  ],
  [
    'a settings file that is new',
    (app) => app.write({ 'src/.browserslistrc': 'chrome 120\n' }),
    {},
    'src/.browserslistrc:1',
  ],
  [
    'a flag of the script',
    (app) => edit(app, 'package.json', ['"webpack"', '"webpack --no-optimization-minimize"']),
    {},
    'package.json:1',
  ],
  [
    'a number that a plugin defines',
    (app) =>
      edit(app, 'webpack.config.js', ['LIMIT: 1', 'LIMIT: 2'], ['url: true', 'import: true']),
    {},
    'webpack.config.js:6',
  ],
])('%s is named', async (_, change, files, place) => {
  const app = committed(files);
  change(app);
  const report = await app.diff();
  expect([report.code, placesOf(app, report)]).toEqual([1, [place]]);
});

test('a difference in comments alone is counted apart', async () => {
  const app = committed({ 'mark.js': marking('mark') });
  edit(app, 'webpack.config.js', [
    'rules: [\n',
    "rules: [\n      { test: /index\\.js$/, loader: './mark.js' },\n",
  ]);
  expect(await app.diff()).toMatchObject({
    code: 1,
    modules: [],
    layoutOnly: [app.path('src/index.js')],
    causes: [{ line: 9 }],
  });
});

test('a config that no longer loads cannot be compared, and its line is named all the same', async () => {
  const app = committed();
  edit(app, 'webpack.config.js', ["'a'", "'b'"], ['plugins:', 'plugns:']);
  const report = await app.diff();
  expect([report.code, placesOf(app, report)]).toEqual([2, ['webpack.config.js:6']]);
});

test('a saved build names the package that has changed, and holds no secret', async () => {
  const loader = (version, code) => ({
    'node_modules/note-loader/package.json': JSON.stringify({ name: 'note-loader', version }),
    'node_modules/note-loader/index.js': `module.exports = function (text) { return 'export default ' + JSON.stringify(${code} + this.query.apiKey); };`,
  });
  const app = project({ ...FILES, ...loader('1.0.0', 'text') });
  edit(app, 'webpack.config.js', [
    "'./wrap.js', options: { label }",
    "'note-loader', options: { apiKey: 'hunter22' }",
  ]);
  expect((await app.run('diff', '--save', 'before.json')).code).toBe(0);
  expect(JSON.parse(app.read('before.json')).formatVersion).toBe(1);
  expect(app.read('before.json')).not.toMatch(new RegExp(`hunter22|${app.root}`));
  expect(await app.diff('before.json')).toMatchObject({ code: 0, packages: [] });

  app.write(loader('2.0.0', 'text.toUpperCase()'));
  expect(await app.diff('before.json')).toMatchObject({
    code: 1,
    packages: [{ name: 'note-loader', was: '1.0.0', is: '2.0.0' }],
    entries: [{ step: 'note-loader', packages: ['note-loader'] }],
  });
  app.write({ 'before.json': app.read('before.json').slice(0, 200) });
  expect(await app.diff('before.json')).toMatchObject({
    code: 2,
    error: { message: expect.stringContaining('not JSON') },
  });
});

test('two builds are compared without git, and a changed lockfile is named', async () => {
  expect(await project(FILES).diff('build=dev')).toMatchObject({
    code: 1,
    with: 'the build "dev"',
    causes: [],
  });
  const app = committed({ 'package-lock.json': '{}' });
  app.write({ 'package-lock.json': '{ "lockfileVersion": 3 }' });
  expect((await app.diff()).notices[0]).toMatch(/package-lock\.json differs from HEAD/);
});

test('the error says what is missing, and a revision is never a flag', async () => {
  const messageOf = async (app, ...args) => {
    const { code, stderr } = await app.run('diff', ...args);
    expect(code).toBe(2);
    return stderr;
  };
  expect(await messageOf(project(FILES))).toContain('is in no git repository');
  const app = committed();
  expect(await messageOf(app, 'nowhere')).toContain('"nowhere" is neither a revision');
  expect(await messageOf(app, '--', '--output=made')).toContain('is neither a revision');
  expect(fs.existsSync(app.path('made'))).toBe(false);

  edit(app, 'wrap.js', ['text', 'words']);
  commit(app, 'Rename');
  const clone = project({});
  git(clone, 'clone', '--quiet', '--depth=1', `file://${app.root}`, '.');
  expect(await messageOf(clone, 'HEAD~1')).toContain('shallow clone');
});

test('a failure that nothing else cures is taken back, and the other changes stay', async () => {
  const app = committed();
  edit(app, 'webpack.config.js', ['LIMIT: 1', 'LIMIT: 2']);
  edit(app, 'wrap.js', ['+ text', '+ text.words.length']);
  expect((await app.inspect('src/one.txt')).findings).toMatchObject([
    {
      problem: expect.stringContaining('It built before the change at'),
      location: { file: app.path('wrap.js'), line: 2 },
    },
  ]);
  expect(await app.check('--fix')).toMatchObject({
    code: 0,
    applied: [{ title: 'Take back that change' }],
  });
  expect([app.read('wrap.js'), app.read('webpack.config.js')]).toEqual([
    FILES['wrap.js'],
    expect.stringContaining('LIMIT: 2'),
  ]);
});

test('one file is compared with a revision: its browsers, its settings files and a swapped loader', async () => {
  const app = committed({ 'other.js': FILES['wrap.js'] });
  app.write({ '.browserslistrc': 'chrome 120\n' });
  edit(app, 'webpack.config.js', ['./wrap.js', './other.js']);
  const sheet = await app.run('inspect', 'src/a.css', '--compare', 'HEAD');
  expect(sheet.stdout).toMatch(
    /browser targets are chrome 120 in today's run, safari 12 in HEAD[^]*\.browserslistrc differs[^]*first differs at postcss-loader/,
  );
  const note = await app.run('inspect', 'src/one.txt', '--compare', 'HEAD');
  expect(note.stdout).toMatch(
    /other\.js in today's run, wrap\.js in HEAD[^]*The chains differ, but their content does not/,
  );
});

test('an asset with another name is marked', async () => {
  const app = committed({
    'webpack.config.js': CONFIG.replace(
      "loader: './wrap.js', options: { label }",
      "type: 'asset/resource', generator: { filename: '[name][ext]' }",
    ),
  });
  edit(app, 'webpack.config.js', ['[name][ext]', 'notes/[name][ext]']);
  const { stdout } = await app.run('inspect', 'src/one.txt', '--compare', 'HEAD');
  expect(stdout).toContain("name: notes/one.txt in today's run, one.txt in HEAD");
});

test('a browserslist that is in use is never said to be missing', async () => {
  const app = project({
    ...FILES,
    'src/index.js': "import './a.css';",
    'src/a.css': "@import './deep/b.css';",
    'src/deep/b.css': 'b { user-select: none }',
  });
  edit(app, 'webpack.config.js', ['url: true', 'importLoaders: 1']);
  const { children } = await app.inspect('src/a.css');
  const settings = (traces) =>
    traces.flatMap((it) => [
      ...it.steps.flatMap((step) => step.settings ?? []),
      ...settings(it.children),
    ]);
  const withBrowsers = settings(children).filter(({ browsers }) => browsers);
  expect(withBrowsers.map(({ browsers }) => browsers)).toEqual(['safari 12', 'safari 12']);
  expect(JSON.stringify(settings(children).map(({ missing }) => missing))).not.toContain(
    'browserslist',
  );
});
