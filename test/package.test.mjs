import fs from 'node:fs';
import path from 'node:path';
import { listFiles, PackageManager } from '@vscode/vsce';
import { expect, test } from 'vitest';
import { repository } from './support/project.mjs';

test('the extension holds every bundle but the command line', async () => {
  const files = await listFiles({ cwd: repository, packageManager: PackageManager.None });
  const bundles = fs.readdirSync(path.join(repository, 'dist')).filter((it) => it !== 'cli.js');
  expect(files.filter((it) => it.startsWith('dist/')).sort()).toEqual(
    bundles.map((it) => `dist/${it}`).sort(),
  );
});
