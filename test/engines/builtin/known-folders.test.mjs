import fs from 'node:fs';
import enhancedResolve from 'enhanced-resolve';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KnownFolders } from '../../../src/engines/builtin/known-folders.ts';
import { resolveWith } from '../../../src/engines/builtin/resolvers.ts';
import { project } from '../../support/fixture.mjs';

const FOLDERS = ['src', 'src/a', 'src/mapped', 'src/own', 'src/linked', 'lib'];
const NAMES = [
  'a',
  'a.js',
  'b',
  'b.js',
  'b.json',
  'c',
  'c.js',
  'link',
  'own',
  'none',
  'B.js',
  'b.js?x',
];

function createApp() {
  const inEach = ['src', 'src/a', 'src/mapped', 'src/own', 'lib'].flatMap((folder) =>
    ['a.js', 'b', 'b.js', 'b.json', 'c.json', 'c.ts', 'index.js'].map((it) => `${folder}/${it}`),
  );
  const app = project(
    {
      ...Object.fromEntries(inEach.map((name) => [name, '0'])),
      'package.json': '{ "name": "app" }',
      'src/own/package.json': '{ "name": "own", "main": "b.js" }',
      'src/mapped/package.json': '{ "browser": { "./a.js": "./b.js", "./b.js": false } }',
    },
    { packages: [] },
  );
  app.write({ 'src/linked': { link: app.path('lib') } });
  fs.symlinkSync(app.path('lib/a.js'), app.path('src/link.js'));
  return app;
}

const request = fc
  .tuple(
    fc.constantFrom('./', './', '../', './a/', './mapped/', './linked/', '../own/', '../../lib/'),
    fc.constantFrom(...NAMES),
  )
  .map((parts) => parts.join(''));

const outcomeOf = (resolving) =>
  resolving.then(
    ({ result, details }) => [result, details?.descriptionFileData, details?.relativePath],
    () => 'not found',
  );

test.each([
  ['the defaults', () => ({}), true],
  ['fullySpecified', () => ({ fullySpecified: true }), true],
  ['no symlinks', () => ({ symlinks: false }), true],
  ['an alias for a name', (app) => ({ alias: { '@': app.path('src') } }), true],
  ['an alias for a request', () => ({ alias: { './a.js': './b.js' } }), false],
  ['an alias for a file', (app) => ({ alias: { [app.path('src/a.js')]: false } }), false],
  ['an alias with a star', () => ({ alias: { './b.*': './a.*' } }), false],
  ['extensionAlias', () => ({ extensionAlias: { '.js': ['.ts', '.js'] } }), false],
  ['enforceExtension', () => ({ enforceExtension: true }), false],
  ['an extension with a slash', () => ({ extensions: ['/index.js', '.js'] }), false],
  ['restrictions', () => ({ restrictions: [/\.json$/] }), false],
])('with %s, each answer is the resolver’s own', async (_, optionsFor, savesWork) => {
  const app = createApp();
  const fileSystem = new enhancedResolve.CachedInputFileSystem(fs, Infinity);
  const create = () =>
    enhancedResolve.ResolverFactory.createResolver({
      fileSystem,
      useSyncFileSystemCalls: true,
      extensions: ['.js', '.json'],
      aliasFields: ['browser'],
      ...optionsFor(app),
    });
  const [oracle, resolver] = [create(), create()];
  const folders = new KnownFolders(resolver, fileSystem);
  const asked = fc.sample(fc.tuple(fc.constantFrom(...FOLDERS), request), {
    seed: 1,
    numRuns: 1500,
  });

  let answeredByResolver = 0;
  resolver.hooks.result.tap('count', () => void answeredByResolver++);
  let found = 0;
  for (const [folder, text] of asked) {
    const expected = await outcomeOf(resolveWith(oracle, app.path(folder), text));
    const actual = await outcomeOf(folders.resolve(app.path(folder), text));
    expect(actual, `${text} from ${folder}`).toEqual(expected);
    if (expected !== 'not found' && expected[0] !== false) found++;
  }
  expect(found).toBeGreaterThan(50);
  expect(answeredByResolver < found).toBe(savesWork);
});
