import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { asRecord } from '../../model/guards';

/** The file can be written but not replaced: it is a mount, or it or its folder is someone else's. */
const CANNOT_REPLACE = new Set<unknown>(['EACCES', 'EPERM', 'EBUSY', 'EROFS', 'EXDEV', 'EINVAL']);

/** Gives a file new bytes in one step. Its links, mode and owner stay. */
export function overwrite(file: string, bytes: Uint8Array): void {
  const target = fs.realpathSync(file);
  const stats = fs.statSync(target);
  // The other names of a hard link would keep the old bytes.
  if (stats.nlink > 1) return writeInPlace(target, bytes, stats);
  try {
    replace(target, bytes, stats);
  } catch (error) {
    if (!CANNOT_REPLACE.has(asRecord(error).code)) throw error;
    writeInPlace(target, bytes, stats);
  }
}

function replace(file: string, bytes: Uint8Array, { mode, uid, gid }: fs.Stats): void {
  const draft = path.join(path.dirname(file), `.loader-chain-${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, bytes, { flag: 'wx', mode: 0o600, flush: true });
    fs.chownSync(draft, uid, gid);
    fs.chmodSync(draft, mode);
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** One write covers all the old bytes, so a kill before the cut leaves the new text and blank lines. */
function writeInPlace(file: string, bytes: Uint8Array, { size }: fs.Stats): void {
  const padded = Buffer.alloc(Math.max(size, bytes.length), '\n');
  padded.set(bytes);
  fs.writeFileSync(file, padded, { flag: 'r+' });
  fs.truncateSync(file, bytes.length);
}
