import fs from 'node:fs';
import net from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import cases from '../cases/launch.mjs';
import { app as base, config, tagged } from '../cases/parts.mjs';
import { manifest } from '../support/fixture.mjs';
import { expectBuilt, expectOwnFiles, leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { sampled } from '../support/sampled.mjs';
import { session } from '../support/session.mjs';
import { projectOn } from './matrix.mjs';

sampled(3).each(cases.map((it) => [it.name, it]))('%s', async (_, { files, inspect, build }) => {
  const app = projectOn('webpack-cli-7', files);
  if (build) return expectOwnFiles(app, build);
  const trace = await leavingNoTrace(app, () => app.inspect(...inspect));
  expectBuilt(trace, await ownBuild(app));
  expect(trace.setup.command).toBeDefined();
});

const SEEN = `[env.a, process.env.A, process.env.B, process.env.npm_lifecycle_event].join()`;
const telling = {
  ...base,
  '.env': 'A=from-file\n',
  'webpack.config.js': `module.exports = (env = {}) => ({ mode: 'none', module: { rules: [${tagged(SEEN)}] } });`,
};
const mark = 'touch ran';

test.each([
  ['cross-env', { build: 'cross-env A=1 B="two words" webpack' }, ',1,two words,build'],
  ['cross-env-shell', { build: `cross-env-shell A=1 "${mark} && webpack"` }, ',1,,build'],
  [
    'dotenv',
    { build: 'dotenv -v B=2 -- npm run js -- --env a=3', js: 'webpack' },
    '3,from-file,2,js',
  ],
  [
    'npm-run-all',
    { build: 'A=1 npm-run-all -s clean "make:* -- --env a=2"', clean: mark, 'make:js': 'webpack' },
    '2,1,,make:js',
  ],
  [
    'a placeholder of run-s',
    { build: 'run-s "js -- --env a={1}" -- fig', js: 'webpack' },
    'fig,,,js',
  ],
  ['concurrently', { build: `concurrently -n x,y "${mark}" "B=2 webpack"` }, ',,2,build'],
  [
    "concurrently's short form",
    { build: 'concurrently "npm:make-*"', 'make-a': mark, 'make-b': 'webpack' },
    ',,,make-b',
  ],
  ['npx', { build: 'A=1 npx webpack' }, ',1,,npx'],
])('a step behind %s', async (_, scripts, value) => {
  const app = projectOn('webpack-cli-7', { ...telling, 'package.json': manifest(scripts) });
  const trace = await leavingNoTrace(app, () => app.inspect('src/note.txt'));
  expectBuilt(trace, await ownBuild(app));
  expect(trace.loaders[0].options).toEqual({ value });
});

test('what dotenv has read makes a warm worker stale', async () => {
  const app = projectOn('webpack-cli-7', {
    ...telling,
    '.env.qa': 'B=one',
    'package.json': manifest({ build: 'dotenv -c qa -- webpack' }),
  });
  const { inspect } = session(app);
  expect((await inspect('./src/note.txt')).result.text).toContain('from-file,one');
  app.write({ '.env.qa': 'B=two' });
  expect((await inspect('./src/note.txt')).result.text).toContain('from-file,two');
});

sampled(2).each([
  ['webpack-cli-3', '--env.a=1', '--openssl-legacy-provider'],
  ['webpack-cli-5', '--env a=1', ''],
  ['webpack-cli-7', '--env a=1', ''],
])('%s makes the config, and takes our flags', async (name, flag, nodeOptions) => {
  const app = projectOn(name, {
    ...telling,
    'package.json': manifest({
      build: `webpack ${flag} --mode development --output-path $PWD/site`,
    }),
  });
  const [trace, changed] = await leavingNoTrace(app, async () => [
    await app.inspect('src/note.txt'),
    await app.inspect('src/note.txt', '--mode', 'production', '--env', 'b=2', '--node-env', 'qa'),
  ]);
  expect([trace.notices, trace.loaders[0].options]).toEqual([[], { value: '1,,,build' }]);
  expect(changed.setup).toMatchObject({ mode: 'production', env: ['a=1', 'b=2'], nodeEnv: 'qa' });
  expect(changed.notices).toEqual([expect.stringContaining('No script builds this way')]);
  expectBuilt(trace, (await expectOwnFiles(app, [], nodeOptions)).own);
});

test('a serve command gives its config, with hot reloading, and opens no port', async () => {
  // The port is taken, so a server that tried to open it would fail.
  const server = net.createServer().listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await new Promise((resolve) => server.once('listening', resolve));
  const app = projectOn('webpack-cli-7', {
    ...base,
    'package.json': manifest({
      start: `webpack serve --open --host 127.0.0.1 --port ${server.address().port}`,
    }),
    'webpack.config.js': config("{ test: /\\.txt$/, loader: './tag.js' }"),
    'tag.js': `module.exports = async function () {
      await new Promise((done) => setTimeout(done, 500));
      return '// ' + [this.hot, process.env.WEBPACK_SERVE, process.getActiveResourcesInfo().includes('TCPServerWrap')] };`,
  });
  const trace = await leavingNoTrace(app, () => app.inspect('src/note.txt'));
  expect([trace.result.text, trace.notices]).toEqual(['// true,true,false', []]);
  expect((await app.build()).error).toBeUndefined();
  expect(fs.existsSync(app.path('dist/main.js'))).toBe(true);
});

test('where only our flag for MD4 lets webpack run, a notice says so and a check fails', async () => {
  const withBuild = (build) =>
    projectOn('webpack-5-early', { ...telling, 'package.json': manifest({ build }) });
  const plain = withBuild('webpack');
  expect((await ownBuild(plain)).output).toContain('ERR_OSSL_EVP_UNSUPPORTED');
  expect((await plain.inspect('src/note.txt')).notices).toEqual([
    expect.stringMatching(/`webpack` may fail on Node v\d.* with ERR_OSSL_EVP_UNSUPPORTED/),
  ]);
  plain.write({ 'src/index.js': "import './gone.js';" });
  expect(await plain.check()).toMatchObject({
    code: 1,
    notices: [],
    errors: [
      { message: expect.stringMatching(/^`webpack` fails on Node [^]*--openssl-legacy-provider/) },
      { message: expect.stringContaining('./gone.js') },
    ],
  });
  const flagged = withBuild('NODE_OPTIONS="$NODE_OPTIONS --openssl-legacy-provider" webpack');
  expect(await flagged.inspect('src/note.txt')).toMatchObject({ code: 0, notices: [] });
  expect(await flagged.check()).toMatchObject({ code: 0, notices: [] });
});

const USES_MD4 = "require('crypto').createHash('md4');";
test.each([
  ['nothing', '', 0],
  ['a loader', USES_MD4, 1],
  ['a loader that can do without', `try { ${USES_MD4} } catch {}`, 0],
])(
  'under webpack 4.47, where %s uses MD4, a check ends as the build does',
  async (_, code, exit) => {
    const app = projectOn('webpack-4', {
      'package.json': manifest({ build: 'webpack' }),
      'webpack.config.js': config("{ test: /index/, loader: './hash.js' }"),
      'hash.js': `module.exports = (text) => { ${code} return text; };`,
      'src/index.js': '',
    });
    expect([(await app.check()).code, (await ownBuild(app)).code]).toEqual([exit, exit]);
  },
);
