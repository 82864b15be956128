import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { NearMiss } from '../../../model/evidence';
import { escapeRegExp } from '../../../model/format';
import type { ResolveSettings } from '../../../model/protocol';
import type { Trace } from '../../../model/trace';
import { ancestorsOf, isFile, namesIn, readText } from '../../../source/files';
import { findInstalled } from '../../../source/manifest';
import { isInside } from '../../../source/paths';
import type { ProjectDisk } from '../disk';
import { behindAlias, betterTargetOf, withCommonFolder } from './aliases';
import { EXTENSIONS, withExtension, type Found } from './extensions';
import { packageNameOf } from './packages';
import { nearestNames } from './spelling';

/** The kinds of near miss where the request is at fault, and not the config. */
export const MISTAKES_IN_REQUEST: NearMiss['how'][] = ['spelling', 'case', 'site-root'];
/** The folders whose files a site commonly serves from its root. */
const SERVED_FOLDERS = ['public', 'static', 'src'];

/**
 * The file that a failing request nearly names. `writtenIn` has the request in its text, and
 * `folder` is where it was resolved from.
 */
export function findNearMiss(
  wanted: string,
  { writtenIn, folder, disk }: { writtenIn: string; folder: string; disk: ProjectDisk },
): NearMiss | undefined {
  const found = findFile(wanted, folder, disk);
  // The loaders of sheets and pages resolve with settings of their own.
  const isScript = /\.([cm]?[jt]sx?|vue|svelte)$/.test(writtenIn);
  if (!found || !(isScript || found.how === 'alias' || MISTAKES_IN_REQUEST.includes(found.how))) {
    return undefined;
  }
  return asRequestFrom(writtenIn, isScript ? withCommonFolder(found, disk) : found);
}

/**
 * For a request without an extension that resolved to a style sheet or an asset: the script of the
 * same name.
 */
export function findShadowedScript(
  { rawRequest, resourcePath, issuer }: Trace,
  { resolve: { extensions = [] } }: ProjectDisk,
): NearMiss | undefined {
  const extension = path.extname(resourcePath);
  const isLeftOut = !rawRequest.includes('!') && !rawRequest.includes(extension);
  if (issuer === undefined || !isLeftOut || EXTENSIONS.includes(extension)) return undefined;
  const file = withExtension(resourcePath.slice(0, -extension.length));
  if (file === undefined) return undefined;
  const found: Found = extensions.includes(path.extname(file))
    ? { how: 'spelling', file }
    : { how: 'extension', file, rivals: rivalsAmong(extensions) };
  return asRequestFrom(issuer, found);
}

function asRequestFrom(importer: string, found: Found): NearMiss {
  const relative = path.relative(path.dirname(importer), found.file).replaceAll('\\', '/');
  return { ...found, relative: relative.replace(/^(?!\.\.\/)/, './') };
}

function rivalsAmong(extensions: string[]): string[] | undefined {
  const rivals = extensions.filter((it) => /^\.(?!wasm$)\w+$/.test(it) && !EXTENSIONS.includes(it));
  return rivals.length > 0 ? rivals : undefined;
}

function findFile(wanted: string, folder: string, disk: ProjectDisk): Found | undefined {
  const { root, resolve } = disk;
  if (wanted.startsWith('/')) {
    const file = SERVED_FOLDERS.map((it) => path.join(root, it, wanted)).find(isFile);
    return file === undefined ? undefined : { how: 'site-root', file };
  }
  if (wanted.startsWith('.')) return nearPath(path.resolve(folder, wanted), resolve);

  const [name, target] =
    resolve.aliases.find(([it]) => it === `${wanted}$` || `${wanted}/`.startsWith(`${it}/`)) ?? [];
  if (name === undefined || target === undefined) {
    return (
      inFolderNotSearched(wanted, folder, resolve) ??
      mappedByTypeScript(wanted, folder) ??
      behindAlias(wanted, folder, disk)
    );
  }
  // The config has an alias for the request, so the fault is in the alias's target or in the path
  // after it.
  const rest = wanted.slice(name.length);
  if (path.isAbsolute(target)) {
    return nearPath(target + rest, resolve) ?? betterTargetOf({ name, target }, rest, disk);
  }
  const alias = { name, target: path.resolve(root, target) };
  const file = withExtension(alias.target + rest);
  return file === undefined ? undefined : { how: 'relative-alias', file, alias };
}

