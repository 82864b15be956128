import { expect, test } from 'vitest';
import { config, marking, PNG, project, WITHOUT_PRELOAD } from '../support/fixture.mjs';
import { runCli, runNode } from '../support/project.mjs';

const files = {
  'webpack.config.js': config("{ test: /a\\.js$/, loader: './mark.js' }"),
  'mark.js': marking('mark'),
  'src/a.js': 'one();',
};
const withoutTimes = (text) =>
  text.replace(/<?[\d.]+ m?s\b/g, 'TIME').replace(/B +TIME/g, 'B  TIME');

test('inspect prints a line for each step, and then the steps as diffs', async () => {
  const { code, stdout } = await project(files).run('inspect', 'src/a.js');
  expect(code).toBe(0);
  expect(withoutTimes(stdout).split('\n').slice(1).join('\n'))
    .toBe(`Your build does not pass this file through loaders. Below is only what would happen if it were imported.

src/a.js  javascript/auto
  0  Source        6 B           a.js
  1  mark.js      +8 B  TIME  module.rules[0]

Source  6 B
  one();

mark.js  sync · TIME · +8 B
  @@ -1,1 +1,2 @@
  -one();
  +one();
  +// mark
`);
  expect(stdout).toMatch(/^webpack 5\.\d+\.\d+ · webpack\.config\.js · mode development\n/);
});

test('colour is ours alone: control sequences from a project are neutralised', async () => {
  const evil = '\x1b]0;title\x07\x1b[2J\x9b\r\u202e';
  const app = project({
    'webpack.config.js': `console.error(${JSON.stringify(evil)}); module.exports = {};`,
    'loud.js': `module.exports = function (text) { this.emitWarning(${JSON.stringify(evil)}); return text + ${JSON.stringify(`\n// ${evil}`)} };`,
    'a\x1b[1m.js': '',
  });
  const run = (env, ...flags) =>
    runCli(['inspect', './loud.js!./a\x1b[1m.js', ...flags], { cwd: app.root, env });
  const controls = (text) => [...text].filter((it) => /[\p{Cc}\u202e]/u.test(it) && it !== '\n');
  for (const { stdout, stderr } of [await run({}), await run({}, '--json')])
    expect(controls(stdout + stderr)).toEqual([]);
  expect(JSON.parse((await run({}, '--json')).stdout).result.text).toContain(evil);
  expect((await run({ FORCE_COLOR: '1' })).stdout).toContain('\x1b[32m+// ␛]0;title␇');
});

test('binary content is shown in hex, and other encodings are named', async () => {
  const app = project({
    'webpack.config.js': config("{ type: 'asset' }"),
    'dot.png': PNG,
    'a.txt': Buffer.from('\ufeffhé', 'utf16le'),
  });
  expect((await app.run('inspect', 'dot.png')).stdout).toContain('00000000  89 50 4e 47');
  expect((await app.run('inspect', 'a.txt')).stdout).toContain('(UTF-16 LE)\n  hé');
});

test('a finding is printed with its evidence, fix, place and manual entry', async () => {
  const { code, stdout } = await project({
    ...files,
    'webpack.config.js': config("\n{ use: 'absent-loader' }"),
  }).run('resolve', 'src/a.js');
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /\nwarning loader-not-found: The loader[^]+· Not at[^]+advice Run npm install[^]+at webpack\.config\.js:2:1\n.*findings\.md#loader-not-found/,
  );
});

test.each([
  [['inspect', 'src/a.js', '--issuer', 'src/b.js'], 'src/a.js'],
  [['inspect', 'a.js?q', '--issuer', 'src/b.js'], 'src/a.js?q'],
  [['inspect', '-!./mark.js!src/a.js'], 'src/a.js'],
])('%j names the file', async (args, resource) => {
  const app = project(files);
  expect(JSON.parse((await app.run(...args, '--json')).stdout).resource).toBe(app.path(resource));
});

