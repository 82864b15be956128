import { describe, expect, test } from 'vitest';
import {
  config,
  exampleFiles,
  leavesMark,
  marking,
  names,
  outline,
  PNG,
  project,
} from '../../support/fixture.mjs';
import { webpackCli } from '../../support/oracle.mjs';
import { session } from '../../support/session.mjs';

describe.each(['webpack', 'builtin'])('the %s engine', (engine) => {
  const inspect = (app, ...args) => app.inspect(...args, '--engine', engine);

  test('records all that a call does', async () => {
    const app = project({
      'webpack.config.js': config(''),
      'busy.js': `module.exports = function (text) {
        const done = this.async();
        this.emitWarning(new Error('careful'));
        this.emitFile('extra.txt', 'four');
        this.addDependency(__dirname + '/data.json');
        console.log('printed', 1);
        this.getLogger().info('logged');
        setTimeout(() => done(null, '', { version: 3, sources: ['a.js'], mappings: 'AAAA' }), 30);
      };`,
      'sync.js': marking('sync'),
      'a.js': 'x',
    });
    const { code, steps, result } = await inspect(app, './busy.js!./sync.js!./a.js');
    expect(code).toBe(0);
    expect(steps[0]).toMatchObject({
      loaderIndex: 1,
      async: false,
      output: { text: 'x\n// sync' },
    });
    expect(steps[1]).toMatchObject({
      status: 'ok',
      async: true,
      output: { text: '' },
      sourceMap: { mappings: 'AAAA' },
      warnings: ['careful'],
      emitted: [{ name: 'extra.txt', size: 4 }],
      dependencies: [app.path('data.json')],
      logs: ['printed 1', 'logged'],
    });
    // Its own timer is a part of its time.
    expect(steps[1].ms).toBeGreaterThan(20);
    expect(result).toEqual({ text: '' });
  });

  test('runs command-line loaders after the config and before inline ones', async () => {
    const app = project({
      'webpack.config.js': config("{ test: /a\\.js$/, loader: './normal.js' }"),
      ...Object.fromEntries(
        ['normal', 'one', 'two', 'inline'].map((it) => [`${it}.js`, marking(it)]),
      ),
      'a.js': '',
    });
    const bind = ['--module-bind', 'js=./one.js!./two.js?x', '--module-bind', 'css=./missing.js'];
    const trace = await inspect(app, './inline.js!./a.js', ...bind);
    expect(trace.result.text).toBe('\n// normal\n// two"?x"\n// one\n// inline');
    expect(trace.loaders.map(({ origin }) => origin)).toEqual(['inline', 'cli', 'cli', 'config']);
    expect(names(await inspect(app, '!./a.js', ...bind))).toEqual([]);
  });

  test('keeps the steps before a failing loader', async () => {
    const app = project({
      'webpack.config.js': config(''),
      'fails.js': 'module.exports = () => { throw new Error("no luck") };',
      'ok.js': marking('ok'),
      'a.js': '',
    });
    const trace = await inspect(app, './ok.js?last!./fails.js!./ok.js!./a.js');
    expect(outline(trace)).toEqual(['ok.js normal ok', 'fails.js normal error']);
    expect(trace).toMatchObject({ code: 1, error: { message: 'fails.js failed: no luck' } });
    expect(trace.result).toBeUndefined();
  });

  test('follows a pitch, @import and url(), ends cycles, and leaves helpers out', async () => {
    const app = project({
      'webpack.config.js': config("{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }"),
      'a.css':
        '@import "./b.css";\n.a { background: url(dot.png), url("data:image/png;base64,AA") }',
      'b.css': '@import "./a.css";',
      'dot.png': PNG,
    });
    const trace = await inspect(app, 'a.css');
    expect(outline(trace)).toEqual([
      'style-loader pitch ok',
      'pitch a.css',
      '  css-loader normal ok',
      '  import b.css',
      '    css-loader normal ok',
      '  url dot.png',
    ]);
    expect(trace.steps[0].skipped).toEqual([1]);
    expect(trace.children[0].loaders[0].rule).toBe('module.rules[0]');
    expect(trace.children[0].children[0].notices[0]).toMatch(/also requests a\.css/);
  });

  test('follows loadModule, and no ordinary import', async () => {
    const app = project({
      'webpack.config.js': config("{ test: /b\\.js$/, loader: './mark.js' }"),
      'loads.js':
        'module.exports = function (text) { const done = this.async(); this.loadModule("./b.js", (error, other) => done(error, text + other)) };',
      'mark.js': marking('mark'),
      'a.js': 'require("./mark.js!./c.js"); import("./c.js?lazy");',
      'b.js': '// b',
      'c.js': '',
    });
    const trace = await inspect(app, './loads.js!./a.js');
    expect(outline(trace)).toEqual([
      'loads.js normal ok',
      'loadModule b.js',
      '  mark.js normal ok',
    ]);
    expect(trace.result.text).toMatch(/\/\/ b\n\/\/ mark$/);
  });

  test('caps nested requests, and says so', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 210 }, (_, n) => [`${n}.css`, `@import "./${n + 1}.css";`]),
    );
    const app = project({
      ...files,
      'webpack.config.js': config("{ test: /\\.css$/, loader: 'css-loader' }"),
    });
    const trace = await inspect(app, '0.css');
    expect(outline(trace).filter((line) => line.includes('import'))).toHaveLength(200);
    expect(trace.notices).toEqual(['Only the first 200 nested requests are shown.']);
  });

  test('a failure in a nested request fails the chain with its cause', async () => {
    const app = project({
      'webpack.config.js': config(
        "{ test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }",
      ),
      'a.scss': '\n.a { color: $missing }',
    });
    const { code, error } = await inspect(app, 'a.scss');
    expect(code).toBe(1);
    expect(error.message).toMatch(/^sass-loader failed: Undefined variable/);
    expect(error.location).toMatchObject({ file: app.path('a.scss') });
  });

  test('resolve loads no loader', async () => {
    const app = project({
      'webpack.config.js': config("{ test: /a\\.js$/, loader: './trap.js' }"),
      'trap.js': 'throw new Error("loaded");',
      'a.js': '',
    });
    const trace = await app.resolve('a.js', '--engine', engine);
    expect(trace).toMatchObject({
      code: 0,
      steps: [],
      request: `${app.path('trap.js')}!${app.path('a.js')}`,
    });
  });

  test('an experiment switches off, moves and re-options loaders, even behind a pitch', async () => {
    const app = project({
      'webpack.config.js': config(`{ test: /a\\.js$/, use: ['./answer.js', './one.js', './two.js',
        { loader: './calls.js', options: { word: 'old', shout: (it) => it.toUpperCase() } }] }`),
      'answer.js': 'exports.pitch = (rest) => `require(${JSON.stringify("!!" + rest)})`;',
      'calls.js':
        'module.exports = function (text) { return text + "\\n// " + this.query.shout(this.query.word) };',
      'one.js': marking('one'),
      'two.js': marking('two'),
      'a.js': '',
    });
    const run = session(app, { engine }).inspect;
    const { options } = (await run('./a.js')).loaders[3];
    const loaders = [
      { baseIndex: 0 },
      { baseIndex: 3, options: { ...options, word: 'new' } },
      { baseIndex: 1 },
    ];
    const changed = await run('./a.js', { experiments: [{ rawRequest: './a.js', loaders }] });
    expect(changed.experiment).toBe(true);
    expect(changed.children[0].result.text).toBe('\n// one\n// NEW');
    expect((await run('./a.js')).children[0].result.text).toBe('\n// OLD\n// two\n// one');
  });

  test('runs on unsaved text, for that run alone', async () => {
    const app = project({
      'webpack.config.js': config(''),
      'mark.js': marking('mark'),
      'a.js': '// saved',
    });
    const run = session(app, { engine }).inspect;
    const overlays = { [app.path('a.js')]: btoa('// typed') };
    expect((await run('./mark.js!./a.js', { overlays })).result.text).toBe('// typed\n// mark');
    expect((await run('./mark.js!./a.js')).result.text).toBe('// saved\n// mark');
  });
});

