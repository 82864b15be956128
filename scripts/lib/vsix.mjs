import fs from 'node:fs';
import path from 'node:path';
import { repository, run } from './shell.mjs';

export const vsix = path.join(repository, 'loader-chain.vsix');

export function buildBundles() {
  run(process.execPath, ['scripts/build.mjs']);
}

export async function packageFolder(cwd, packagePath) {
  // Imported late, because the scripts that call this may have only just installed it.
  const { createVSIX } = await import('@vscode/vsce');
  await createVSIX({
    cwd,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    allowStarActivation: true,
    // The README is for the repository. Its pictures and links would not load on the extension's page.
    ...(cwd === repository && { readmePath: 'media/page.md' }),
    skipLicense: cwd !== repository,
  });
}

export async function packageExtension() {
  buildBundles();
  await packageFolder(repository, vsix);
}

export const tour = path.join(repository, 'scripts/tour');

/** The extension that opens an example on a file and its chain. */
export async function packageTour(folder) {
  const file = path.join(folder, 'tour.vsix');
  fs.mkdirSync(folder, { recursive: true });
  await packageFolder(tour, file);
  return file;
}