/** A `resolve.modules` replaces the default, and may leave out the folder that has the package. */
function inFolderNotSearched(
  wanted: string,
  folder: string,
  { modules = ['node_modules'] }: ResolveSettings,
): Found | undefined {
  const manifest = findInstalled(packageNameOf(wanted) ?? wanted, folder)?.path;
  const isSearched = (it: string) =>
    it === 'node_modules' || it === '...' || (path.isAbsolute(it) && isInside(it, manifest ?? ''));
  if (manifest === undefined || isBuiltin(wanted) || modules.some(isSearched)) return undefined;
  return { how: 'modules', file: path.dirname(manifest) };
}

function nearPath(target: string, { extensions = [] }: ResolveSettings): Found | undefined {
  const completed = withExtension(target);
  if (completed !== undefined) {
    const isTried = completed === target || extensions.includes(path.extname(completed));
    return isTried
      ? undefined
      : { how: 'extension', file: completed, rivals: rivalsAmong(extensions) };
  }
  const source = ['.$1ts', '.tsx'].map((it) => target.replace(/\.([cm]?)jsx?$/, it)).find(isFile);
  if (source !== undefined) return { how: 'compiled-name', file: source };
  const file = findInAnyCase(target);
  if (file !== undefined) return { how: 'case', file };
  // A short name is similar to too many others, and no trial could tell that the wrong file is
  // imported.
  const near = path.parse(target).name.length > 3 ? respelt(target, target) : undefined;
  return near === undefined ? undefined : { how: 'spelling', file: near };
}

/** Corrects a typo in a request, if exactly one file beside `target` has a similar name. */
export function respelt(request: string, target = ''): string | undefined {
  if (!/^\.|^\/|^\w:/.test(request)) return undefined;
  const written = path.basename(target);
  const names = namesIn(path.dirname(target)).map((it) =>
    path.extname(written) === '' ? path.parse(it).name : it,
  );
  // Files whose names differ only in digits form a series, and are not typos of each other.
  const isOther = (name: string) => name.replace(/\d/g, '') !== written.replace(/\d/g, '');
  const hasSameType = (name: string) => path.extname(name) === path.extname(written);
  const [only, another] = new Set(
    nearestNames([written], names.filter(isOther).filter(hasSameType)),
  );
  const isSure = only !== undefined && another === undefined;
  return isSure ? request.slice(0, -written.length) + only : undefined;
}

function findInAnyCase(target: string): string | undefined {
  const [top = '', ...below] = ancestorsOf(target).toReversed();
  const respelt = below.reduce((folder, each) => {
    const name = path.basename(each);
    const names = namesIn(folder).flatMap((it) =>
      EXTENSIONS.includes(path.extname(it)) ? [it, path.parse(it).name] : it,
    );
    const alike = names.find((it) => it.toLowerCase() === name.toLowerCase());
    return path.join(folder, names.includes(name) ? name : (alike ?? name));
  }, top);
  return withExtension(respelt) === undefined ? undefined : respelt;
}

/**
 * Finds the file through `paths` or `baseUrl`. A tsconfig.json may have comments, so it is searched
 * as text.
 */
function mappedByTypeScript(wanted: string, folder: string): Found | undefined {
  const settings = ancestorsOf(folder)
    .flatMap((it) => ['tsconfig.json', 'jsconfig.json'].map((name) => path.join(it, name)))
    .find(isFile);
  if (settings === undefined) return undefined;
  const text = readText(settings) ?? '';
  const baseUrl = /^(?!\s*\/[/*]).*?"baseUrl"\s*:\s*"([^"]*)"/m.exec(text)?.[1];
  const paths = /"paths"\s*:\s*\{([^}]*)\}/.exec(text)?.[1] ?? '';
  const mappings = [...paths.matchAll(/"([^"]+)"\s*:\s*\[\s*"([^"]+)"/g)].flatMap(
    ([, pattern = '', to = '']) => {
      const match = new RegExp(`^${pattern.split('*').map(escapeRegExp).join('(.*)')}$`).exec(
        wanted,
      );
      return match ? { key: pattern, to: to.replace('*', () => match[1] ?? '') } : [];
    },
  );
  if (baseUrl !== undefined) mappings.push({ key: 'baseUrl', to: wanted });
  for (const { key, to } of mappings) {
    const file = withExtension(path.resolve(path.dirname(settings), baseUrl ?? '', to));
    if (file === undefined) continue;
    // The alias's name is the part of the key before the `*`.
    const name = key === 'baseUrl' ? (wanted.split('/')[0] ?? '') : key.replace(/\/?\*$/, '');
    const below = wanted.slice(name.length);
    const base = path.resolve(
      path.dirname(settings),
      baseUrl ?? '',
      to.slice(0, to.length - below.length),
    );
    const alias = name !== '' && to.endsWith(below) ? { name, target: base } : undefined;
    return { how: 'mapped', file, mapping: { settings, key }, alias };
  }
  return undefined;
}
