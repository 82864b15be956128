import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { findNode } from '../../src/host/project/node.ts';
import { config, manifest, marking, project } from '../support/fixture.mjs';
import { session } from '../support/session.mjs';
import { nodeOfVersion } from './own-installs.mjs';

const VERSIONS = ['16.20.2', '18.20.8'];
const FILES = {
  'package.json': manifest({ build: 'webpack' }),
  'webpack.config.js': config("{ test: /index/, loader: './mark.js' }"),
  'mark.js': marking('mark'),
  'src/index.js': '',
};

function link(app, name, program) {
  fs.mkdirSync(path.dirname(app.path(name)), { recursive: true });
  fs.symlinkSync(program, app.path(name));
}

test.each(VERSIONS)('on Node %s, the command line says which Node it needs', async (version) => {
  const app = project(FILES, { node: nodeOfVersion(version), env: { NODE_OPTIONS: '' } });
  const message = expect.stringMatching(`needs Node 20 or later, and .* is v${version}`);
  expect(await app.run('inspect', 'src/index.js')).toEqual({
    code: 2,
    stdout: '',
    stderr: message,
  });
  expect(await app.check()).toMatchObject({ code: 2, error: { code: 'node-too-old', message } });
});

test.each(VERSIONS)('with %s in .nvmrc, the editor takes a newer Node', async (version) => {
  const app = project({ ...FILES, '.nvmrc': version.slice(0, 2) });
  link(app, `../.nvm/versions/node/v${version}/bin/node`, nodeOfVersion(version));
  const environment = { HOME: app.path('..'), PATH: path.dirname(process.execPath) };
  const { inspect } = session(app, {}, { findNode: (it) => findNode(it, environment) });
  const { error, result, notices } = await inspect('./src/index.js');
  expect([error, result.text]).toEqual([undefined, '\n// mark']);
  expect(notices).toEqual([
    expect.stringContaining(`on Node ${process.version}. The project's own is v${version}`),
  ]);
});

test('where a script brings too old a Node, that is named, and the config is still run', async () => {
  const app = project(FILES);
  link(app, 'node_modules/.bin/node', nodeOfVersion(VERSIONS[1]));
  const { error, result, notices } = await session(app).inspect('./src/index.js');
  expect([error, result.text]).toEqual([undefined, '\n// mark']);
  expect(notices.join()).toMatch(/needs Node 20 or later, and .* is v18/);
});
