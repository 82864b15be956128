import fs from 'node:fs';
import { expect, test } from 'vitest';
import { app as base, config, tagged } from '../../cases/parts.mjs';
import { manifest, project } from '../../support/fixture.mjs';
import { expectBuilt, expectOwnFiles, leavingNoTrace, ownBuild } from '../../support/own-build.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';

const NOTE = 'src/note.txt';
const withScripts = (scripts, files, options) =>
  project(
    {
      ...base,
      'package.json': manifest(scripts, { config: { port: 80 } }),
      'webpack.config.js': config(tagged(1)),
      ...files,
    },
    options,
  );
const valueOf = (trace) => trace.loaders[0]?.options.value;
const telling = (value) => ({ 'webpack.config.js': config(tagged(value)) });

sampled(3).each([
  [
    "npm's variables",
    { build: 'webpack' },
    "['npm_package_version', 'npm_package_config_port', 'npm_lifecycle_script', 'PWD', 'INIT_CWD', 'npm_config_own_key'].map((it) => process.env[it])",
  ],
  [
    'the variables before it',
    { build: 'export A=1; B=2; . ./vars.env && C="$B $D" webpack' },
    '[process.env.A, process.env.B, process.env.C]',
  ],
  ['a NODE_OPTIONS of its own', { build: 'NODE_OPTIONS="$NODE_OPTIONS --no-warnings" webpack' }, 1],
  [
    'the flags of npm run',
    { build: 'npm run js --stage=qa -- --env "a=b c"', js: 'touch ran && webpack' },
    '[process.env.npm_config_stage, process.argv.slice(2)]',
  ],
  [
    'its script through $npm_execpath',
    { build: '$npm_execpath run js', js: 'A=1 webpack' },
    'process.env.A',
  ],
  ['its program through npx', { build: 'npx webpack' }, 1],
  [
    'its redirects and pipes left out',
    { prebuild: 'touch ran', build: 'webpack --json > stats.json | tee log || touch failed' },
    1,
  ],
])('a step gets %s', async (_, scripts, value) => {
  const app = withScripts(scripts, {
    ...telling(value),
    '.npmrc': 'own-key=3\n',
    'vars.env': 'D=4\n',
  });
  expectBuilt(await leavingNoTrace(app, () => app.inspect(NOTE)), await ownBuild(app));
});

test('a script that chooses its bundler step is followed down the branch that it takes', async () => {
  const build = 'test -n "$NOT_SET" && A=yes webpack || A=no webpack';
  const trace = await withScripts({ build }, telling('process.env.A')).inspect(NOTE);
  expect([valueOf(trace), trace.notices]).toEqual(['no', []]);
});

test('a script that replaces NODE_OPTIONS is still caught before it builds', async () => {
  const app = withScripts(
    { build: 'NODE_OPTIONS=--no-warnings webpack' },
    telling('process.env.NODE_OPTIONS'),
  );
  const trace = await leavingNoTrace(app, () => app.inspect(NOTE));
  expect([valueOf(trace), trace.notices]).toEqual(['--no-warnings', []]);
});

test('a step runs where its script has gone, in a folder with a space and a quote', async () => {
  const files = Object.fromEntries(
    Object.entries({ ...base, ...telling('process.cwd()') }).map(([name, it]) => [
      `site/${name}`,
      it,
    ]),
  );
  const app = project(
    { ...files, 'package.json': manifest({ ship: 'cd site && A=1 npm run build' }) },
    { folder: "it's here" },
  );
  const trace = await app.inspect(`site/${NOTE}`, '--script', 'ship');
  expect([valueOf(trace), trace.setup.script]).toEqual([app.path('site'), 'ship']);
});

const MAKE = `const webpack = require('webpack'), config = require('./webpack.config.js');
  process.env.STAGE = 'first';
  webpack(config(), () => {
    process.env.STAGE = 'second';
    webpack(config()).run(() => require('child_process').execSync('touch published'));
  });`;
const unknown = (build, make = MAKE) =>
  withScripts(
    { build },
    {
      'webpack.config.js': `module.exports = () => ({ mode: 'none', module: { rules: [${tagged('process.env.STAGE')}] } });`,
      'make.js': make,
      'tidy.js': "require('child_process').execSync('touch tidied');",
    },
  );

