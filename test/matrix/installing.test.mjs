import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { cleanEnv } from '../../scripts/lib/shell.mjs';
import { exampleFiles, project } from '../support/fixture.mjs';
import { repository } from '../support/project.mjs';
import { sampled } from '../support/sampled.mjs';

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env: cleanEnv, encoding: 'utf8', stdio: 'pipe' });

/** The files that git would commit now, in a repository of their own with nothing built. */
function freshRepository() {
  const files = run(
    repository,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  const present = files.filter((file) => file && fs.existsSync(path.join(repository, file)));
  const { root } = project(
    Object.fromEntries(present.map((file) => [file, fs.readFileSync(path.join(repository, file))])),
    { packages: [] },
  );
  run(root, 'git', 'init', '-q');
  run(root, 'git', 'add', '-A');
  run(
    root,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.test',
    'commit',
    '-qm',
    'Test',
  );
  return root;
}

sampled(2).each([
  [
    'npm pack',
    (app) =>
      app.path(
        run(
          repository,
          'npm',
          'pack',
          '--ignore-scripts',
          '--silent',
          '--pack-destination',
          app.root,
        ).trim(),
      ),
  ],
  ['a git URL', () => `git+${pathToFileURL(freshRepository())}`],
])('the command line works when installed from %s', (_, source) => {
  const app = project(
    {
      ...exampleFiles('no-webpack'),
      'webpack.config.ts': 'export default { mode: "none" as const };',
    },
    { packages: [] },
  );
  run(app.root, 'npm', 'install', '--prefer-offline', source(app));
  expect(fs.readdirSync(app.path('node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
    'loader-chain',
  ]);

  run(app.root, 'node_modules/.bin/loader-chain', 'build');
  expect(run(app.root, process.execPath, 'dist/main.js')).toContain('HELLO, LOADERS!!!');
  expect(fs.existsSync(app.path('node_modules/loader-chain/docs/findings.md'))).toBe(true);
});
