import fs from 'node:fs';
import { expect, test } from 'vitest';
import { tagged } from '../cases/parts.mjs';
import { asText, workspace } from '../cases/whole-build.mjs';
import { manifest } from '../support/fixture.mjs';
import { asModule } from '../support/oracle.mjs';
import { leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { managerPath } from './installs.mjs';
import { copyOf } from './matrix.mjs';

const NOTE = 'packages/words/note.txt';
const WORKSPACES = ['apps/*', 'packages/*'];
const byLoader = tagged('process.env.npm_package_name').replace(
  "'./tag.js'",
  "require.resolve('../../tag.js')",
);

test.each([
  ['npm', 'npm run build --workspaces --if-present', () => ({})],
  [
    'pnpm',
    'pnpm -r build',
    () => ({ 'pnpm-workspace.yaml': `packages: ${JSON.stringify(WORKSPACES)}` }),
  ],
  [
    'turbo',
    'turbo run build --env-mode=loose --no-update-notifier',
    (build) => ({
      'package.json': manifest({ build }, { workspaces: WORKSPACES, packageManager: 'npm@10.0.0' }),
      'turbo.json': '{ "tasks": { "build": { "cache": false } } }',
    }),
  ],
])('a %s workspace', async (_, build, more) => {
  const app = copyOf('turbo', {
    ...workspace(build, [byLoader, asText], more(build)),
    'tag.js': "module.exports = function () { return `export default '${this.query.value}'`; };",
  });
  fs.symlinkSync(managerPath('pnpm'), app.path('node_modules/.bin/pnpm'));
  const [first, second, checked] = await leavingNoTrace(app, () =>
    Promise.all([app.inspect(NOTE), app.inspect(NOTE, '--use', '2'), app.check()]),
  );
  const { code, output, modules } = await ownBuild(app);
  expect(code, output).toBe(0);
  expect(first.uses.map((it) => it.build)).toEqual(['admin#build', 'shop#build']);
  expect(modules.filter(({ file }) => file === app.path(NOTE))).toEqual(
    expect.arrayContaining([first, second].map((it) => expect.objectContaining(asModule(it)))),
  );
  expect([checked.code, checked.moduleCount, checked.notices]).toEqual([0, 6, []]);
});
