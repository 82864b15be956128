import fs from 'node:fs';
import path from 'node:path';
import type { BuildResult } from '../../../model/build-report';

/** Writes all to temporary files before it renames any, so a failed write leaves the old bundle whole. */
export function writeAssets(
  folder: string,
  files: Map<string, string | Buffer>,
): BuildResult['assets'] {
  const assets = [...files].map(([name, content]) => ({
    name,
    path: path.join(folder, name.replace(/[?#].*/, '')),
    size: Buffer.byteLength(content),
  }));
  const tempFileOf = (file: string) => `${file}.${process.pid}.tmp`;
  const started = new Set<string>();
  try {
    for (const { name, path: file } of assets) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
        throw new Error(`${file} is a folder.`);
      }
      started.add(file);
      fs.writeFileSync(tempFileOf(file), files.get(name) ?? '');
    }
    for (const file of started) fs.renameSync(tempFileOf(file), file);
  } finally {
    for (const file of started) fs.rmSync(tempFileOf(file), { force: true });
  }
  return assets;
}
