import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ORIGINS, shop } from '../../cases/origins.mjs';
import { config, project } from '../../support/fixture.mjs';
import { placeAt } from '../../support/origins.mjs';
import { ownBuild } from '../../support/own-build.mjs';
import { session } from '../../support/session.mjs';

function writtenPlaceOf(app, text) {
  const name = ['dist/main.js', 'dist/main.css'].find((it) => app.read(it).includes(text));
  return placeAt(app.path(name), app.read(name), app.read(name).indexOf(text));
}
const brief = (app, { file, line, step }) => [path.relative(app.root, file), line, step];

test.each([
  ['no source map', ''],
  ['source maps', "devtool: 'source-map',"],
])('with %s, a text and its place in the real output lead to its author', async (_, fields) => {
  const app = project(shop(fields));
  const [search] = await Promise.all([session(app).search(), ownBuild(app)]);
  for (const [text, ...origin] of ORIGINS) {
    const place = writtenPlaceOf(app, text);
    const [byText, byPlace] = [search.find(text, 0), search.find(place, 0)];
    expect.soft(brief(app, byText.places[0]), text).toEqual(origin);
    expect.soft(brief(app, byPlace.places[0]), `the place of ${text}`).toEqual(origin);
    expect(byText.places[0].assets).toEqual([path.basename(place.file)]);
    expect(byPlace.start).toMatchObject({ isEstimate: fields === '', newerSource: undefined });
  }

  const dropperOf = (text) => search.find(text, 0).dropped.map((it) => it.droppedBy);
  expect(dropperOf('%unused-rule')).toEqual(['sass-loader']);
  expect(dropperOf('never called')).toEqual(['bundler']);
  expect(brief(app, search.find('.button-round{border-radius:50%}', 0).places[0])).toEqual([
    'src/_buttons.scss',
    3,
    'sass-loader',
  ]);
});

test('the command prints the places, and its exit code tells whether the text ships', async () => {
  const app = project(shop());
  const [prefix, lost] = await Promise.all([
    app.run('find', '-webkit-user-select'),
    app.run('find', 'never called'),
  ]);
  expect(prefix.code).toBe(0);
  expect(prefix.stdout).toContain('written by postcss-loader; ships in main.css');
  expect(lost.code).toBe(1);
  expect(lost.stdout).toMatch(
    /src\/cart\.js:3\n.*dropped by the bundler[^]*The text does not ship/,
  );
  expect(fs.existsSync(app.path('dist'))).toBe(false);
});

test('a written file that is older than a source is said to be', async () => {
  const app = project({
    'webpack.config.js': config(''),
    'src/index.js': "console.log('twelve apples');",
    'dist/main.js': "console.log('twelve apples');",
  });
  fs.utimesSync(app.path('dist/main.js'), 1, 1);
  fs.utimesSync(app.path('webpack.config.js'), 2, 2);
  const { code, stdout } = await app.run('find', 'dist/main.js:1:15');
  expect(code).toBe(0);
  expect(stdout).toContain('This is an estimate');
  expect(stdout).toContain('dist/main.js is older than src/index.js');
});

test.each([
  ['', 'is empty'],
  ['x'.repeat(2001), 'the limit is 2000'],
  ['dist/gone.js:1:1', 'does not exist'],
  ['dist/main.js:9:1', 'It has 1 line'],
  ['src/index.js:1:1', 'is a source of the build'],
  ['http://localhost:8080/main.js:1:5', 'not its address'],
])('a query that cannot be answered exits with 2: %$', async (query, cause) => {
  const app = project({
    'webpack.config.js': config(''),
    'src/index.js': '1',
    'dist/main.js': '1',
  });
  const { code, places, error } = await app.find(query);
  expect({ code, places }).toEqual({ code: 2, places: [] });
  expect(error.message).toContain(cause);
});

test('a config that does not load is no "not found"', async () => {
  const app = project({ 'webpack.config.js': 'throw new Error("no");', 'src/index.js': '' });
  expect(await app.find('12:30:45')).toMatchObject({ code: 2, error: { kind: 'config' } });
});
