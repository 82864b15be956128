import path from 'node:path';
import picomatch from 'picomatch';
import { asList, asRecord, asString } from '../../model/guards';
import { ancestorsOf, namesIn, readJson, readText } from '../../source/files';
import { dependsOn, readManifest, type Manifest } from '../../source/manifest';

/** How far below its start a `**` is looked into. */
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

/** The packages in the first few levels below a folder, whether or not a workspace lists them. */
export function packagesBelow(root: string): Manifest[] {
  return foldersMatching(root, ['**']).flatMap((it) =>
    it === root ? [] : (readManifest(it) ?? []),
  );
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

/** Each member comes after those that it depends on. */
function withDependencies(wanted: Manifest[], members: Manifest[]): Manifest[] {
  const entered = new Set<Manifest>();
  const visit = (member: Manifest): Manifest[] => {
    if (entered.has(member)) return [];
    entered.add(member);
    const needed = members.filter((it) => dependsOn(member, packageName(it)));
    return [...needed.flatMap(visit), member];
  };
  return wanted.flatMap(visit);
}

/**
 * The members that some filters pick, or all of them for none. The syntax is pnpm's, which covers the
 * other tools': a name, a glob or a folder, `a...` with its dependencies, `...a` with its dependents,
 * and `!a` to leave one out. `[main]` picks what has changed in git, which may be any.
 */
export function selectMembers(folder: string, filters: string[]): Manifest[] {
  const { root, members } = workspaceAround(folder);
  const pick = (filter: string) => {
    const [, up, skipsOwn, text = '', alsoSkipsOwn, down] =
      /^(\.\.\.)?(\^)?\{?(.*?)\}?(?:\[.*\])?(\^)?(\.\.\.)?$/.exec(filter) ?? [];
    const isPicked = (it: Manifest) =>
      [packageName(it), path.posix.basename(packageName(it))].some((name) =>
        picomatch.isMatch(name, text || '*'),
      ) ||
      [text, `${text}/*`].some((glob) => isAt(root, folderOf(it), glob)) ||
      folderOf(it) === path.resolve(folder, text);
    const own = members.filter(isPicked);
    const all = [
      ...(down ? withDependencies(own, members) : own),
      ...(up ? own.flatMap((it) => dependentsOf(it, members)) : []),
    ];
    return (skipsOwn ?? alsoSkipsOwn) ? all.filter((it) => !own.includes(it)) : all;
  };
  const wanted = filters.filter((it) => !it.startsWith('!'));
  const unwanted = filters.flatMap((it) => (it.startsWith('!') ? pick(it.slice(1)) : []));
  const picked = wanted.length > 0 ? wanted.flatMap(pick) : members;
  return withDependencies(picked, members).filter(
    (it) => picked.includes(it) && !unwanted.includes(it),
  );
}

function patternsIn(root: string): string[] {
  const { workspaces } = readManifest(root)?.fields ?? {};
  const yaml = readText(path.join(root, 'pnpm-workspace.yaml'))?.replace(/(^|\s)#.*/gm, '') ?? '';
  const forPnpm = /^packages:(.*(?:\r?\n(?![a-z]).*)*)/m.exec(yaml)?.[1] ?? '';
  return [
    ...asList(asRecord(workspaces).packages ?? workspaces).map(String),
    ...(forPnpm.match(/[^\s'",[\]-][^\s'",[\]]*/g) ?? []),
    ...asList(asRecord(readJson(path.join(root, 'lerna.json'))).packages).map(String),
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

function isAt(root: string, folder: string, glob: string): boolean {
  const relative = path.relative(root, folder).replaceAll(path.sep, '/');
  return glob !== '' && picomatch.isMatch(relative, path.posix.normalize(glob).replace(/\/$/, ''));
}
