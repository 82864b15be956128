import { expect, test } from 'vitest';
import { config, exampleFiles, project, WITHOUT_PRELOAD } from '../../support/fixture.mjs';
import { leavingNoTrace } from '../../support/own-build.mjs';
import { session } from '../../support/session.mjs';

const backwards = "{ test: /\\.css$/, use: ['css-loader', 'style-loader'] }";
const sheet = (text) => ({ 'src/index.js': "import './a.css';", 'src/a.css': text });

test('a fix takes in the edit for what it uncovers; --fix-dry-run prints one, and --fix applies it', async () => {
  const app = project({
    ...sheet('a { top: 0 }'),
    'package.json': '{ "sideEffects": ["./src/index.js"] }',
    'webpack.config.js': config(
      "{ test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { minimize: true } }] }",
    ),
  });
  const first = await app.inspect('src/a.css');
  const title = 'Remove minimize, then set sideEffects to true in module.rules[0]';
  expect(first.findings).toMatchObject([{ code: 'loader-options', trial: { edit: { title } } }]);

  app.write({ 'package.json': '{}', 'webpack.config.js': config(backwards) });
  const { code, stdout } = await leavingNoTrace(app, () =>
    app.run('inspect', 'src/a.css', '--fix-dry-run'),
  );
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/\+.*\['style-loader', 'css-loader'\]/),
  ]);
  expect(await app.run('inspect', 'src/a.css', '--fix')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('now succeeds'),
  });
  expect(app.read('webpack.config.js')).toBe(
    config(backwards.replace(/\[.*\]/, "['style-loader', 'css-loader']")),
  );
});

test.each([
  [
    'the config computes the rule',
    {
      'webpack.config.js': config(
        "...['css'].map((it) => ({ test: RegExp(it), use: ['style-loader', 'css-loader'].reverse() }))",
      ),
    },
    'not-tried',
    /computes/,
  ],
  [
    'the file has a mistake of its own',
    { 'src/a.css': 'a { top' },
    'fails',
    /was tried, but the chain then fails/,
  ],
  [
    'a package has to be installed first',
    { 'src/index.js': "import './a.less';", 'src/a.less': 'a { top: 0 }' },
    'not-tried',
    /needs less-loader, which is not installed/,
  ],
])('there is only advice where %s', async (_, files, outcome, reason) => {
  const app = project({ ...sheet(''), 'webpack.config.js': config(backwards), ...files });
  const file = Object.keys(files).find((it) => it.endsWith('less')) ?? 'src/a.css';
  const trace = await leavingNoTrace(app, () => app.inspect(file, '--fix'));
  expect(trace).toMatchObject({
    code: 1,
    applied: [],
    findings: [{ trial: { outcome, reason: expect.stringMatching(reason) } }],
  });
});

test.each([
  ['a.svg', '<svg><g/></svg>', /asset\/resource/],
  ['a.vue', '<template><b/></template>', /vue-loader/],
])('markup in %s is not taken for JSX', async (name, text, advice) => {
  const app = project({
    'src/index.js': `import './${name}';`,
    [`src/${name}`]: text,
    'webpack.config.js': config(''),
  });
  const [{ fix }] = (await session(app).inspect(app.path(`src/${name}`))).findings;
  expect(fix).toMatch(advice);
  expect(fix).not.toMatch(/React/);
});

test('a step says what its loader is and what it read, also in a worker that has run it before', async () => {
  const app = project({ ...exampleFiles('webpack-app'), '.babelrc': '{}' });
  const { inspect } = session(app);
  for (const round of [1, 2]) {
    const [sheets] = (await inspect(app.path('src/styles/card.scss'))).children;
    const index = sheets.loaders.findIndex(({ name }) => name === 'postcss-loader');
    const { settings } = sheets.steps.find(
      (it) => it.loaderIndex === index && it.phase === 'normal',
    );
    expect(settings.found, `round ${round}`).toEqual([app.path('package.json')]);
    expect(settings.missing).toContain(app.path('postcss.config.js'));
    expect(sheets.loaders[index].package.peers).toContainEqual({
      name: 'postcss',
      range: expect.any(String),
      installed: expect.stringMatching(/^8/),
      isAdmitted: true,
    });

    const typed = await inspect(app.path('src/price.ts'));
    expect(typed.steps[0].settings.found).toEqual([app.path('tsconfig.json')]);
    expect(typed.linkage).toMatchObject({
      asks: [{ names: ['price'] }],
      exports: { names: ['Size', 'price'] },
    });
    expect((await inspect(app.path('src/index.js'))).steps[0].settings.found).toContain(
      app.path('.babelrc'),
    );
  }
});

test("the project's own package.json in UTF-16 is named as the cause", async () => {
  const app = project(
    { 'package.json': Buffer.from('\ufeff{}', 'utf16le'), 'src/index.js': '' },
    WITHOUT_PRELOAD,
  );
  expect(await app.inspect('src/index.js')).toMatchObject({
    code: 2,
    error: { message: expect.stringContaining('UTF-16') },
  });
});
