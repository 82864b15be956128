import { createHash } from 'node:crypto';
import path from 'node:path';
import { asString, isFunction } from '../../../model/guards';
import { splitResource } from '../../../model/request';
import { NeedsWebpack, standIn } from '../needs-webpack';
import type { Settings } from '../settings';
import { PLACEHOLDERS } from '../support';

type Kind = keyof typeof PLACEHOLDERS;

/** A file name with placeholders, or a function that gives one, and its path in the config. */
export interface Template {
  option: string;
  value: unknown;
}

export function unknownPlaceholders(template: unknown, kind: Kind | undefined): string[] {
  const known = kind ? PLACEHOLDERS[kind] : [];
  return (asString(template)?.match(/\[[\w:]+\]/g) ?? []).filter(
    (it) => !known.includes(it.slice(1, -1).replace(/(?<=hash):\d+$/, '')),
  );
}

/** All of webpack's hashes are taken to mean the hash of the content. `[\name\]` gives `[name]`. */
export function fillTemplate(template: string, values: Record<string, string>): string {
  return template.replace(
    /\[(\w+)(?::(\d+))?\]|\[\\([\w:]+)\\\]/g,
    (whole, name = '', length = '20', escaped?: string) => {
      if (escaped) return `[${escaped}]`;
      if (String(name).endsWith('hash')) return values.hash?.slice(0, Number(length)) ?? whole;
      return values[String(name)] ?? whole;
    },
  );
}

/** The placeholders that a relative path gives, with its query and fragment. */
export function partsOfFile(resource: string): Record<string, string> {
  const { path: file, query, fragment } = splitResource(resource);
  const { dir, name, ext, base } = path.posix.parse(file);
  return { file, path: dir && `${dir}/`, name, ext, base, query, fragment };
}

/** What a function gives is not known until now, so no notice has named its placeholders. */
function textOf({ option, value }: Template, kind: Kind, pathData: object): string {
  if (!isFunction(value)) return String(value);
  const text = String(value(standIn(`${option}'s pathData`, pathData), {}));
  const [unknown] = unknownPlaceholders(text, kind);
  if (unknown) throw new NeedsWebpack(`${unknown} for ${option}`);
  return text;
}

const hashOf = (content: string | Buffer) => createHash('sha256').update(content).digest('hex');

export function assetFileName(
  filename: string,
  content: string | Buffer,
  own: Template | undefined,
  { output }: Settings,
): string {
  const value = output.assetModuleFilename ?? '[hash][ext][query][fragment]';
  const hash = hashOf(content);
  const template = own ?? { option: 'output.assetModuleFilename', value };
  const text = textOf(template, 'asset', { filename, contentHash: hash.slice(0, 20) });
  return fillTemplate(text, { ...partsOfFile(filename), hash });
}

export function chunkFileName(
  { id, name, isEntry }: { id: number; name?: string; isEntry: boolean },
  { output }: Settings,
  own: unknown,
  content: () => string,
): string {
  const ofEntries = output.filename ?? '[name].js';
  const derived = (asString(ofEntries) ?? '[id].js').replace(
    /^(?!.*\[(?:name|id|chunkhash|contenthash))(.*\/)?/,
    '$1[id].',
  );
  let template: Template = isEntry
    ? { option: 'output.filename', value: ofEntries }
    : { option: 'output.chunkFilename', value: output.chunkFilename ?? derived };
  if (own !== undefined) template = { option: `entry.${name ?? ''}.filename`, value: own };
  const chunk = standIn(`${template.option}'s pathData.chunk`, { id, name });
  const text = textOf(template, 'chunk', { chunk, contentHashType: 'javascript' });
  return fillTemplate(text, {
    id: String(id),
    name: name ?? String(id),
    hash: text.includes('hash') ? hashOf(content()) : '',
  });
}
