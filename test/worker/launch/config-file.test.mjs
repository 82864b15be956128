import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, marking, names, project } from '../../support/fixture.mjs';
import { expectParity, plainWebpack, snapshot, webpackCli } from '../../support/oracle.mjs';
import { sampled } from '../../support/sampled.mjs';

const base = { 'mark.js': marking('mark'), 'src/index.js': '' };
const object = "{ mode: 'none', module: { rules: [{ test: /index/, loader: './mark.js' }] } }";

sampled(3).each([
  ['CommonJS with a BOM', { 'webpack.config.cjs': `\ufeffmodule.exports = ${object}` }],
  [
    'an ES module with top-level await',
    { 'webpack.config.mjs': `await null; export default ${object}` },
  ],
  [
    '.js in an ES-module package',
    {
      'package.json': '{ "type": "module" }',
      'mark.js': 'export default (it) => it',
      'webpack.config.js': `await null; export default ${object}`,
    },
  ],
  [
    'a promise of a function',
    { 'webpack.config.js': `module.exports = Promise.resolve(async () => (${object}))` },
  ],
  ['a transpiled default export', { 'webpack.config.js': `exports.default = ${object}` }],
  [
    'TypeScript',
    {
      'webpack.config.ts':
        "import webpack, { Configuration } from 'webpack'; import * as path from 'path'; import { own } from './part'; export default (): Configuration => ({ ...own, context: path.resolve(__dirname), plugins: [new webpack.DefinePlugin({})] });",
      'part.ts': `enum Unused { A } export const own = ${object} as const;`,
    },
  ],
  [
    'TypeScript with top-level await',
    {
      'webpack.config.mts': `const url: string = await import.meta.url; export default url && ${object}`,
    },
  ],
  [
    'extends, twice over',
    {
      'webpack.config.js': "module.exports = { extends: ['./config/middle.js'] }",
      'config/middle.js': "module.exports = () => ({ extends: __dirname + '/base.mjs' })",
      'config/base.mjs': `export default ${object}`,
    },
  ],
  [
    '--merge in a script',
    {
      'package.json': '{ "scripts": { "build": "webpack -c a.js -c b.js --merge" } }',
      'a.js': 'module.exports = {}',
      'b.js': `module.exports = ${object}`,
    },
  ],
])('loads %s', async (_, files) => {
  const app = project({ ...base, ...files });
  const before = snapshot(app.root);
  const trace = await app.inspect('src/index.js');
  expect([trace.error, trace.engine.name, names(trace)]).toEqual([
    undefined,
    'webpack',
    ['mark.js'],
  ]);
  expect(snapshot(app.root)).toEqual(before);
});

test("a config function is given what the project's own script gives it", async () => {
  const flags = [
    '--env',
    'a.b=c=d',
    '--env',
    'flag',
    '--env',
    'gone=',
    '--config-node-env',
    'development',
    '-c',
    'own.js',
  ];
  const app = project({
    ...base,
    'package.json': JSON.stringify({ scripts: { build: `STAGE=qa webpack ${flags.join(' ')}` } }),
    'own.js': `module.exports = (env, argv) => ({ devtool: false, module: { rules: [{ test: /index/, loader: './mark.js',
      options: { env, mode: argv.mode, stage: process.env.STAGE, args: process.argv.slice(2), node: process.env.NODE_ENV } }] } });`,
  });
  expect((await webpackCli(app.root, flags, { env: { STAGE: 'qa' } })).code).toBe(0);
  const expected = app.read('dist/main.js');
  fs.rmSync(app.path('dist'), { recursive: true });
  const { setup } = await app.build();
  expect(app.read('dist/main.js')).toBe(expected);
  expect(expected).toContain('"a":{"b":"c=d"}');
  expect(setup).toMatchObject({
    config: app.path('own.js'),
    mode: 'development',
    env: ['a.b=c=d', 'flag', 'gone='],
    nodeEnv: 'development',
  });
});

test('an array shows its names, and one can be chosen', async () => {
  const app = project({
    ...base,
    'webpack.config.js': `module.exports = [{ name: 'plain' }, { ...${object}, name: 'marked' }]`,
  });
  expect((await app.resolve('src/index.js')).setup).toMatchObject({
    configName: 'plain',
    configNames: ['plain', 'marked'],
  });
  expect(names(await app.resolve('src/index.js', '--config-name', 'marked'))).toEqual(['mark.js']);
  expect(await app.resolve('src/index.js', '--config-name', 'x')).toMatchObject({
    code: 2,
    error: { hint: 'The names are: plain, marked.' },
  });
});

test("without a config, webpack's defaults apply", async () => {
  const trace = await project({ 'a.json': '1' }).inspect('a.json');
  expect(trace).toMatchObject({
    code: 0,
    engine: { name: 'webpack' },
    moduleType: 'json',
    setup: { mode: 'production' },
  });
});