test('an unknown program runs only once its script is named, and alone', async () => {
  const app = unknown('rm -f tag.js && node tidy.js && node make.js && node tidy.js');
  await leavingNoTrace(app, async () => {
    const refused = await app.inspect(NOTE);
    expect([refused.code, valueOf(refused)]).toEqual([0, 'undefined']);
    expect(refused.notices).toEqual([
      expect.stringMatching(/"build" was not followed.*`node make.js`.*--script build/),
    ]);
    expect((await app.inspect(NOTE, '--build', 'build')).error.hint).toBe('Add --script build.');

    const followed = await app.inspect(NOTE, '--script', 'build');
    expect([valueOf(followed), followed.notices, followed.setup.config]).toEqual([
      'first',
      [],
      app.path('webpack.config.js'),
    ]);
  });
});

test('a later call of webpack is a build too, and a pretended success publishes nothing', async () => {
  const app = unknown('node make.js');
  await leavingNoTrace(app, async () => {
    expect(valueOf(await app.inspect(NOTE, '--script', 'build', '--build', 'build@2'))).toBe(
      'second',
    );
    const beyond = await app.inspect(NOTE, '--script', 'build', '--build', 'build@3');
    expect(beyond.error.message).toContain('does not let an inspection run touch published');
  });
  const { report } = await expectOwnFiles(app, ['--script', 'build']);
  expect(report.modules.filter(({ resource }) => resource.endsWith(NOTE))).toHaveLength(2);
});

sampled(3).each([
  [
    'fails',
    'console.log("no key"); process.exit(3)',
    /`node make.js` failed with exit code 3.*\nno key$/,
  ],
  [
    'never calls webpack',
    'console.log("all done")',
    /`node make.js` ended without calling webpack.*\nall done$/,
  ],
  [
    'hangs',
    'console.log("waiting"); setInterval(() => {}, 99)',
    /`node make.js` did not finish within 10 s.*\nwaiting$/,
  ],
])('a command that %s is named, with the end of its output', async (_, make, says) => {
  const app = unknown('node make.js', make);
  const flags = ['--script', 'build', '--timeout', '1'];
  for (const result of await Promise.all([app.inspect(NOTE, ...flags), app.build(...flags)])) {
    expect(result).toMatchObject({ code: 2, error: { message: expect.stringMatching(says) } });
  }
});

test("the stack of a command that throws has the project's frames, and none of ours", async () => {
  const app = unknown('node make.js', "require('./missing')");
  const { message } = (await app.inspect(NOTE, '--script', 'build')).error;
  expect(message.match(/^ +at .*/gm)).toEqual([expect.stringContaining('make.js:1:1')]);
});

test('a command that fails after webpack fails the build', async () => {
  const app = unknown(
    'node make.js',
    "require('webpack')(require('./webpack.config.js')(), () => { console.error('too large'); process.exit(1) })",
  );
  expect(await app.build('--script', 'build')).toMatchObject({
    code: 1,
    error: { message: expect.stringMatching(/failed with exit code 1.*\ntoo large$/) },
  });
});

test('where the command cannot load the config and we can, its error is shown beside the chain', async () => {
  const app = project({
    ...base,
    'webpack.config.ts': `const mode: string = 'none'; export default { mode, module: { rules: [${tagged(1)}] } };`,
    'package.json': manifest({ build: 'webpack --no-such-flag' }),
  });
  const trace = await app.inspect(NOTE);
  expect([trace.code, valueOf(trace)]).toEqual([0, '1']);
  expect(trace.notices[0]).toMatch(
    /loaded the config file directly[^]*`webpack --no-such-flag` failed[^]*Unknown option/,
  );
});

sampled(2).each([
  ['webpack --no-such-flag', /Unknown option/],
  ['cross-env A=1 webpack', /cross-env.*not found/],
])('`check` fails where `%s` does', async (build, says) => {
  const app = withScripts({ build });
  const [checked, own] = [await app.check(), await ownBuild(app)];
  expect([checked.code, own.code === 0]).toEqual([1, false]);
  expect(checked.errors).toEqual([{ message: expect.stringMatching(says) }]);
  expect(checked.moduleCount).toBeGreaterThan(0);
});

test('a broken config is reported with its place, and with the command', async () => {
  const { code, error } = await withScripts(
    { build: 'webpack' },
    { 'webpack.config.js': '\nthrow new Error("no key")' },
  ).inspect(NOTE);
  expect([code, error.location.line]).toEqual([2, 2]);
  expect(error.message).toMatch(
    /^The config could not be loaded: no key\n\nThe command `webpack` failed/,
  );
});

test("without webpack-cli, the script's flags and variables are read", async () => {
  const app = withScripts(
    { build: 'A=${UNSET_HERE:-1} webpack -c site.js --env b=2 -o site --mode development' },
    {
      'site.js': `module.exports = (env) => ({ output: { clean: true }, module: { rules: [${tagged('[process.env.A, env.b]')}] } });`,
      'dist/release.zip': '',
    },
    { packages: ['webpack'] },
  );
  expect((await app.inspect(NOTE)).result.text).toContain('1,2 in development');
  expect((await app.build()).assets[0].path).toBe(app.path('site/main.js'));
  expect(fs.existsSync(app.path('dist/release.zip'))).toBe(true);
});

