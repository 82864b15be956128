import { createHash } from 'node:crypto';
import path from 'node:path';
import { asString, isFunction } from '../../../model/guards';
import type { Settings } from '../settings';

/** All of webpack's hashes are taken to mean the hash of the content. */
export function fillTemplate(template: string, values: Record<string, string>): string {
  return template.replace(/\[(\w+)(?::(\d+))?\]/g, (whole, name: string, length = '20') => {
    if (name.endsWith('hash')) return values.hash?.slice(0, Number(length)) ?? whole;
    return values[name] ?? whole;
  });
}

/** The placeholders that a file's relative path gives. */
export function partsOfFile(file: string): Record<string, string> {
  const { dir, name, ext, base } = path.posix.parse(file);
  return { file, path: dir && `${dir}/`, name, ext, base };
}

export function chunkFileName(
  chunk: { id: number; name?: string; isEntry: boolean },
  { output }: Settings,
  own: unknown,
  content: () => string,
): string {
  const ofEntries = output.filename ?? '[name].js';
  const derived = (asString(ofEntries) ?? '[name].js').replace(
    /^(?!.*\[(?:name|id|\w*hash))(.*\/)?/,
    '$1[name].',
  );
  const template = own ?? (chunk.isEntry ? ofEntries : (output.chunkFilename ?? derived));
  const text = String(
    isFunction(template) ? template({ chunk: { id: chunk.id, name: chunk.name } }) : template,
  );
  return fillTemplate(text, {
    id: String(chunk.id),
    name: chunk.name ?? String(chunk.id),
    hash: text.includes('hash') ? createHash('sha256').update(content()).digest('hex') : '',
  });
}
