import { expect, test } from 'vitest';
import { app as nextApp, nextConfig } from '../cases/turbopack.mjs';
import { ALL_FILES, FAILING, inProject, placeOf, REQUIRED } from '../engines/loader-places.mjs';
import { config, manifest } from '../support/fixture.mjs';
import { session } from '../support/session.mjs';
import { copyOf, projectOn } from './matrix.mjs';

test.each([
  ['rspack', 'rspack'],
  ['rspack1', 'rspack'],
  ['webpack-4', 'webpack'],
])('%s gives the place where a loader fails, and what it requires', async (install, program) => {
  const app = projectOn(install, {
    ...ALL_FILES,
    'package.json': manifest({ build: program }),
    [`${program}.config.js`]: config(''),
    'src/index.js': '',
  });
  const { inspect } = session(app);
  // webpack 4 cannot load an ES module.
  const loadable = FAILING.filter(({ name }) => program === 'rspack' || name.endsWith('.js'));
  for (const { name, place } of loadable) {
    expect(placeOf(app, await inspect(`./${name}!./src/index.js`))).toBe(place);
  }
  const { loaderFiles } = await inspect('./requires.js!./src/index.js');
  expect(loaderFiles.map((it) => inProject(app, it))).toEqual(REQUIRED);
});

test('Turbopack does too', async () => {
  const loaders = [...FAILING.map(({ name }) => name), 'requires.js'];
  const rules = loaders.map((it, at) => `'*.t${at}': { loaders: ['./${it}'], as: '*.js' }`);
  const app = copyOf('next', {
    ...ALL_FILES,
    'package.json': nextApp['package.json'],
    'next.config.js': nextConfig(rules.join()),
    'pages/index.js': `${loaders.map((_, at) => `import '../lib/a.t${at}';`).join('\n')}
      export default () => null;`,
    ...Object.fromEntries(loaders.map((_, at) => [`lib/a.t${at}`, ''])),
  });
  const { inspect } = session(app);
  for (const [at, { place }] of FAILING.entries()) {
    expect(placeOf(app, await inspect(`./lib/a.t${at}`))).toBe(place);
  }
  const { loaderFiles } = await inspect(`./lib/a.t${FAILING.length}`);
  expect(loaderFiles.map((it) => inProject(app, it))).toEqual(REQUIRED);
});
