// The files in which V8's compiled code is kept, for our own bundles and for a project's packages.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';

// Taken before the view of the disk replaces them: the cache is ours, and no part of the project.
const { closeSync, fstatSync, mkdirSync, openSync, readSync, renameSync, writeSync } = fs;

/** The path of the entry for a file with this content. */
export function entryFor(folder: string, file: string, source: string): string {
  const name = createHash('sha1').update(file).update(source).digest('hex');
  // The tag changes with V8's flags, which a tool may set as it runs.
  return path.join(folder, `${process.version}-${v8.cachedDataVersionTag()}`, name);
}

export function readEntry(entry: string): Buffer | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(entry, 'r');
  } catch {
    return undefined;
  }
  const bytes = Buffer.allocUnsafe(fstatSync(descriptor).size);
  const length = readSync(descriptor, bytes);
  closeSync(descriptor);
  return length === bytes.length && length > 0 ? bytes : undefined;
}

/** V8 trusts what it is given, so an entry appears whole or not at all. */
export function writeEntry(entry: string, bytes: Buffer): void {
  const draft = `${entry}.${process.pid}`;
  mkdirSync(path.dirname(entry), { recursive: true, mode: 0o700 });
  const descriptor = openSync(draft, 'w');
  const length = writeSync(descriptor, bytes);
  closeSync(descriptor);
  if (length === bytes.length) renameSync(draft, entry);
}