test('Vue blocks and CSS extraction are nested requests', async () => {
  const trace = await project(exampleFiles('webpack-app')).inspect('src/Counter.vue');
  expect(
    trace.children.map(({ via, resource }) => `${via} ${/type=(\w+)/.exec(resource)[1]}`),
  ).toEqual(['block template', 'block script', 'block style']);
  const style = trace.children[2];
  expect(outline(style).map((line) => line.trim())).toEqual([
    'vue-loader/pitcher pitch ok',
    'pitch Counter.vue',
    'mini-css-extract-plugin pitch ok',
    'pitch Counter.vue',
    ...[
      'vue-loader',
      'sass-loader',
      'postcss-loader',
      'vue-loader/stylePostLoader',
      'css-loader',
    ].map((it) => `${it} normal ok`),
  ]);
  expect(style.loaders.find(({ name }) => name === 'sass-loader')).toMatchObject({
    origin: 'config',
    rule: 'module.rules[3]',
  });
  expect(style.loaders[0].origin).toBe('plugin');
});

test('importModule is followed, and its time is set apart', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /b\\.js$/, loader: './mark.js' }"),
    'imports.js':
      'module.exports = async function () { return "// " + (await this.importModule("./b.js")).b };',
    'mark.js': marking('mark'),
    'a.js': '',
    'b.js': 'export const b = "from b";',
  });
  const trace = await app.inspect('./imports.js!./a.js');
  expect(outline(trace)).toEqual([
    'imports.js normal ok',
    'importModule b.js',
    '  mark.js normal ok',
  ]);
  expect(trace.result.text).toBe('// from b');
  expect(trace.steps[0].nestedMs).toBeGreaterThan(0);
});

