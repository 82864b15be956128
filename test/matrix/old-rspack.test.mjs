import { expect, test } from 'vitest';
import { manifest } from '../support/fixture.mjs';
import { leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { projectOn } from './matrix.mjs';

const FILES = {
  'package.json': manifest({ build: 'rsbuild build', dev: 'rsbuild dev' }),
  'src/index.js': "import { n, Side } from './n.ts';\nconsole.log(n, Side.Left);\n",
  'src/n.ts': 'export const n = 1;\nexport enum Side { Left }\n',
};

test.each(['rsbuild-1.4', 'rsbuild-1.5'])('%s passes and fails as its build does', async (name) => {
  const app = projectOn(name, FILES);
  expect(await leavingNoTrace(app, () => app.check())).toMatchObject({ code: 0, errors: [] });
  expect(await app.inspect('src/n.ts', '--bundle')).toMatchObject({
    code: 0,
    notices: [],
    setup: { script: 'build' },
    bundled: { text: expect.stringContaining('Left') },
  });
  expect((await ownBuild(app)).code).toBe(0);

  app.write({ 'src/n.ts': "import './gone';\n" + FILES['src/n.ts'] });
  expect((await ownBuild(app)).code).toBe(1);
  expect(await app.check()).toMatchObject({ code: 1, errors: [{ module: app.path('src/n.ts') }] });
  expect(await app.inspect('src/n.ts')).toMatchObject({ code: 1, error: { kind: 'import' } });
});

test('an Rspack that cannot be shown unsaved text is refused by its version', async () => {
  const app = projectOn('rsbuild-1.3', FILES);
  const error = {
    code: 'bundler-too-old',
    message: expect.stringMatching(/1\.4 or later.* 1\.3\./),
  };
  expect(await app.check()).toMatchObject({ code: 2, error, errors: [] });
  expect(await app.inspect('src/n.ts')).toMatchObject({ code: 2, error });
});
