import { describe, expect, test } from 'vitest';
import { config, marking, project } from '../../support/fixture.mjs';

const loaders = Object.fromEntries(['a', 'b'].map((it) => [`${it}.js`, marking(it)]));
const verdicts = (app, { rules }) =>
  rules
    .filter(({ folded }) => !folded)
    .map(
      ({ path, matched, reason }) =>
        `${matched ? '+' : '-'} ${path} ${reason.replaceAll(app.root, '')}`,
    );
const linesOf = ({ rules }) =>
  rules.filter(({ author }) => author === 'user').map(({ location }) => location.line);

describe.each(['webpack', 'builtin'])('under the %s engine', (engine) => {
  test('each rule has the condition that decided it, numbered as written', async () => {
    const app = project({
      ...loaders,
      'webpack.config.js': config(`
        false,
        { test: /\\.js$/, exclude: /vendor/, loader: './a.js' },
        { issuer: /\\.css$/, loader: './a.js', rules: [{ loader: './b.js' }] },
        { oneOf: [{ test: /\\.ts$/ }, { test: /x\\.js$/, loader: './b.js' }, { type: 'asset' }] }`),
      'vendor/x.js': '',
    });
    const resolve = (request) => app.resolve(request, '--issuer', 'main.js', '--engine', engine);
    const trace = await resolve('./vendor/x.js');
    expect(verdicts(app, trace)).toEqual([
      '- module.rules[1] exclude /vendor/ matched /vendor/x.js',
      '- module.rules[2] issuer /\\.css$/ did not match /main.js',
      '- module.rules[2].rules[0] not tried: module.rules[2] did not match',
      '+ module.rules[3] it has no conditions',
      '- module.rules[3].oneOf[0] test /\\.ts$/ did not match /vendor/x.js',
      '+ module.rules[3].oneOf[1] test /x\\.js$/ matched /vendor/x.js',
      '- module.rules[3].oneOf[2] not tried: oneOf[1] won',
    ]);
    expect(trace.loaders[0].rule).toBe('module.rules[3].oneOf[1]');
    expect(linesOf(trace)).toEqual([3, 4, 4, 5, 5, 5, 5]);
    expect(verdicts(app, await resolve('!!./vendor/x.js'))[5]).toMatch(
      /^- .* dropped by the !! prefix/,
    );
  });

  test('a default rule shows only when it decides the type', async () => {
    const app = project({ 'webpack.config.js': config(''), 'a.json': '1', 'a.js': '' });
    const json = await app.resolve('a.json', '--engine', engine);
    expect(verdicts(app, json)).toEqual([
      expect.stringMatching(/^\+ module\.defaultRules\[\d\] test .*json/),
    ]);
    expect(json.moduleTypeReason).toMatch(/^set by the default rule/);
    expect(verdicts(app, await app.resolve('a.js', '--engine', engine))).toEqual([]);
  });
});

test("plugins' rules are labelled, and do not shift the user's numbers", async () => {
  const app = project({
    ...loaders,
    'webpack.config.js': config(
      "{ test: /x\\.js$/, use: ['./a.js'] }, { test: /\\.js$/, use: [] }",
      `plugins: [new (class Meddler { apply({ options: { module } }) {
        module.rules[0].use.push('./b.js?pushed');
        module.rules[1] = { ...module.rules[1], use: ['./b.js?copied'] };
        module.rules.unshift({ test: /x/, loader: './b.js', options: { own: true } });
      } })],`,
    ),
    'x.js': '',
  });
  const trace = await app.resolve('x.js');
  expect(
    trace.rules.filter(({ folded }) => !folded).map(({ path, label }) => [path, label]),
  ).toEqual([
    ['plugins.rules[0]', 'added by Meddler'],
    ['module.rules[0]', 'rewritten by Meddler'],
    ['module.rules[1]', 'rewritten by Meddler'],
  ]);
  expect(trace.loaders[0].origin).toBe('plugin');
});

test.each([
  [
    "hooks.normalModuleFactory.tap('p', (it) => it.hooks.afterResolve.tap('p', ({ createData }) => { createData.loaders.splice(0, 1, { loader: __dirname + '/b.js' }) }))",
  ],
  [
    "hooks.compilation.tap('p', (it) => webpack.NormalModule.getCompilationHooks(it).beforeLoaders.tap('p', (list) => { list.splice(0, 1, { loader: __dirname + '/b.js' }) }))",
  ],
])(
  'where a plugin changes the chain, the engine is right and the trace says so (%#)',
  async (tap) => {
    const app = project({
      ...loaders,
      'webpack.config.js': config(
        "{ test: /x\\.js$/, loader: './a.js' }",
        `plugins: [({ hooks, webpack }) => { ${tap} }],`,
      ),
      'x.js': '',
    });
    for (const trace of [await app.resolve('x.js'), await app.inspect('x.js')]) {
      expect(trace.loaders).toMatchObject([{ name: 'b.js', origin: 'plugin' }]);
      expect(trace.notices).toEqual([
        'A plugin changed the chain: it added b.js; it removed a.js.',
      ]);
    }
  },
);

test('a rule is found through spreads, merges and TypeScript, and never guessed', async () => {
  const app = project({
    'shared.js': "module.exports = [\n{ test: /\\.shared$/, loader: 'raw-loader' }];",
    'webpack.config.ts': `import shared from './shared.js';
      const made = (test: RegExp) => ({ test, loader: 'raw-loader' });
      const rules: object[] = [...shared, made(/\\.one$/), made(RegExp('two')),
        { test: /\\.same$/, use: ['raw-loader'] },
        { test: /\\.same$/, use: ['raw-loader'] }];
      rules.unshift(
        { test: /\\.first$/, type: 'asset' });
      export default { mode: 'none', module: { rules } };`,
    'x.js': '',
  });
  const { rules } = await app.resolve('x.js');
  expect(
    rules
      .filter(({ author }) => author === 'user')
      .map(({ location }) => `${location.file.slice(app.root.length + 1)}:${location.line}`),
  ).toEqual([
    'webpack.config.ts:7',
    'shared.js:2',
    'webpack.config.ts:3',
    'webpack.config.ts:undefined',
    'webpack.config.ts:4',
    'webpack.config.ts:5',
  ]);
});
