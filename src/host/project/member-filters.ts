// Which packages of a workspace a command's filters pick. Each tool reads them in its own way.
import path from 'node:path';
import picomatch from 'picomatch';
import { readManifest, type Manifest } from '../../source/manifest';
import { isUnknown } from './command';
import { dependentsOf, folderOf, isAt, packageName } from './workspaces';
import { withDependencies, workspaceAround } from './workspaces';

/** Turborepo and Bun write filters as pnpm does. */
export type FilterSyntax = 'npm' | 'pnpm' | 'yarn' | 'berry' | 'lerna' | 'nx';

export interface Selection {
  /** The selected packages, each after those that it depends on. */
  members: Manifest[];
  /** False where a filter may mean something that we do not know, such as a tag of Nx. */
  isSure: boolean;
}

interface Scope {
  /** Where the command runs. */
  folder: string;
  root: string;
  /** With the root's own package first. */
  packages: Manifest[];
}

const byName = (packages: Manifest[], glob: string) =>
  packages.filter((it) => glob !== '' && picomatch.isMatch(packageName(it), glob));
const byFolder = (packages: Manifest[], from: string, glob: string) =>
  packages.filter(
    (it) => folderOf(it) === path.resolve(from, glob) || isAt(from, folderOf(it), glob),
  );
const withoutScope = (packages: Manifest[], name: string) =>
  packages.filter((it) => path.posix.basename(packageName(it)) === name);
const firstOf = (...lists: Manifest[][]) => lists.find((it) => it.length > 0) ?? [];

const PICKERS: Record<FilterSyntax, (filter: string, scope: Scope) => Manifest[]> = {
  npm: (filter, { folder, packages }) => [
    ...packages.filter((it) => packageName(it) === filter),
    ...[filter, `${filter}/*`].flatMap((glob) => byFolder(packages, folder, glob)),
  ],
  pnpm: pickAsPnpm,
  yarn: (filter, { packages }) => packages.filter((it) => packageName(it) === filter),
  berry: (filter, { root, packages }) => [
    ...byName(packages, filter),
    ...byFolder(packages, root, filter),
  ],
  lerna: (filter, { packages }) => byName(packages, filter),
  nx: (filter, { root, packages }) =>
    firstOf(
      filter === '*' ? packages : byName(packages, filter),
      withoutScope(packages, filter),
      byFolder(packages, root, filter),
    ),
};

/**
 * The packages that the filters select, or all of them if there is no filter. A filter that starts
 * with `!` leaves packages out.
 */
export function selectMembers(folder: string, filters: string[], syntax: FilterSyntax): Selection {
  const { root, members } = workspaceAround(folder);
  const rootManifest = readManifest(root);
  const withRoot = rootManifest ? [rootManifest, ...members] : members;
  const packages = syntax === 'berry' || syntax === 'pnpm' ? withRoot : members;
  const pick = (filter: string) =>
    isUnknown(filter) ? [] : PICKERS[syntax](filter, { folder, root, packages });

  const wanted = filters.filter((it) => !it.startsWith('!')).map(pick);
  const exclusions = filters.filter((it) => it.startsWith('!')).map((it) => it.slice(1));
  // We cannot tell what has changed in git, so `![main]` leaves nothing out.
  const isVague = (it: string) =>
    isUnknown(it) || (syntax === 'pnpm' ? it.includes('[') : syntax === 'nx' && !pick(it)[0]);
  const unwanted = exclusions.filter((it) => !isVague(it)).flatMap(pick);
  const picked = wanted.length > 0 ? wanted.flat() : syntax === 'berry' ? packages : members;
  return {
    members: withDependencies(picked, members).filter(
      (it) => picked.includes(it) && !unwanted.includes(it),
    ),
    isSure: wanted.every((it) => it.length > 0) && !exclusions.some(isVague),
  };
}

/**
 * A filter is a name, `./folder` or `name{folder}`, each with globs. `a...` adds the dependencies
 * of `a`, `...a` its dependents, and a `^` leaves `a` itself out. `[main]` selects what has changed
 * in git, which we take to be every package.
 */
function pickAsPnpm(filter: string, { folder, root, packages }: Scope): Manifest[] {
  const [, up, skipsOwn, text = '', alsoSkipsOwn, down] =
    /^(\.\.\.)?(\^)?(.*?)(?:\[.*\])?(\^)?(\.\.\.)?$/s.exec(filter) ?? [];
  const [, name = '', place] = text.startsWith('.')
    ? ['', '', text]
    : (/^([^{]*)(?:\{(.*)\})?$/s.exec(text) ?? []);
  // In pnpm's filters, a `*` also matches the slash after a scope.
  const flat = (it: string) => it.replaceAll('/', ' ');
  const named = firstOf(
    packages.filter((it) => picomatch.isMatch(flat(packageName(it)), flat(name) || '*')),
    withoutScope(packages, name),
    name === '//' ? byFolder(packages, root, '.') : [],
  );
  const own = place === undefined ? named : byFolder(named, folder, place);
  const all = [
    ...(down ? withDependencies(own, packages) : own),
    ...(up ? own.flatMap((it) => dependentsOf(it, packages)) : []),
  ];
  return (skipsOwn ?? alsoSkipsOwn) ? all.filter((it) => !own.includes(it)) : all;
}
