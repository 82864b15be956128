import { describe, expect, test } from 'vitest';
import { leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { HANGS, waitingForSibling, withPlugin } from '../support/plugins.mjs';
import { sampled } from '../support/sampled.mjs';
import { projectOn } from './matrix.mjs';

describe.each([
  ['webpack-4', 'webpack'],
  ['rspack', 'rspack'],
])('%s', (name, tool) => {
  sampled(2, test).each(Object.entries(HANGS))(
    'names a plugin that hangs in %s',
    async (hook, body) => {
      const app = projectOn(name, withPlugin(body, { build: `${tool} build --mode none` }));
      const { code, error } = await app.check('--timeout', '2');
      expect([code, error.kind]).toEqual([1, 'timeout']);
      expect(error.message).toContain(`The plugin Probe, in the hook ${hook},`);
    },
  );

  test('lets one config see the files of another', async () => {
    const app = projectOn(name, waitingForSibling(tool, 'client, server'));
    expect(await leavingNoTrace(app, () => app.check())).toMatchObject({ code: 0, moduleCount: 2 });
    expect((await ownBuild(app)).code).toBe(0);
  });
});
