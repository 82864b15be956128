import { expect, test } from 'vitest';
import { config, exampleFiles, leavesMark, project } from '../../support/fixture.mjs';
import { leavingNoTrace, ownBuild } from '../../support/own-build.mjs';
import { expectRulesAsBuilt } from '../../support/rules.mjs';

const own = ({ rules }) =>
  Object.fromEntries(rules.filter(({ author }) => author === 'user').map((it) => [it.path, it]));

test("each rule of the example takes the files that the project's own build gives its loaders", async () => {
  const app = project(exampleFiles('webpack-app'));
  const report = await leavingNoTrace(app, () => app.rules('--files'));
  expectRulesAsBuilt(report, await ownBuild(app));
  expect(own(report)['module.rules[3]']).toMatchObject({
    location: { file: app.path('webpack.config.js'), line: 22 },
    files: ['src/Counter.vue', 'src/styles/card.scss'].map(app.path),
  });
  expect(new Set(report.rules.map(({ author }) => author))).toEqual(
    new Set(['user', 'plugin', 'bundler']),
  );
});

const MARKED = {
  'src/index.js': "import './a.txt';\nimport './b.txt?x';\nimport '!!../mark.js!./c.txt';\n",
  'src/a.txt': '',
  'src/b.txt': '',
  'src/c.txt': '',
  ran: '',
  'mark.js': `module.exports = () => { ${leavesMark("__dirname + '/ran'")} return ''; };`,
  'same.js': 'module.exports = (text) => text;',
  'webpack.config.js': config(`
    { test: /\\.txt$/, loader: './mark.js', options: { loud: true } },
    { oneOf: [{ test: /\\.txt$/, resourceQuery: /x/, loader: './same.js' }, { test: /b\\.txt$/, loader: './same.js' }] },
    { test: /\\.never$/, type: 'asset' }`),
};

test.each([['webpack'], ['builtin']])(
  'under %s, idle, shadowed and overlapping rules are marked, and a prefix drops a file',
  async (engine) => {
    const app = project(MARKED);
    expect(own(await app.rules('--files', '--engine', engine))).toMatchObject({
      'module.rules[0]': {
        files: ['src/a.txt', 'src/b.txt'].map(app.path),
        shared: [{ rule: 'module.rules[1].oneOf[0]', files: [app.path('src/b.txt')] }],
      },
      'module.rules[1]': { files: [app.path('src/b.txt')] },
      'module.rules[1].oneOf[1]': { files: [], shadowedBy: ['module.rules[1].oneOf[0]'] },
      'module.rules[2]': { files: [] },
    });
  },
);

test('after a build with errors, no rule is said to take nothing', async () => {
  const app = project({ ...MARKED, 'src/index.js': "import './a.txt';\nimport './missing';" });
  const { stdout } = await app.run('rules', '--files');
  expect(stdout).toMatch(/rules\[0\] .* at least 1 file/);
  expect(stdout).toMatch(/rules\[2\] .* no files before the build failed/);
  expect(stdout).not.toContain('matches no file');
});

test('the list runs no loader, and tries a path that is no file', async () => {
  const app = project(MARKED);
  const [listed, tried] = await Promise.all([app.run('rules'), app.run('rules', 'new/b.txt?x')]);
  expect(listed.stdout).toMatch(
    /module\.rules\[0\] +webpack\.config\.js:2:5\n +test \/\\\.txt\$\/\n +runs \.\/mark\.js\n.*"loud":true/,
  );
  expect(tried.stdout).toMatch(/✓ module\.rules\[1\]\.oneOf\[0\][^]*not tried: oneOf\[0\] won/);
  expect(app.read('ran')).toBe('');
});

test('a command that cannot be started is an error, and the command line ends', async () => {
  const manifest = JSON.stringify({ name: 'a\0', scripts: { build: 'webpack' } });
  expect(await project({ ...MARKED, 'package.json': manifest }).rules()).toMatchObject({
    code: 2,
    error: { message: expect.stringMatching(/could not be started.*npm_package_name/) },
  });
});
