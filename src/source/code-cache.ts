// The files in which V8's compiled code is kept, for our own bundles and for a project's packages.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import zlib from 'node:zlib';

// Taken before the view of the disk replaces them: the cache is ours, and no part of the project.
const { closeSync, fstatSync, mkdirSync, openSync, readSync, renameSync, writeSync } = fs;
const { crc32 } = zlib as Partial<typeof zlib>;

/** Releases share the cache, and must not read each other's entries if their layout differs. */
const LAYOUT = '2';
const CHECKSUM_SIZE = 4;

/** The path of the entry for a file with this content. */
export function entryFor(folder: string, file: string, source: string): string {
  const name = createHash('sha1').update(LAYOUT).update(file).update(source).digest('hex');
  // The tag changes with V8's flags, which a tool may set as it runs.
  return path.join(folder, `${process.version}-${v8.cachedDataVersionTag()}`, name);
}

/** Nothing for an entry that is missing or damaged. V8 checks none of it, and crashes on a wrong byte. */
export function readEntry(entry: string): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(entry, 'r');
    const all = Buffer.allocUnsafe(fstatSync(descriptor).size);
    if (readSync(descriptor, all) !== all.length || all.length <= CHECKSUM_SIZE) return undefined;
    const bytes = all.subarray(0, -CHECKSUM_SIZE);
    return checksumOf(bytes).equals(all.subarray(-CHECKSUM_SIZE)) ? bytes : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** An entry is its bytes, then their checksum. It appears whole or not at all. */
export function writeEntry(entry: string, bytes: Buffer): void {
  const draft = `${entry}.${process.pid}`;
  mkdirSync(path.dirname(entry), { recursive: true, mode: 0o700 });
  const descriptor = openSync(draft, 'w');
  const length = writeSync(descriptor, bytes) + writeSync(descriptor, checksumOf(bytes));
  closeSync(descriptor);
  if (length === bytes.length + CHECKSUM_SIZE) renameSync(draft, entry);
}

/** A start reads many megabytes, and CRC-32 is the quicker. Node has it from 20.15 on. */
function checksumOf(bytes: Buffer): Buffer {
  if (!crc32) return createHash('sha1').update(bytes).digest().subarray(0, CHECKSUM_SIZE);
  const checksum = Buffer.alloc(CHECKSUM_SIZE);
  checksum.writeUInt32LE(crc32(bytes));
  return checksum;
}
