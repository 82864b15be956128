import { expect, test } from 'vitest';
import { config, project } from '../support/fixture.mjs';
import { session } from '../support/session.mjs';
import { ALL_FILES, FAILING, inProject, placeOf, REQUIRED } from './loader-places.mjs';

const FILES = { ...ALL_FILES, 'webpack.config.js': config(''), 'a.js': '1;\n2;' };

test.each(['webpack', 'builtin'])('%s gives the place where a loader fails', async (engine) => {
  const app = project(FILES);
  const { inspect } = session(app, { engine });
  for (const { name, place } of FAILING) {
    expect(placeOf(app, await inspect(`./${name}!./a.js`))).toBe(place);
  }
});

test('the command line prints that place, unless the error names a line of the file', async () => {
  const app = project({
    ...FILES,
    'parses.js': "module.exports = (text) => require('acorn').parse(text, { ecmaVersion: 5 });",
    'b.js': '\n\n1 +;',
  });
  expect((await app.run('inspect', './throws.js!./a.js')).stdout).toContain('at throws.js:2');
  expect(placeOf(app, await app.inspect('./parses.js!./b.js'))).toBe('b.js:3');
});

test("a trace lists the project's files that its loaders require, also in a warm worker", async () => {
  const app = project({
    ...FILES,
    'imports.mjs': "import word from './lib/word.mjs'; export default () => `// ${word}`;",
    'lib/word.mjs': "export default 'word';",
    'babel.config.js': "module.exports = { plugins: ['./lib/plugin.js'] };",
    'lib/plugin.js': 'module.exports = () => ({ visitor: {} });',
  });
  const { inspect } = session(app);
  const filesOf = async (loader) =>
    (await inspect(`${loader}!./a.js`)).loaderFiles?.map((it) => inProject(app, it));
  for (const run of ['cold', 'warm']) {
    expect(await filesOf('./requires.js'), run).toEqual(REQUIRED);
    expect(await filesOf('./imports.mjs'), run).toEqual(['lib/word.mjs']);
    expect(await filesOf('babel-loader'), run).toEqual(['babel.config.js', 'lib/plugin.js']);
  }
  expect(await filesOf('raw-loader')).toBeUndefined();
  expect(await filesOf('./requires-typo.js')).toEqual(['lib/typo.js']);
});