sampled(2).each([
  [
    'throws',
    { 'webpack.config.js': '\nthrow new Error("no key");' },
    /no key/,
    'webpack.config.js:2',
  ],
  [
    'throws in a file it requires',
    { 'webpack.config.js': 'require("./part")', 'part.js': '\n\nnull.x' },
    /Cannot read/,
    'part.js:3',
  ],
  [
    'rejects',
    { 'webpack.config.mjs': 'export default async () => {\nthrow new Error("late") }' },
    /late/,
    'webpack.config.mjs:2',
  ],
  [
    'lacks a package',
    { 'webpack.config.js': '\nrequire("absent-plugin")' },
    /Cannot find module 'absent-plugin'$/,
    'webpack.config.js:2',
  ],
  [
    'has a syntax error',
    { 'webpack.config.js': '\nmodule.exports = {]' },
    /Unexpected/,
    'webpack.config.js:2',
  ],
  [
    'has one as an ES module',
    { 'webpack.config.mjs': '\nexport default {]' },
    /Unexpected/,
    'webpack.config.mjs:2',
  ],
  [
    'has one in TypeScript',
    { 'webpack.config.ts': '\nexport default {]' },
    /Unexpected/,
    'webpack.config.ts:2',
  ],
  [
    'throws in TypeScript',
    { 'webpack.config.ts': 'type A = 1;\n\nthrow new Error("typed");' },
    /typed/,
    'webpack.config.ts:3',
  ],
  [
    'returns nothing',
    { 'webpack.config.js': 'module.exports = () => {}' },
    /gives undefined/,
    'webpack.config.js:undefined',
  ],
  [
    'is invalid',
    { 'webpack.config.js': 'module.exports = { modul: {} }' },
    /modul is not a key of a config \(webpack\.config\.js:1:20\)/,
    'webpack.config.js:1',
  ],
  [
    'has an invalid rule',
    { 'webpack.config.js': config("{ use: 'a', loader: 'b' }") },
    /must not have a 'loader'/,
    'webpack.config.js:undefined',
  ],
  [
    'extends itself',
    { 'webpack.config.js': 'module.exports = { extends: __filename }' },
    /extends itself/,
    'webpack.config.js:undefined',
  ],
  [
    'exits',
    { 'webpack.config.js': 'process.exit(0)' },
    /exit code 0/,
    'webpack.config.js:undefined',
  ],
  [
    'never settles',
    { 'webpack.config.js': 'module.exports = new Promise(() => {})' },
    /never finished/,
    'webpack.config.js:undefined',
  ],
  [
    'loops',
    { 'webpack.config.js': 'for (;;);' },
    /did not finish within 10 s/,
    'webpack.config.js:undefined',
  ],
])('a config that %s is an error with its place', async (what, files, message, place) => {
  const app = project({ ...base, ...files });
  const { code, error, steps } = await app.inspect(
    'src/index.js',
    ...(what === 'loops' ? ['--timeout', '1'] : []),
  );
  expect([code, steps]).toEqual([2, []]);
  expect(error.message).toMatch(message);
  expect(`${error.location.file}:${error.location.line}`).toBe(app.path(place));
});

test('a config that was saved as UTF-16 is told so', async () => {
  const app = project({
    ...base,
    'webpack.config.js': Buffer.from('\ufeffmodule.exports = {};', 'utf16le'),
  });
  expect((await app.inspect('src/index.js')).error.hint).toMatch(/Save it as UTF-8/);
});

test.each(['webpack', 'builtin'])(
  'spaces, # and non-ASCII letters in paths, under the %s engine',
  async (engine) => {
    const app = project(
      {
        'mark.js': marking('mark'),
        'sr c/№ #1.js': '',
        'webpack.config.js': config("{ include: __dirname + '/sr c', loader: './mark.js' }"),
      },
      { folder: 'my äpp #2' },
    );
    const trace = await app.inspect('sr c/№ #1.js', '--engine', engine);
    expect(trace).toMatchObject({
      resourcePath: app.path('sr c/№ #1.js'),
      result: { text: '\n// mark' },
      findings: [],
    });
    expect(trace.loaders[0].path).toBe(app.path('mark.js'));
    if (engine === 'webpack')
      expect(trace.request).toBe(
        (await plainWebpack(app.root, ['./sr c/№ \0#1.js'])).entries[0].request,
      );
  },
);

test('a file inside node_modules, or outside the project, gets the chain that the project gives it', async () => {
  const app = project({
    ...base,
    'webpack.config.js': `module.exports = ${object}`,
    'node_modules/dep/index.js': '',
    'node_modules/dep/webpack.config.js': 'throw 1',
    '../outside/index.js': '',
  });
  const requests = ['./node_modules/dep/index.js', '../outside/index.js'];
  const oracle = await plainWebpack(app.root, requests);
  for (const [index, request] of requests.entries())
    expectParity(await app.inspect(request), oracle, index);
});
