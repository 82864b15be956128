import fs from 'node:fs';
import { expect, test } from 'vitest';
import { findNode, KnownNodes } from '../../../src/host/project/node.ts';
import { pruneCompileCache } from '../../../src/host/workers/compile-cache.ts';
import { project } from '../../support/fixture.mjs';

/** A program that answers as a Node of that version would. */
function installNode(app, file, version) {
  app.write({ [file]: `#!/bin/sh\necho "<node>${version}|${app.path(file)}</node>"\n` });
  fs.chmodSync(app.path(file), 0o755);
}

test.each([
  ['.nvmrc', '22\n', 'v22.10.0'],
  ['.nvmrc', '\ufeff# pinned\r\nv22.9.0\r\n', 'v22.9.0'],
  ['.nvmrc', 'lts/*', 'v22.9.0'],
  ['.node-version', '24.1.0', 'v24.1.0'],
  ['.nvmrc', '16', 'v20.0.0'],
])('%s with %j gives the Node that a version manager has for it', async (name, text, version) => {
  const app = project(
    { [name]: text, 'site/a': '', '.nvm/alias/lts/*': 'lts/jod', '.nvm/alias/lts/jod': 'v22.9.0' },
    { packages: [] },
  );
  for (const it of ['v22.9.0', 'v22.10.0'])
    installNode(app, `.nvm/versions/node/${it}/bin/node`, it);
  installNode(app, '.local/share/fnm/node-versions/v24.1.0/installation/bin/node', 'v24.1.0');
  installNode(app, 'bin/node', 'v20.0.0');
  expect(
    await findNode({ root: app.path('site') }, { HOME: app.root, PATH: app.path('bin') }),
  ).toMatchObject({ version });
});

test('a Node that is too old gives way to the next, and is refused in the setting', async () => {
  const app = project({ '.nvmrc': '16' }, { packages: [] });
  const environment = { HOME: app.root, PATH: app.path('bin') };
  installNode(app, '.nvm/versions/node/v16.20.2/bin/node', 'v16.20.2');
  installNode(app, 'bin/node', 'v18.20.8');
  const insteadOf = 'v16.20.2';
  expect(await findNode(app, environment)).toMatchObject({ source: 'editor', insteadOf });
  installNode(app, '.nvm/versions/node/v22.9.0/bin/node', 'v22.9.0');
  expect(await findNode(app, environment)).toMatchObject({ version: 'v22.9.0', insteadOf });

  const named = findNode({ root: app.root, nodePath: app.path('bin/node') }, environment);
  await expect(named).rejects.toMatchObject({ failure: { kind: 'usage', code: 'node-too-old' } });
});

test('a Node that has been upgraded away is looked for again', async () => {
  const app = project({}, { packages: [] });
  const found = [];
  const nodes = new KnownNodes(({ version }) => found.push(version), {
    PATH: `${app.path('old')}:${app.path('new')}`,
  });
  installNode(app, 'old/node', 'v20.0.0');
  await nodes.find(app);
  await nodes.find(app);
  fs.rmSync(app.path('old'), { recursive: true });
  installNode(app, 'new/node', 'v24.0.0');
  expect((await nodes.find(app)).path).toBe(app.path('new/node'));
  expect(found).toEqual(['v20.0.0', 'v24.0.0']);
});

test('the compile cache is kept within its limit, and loses its oldest files first', () => {
  const app = project({}, { packages: [] });
  for (let age = 0; age < 10; age++) {
    app.write({ [`v24/${age}`]: 'x'.repeat(100) });
    fs.utimesSync(app.path(`v24/${age}`), 1000 - age, 1000 - age);
  }
  pruneCompileCache(app.root, 800);
  expect(fs.readdirSync(app.path('v24'))).toEqual(['0', '1', '2', '3']);
});
