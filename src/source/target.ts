import path from 'node:path';
import { asRecord, isRecord } from '../model/guards';
import { ancestorsOf, readText } from './files';
import { nearestManifest } from './manifest';

/** A file whose importers are sought, with all the names by which a request may lead to it. */
export interface Target {
  file: string;
  /** Every specifier that could mean the file contains one of these. */
  names: string[];
  /** True for an index file, which a request for its folder may mean. */
  isMain: boolean;
  /** Requests that mean the file, whole or by their last part, and the files that it replaces. */
  aliases: string[];
  /** Free variables that a plugin, such as ProvidePlugin, turns into an import of the file. */
  identifiers: string[];
}

const SCRIPT_EXTENSION = /^\.[cm]?[jt]sx?$/;

/** `button` for `_button.module.scss`, and `.hidden` for `.hidden.txt`. */
export function stemOf(file: string): string {
  return /^_?(\.?[^.]*)/.exec(path.basename(file))?.[1] ?? '';
}

export function targetOf(file: string, aliases: string[] = [], identifiers: string[] = []): Target {
  const folder = path.dirname(file);
  const isMain = stemOf(file) === 'index';
  const bareTarget = {
    file,
    names: [],
    isMain,
    aliases: isMain ? [path.basename(folder)] : [],
    identifiers,
  };
  const merged = [...new Set([...bareTarget.aliases, ...aliases, ...declaredNames(bareTarget)])];
  const written = merged.map((it) => (path.isAbsolute(it) ? stemOf(it) : it));
  // A space or a letter beyond ASCII may be escaped in a URL.
  const names = [stemOf(file), encodeURI(stemOf(file)), ...written].filter(Boolean);
  return { ...bareTarget, aliases: merged, names: [...new Set(names)] };
}

/** Whether a request's path could mean the target. Without the folder `from`, only its name counts. */
export function leadsTo(
  written: string,
  from: string | undefined,
  { file, isMain, aliases }: Pick<Target, 'file' | 'isMain' | 'aliases'>,
): boolean {
  const request = written.replace(/(?<=.)\/$/, '');
  const isLocalPath = path.isAbsolute(request)
    ? request.startsWith(path.dirname(file))
    : /^\.\.?(\/|$)/.test(request);
  const resolved = from !== undefined && isLocalPath ? path.resolve(from, request) : undefined;
  if (isMain && resolved === path.dirname(file)) return true;
  if (aliases.some((it) => request === it || request.endsWith(`/${it}`))) {
    if (resolved === undefined || file.startsWith(resolved + path.sep)) return true;
  }
  const leadsToReplaced = (it: string) =>
    path.isAbsolute(it) && leadsTo(written, from, { file: it, isMain: false, aliases: [] });
  if (aliases.some(leadsToReplaced)) return true;
  if (resolved !== undefined && path.dirname(resolved) !== path.dirname(file)) return false;

  const [name, ownName] = [path.basename(request), path.basename(file)];
  const [extension, ownExtension] = [path.extname(name), path.extname(ownName)];
  const fitsExtension =
    extension === '' ||
    extension === ownExtension ||
    ownName.includes(`${name}.`) ||
    (SCRIPT_EXTENSION.test(extension) && SCRIPT_EXTENSION.test(ownExtension));
  return fitsExtension && [stemOf(file), encodeURI(stemOf(file))].includes(stemOf(name));
}

/** The names that a `package.json` or a `tsconfig.json` gives the file. */
function declaredNames(target: Target): string[] {
  const manifest = nearestManifest(path.dirname(target.file));
  if (!manifest) return [];
  const folder = path.dirname(manifest.path);
  const { name, main = 'index', module, browser, style, sass, exports, imports } = manifest.fields;
  const leadsHere = (value: unknown): boolean =>
    typeof value === 'string'
      ? leadsTo(path.resolve(folder, value), folder, target)
      : (isRecord(value) || Array.isArray(value)) && Object.values(value).some(leadsHere);
  const keysFor = (map: unknown) =>
    Object.keys(asRecord(map)).filter((key) => leadsHere(asRecord(map)[key]));

  const isEntry = [main, module, browser, style, sass, exports].some(leadsHere);
  const tsconfigPaths = ancestorsOf(folder)
    .slice(0, 3)
    .flatMap((it) => [
      ...(readText(path.join(it, 'tsconfig.json'))?.matchAll(/"([^"*]+)"\s*:\s*\[\s*"([^"*]+)"/g) ??
        []),
    ])
    .filter(
      ([, key, value = '']) =>
        !/^(include|exclude|files)$/.test(key ?? '') && leadsTo(value, undefined, target),
    );
  return [
    ...(isEntry ? [path.basename(folder), ...(typeof name === 'string' ? [name] : [])] : []),
    ...[exports, imports].flatMap(keysFor).filter((key) => /[./#]/.test(key)),
    ...keysFor(browser).map((key) => (key.startsWith('.') ? path.resolve(folder, key) : key)),
    ...tsconfigPaths.map(([, key = '']) => key),
  ]
    .map((it) => it.replace(/^\.\/?/, ''))
    .filter(Boolean);
}
