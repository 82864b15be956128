import fs from 'node:fs';
import path from 'node:path';
import type { BuildResult } from '../../../model/build-report';

/** Writes every file beside its place before it replaces any, so a failure leaves the old ones whole. */
export function writeTogether(
  folder: string,
  files: Map<string, string | Buffer>,
): BuildResult['assets'] {
  const assets = [...files].map(([name, content]) => ({
    name,
    path: path.join(folder, name.replace(/[?#].*/, '')),
    size: Buffer.byteLength(content),
  }));
  const draftOf = (file: string) => `${file}.${process.pid}.tmp`;
  const drafts = new Set<string>();
  try {
    for (const { name, path: file } of assets) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
        throw new Error(`${file} is a folder.`);
      }
      drafts.add(file);
      fs.writeFileSync(draftOf(file), files.get(name) ?? '');
    }
    for (const file of drafts) fs.renameSync(draftOf(file), file);
  } finally {
    for (const file of drafts) fs.rmSync(draftOf(file), { force: true });
  }
  return assets;
}
