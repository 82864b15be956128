import { expect, test } from 'vitest';
import { defaultStage, stagesOf } from '../../src/host/present/stages.ts';
import { config, exampleFiles, PNG, project } from '../support/fixture.mjs';
import { expectShipped } from '../support/shipped.mjs';
import { session } from '../support/session.mjs';

test('what ships is in the real build, under that name, and no import lends its files', async () => {
  const app = project(exampleFiles('webpack-app'));
  await expectShipped(app, {
    'src/styles/card.scss': ['css', 'png'],
    'src/Counter.vue': ['css'],
    'src/images/cup.png': ['png'],
    'src/index.js': [],
  });
});

test.each(['auto', 'builtin'])(
  'a file that a loader emits ships, and an inlined one does not (%s)',
  async (engine) => {
    const app = project({
      'webpack.config.js': config(
        "{ test: /a\\.png$/, loader: 'file-loader', options: { name: '[name].[ext]' } }, { test: /b\\.png$/, type: 'asset/inline' }",
      ),
      'a.png': PNG,
      'b.png': PNG,
      'src/index.js': "import a from '../a.png';\nimport b from '../b.png';\nconsole.log(a, b);",
    });
    const { inspect } = session(app, { engine });
    const base64 = Buffer.from(PNG.hex, 'hex').toString('base64');
    expect((await inspect('./a.png', { bundle: 'if-it-emits' })).shipped).toEqual([
      { file: 'a.png', content: { base64 }, from: app.path('a.png') },
    ]);
    expect((await inspect('./b.png', { bundle: true })).shipped).toEqual([]);
  },
);

test('a sheet that the build drops ships nothing', async () => {
  const app = project({
    ...exampleFiles('webpack-app'),
    'src/styles/package.json': '{ "sideEffects": false }',
  });
  expect((await app.inspect('src/styles/card.scss', '--bundle')).shipped).toEqual([]);
});

test("the first view is the failing step, or the last content in the file's own kind of language", async () => {
  const app = project({ ...exampleFiles('webpack-app'), 'src/bad.scss': 'a { b: $c }' });
  const { inspect } = session(app);
  const firstView = async (request) =>
    defaultStage(stagesOf(await inspect(request, { bundle: 'if-it-emits' }))).name;
  const expected = {
    './src/styles/card.scss': 'Ships',
    '!!style-loader!css-loader!sass-loader!./src/styles/card.scss': 'sass-loader',
    './src/bad.scss': 'sass-loader',
    './src/price.ts': 'ts-loader',
    './src/Counter.vue': 'babel-loader',
    './src/images/cup.png': 'Ships',
  };
  for (const [request, name] of Object.entries(expected))
    expect(await firstView(request), request).toBe(name);
});
