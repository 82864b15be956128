import fs from 'node:fs';
import path from 'node:path';
import { listFiles, PackageManager } from '@vscode/vsce';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { repository } from './support/project.mjs';

test('the extension holds every bundle but the command line', async () => {
  const files = await listFiles({ cwd: repository, packageManager: PackageManager.None });
  const bundles = fs
    .readdirSync(path.join(repository, 'dist'))
    .filter((it) => !it.startsWith('cli.'));
  expect(files.filter((it) => it.startsWith('dist/')).sort()).toEqual(
    bundles.map((it) => `dist/${it}`).sort(),
  );
});

test("the extension's page has no picture or link that could break, and its manual's links lead somewhere", async () => {
  const files = await listFiles({
    cwd: repository,
    packageManager: PackageManager.None,
    readmePath: 'media/page.md',
  });
  const linksIn = (file) =>
    [...fs.readFileSync(path.join(repository, file), 'utf8').matchAll(/\]\(([^)#]*)[^)]*\)/g)].map(
      ([, it]) => it,
    );
  expect(linksIn('media/page.md')).toEqual([]);
  const targets = files
    .filter((it) => it.endsWith('.md'))
    .flatMap((file) =>
      linksIn(file)
        .filter((it) => it && !it.startsWith('command:'))
        .map((it) => path.posix.join(path.posix.dirname(file), it)),
    );
  expect(targets.length).toBeGreaterThan(10);
  expect(files).toEqual(expect.arrayContaining(targets));
});

test('the benchmark and the scripts, most of which CI never runs, import only names that exist', () => {
  const { errors } = buildSync({
    absWorkingDir: repository,
    entryPoints: ['bench/run.mjs', 'scripts/*.mjs'],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    outdir: 'unwritten',
    write: false,
  });
  expect(errors).toEqual([]);
});
