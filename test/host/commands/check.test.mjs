import { expect, test } from 'vitest';
import { config, exampleFiles, project } from '../../support/fixture.mjs';
import { leavingNoTrace } from '../../support/own-build.mjs';

const many = (count, fileFor) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => fileFor(n)));
const importing = (files) =>
  Object.keys(files)
    .map((it) => `import './${it.slice('src/'.length)}';\n`)
    .join('');

test('one bad rule is one entry, however many modules it breaks', async () => {
  const sheets = many(120, (n) => [`src/s${n}.css`, `.s${n} { top: ${n}px }`]);
  const app = project({
    ...sheets,
    'src/index.js': `${importing(sheets)}import './absent.js';\n`,
    'webpack.config.js': config("{ test: /\\.css$/, use: ['css-loader', 'style-loader'] }"),
  });
  const report = await leavingNoTrace(app, () => app.check());
  expect(report).toMatchObject({
    code: 1,
    error: { message: expect.stringContaining('Found 2 errors') },
    findings: [{ code: 'wrong-input', rule: 'module.rules[0]', modules: { length: 120 } }],
    errors: [{ message: expect.stringContaining('./absent.js'), location: { line: 121 } }],
  });
  const { stdout } = await app.run('check');
  expect(stdout).toMatch(/in 120 files: .* and 115 more\s+fix List style-loader before css-loader/);
  expect(stdout.split('\n').length).toBeLessThan(25);
});

test('the one module of many that differs is found, though the build is clean', async () => {
  const texts = many(30, (n) => [`src/t${n}.txt`, n === 17 ? 'with header' : 'plain']);
  const scripts = many(30, (n) => [
    `src/u${n}.js`,
    `import ${n === 9 ? 's' : '* as s'} from './a.module.css';\nconsole.log(s.a);`,
  ]);
  const app = project({
    ...texts,
    ...scripts,
    'src/a.module.css': '.a { top: 0 }',
    'src/index.js': importing({ ...texts, ...scripts }),
    'head.js': "module.exports = (text) => `console.log('${text.replace('header', '\\ufeff')}')`;",
    'webpack.config.js': config(
      "{ test: /\\.txt$/, loader: './head.js' }, { test: /\\.css$/, use: ['style-loader', 'css-loader'] }",
    ),
  });
  expect((await app.check()).findings).toMatchObject([
    { code: 'missing-export', modules: [{ issuer: app.path('src/u9.js') }] },
    { code: 'bom-in-output', modules: [{ file: app.path('src/t17.txt') }] },
  ]);
});

test('each config of an array is checked, and no plugin writes or is told of a success', async () => {
  const one = (name, rules) =>
    `{ name: '${name}', mode: 'none', output: { clean: true }, plugins: [mark], module: { rules: [${rules}] } }`;
  const app = project({
    'dist/old.js': '',
    'src/index.js': "import './a.txt';",
    'src/a.txt': 'hello there',
    'webpack.config.js': `const mark = { apply: ({ hooks }) => hooks.done.tap('mark', () => process.exit(9)) };
      module.exports = [${one('good', "{ test: /txt$/, type: 'asset' }")}, ${one('bad', "{ test: /txt$/, loader: 'absent-loader' }")}];`,
  });
  expect(await leavingNoTrace(app, () => app.check())).toMatchObject({
    code: 1,
    findings: [{ code: 'loader-not-found' }],
    errors: [],
  });
  expect(await app.check('--config-name', 'good')).toMatchObject({ code: 0, findings: [] });
});

test('a loader that never answers ends the check, and is named', async () => {
  const app = project({
    'src/index.js': "import './a.txt';",
    'src/a.txt': '',
    'stall.js': 'module.exports = function () { this.async(); };',
    'webpack.config.js': config("{ test: /txt$/, loader: './stall.js' }"),
  });
  expect(await app.check()).toMatchObject({ code: 1, findings: [{ code: 'never-called-back' }] });
});

test.each(['classic', 'no-webpack'])(
  'the built-in engine finds nothing in the example %s',
  async (name) => {
    const app = project(exampleFiles(name), { packages: [] });
    const report = await leavingNoTrace(app, () => app.check());
    expect(report).toMatchObject({
      code: 0,
      engine: { name: 'builtin' },
      findings: [],
      errors: [],
    });
    expect(report.moduleCount).toBeGreaterThan(1);
  },
);

test('a config that does not load is bad usage, in the shape of a report', async () => {
  expect(await project({ 'webpack.config.js': 'throw new Error("no")' }).check()).toMatchObject({
    code: 2,
    findings: [],
    error: { kind: 'config' },
  });
});

test('so is a rule that webpack refuses only once it compiles', async () => {
  const app = project({ 'webpack.config.js': config("{ loader: 'raw-loader?esModule' }") });
  expect(await app.check()).toMatchObject({
    code: 2,
    error: { kind: 'config', message: expect.stringContaining('Compiling RuleSet failed') },
  });
});

test('an error that no plugin can be blamed for has the place that threw it', async () => {
  const app = project({
    'src/index.js': '',
    'webpack.config.js': `module.exports = { mode: 'production', optimization: { minimizer: [
      ({ hooks }) => hooks.finishMake.tap('Shrink', () => { throw new Error('no room'); }),
    ] } };`,
  });
  expect(await app.check()).toMatchObject({
    code: 1,
    error: { message: 'no room', location: { file: app.path('webpack.config.js'), line: 2 } },
  });
});
