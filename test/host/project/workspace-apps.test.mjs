import path from 'node:path';
import { expect, test } from 'vitest';
import { discover } from '../../../src/host/project/discover.ts';
import { findAppsOfPart, findWorkspaceApps } from '../../../src/host/project/workspace-apps.ts';
import { RIGHT, twoApps } from '../../cases/two-apps.mjs';
import { manifest, project } from '../../support/fixture.mjs';

const finder =
  ({ root }) =>
  (folder) =>
    discover({ folder, roots: [root] }, {});
const appsOf = ({ root }, { discoveries }) =>
  discoveries
    .flatMap(({ chosen }) => chosen.map((it) => path.relative(root, it.project.root)))
    .sort();
const BOTH = [path.join('apps', 'admin'), path.join('apps', 'web')];

test.each([
  [
    'one script builds both',
    {
      'package.json': manifest({ build: 'npm run build --workspaces' }, { workspaces: ['apps/*'] }),
    },
  ],
  [
    'its script builds one',
    { 'package.json': manifest({ build: 'npm run build -w web' }, { workspaces: ['apps/*'] }) },
  ],
  ['it has no script', {}],
  ['it is no workspace', { 'package.json': manifest({}) }],
])('a check of the root covers each app once, where %s', (_, files) => {
  const app = project({ ...twoApps(RIGHT), ...files });
  const found = findWorkspaceApps([app.root], app.path('apps/web/src'), finder(app));
  expect([found.root, appsOf(app, found)]).toEqual([app.root, BOTH]);
});

test.each([
  ['apps', BOTH],
  ['apps/web', BOTH.slice(1)],
  ['apps/web/src', BOTH.slice(1)],
])('the part %s has the apps %j', (part, expected) => {
  const app = project(twoApps(RIGHT));
  const found = findAppsOfPart(app.path(part), app.root, finder(app));
  expect([found.discoveries[0].workspaceRoot, appsOf(app, found)]).toEqual([app.root, expected]);
});
