import { expect, test } from 'vitest';
import reach from '../cases/reach.mjs';
import uses from '../cases/uses.mjs';
import { expectAgreement } from '../support/agreement.mjs';
import { project } from '../support/fixture.mjs';
import { expectBuilt, ownBuild } from '../support/own-build.mjs';

const named = (cases) => cases.map((it) => [it.name, it]);

test.each(named(reach))('%s', async (_, { files, inspect, shows, fails, unused }) => {
  const app = project(files);
  const trace = await app.inspect(...inspect);
  let built;
  await expectAgreement(app, { build: async () => (built = await ownBuild(app)) });
  if (unused) expect(trace).toMatchObject({ uses: [], findings: [{ severity: 'warning' }] });
  else if (fails) expect([trace.code, trace.uses.length]).toEqual([1, 1]);
  else expectBuilt(trace, built);
  if (shows) expect(trace.resourcePath).toBe(app.path(shows));
});

test.each(named(uses))('%s', async (_, { files, uses: expected = {} }) => {
  const inspected = await expectAgreement(project(files));
  for (const [name, own] of Object.entries(expected))
    expect(inspected[name][0].uses, name).toMatchObject(own);
});
