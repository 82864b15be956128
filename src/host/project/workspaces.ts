import path from 'node:path';
import { parse } from 'yaml';
import picomatch from 'picomatch';
import { asList, asRecord, asString } from '../../model/guards';
import { ancestorsOf, namesIn, readJson, readText } from '../../source/files';
import { dependsOn, readManifest, type Manifest } from '../../source/manifest';

/** How many levels of folders a `**` matches. */
const MOST_DEPTH = 3;

export const folderOf = (manifest: Manifest): string => path.dirname(manifest.path);

export function packageName(manifest: Manifest): string {
  return asString(manifest.fields.name) ?? path.basename(folderOf(manifest));
}

/** The packages of the workspace whose root is this folder. */
export function membersOf(root: string): Manifest[] {
  const patterns = patternsIn(root);
  const excluded = patterns.filter((it) => it.startsWith('!')).map((it) => it.slice(1));
  const folders = patterns
    .filter((it) => !it.startsWith('!'))
    .flatMap((it) => foldersMatching(root, it.split('/')))
    .filter((it) => it !== root && !excluded.some((glob) => isAt(root, it, glob)));
  return [...new Set(folders)].flatMap((it) => readManifest(it) ?? []);
}

/** The first few levels of folders below one. */
export function foldersBelow(root: string): string[] {
  return foldersMatching(root, ['**']).filter((it) => it !== root);
}

/** The packages in `foldersBelow`, whether or not a workspace lists them. */
export function packagesBelow(root: string): Manifest[] {
  return foldersBelow(root).flatMap((it) => readManifest(it) ?? []);
}

/** The nearest workspace at or above a folder. */
export function workspaceAround(folder: string): { root: string; members: Manifest[] } {
  for (const root of ancestorsOf(folder)) {
    const members = membersOf(root);
    if (members.length > 0) return { root, members };
  }
  return { root: folder, members: [] };
}

/** The members that depend on this one, also through others. */
export function dependentsOf(member: Manifest, members: Manifest[]): Manifest[] {
  const found = new Set([member]);
  for (const each of found) {
    for (const other of members) if (dependsOn(other, packageName(each))) found.add(other);
  }
  return members.filter((it) => found.has(it) && it.path !== member.path);
}

/** The wanted packages and their dependencies, each after those that it depends on. */
export function withDependencies(wanted: Manifest[], members: Manifest[]): Manifest[] {
  const entered = new Set<string>();
  const visit = (member: Manifest): Manifest[] => {
    if (entered.has(member.path)) return [];
    entered.add(member.path);
    const needed = members.filter((it) => dependsOn(member, packageName(it)));
    return [...needed.flatMap(visit), member];
  };
  return wanted.flatMap(visit);
}

/** The root of the workspace that lists this folder in its package.json, or else the folder itself. */
export function rootOfMember(folder: string): string {
  const lists = (root: string) => {
    const patterns = patternsOfManifest(root);
    const isExcluded = patterns.some((it) => it.startsWith('!') && isAt(root, folder, it.slice(1)));
    return !isExcluded && patterns.some((it) => !it.startsWith('!') && isAt(root, folder, it));
  };
  return ancestorsOf(folder).slice(1).find(lists) ?? folder;
}

/** The last parsed `pnpm-workspace.yaml`, since each script of each package reads the same file. */
let lastYaml = { text: '', fields: {} as Record<string, unknown> };

/** The fields of a folder's `pnpm-workspace.yaml`. A broken one counts as empty. */
export function pnpmWorkspaceIn(folder: string): Record<string, unknown> | undefined {
  const text = readText(path.join(folder, 'pnpm-workspace.yaml'));
  if (text === undefined) return undefined;
  try {
    if (text !== lastYaml.text) {
      lastYaml = { text, fields: asRecord(parse(text, { logLevel: 'error' })) };
    }
    return lastYaml.fields;
  } catch {
    return {};
  }
}

function patternsOfManifest(root: string): string[] {
  const { workspaces } = readManifest(root)?.fields ?? {};
  return asList(asRecord(workspaces).packages ?? workspaces).map(String);
}

function patternsIn(root: string): string[] {
  const others = [pnpmWorkspaceIn(root), readJson(path.join(root, 'lerna.json'))];
  return [
    ...patternsOfManifest(root),
    ...others.flatMap((it) => asList(asRecord(it).packages).map(String)),
  ];
}

function foldersMatching(folder: string, [part, ...rest]: string[], depth = 0): string[] {
  if (part === undefined) return [folder];
  if (!/[*?{]/.test(part)) return foldersMatching(path.join(folder, part), rest);
  const children = namesIn(folder)
    .filter((name) => name !== 'node_modules' && picomatch.isMatch(name, part))
    .map((name) => path.join(folder, name));
  if (part !== '**') return children.flatMap((it) => foldersMatching(it, rest));
  const deeper = depth < MOST_DEPTH ? children : [];
  return [
    ...foldersMatching(folder, rest),
    ...deeper.flatMap((it) => foldersMatching(it, [part, ...rest], depth + 1)),
  ];
}

export function isAt(root: string, folder: string, glob: string): boolean {
  const relative = path.relative(root, folder).replaceAll(path.sep, '/');
  return glob !== '' && picomatch.isMatch(relative, path.posix.normalize(glob).replace(/\/$/, ''));
}
