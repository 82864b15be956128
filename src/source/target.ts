import path from 'node:path';
import { asRecord, isRecord } from '../model/guards';
import { ancestorsOf, readText } from './files';
import { nearestManifest } from './manifest';

/** A file, with all the names by which a request may lead to it. */
export interface Target {
  file: string;
  /** Each specifier that could mean it contains one of these. */
  names: string[];
  /** A request for its folder may mean it. */
  isMain: boolean;
  /** Whole requests that mean it, or the last part of one. An absolute one is a file that it replaces. */
  aliases: string[];
  identifiers: string[];
}

const SCRIPT = /^\.[cm]?[jt]sx?$/;

/** `button` for `_button.module.scss`, and `.hidden` for `.hidden.txt`. */
export function stemOf(file: string): string {
  return /^_?(\.?[^.]*)/.exec(path.basename(file))?.[1] ?? '';
}

export function targetOf(file: string, aliases: string[] = [], identifiers: string[] = []): Target {
  const folder = path.dirname(file);
  const isMain = stemOf(file) === 'index';
  const plain = {
    file,
    names: [],
    isMain,
    aliases: isMain ? [path.basename(folder)] : [],
    identifiers,
  };
  const all = [...new Set([...plain.aliases, ...aliases, ...declaredNames(plain)])];
  // A space or a letter beyond ASCII may be escaped in a URL.
  const written = all.map((it) => (path.isAbsolute(it) ? stemOf(it) : it));
  const names = [stemOf(file), encodeURI(stemOf(file)), ...written].filter(Boolean);
  return { ...plain, aliases: all, names: [...new Set(names)] };
}

/** Whether a path, as a request has it, could mean the target. Without a folder, only its name counts. */
export function leadsTo(
  written: string,
  from: string | undefined,
  { file, isMain, aliases }: Pick<Target, 'file' | 'isMain' | 'aliases'>,
): boolean {
  const plain = written.replace(/(?<=.)\/$/, '');
  const isPlaced = path.isAbsolute(plain)
    ? plain.startsWith(path.dirname(file))
    : /^\.\.?(\/|$)/.test(plain);
  const place = from !== undefined && isPlaced ? path.resolve(from, plain) : undefined;
  if (isMain && place === path.dirname(file)) return true;
  if (aliases.some((it) => plain === it || plain.endsWith(`/${it}`))) {
    if (place === undefined || file.startsWith(place + path.sep)) return true;
  }
  const meansReplaced = (it: string) =>
    path.isAbsolute(it) && leadsTo(written, from, { file: it, isMain: false, aliases: [] });
  if (aliases.some(meansReplaced)) return true;
  if (place !== undefined && path.dirname(place) !== path.dirname(file)) return false;

  const [name, own] = [path.basename(plain), path.basename(file)];
  const [ending, ownEnding] = [path.extname(name), path.extname(own)];
  const fitsEnding =
    ending === '' ||
    ending === ownEnding ||
    own.includes(`${name}.`) ||
    (SCRIPT.test(ending) && SCRIPT.test(ownEnding));
  return fitsEnding && [stemOf(file), encodeURI(stemOf(file))].includes(stemOf(name));
}

/** The names that a `package.json` or a `tsconfig.json` gives the file. */
function declaredNames(target: Target): string[] {
  const manifest = nearestManifest(path.dirname(target.file));
  if (!manifest) return [];
  const folder = path.dirname(manifest.path);
  const { name, main = 'index', module, browser, style, sass, exports, imports } = manifest.fields;
  const means = (value: unknown): boolean =>
    typeof value === 'string'
      ? leadsTo(path.resolve(folder, value), folder, target)
      : (isRecord(value) || Array.isArray(value)) && Object.values(value).some(means);
  const keysFor = (map: unknown) =>
    Object.keys(asRecord(map)).filter((key) => means(asRecord(map)[key]));

  const isEntry = [main, module, browser, style, sass, exports].some(means);
  const paths = ancestorsOf(folder)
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
    ...paths.map(([, key = '']) => key),
  ]
    .map((it) => it.replace(/^\.\/?/, ''))
    .filter(Boolean);
}
