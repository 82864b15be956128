// Each case of the agreement test, as a name and a function that runs it.
import { expect } from 'vitest';
import disk from '../cases/disk.mjs';
import launch from '../cases/launch.mjs';
import reach from '../cases/reach.mjs';
import scripts from '../cases/scripts.mjs';
import uses from '../cases/uses.mjs';
import { expectAgreement, expectBuiltOrNamed } from '../support/agreement.mjs';
import { config, exampleFiles, manifest, project } from '../support/fixture.mjs';
import { generatedImports } from '../support/generated-imports.mjs';
import { expectBuilt, ownBuild } from '../support/own-build.mjs';

async function expectReached({ files, inspect, shows, fails, unused }) {
  const app = project(files);
  const needsFlags = inspect.length > 1;
  const flagged = needsFlags ? await app.inspect(...inspect) : undefined;
  let built;
  const inspected = await expectAgreement(app, {
    build: async () => (built = await ownBuild(app)),
  });
  const trace = flagged ?? inspected[inspect[0]][0];
  if (unused) expect(trace).toMatchObject({ uses: [], findings: [{ severity: 'warning' }] });
  else if (fails) expect([built.code, trace.uses]).toMatchObject([1, [{ failed: true }]]);
  else expectBuilt(trace, built);
  if (shows) expect(trace.resourcePath).toBe(app.path(shows));
}

async function expectUses({ files, uses: expected = {} }) {
  const inspected = await expectAgreement(project(files));
  for (const [name, own] of Object.entries(expected))
    expect(inspected[name][0].uses, name).toMatchObject(own);
}

async function expectEachFailure() {
  const failing = {
    'src/throws.txt': ['', 'loader'],
    'src/unparsed.js': ['(]', 'parse'],
    'src/lost.js': ["import './nowhere.js';", 'import'],
    'src/nested.css': ['a { top', 'nested'],
  };
  const names = Object.keys(failing);
  const inspected = await expectAgreement(
    project({
      ...Object.fromEntries(names.map((name) => [name, failing[name][0]])),
      'package.json': manifest({ build: 'webpack' }),
      'webpack.config.js': config(
        "{ test: /txt$/, loader: './throws.js' }, { test: /css$/, use: ['style-loader', 'css-loader'] }",
      ),
      'throws.js': "module.exports = () => { throw new Error('out of ink'); };",
      'src/index.js': names.map((name) => `import '../${name}';\n`).join(''),
    }),
  );
  for (const name of names) expect(inspected[name][0].error.kind, name).toBe(failing[name][1]);
}

const agrees = (name, files) => ({ name, run: () => expectAgreement(project(files)) });

const all = [
  ...reach.map((it) => ({ name: it.name, run: () => expectReached(it) })),
  ...uses.map((it) => ({ name: it.name, run: () => expectUses(it) })),
  ...[...disk, ...scripts].map((it) => ({
    name: it.name,
    run: () => expectBuiltOrNamed(project(it.files), it),
  })),
  // The matrix runs the other launch cases against their builds.
  agrees(
    'a build of two scripts',
    launch.find(({ name }) => name === 'a build of two scripts').files,
  ),
  agrees('the example', exampleFiles('webpack-app')),
  { name: 'a build that fails in four ways', run: expectEachFailure },
  ...[1, 2, 3, 4, 5, 6].map((seed) =>
    agrees(`a generated project (seed ${seed})`, generatedImports(seed)),
  ),
];

/** One of each kind, for `npm test`. */
export const sample = [
  'a file that nothing imports',
  'style sheets that import, include and refer',
  'aliases, folders and the names of a package.json',
  'a build of two scripts',
  'the filter of a copy deletes',
  'a default for a variable',
  'the example',
  'a build that fails in four ways',
  'a generated project (seed 1)',
].map((name) => all.find((it) => it.name === name));

export const others = all.filter((it) => !sample.includes(it));