test.each([
  [[], 2, /No command/],
  [['explode'], 2, /must be one of inspect, resolve, build/],
  [['inspect'], 2, /takes one request/],
  [['inspect', 'src/a.js', '--colour'], 2, /Unknown option '--colour'/],
  [['inspect', 'src/a.js', '--mode', 'fast'], 2, /--mode must be one of/],
  [['inspect', 'src/a.js', '--engine', 'vite'], 2, /--engine must be one of/],
  [['inspect', 'src/a.js', '--timeout', 'soon'], 2, /--timeout takes a number/],
  [['inspect', 'src/a.js', '--module-bind', 'js'], 2, /EXT=LOADER/],
  [['inspect', 'src/a.js', '--config', 'absent.js'], 2, /no config file/],
  [['inspect', './a.js', '--issuer', 'nowhere/b.js'], 2, /issuer's folder/],
  [['inspect', `./${'a'.repeat(100_001)}`], 2, /the limit is 100000/],
  [['inspect', 'src/a.js', '--compare', 'absent.json'], 2, /no such file/],
  [['inspect', 'src/a.js', '--compare', 'build=absent'], 2, /absent/],
  [['resolve', 'src/a.js', '--inside'], 2, /goes only with inspect/],
  [['inspect', 'src/a.js', '--fix', '--fix-dry-run'], 2, /not both/],
  [['show', 'src/a.js'], 2, /is not JSON/],
  [['build', 'src/a.js'], 2, /takes no request/],
  [['inspect', './absent.js'], 1, /Can't resolve '\.\/absent\.js'/],
  [['inspect', 'absent-loader!./src/a.js'], 1, /loader 'absent-loader'/],
  [['build'], 1, /The build failed/],
])('bad input (%#) names its cause, as text and as JSON', async (args, code, says) => {
  const app = project(files);
  const text = await app.run(...args);
  expect(text.code).toBe(code);
  expect(text.stdout + text.stderr).toMatch(says);
  expect(text.stdout + text.stderr).not.toMatch(/\n\s+at .*\(/);

  const json = await app.run(...args, '--json');
  expect(json.code).toBe(code);
  expect(JSON.parse(json.stdout)).toMatchObject({
    formatVersion: 1,
    error: { message: expect.any(String) },
  });
});

test('asking for webpack where there is none', async () => {
  const trace = await project({ 'a.js': '' }, { packages: [] }).inspect(
    'a.js',
    '--engine',
    'webpack',
  );
  expect(trace).toMatchObject({
    code: 2,
    error: { message: expect.stringContaining('no webpack resolves') },
  });
});

test('a package.json that is no JSON is named as the cause', async () => {
  const app = project(
    { 'package.json': '{ "name": "a", }', 'webpack.config.js': '', 'a.js': '' },
    WITHOUT_PRELOAD,
  );
  expect(await app.inspect('a.js')).toMatchObject({
    code: 2,
    error: { message: expect.stringContaining('package.json is not valid JSON') },
  });
});

test('a compiler among the options is named, not listed', async () => {
  const app = project({
    'webpack.config.js': `const options = { level: 1 };
    ${config("{ test: /a\\.txt$/, loader: './same.js', options }", 'plugins: [(compiler) => void (options.compiler = compiler)],')}`,
    'same.js': 'module.exports = (text) => text;',
    'a.txt': '',
  });
  const { loaders } = await app.inspect('a.txt');
  expect(loaders[0].options).toEqual({ level: 1, compiler: '[Compiler]' });
});

test.each(['webpack', 'builtin'])(
  'options that JSON cannot hold, and content past the limit, under the %s engine',
  async (engine) => {
    const app = project({
      'webpack.config.js': `const options = { f() {}, pattern: /a/g, big: 1n, set: new Set([1]), get trap() { throw 1 } }; options.self = options;
      ${config("{ test: /a\\.txt$/, type: 'asset/resource', loader: './huge.js', options }")}`,
      'huge.js': 'module.exports = () => "é".repeat(17 * 1024 * 1024);',
      'a.txt': '',
    });
    const { loaders, steps } = await app.inspect('a.txt', '--engine', engine);
    expect(loaders[0].options).toEqual({
      f: '[Function f]',
      pattern: '/a/g',
      big: '1n',
      set: [1],
      trap: '[Getter]',
      self: '[Circular]',
    });
    expect([steps[0].output.text.length, steps[0].output.fullSize]).toEqual([
      16 * 1024 * 1024,
      34 * 1024 * 1024,
    ]);
  },
);

test.each([
  ['webpack', {}],
  ['webpack', { 'package.json': '{ "scripts": { "build": "webpack" } }' }],
  ['builtin', {}],
])('--entry takes the place of an entry that does not resolve (%s, %j)', async (engine, more) => {
  const app = project({
    ...more,
    'webpack.config.js': config('', "context: __dirname + '/lib', entry: '../../example/main.js',"),
    'lib/.keep': '',
    'example/a #1.js': 'console.log("a");',
    'example/b.js': 'console.log("b");',
  });
  expect(await app.build('--engine', engine)).toMatchObject({
    code: 1,
    error: {
      message: expect.stringContaining('an entry does not resolve'),
      hint: expect.stringContaining('--entry FILE'),
    },
  });
  const entries = ['--entry', 'example/a #1.js', '--entry', './example/b'];
  expect((await app.build('--engine', engine, ...entries)).code).toBe(0);
  expect((await runNode([app.path('dist/main.js')])).stdout).toBe('a\nb\n');
});
