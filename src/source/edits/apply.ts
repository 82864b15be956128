import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { legible, type Legible } from '../../model/content';
import { FailureError, messageOf } from '../../model/failure';
import type { Edit, FileEdit } from '../../model/finding';
import { isFile } from '../files';
import { overwrite } from './overwrite';

export function digestOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** A file's text, without its byte order mark, and the encoding that it was found to have. */
export function decode(bytes: Buffer): Legible {
  const text = bytes.toString();
  const isUtf8 = Buffer.from(text).equals(bytes);
  const read = legible(isUtf8 ? { text } : { base64: bytes.toString('base64') });
  return {
    text: (read?.text ?? text).replace(/^\ufeff/, ''),
    encoding: read?.encoding ?? 'Latin-1',
  };
}

/** The file's bytes after the edit. Nothing if they are not the ones that it was made for. */
export function applyFileEdit(edit: FileEdit, bytes: Buffer): Buffer | undefined {
  if (digestOf(bytes) !== edit.digest) return undefined;
  const { text: before, encoding } = decode(bytes);
  const after = edit.replacements.reduceRight(
    (whole, { start, end, text }) => whole.slice(0, start) + text + whole.slice(end),
    before,
  );
  return Buffer.from(encoding === 'UTF-8 with BOM' && !edit.recodes ? `\ufeff${after}` : after);
}

export class ChangedMeanwhile extends FailureError {
  constructor(file: string) {
    super({
      kind: 'build',
      message: `${file} has changed since the fix was tried, so it was not touched.`,
      hint: 'Run again, to try the fix on the new text.',
    });
  }
}

/** The same for all the names of one file, through symbolic and hard links. */
export function identityOf(file: string): string | undefined {
  if (!isFile(file)) return undefined;
  const { dev, ino } = fs.statSync(file, { bigint: true });
  // Some network drives number no files.
  return ino === 0n ? fs.realpathSync(file) : `${dev}:${ino}`;
}

function notApplied(reason: string, hint?: string): FailureError {
  return new FailureError({ kind: 'build', message: `The fix was not applied: ${reason}.`, hint });
}

/** Throws for what can be known to fail before any file of an edit is touched. */
export function assertWritable({ files }: Edit): void {
  const names = new Map<string, string>();
  for (const { file } of files) {
    const identity = identityOf(file);
    if (identity === undefined) throw new ChangedMeanwhile(file);
    const otherName = names.get(identity);
    if (otherName !== undefined) throw notApplied(`${otherName} and ${file} are the same file`);
    names.set(identity, file);
    if (isReadOnly(file)) {
      throw notApplied(`${file} is read-only`, 'Make it writable, then apply the fix again.');
    }
  }
}

function isReadOnly(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
  } catch {
    return true;
  }
  // The system lets root write to any file, also to one that is marked read-only.
  return (fs.statSync(file).mode & 0o222) === 0;
}

/** A file's bytes before a fix, and with it. */
export interface Rewrite {
  file: string;
  before: Buffer;
  after: Buffer;
}

/** Writes every file of an edit, or none. */
export function writeEdit(edit: Edit): void {
  assertWritable(edit);
  writeAll(
    edit.files.map((fileEdit) => {
      const before = fs.readFileSync(fileEdit.file);
      const after = applyFileEdit(fileEdit, before);
      if (!after) throw new ChangedMeanwhile(fileEdit.file);
      return { file: fileEdit.file, before, after };
    }),
  );
}

/** It never yields, so no signal's handler runs between two of the files. */
export function writeAll(rewrites: Rewrite[]): void {
  for (const [index, { file, after }] of rewrites.entries()) {
    try {
      overwrite(file, after);
    } catch (error) {
      const touched = rewrites.slice(0, index + 1);
      throw writeFailed(file, messageOf(error), restoreFiles(touched));
    }
  }
}

/** Puts back the bytes from before a fix. Returns the files for which that failed. */
function restoreFiles(files: Rewrite[]): string[] {
  const unrestored: string[] = [];
  for (const { file, before } of files) {
    try {
      if (!fs.readFileSync(file).equals(before)) overwrite(file, before);
    } catch {
      unrestored.push(file);
    }
  }
  return unrestored;
}

export function writeFailed(file: string, cause: string, unrestored: string[] = []): FailureError {
  const outcome =
    unrestored.length === 0
      ? 'No file keeps any part of the fix'
      : `Check ${unrestored.join(' and ')}, whose old content could not be put back`;
  return notApplied(`${file} could not be saved (${cause}). ${outcome}`);
}
