import { expect, test } from 'vitest';
import launch from './cases/launch.mjs';
import reach from './cases/reach.mjs';
import uses from './cases/uses.mjs';
import { expectAgreement } from './support/agreement.mjs';
import { exampleFiles, project } from './support/fixture.mjs';
import { generatedImports } from './support/generated-imports.mjs';
import { expectBuilt, ownBuild } from './support/own-build.mjs';

const named = (cases) => cases.map((it) => [it.name, it]);

test.each(named(reach))('%s', async (_, { files, inspect, shows, fails, unused }) => {
  const app = project(files);
  await expectAgreement(app);
  const trace = await app.inspect(...inspect);
  if (unused) expect(trace).toMatchObject({ uses: [], findings: [{ severity: 'warning' }] });
  else if (fails) expect([trace.code, trace.uses.length]).toEqual([1, 1]);
  else expectBuilt(trace, await ownBuild(app));
  if (shows) expect(trace.resourcePath).toBe(app.path(shows));
});

test.each(named(uses))('%s', async (_, { files, uses: expected = {} }) => {
  const inspected = await expectAgreement(project(files));
  for (const [name, own] of Object.entries(expected))
    expect(inspected[name][0].uses, name).toMatchObject(own);
});

// The others need flags, or packages that only the matrix has.
const plain = launch.filter(
  ({ name, inspect = [] }) => inspect.length < 2 && !/TypeScript|YAML/.test(name),
);
test.each(named(plain))('%s', (_, { files }) => expectAgreement(project(files)));

test('the example', () => expectAgreement(project(exampleFiles('webpack-app'))));

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('a generated project (seed %i)', (seed) =>
  expectAgreement(project(generatedImports(seed))),
);
