import { createHash } from 'node:crypto';
import path from 'node:path';
import { asString, isFunction } from '../../../model/guards';
import { splitResource } from '../../../model/request';
import { NeedsWebpackError, partialStandIn } from '../needs-webpack';
import type { Settings } from '../settings';
import { PLACEHOLDERS } from '../support';

type FileKind = keyof typeof PLACEHOLDERS;

/** A file name with placeholders, or a function that gives one, and its path in the config. */
interface Template {
  option: string;
  value: unknown;
}

export function unknownPlaceholders(template: unknown, kind: FileKind | undefined): string[] {
  const known = kind ? PLACEHOLDERS[kind] : [];
  return (asString(template)?.match(/\[[\w:]+\]/g) ?? []).filter(
    (it) => !known.includes(it.slice(1, -1).replace(/(?<=hash):\d+$/, '')),
  );
}

/** Fills `[name]` and the like. Each kind of hash is the content's hash, and `[\name\]` is an escape. */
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

/** The values of `[path]`, `[name]`, `[ext]`, `[query]` and the like for a relative resource. */
export function pathPlaceholdersOf(resource: string): Record<string, string> {
  const { path: file, query, fragment } = splitResource(resource);
  const { dir, name, ext, base } = path.posix.parse(file);
  return { file, path: dir && `${dir}/`, name, ext, base, query, fragment };
}

/** Calls a template that is a function. No notice covers its result, so an unknown placeholder throws. */
function templateText({ option, value }: Template, kind: FileKind, pathData: object): string {
  if (!isFunction(value)) return String(value);
  const text = String(value(partialStandIn(`${option}'s pathData`, pathData), {}));
  const [unknown] = unknownPlaceholders(text, kind);
  if (unknown) throw new NeedsWebpackError(`${unknown} for ${option}`);
  return text;
}

const hashOf = (content: string | Buffer) => createHash('sha256').update(content).digest('hex');

export function assetFileName(
  filename: string,
  content: string | Buffer,
  override: Template | undefined,
  { output }: Settings,
): string {
  const value = output.assetModuleFilename ?? '[hash][ext][query][fragment]';
  const hash = hashOf(content);
  const template = override ?? { option: 'output.assetModuleFilename', value };
  const text = templateText(template, 'asset', { filename, contentHash: hash.slice(0, 20) });
  return fillTemplate(text, { ...pathPlaceholdersOf(filename), hash });
}

export function chunkFileName(
  { id, name, isEntry }: { id: number; name?: string; isEntry: boolean },
  { output }: Settings,
  override: unknown,
  content: () => string,
): string {
  const entryTemplate = output.filename ?? '[name].js';
  // As in webpack, `[id].` is put before a name that would be the same for every chunk.
  const defaultChunkTemplate = (asString(entryTemplate) ?? '[id].js').replace(
    /^(?!.*\[(?:name|id|chunkhash|contenthash))(.*\/)?/,
    '$1[id].',
  );
  let template: Template = isEntry
    ? { option: 'output.filename', value: entryTemplate }
    : { option: 'output.chunkFilename', value: output.chunkFilename ?? defaultChunkTemplate };
  if (override !== undefined) {
    template = { option: `entry.${name ?? ''}.filename`, value: override };
  }
  const chunk = partialStandIn(`${template.option}'s pathData.chunk`, { id, name });
  const text = templateText(template, 'chunk', { chunk, contentHashType: 'javascript' });
  return fillTemplate(text, {
    id: String(id),
    name: name ?? String(id),
    hash: text.includes('hash') ? hashOf(content()) : '',
  });
}
