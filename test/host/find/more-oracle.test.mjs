import { expect, test } from 'vitest';
import { crowdedShop } from '../../cases/origins.mjs';
import { exampleFiles, project } from '../../support/fixture.mjs';
import { mappedTexts, missesOf, removeMaps } from '../../support/origins.mjs';
import { ownBuild } from '../../support/own-build.mjs';
import { session } from '../../support/session.mjs';

const PICKS = { seed: 1, count: 100 };

test('without any map, the first place is the file that the real maps name, for 95 of 100 picks', async () => {
  const app = project(crowdedShop("devtool: 'hidden-source-map',"));
  expect(await ownBuild(app)).toMatchObject({ code: 0 });
  const texts = mappedTexts(app.root, app.path('dist'));
  removeMaps(app.path('dist'));
  app.write(crowdedShop(''));
  const { byText, byPlace } = missesOf(await session(app).search(), texts, PICKS);
  expect(byText.length, JSON.stringify(byText, null, 1)).toBeLessThanOrEqual(5);
  expect(byPlace.length, JSON.stringify(byPlace, null, 1)).toBeLessThanOrEqual(5);
});

test.each(['source-map', 'eval'])(
  "with the devtool %s, a component's blocks and a plugin's page are searched",
  async (devtool) => {
    const files = exampleFiles('webpack-app');
    const config = String(files['webpack.config.js']).replace('source-map', devtool);
    const app = project({
      ...files,
      'webpack.config.js': config,
      'src/Counter.vue':
        '<template><p>Fresh beans</p></template>\n<style lang="scss">\n.cup { &-handle { top: 0 } }\n</style>\n',
    });
    const search = await session(app).search();
    expect(search.find('Fresh beans', 0).places).toMatchObject([
      { file: app.path('src/Counter.vue'), line: 1, step: 'source', assets: ['main.js'] },
    ]);
    expect(search.find('.cup-handle', 0).places).toMatchObject([
      { file: app.path('src/Counter.vue'), step: 'sass-loader', assets: ['main.css'] },
    ]);
    expect(search.find('<title>Coffee counter', 0).places).toMatchObject([
      { step: 'bundler', assets: ['index.html'] },
    ]);
  },
);
