import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { config, exampleFiles, marking, PNG, project } from '../support/fixture.mjs';
import { cliPath } from '../support/project.mjs';

test("--summary is a component's whole pipeline on one screen, and --step is one step's bytes", async () => {
  const app = project(exampleFiles('webpack-app'));
  const { stdout } = await app.run('inspect', 'src/Counter.vue', '--summary');
  expect(stdout.split('\n').length).toBeLessThan(30);
  expect(stdout).toMatch(/ template [^]* script [^]* style [^]*sass-loader[^]*css-loader[^]*pitch/);
  const number = /(\d+) +sass-loader/.exec(stdout)[1];
  expect((await app.run('inspect', 'src/Counter.vue', '--step', number)).stdout).toMatch(
    /^button \{\n {2}padding: 8px;[^}]*\}$/,
  );
  expect(await app.run('inspect', 'src/Counter.vue', '--step', 'vue-loader')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Several steps'),
  });
});

test('--step gives binary content as it is', () => {
  const app = project({
    'webpack.config.js': config("{ test: /png$/, type: 'asset/resource' }"),
    'dot.png': PNG,
  });
  const bytes = execFileSync(
    process.execPath,
    [cliPath, 'inspect', 'dot.png', '--step', 'shipped'],
    { cwd: app.root },
  );
  expect(bytes.toString('hex')).toBe(PNG.hex);
});

test('findings come before the pipeline, and no error line is bare', async () => {
  const app = project({
    'webpack.config.js': config(
      "{ test: /css$/, use: ['css-loader', 'style-loader'] }",
      "plugins: [(it) => void it.hooks.thisCompilation.tap('x', ({ errors }) => void errors.push(new Error('of no file')))],",
    ),
    'src/index.js': "import './a.css';",
    'src/a.css': '',
  });
  expect((await app.run('inspect', 'src/a.css')).stdout).toMatch(
    /\nerror wrong-input: [^]*\n {2}0 {2}Source[^]*\nSource /,
  );
  const { stdout } = await app.run('build');
  expect(stdout).toContain('error of no file');
  expect(stdout).not.toMatch(/^\s*(error|warning)\s*$/m);
});

test('a long build reports its progress, on stderr', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /index/, loader: './slow.js' }"),
    'slow.js': "module.exports = () => new Promise((done) => setTimeout(done, 3100, ''));",
    'src/index.js': '',
  });
  expect(await app.run('build')).toMatchObject({
    stderr: expect.stringMatching(/^Building \d+%: /),
    stdout: expect.not.stringContaining('Building'),
  });
});

const twoModes = {
  'package.json': JSON.stringify({
    scripts: { build: 'webpack --mode production', dev: 'webpack --mode development' },
  }),
  'webpack.config.js': `module.exports = (_, { mode }) => ({ module: { rules: [
    { test: /a\\.js$/, use: [mode === 'development' && './last.js', { loader: './mark.js', options: { mode } }, './first.js'].filter(Boolean) },
    { resourceQuery: /more/, loader: './last.js' },
  ] } });`,
  ...Object.fromEntries(['first', 'mark', 'last'].map((it) => [`${it}.js`, marking(it)])),
  'src/index.js': "import './a.js';\nimport './a.js?more';",
  'src/a.js': 'one();',
};

test.each(['mode=development', 'build=dev'])(
  '--compare %s lines the chains up, and finds the first output that differs',
  async (other) => {
    const app = project(twoModes);
    const { comparison } = await app.inspect('src/a.js', '--compare', other);
    expect(
      comparison.steps.map((it) =>
        [it.name, it.in, ...it.differences.map(({ what }) => what)].join(' '),
      ),
    ).toEqual(['Source both', 'first.js both', 'mark.js both options output', 'last.js other']);
    expect(comparison.firstDifference).toBe(2);
    expect((await app.run('inspect', 'src/a.js', '--compare', other)).stdout).toMatch(
      /last\.js.*\[only in .+\][^]*mode is "production" in mode production, "development" in [^]*first differs at mark\.js[^]*-\/\/ mark\{"mode":"development"\}/,
    );
  },
);

test('a run is compared with another use, and with a trace from another folder and an older loader', async () => {
  const loader = (version) => ({
    'node_modules/own-loader/package.json': JSON.stringify({ name: 'own-loader', version }),
    'node_modules/own-loader/index.js':
      'module.exports = function (it) { return `${it} // ${this.resourcePath}`; };',
  });
  const [before, after] = ['1.0.0', '2.0.0'].map((it) => project({ ...twoModes, ...loader(it) }));
  expect((await after.inspect('src/a.js', '--compare', 'use=2')).comparison.steps).toContainEqual({
    name: 'last.js',
    in: 'other',
    differences: [],
  });

  const request = '!!own-loader!./src/a.js';
  after.write({ 'old.json': (await before.run('inspect', request, '--json')).stdout });
  const { comparison } = await after.inspect(request, '--compare', 'old.json');
  expect(comparison.firstDifference).toBeUndefined();
  expect(comparison.steps[1].differences).toEqual([
    { what: 'version', detail: "2.0.0 in today's run, 1.0.0 in old.json" },
  ]);
});

const withOwnLoaders = (css = 'css-loader', rest = '') => ({
  'webpack.config.js': config(
    `{ test: /css$/, use: ['style-loader', '${css}'] }, { test: /txt$/, use: ['./own/wrap', 'shout'] }`,
    `resolveLoader: { alias: { shout: __dirname + '/own/upper' } }, ${rest}`,
  ),
  'own/upper/index.js': 'module.exports = (text) => text.toUpperCase();',
  'own/wrap.js': "module.exports = (text) => `export default '${text}'`;",
  'src/index.js': "import './a.css';\nimport './b.txt';",
  'src/a.css': '',
  'src/b.txt': 'hi',
});

test.each([
  ['./own/wrap', "export default 'HI'"],
  ['shout', 'HI'],
  ['./own/upper/index.js?loud', 'HI'],
])('--step takes a loader as a config spells it: %s', async (name, content) => {
  const { stdout } = await project(withOwnLoaders()).run('inspect', 'src/b.txt', '--step', name);
  expect(stdout).toBe(content);
});

test('inspect, resolve and rules list loaders in the order that they run', async () => {
  const app = project(withOwnLoaders());
  for (const args of [['inspect', 'src/a.css', '--summary'], ['resolve', 'src/a.css'], ['rules']]) {
    const { stdout } = await app.run(...args);
    const names = stdout.match(/(?<=[\d→s] +)(css|style)-loader/g);
    expect(names, stdout).toEqual(['css-loader', 'style-loader']);
  }
});

test("the fix of a misspelt loader describes the chain of that loader's file", async () => {
  const { findings } = await project(withOwnLoaders('css-loder')).check();
  expect(findings[0].trial.result).toContain(
    'a.css builds as javascript/auto through css-loader and style-loader',
  );
});

test.each([['check'], ['build'], ['rules', '--files']])(
  "%s counts a plugin's time as outside loaders",
  async (...args) => {
    const waits =
      "plugins: [(it) => it.hooks.make.tapAsync('Waits', (_, done) => setTimeout(done, 1500))],";
    const app = project(withOwnLoaders(undefined, waits));
    const { loaderTimes, outsideLoadersMs } = JSON.parse((await app.run(...args, '--json')).stdout);
    // The loaders may run while the plugin waits.
    expect(outsideLoadersMs + loaderTimes.reduce((sum, { ms }) => sum + ms, 0)).toBeGreaterThan(
      1500,
    );
    expect((await app.run(...args)).stdout).toMatch(/\d+% █+ +Outside loaders/);
  },
);
