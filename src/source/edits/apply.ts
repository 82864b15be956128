import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { legible, type Legible } from '../../model/content';
import { FailureError } from '../../model/failure';
import type { Edit, FileEdit } from '../../model/finding';
import { isFile } from '../files';

export function digestOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** The text is without its byte order mark. */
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

export function changedMeanwhile(file: string): FailureError {
  return new FailureError({
    kind: 'build',
    message: `${file} has changed since the fix was tried, so it was not touched.`,
    hint: 'Run again, to try the fix on the new text.',
  });
}

/** Writes every file of an edit, or none. */
export function writeEdit({ files }: Edit): void {
  const results = files.map((edit) => {
    const bytes = isFile(edit.file) && applyFileEdit(edit, fs.readFileSync(edit.file));
    if (!bytes) throw changedMeanwhile(edit.file);
    fs.accessSync(edit.file, fs.constants.W_OK);
    return { file: edit.file, bytes };
  });
  for (const { file, bytes } of results) fs.writeFileSync(file, bytes);
}