test('--mode prefers the script that really has it, and says when none does', async () => {
  const withMode = (mode) => config(tagged(1)).replace('development', mode);
  const app = withScripts(
    { build: 'webpack -c a.js', local: 'webpack -c b.js' },
    { 'a.js': withMode('production'), 'b.js': withMode('development') },
  );
  const development = await app.inspect(NOTE, '--mode', 'development');
  expect([development.setup.script, development.notices]).toEqual(['local', []]);
  const none = await app.inspect(NOTE, '--mode', 'none');
  expect([none.setup.script, none.result.text]).toEqual(['build', 'export default "1 in none"']);
  expect(none.notices).toEqual([expect.stringMatching(/^No script builds this way/)]);
});

test('every config of every step is a build, which is listed and can be chosen', async () => {
  const array = ['web', 'node'].map(
    (name) => `{ name: '${name}', module: { rules: [${tagged(`'${name}'`)}] } }`,
  );
  const app = withScripts(
    { build: 'webpack && webpack -c two.js', dev: 'webpack -c two.js --watch' },
    { 'webpack.config.js': `module.exports = [${array}];`, 'two.js': config(tagged(2)) },
  );
  const { stdout } = await app.run('resolve', NOTE);
  expect(stdout).toMatch(
    /script "build", build build#1\/web.*\nOther builds, for --build: build#1\/node, build#2, dev\n/,
  );
  expect(valueOf(await app.resolve(NOTE, '--build', 'build#1/node'))).toBe('node');
  expect(valueOf(await app.resolve(NOTE, '--build', 'build#2'))).toBe('2');
  expect((await app.resolve(NOTE, '--build', 'x')).error.hint).toBe(
    'The builds are: build#1, build#2, dev.',
  );
  expect((await app.resolve(NOTE, '--script', 'x')).error.hint).toBe(
    'The scripts are: build, dev.',
  );
  expect((await app.build('--script', 'dev')).code).toBe(0);
});

test('Build Bundle names the steps that it leaves out, and keeps a redirect', async () => {
  const app = withScripts({ prebuild: 'touch a', build: 'webpack --json > stats.json && touch b' });
  const { notices } = await app.build();
  expect(notices).toEqual([
    'These steps of the script "build" were left out: `touch a`, `touch b`.',
  ]);
  expect(JSON.parse(app.read('stats.json')).errors).toEqual([]);
  expect(['a', 'b'].filter((it) => fs.existsSync(app.path(it)))).toEqual([]);
});

test("a warm worker is stale after a change to the config, the package's version or a file in the command", async () => {
  const app = withScripts(
    { build: 'A=$(cat stage) npm run js', js: 'webpack' },
    {
      ...telling("[process.env.A, process.env.npm_package_version, require('./part.js')]"),
      stage: 'qa',
      'part.js': 'module.exports = 1',
    },
  );
  const { inspect } = session(app);
  const after = async (files) => (app.write(files), valueOf(await inspect(`./${NOTE}`)));
  expect(await after({})).toBe('qa,1.2.3,1');
  expect(await after({ stage: 'live' })).toBe('live,1.2.3,1');
  expect(await after({ 'part.js': 'module.exports = 2' })).toBe('live,1.2.3,2');
  expect(await after({ 'package.json': app.read('package.json').replace('1.2.3', '2.0.0') })).toBe(
    'live,2.0.0,2',
  );
});

test('a script that was only our guess gives way to the next, if it has no config', async () => {
  const app = withScripts({ 'build:lib': 'webpack -c gone.js', 'build:site': 'webpack' });
  const trace = await app.inspect(NOTE);
  expect([trace.code, trace.setup.script]).toEqual([0, 'build:site']);
  expect(trace.notices).toEqual([expect.stringMatching(/^The build "build:lib" gave no config/)]);
});

test('a config that needs its script is not blamed', async () => {
  const app = withScripts(
    { build: 'node make.js', lint: 'eslint' },
    { 'make.js': "require('webpack')({})", 'webpack.config.js': 'process.env.STAGE.trim();' },
  );
  for (const { code, error } of await Promise.all([app.inspect(NOTE), app.check()])) {
    expect([code, error.code, error.hint]).toEqual([
      2,
      'needs-script',
      expect.stringMatching(/--script build.*: build, lint\.$/),
    ]);
  }
});