test('the loaders behind thread-loader show their steps, with a label', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /a\\.js$/, use: ['thread-loader', './mark.js'] }"),
    'mark.js': marking('mark'),
    'a.js': '',
  });
  const trace = await app.inspect('a.js');
  expect(outline(trace)).toEqual(['thread-loader pitch ok', 'mark.js normal ok']);
  expect(trace.notices[0]).toMatch(/in-process/);
  expect(trace.result.text).toBe('\n// mark');
});

const IMPORTER = {
  'src/index.js': `import b from './b.js'; import d from './d.js'; import { c } from './all.js';
    export const used = [b, c, d, FLAG], small = 1, lazy = () => import('./lazy.js');`,
  'src/all.js': 'export * from "./c.js";',
  'src/b.js': 'require("../trap.js!./c.js"); module.exports = require("./c.js");',
  'src/c.js': 'export const c = 1;',
  'src/d.js': 'module.exports = 1;',
  'src/lazy.js': '',
  'trap.js': `${leavesMark('"ran"')} module.exports = (text) => text;`,
  'webpack.config.js': config(
    '',
    `plugins: [new (require('webpack').DefinePlugin)({ FLAG: '"on"' })],`,
  ),
};

test('"In the bundle" is the code of the real bundle, without the cost of a build', async () => {
  const app = project({ ...IMPORTER, 'entry.js': 'require("./src/index.js");' });
  const { bundled } = await app.inspect('src/index.js', '--bundle');
  expect(() => app.read('ran')).toThrow(/ENOENT/);
  await webpackCli(app.root, ['./entry.js']);
  expect(bundled.text).toContain('"on"');
  expect(app.read('dist/main.js')).toContain(bundled.text);
});

test('in production, "In the bundle" keeps the exports that a lone module would lose', async () => {
  const { bundled } = await project(IMPORTER).inspect(
    'src/index.js',
    '--bundle',
    '--mode',
    'production',
  );
  expect(bundled.text).toMatch(/small = 1[^]*binding \*\/ small|binding \*\/ small[^]*small = 1/);
});

test('an external has no chain, and says why', async () => {
  const trace = await project({
    'webpack.config.js': config('', "externals: { jquery: 'jQuery' },"),
  }).inspect('jquery');
  expect(trace).toMatchObject({
    code: 0,
    loaders: [],
    notices: [expect.stringContaining('external')],
  });
});

test('an asset is a URL in the bundle', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /png$/, type: 'asset/resource' }"),
    'dot.png': PNG,
  });
  expect((await app.inspect('dot.png', '--bundle')).bundled.text).toMatch(
    /__webpack_require__\.p \+ "\w+\.png"/,
  );
});

test('what webpack does without a loader is no error, and is told', async () => {
  const app = project({
    'webpack.config.js': config(
      "{ test: /a\\.js$/, use: { loader: './mark.js', sourceTest: /never/ } }",
    ),
    'mark.js': marking('mark'),
    'a.js': '',
    'a.ts': 'let a: number;',
    'a.css': '@import "./b.css";',
    'b.css': '',
  });
  expect((await app.inspect('a.js')).notices).toEqual([expect.stringContaining('sourceTest')]);
  expect(await app.inspect('a.ts')).toMatchObject({ code: 0, findings: [] });
  expect(await app.inspect('a.css')).toMatchObject({
    code: 0,
    findings: [],
    moduleType: 'css/auto',
    children: [{ via: 'import' }],
  });
});

test('a plugin that changes the content after the loaders is told of', async () => {
  const tap = "webpack.NormalModule.getCompilationHooks(it).processResult.tap('p', () => ['2;'])";
  const app = project({
    'webpack.config.js': config(
      '',
      `plugins: [({ hooks, webpack }) => hooks.compilation.tap('p', (it) => ${tap})],`,
    ),
    'a.js': '1;',
  });
  expect(await app.inspect('a.js')).toMatchObject({
    result: { text: '2;' },
    notices: [expect.stringContaining('after the loaders')],
  });
});

test('an error in a Vue block has its line in the file', async () => {
  const app = project(exampleFiles('webpack-app'));
  const text = app.read('src/Counter.vue').replace('$gap', '$nope');
  app.write({ 'src/Counter.vue': text });
  const { error } = await app.inspect('src/Counter.vue');
  expect(error.message).toMatch(/^In its style block: sass-loader failed/);
  expect(text.split('\n')[error.location.line - 1]).toContain('$nope');
});
