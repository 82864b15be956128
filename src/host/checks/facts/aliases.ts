// For a request that is neither a path nor a package: finds the project folder that an alias should
// point to.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { NearMiss } from '../../../model/evidence';
import { isInstalled } from '../../../model/format';
import { ancestorsOf, isFile } from '../../../source/files';
import { dependsOn, findInstalled, nearestManifest } from '../../../source/manifest';
import { isInside } from '../../../source/paths';
import type { ProjectDisk } from '../disk';
import { withExtension, type Found } from './extensions';
import { packageNameOf } from './packages';

type Alias = NonNullable<NearMiss['alias']>;

/** Finds the file for a request that looks like an alias followed by a path in the project. */
export function behindAlias(wanted: string, folder: string, disk: ProjectDisk): Found | undefined {
  const [name = '', ...rest] = wanted.split('/');
  if (isInstalled(folder) || isPackage(wanted, folder)) return undefined;

  const word = name.replace(/^[@~#$]+/, '').toLowerCase();
  // If a path follows the alias, its target must be a folder.
  const starts = rest.length === 0 ? pathsIn(disk) : foldersIn(disk);
  const fitting = starts.filter((it) => withExtension(path.join(it, ...rest)) !== undefined);
  const named = fitting.filter((it) => path.parse(it).name.toLowerCase() === word);
  // A name that starts with a symbol such as `@` or `~` may stand for any folder. A plain word may
  // be a package that is not installed, so the folder must have that name.
  const startsWithSymbol = word !== name.toLowerCase() && rest.length > 0;
  const [target, another] = named.length === 0 && startsWithSymbol ? fitting : named;
  const file = target && withExtension(path.join(target, ...rest));
  return file && !another ? { how: 'alias', file, alias: { name, target } } : undefined;
}

/**
 * A better target for an alias: the one folder that resolves all the project's requests that
 * resolve today, and also `rest`, which does not.
 */
export function betterTargetOf(
  { name, target }: Alias,
  rest: string,
  disk: ProjectDisk,
): Found | undefined {
  if (rest === '' || isInstalled(target)) return undefined;
  const ranked = disk.once(`alias ${name}`, () => {
    const rests = bareRequestsIn(disk).flatMap((it) =>
      it.startsWith(`${name}/`) ? it.slice(name.length) : [],
    );
    const foundFrom = (folder: string) => rests.filter((it) => withExtension(folder + it));
    const today = foundFrom(target);
    return foldersIn(disk)
      .filter((folder) => today.every((it) => withExtension(folder + it)))
      .map((folder) => ({ folder, count: foundFrom(folder).length }))
      .sort((a, b) => b.count - a.count);
  });
  const [best, next] = ranked;
  const file = best && best.count !== next?.count ? withExtension(best.folder + rest) : undefined;
  if (!best || file === undefined) return undefined;
  return { how: 'alias-target', file, alias: { name, target: best.folder } };
}

/**
 * If other requests also name siblings of the alias's target, their parent folder in
 * `resolve.modules` serves them all.
 */
export function withCommonFolder(found: Found, disk: ProjectDisk): Found {
  const { name, target = '' } = found.alias ?? {};
  const isMissing = found.how === 'alias' || found.how === 'mapped';
  if (!isMissing || path.parse(target).name !== name) return found;
  const folder = path.dirname(target);
  const names = disk.once(`names below ${folder}`, () => {
    const isAliased = (first: string) => disk.resolve.aliases.some(([it]) => it === first);
    return bareRequestsIn(disk)
      .filter((it) => withExtension(path.join(folder, it)) && !isPackage(it, folder))
      .map((it) => it.split('/')[0] ?? '')
      .filter((it) => !isAliased(it));
  });
  return new Set(names).size > 1 ? { ...found, folder } : found;
}

function isPackage(request: string, folder: string): boolean {
  const name = packageNameOf(request) ?? '';
  return (
    isBuiltin(request) ||
    Boolean(findInstalled(name, folder) ?? dependsOn(nearestManifest(folder), name))
  );
}

const pathsIn = (disk: ProjectDisk) =>
  disk.once('source paths', () =>
    [...new Set(disk.sourceFiles.flatMap(ancestorsOf))].filter((it) => isInside(disk.root, it)),
  );

const foldersIn = (disk: ProjectDisk) =>
  disk.once('source folders', () => pathsIn(disk).filter((it) => !isFile(it)));

/**
 * The project's requests that are not paths. They only help to rank folders, so a text search is
 * enough.
 */
const bareRequestsIn = (disk: ProjectDisk) =>
  disk.once('bare requests', () => {
    const written = disk.sourceFiles
      .filter((it) => /\.([cm]?[jt]sx?|vue|svelte)$/.test(it))
      .flatMap((it) => [
        ...disk.textAt(it).matchAll(/\b(?:from|import|require)[\s(]*['"]([^'"./][^'"\n]*)['"]/g),
      ]);
    return [...new Set(written.map(([, request = '']) => request))];
  });
