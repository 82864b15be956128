import type { SourceLocation } from './failure';
import type { ImportLink } from './finding';
import type { Setup } from './project';
import { isBuiltin } from './request';
import type { FileUse } from './search';
import type { EngineInfo, Loader, NestedKind, Step, Trace } from './trace';

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  if (bytes < 1_000_000) return `${(bytes / 1000).toFixed(1)} kB`;
  return `${(bytes / 1_000_000).toFixed(1)} MB`;
}

export function formatSizeChange(before: number, after: number): string {
  if (before === after) return '±0 B';
  return (after > before ? '+' : '−') + formatSize(Math.abs(after - before));
}

export function describeTime({ step, loader }: { step: Step; loader: Loader }): string {
  return isBuiltin(loader.path) ? 'native' : formatDuration(step.ms);
}

export function formatDuration(ms: number): string {
  if (ms < 0.05) return '<0.1 ms';
  if (ms >= 1000) return `${(ms / 1000).toFixed(1)} s`;
  return `${ms < 10 ? ms.toFixed(1) : Math.round(ms)} ms`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** A pattern for a path with any of the separators that tools write, escaped backslashes too. */
export function anySpellingOf(folder: string): string {
  const parts = folder.split(/[\\/]/).map((it) => {
    const spellings = new Set([
      it,
      it.replaceAll(' ', '%20'),
      ...(/^\w:$/.test(it) ? [it.toLowerCase(), it.toUpperCase()] : []),
    ]);
    return `(?:${[...spellings].map(escapeRegExp).join('|')})`;
  });
  return parts.join(SEPARATOR);
}

const SEPARATOR = String.raw`(?:\\{1,4}|/)`;

/** Makes each path in a text relative to the project's folder, if it shares a folder with it. */
export function withoutRoot(text: string, root = '', mark = ''): string {
  let relative = text.replaceAll('\0#', '#');
  for (const [depth, start] of startsOfPaths(root).entries()) {
    relative = relative.replace(start, '../'.repeat(depth) || mark);
  }
  return relative;
}

let lastStarts = { root: '', patterns: [] as RegExp[] };

/**
 * A pattern for the folder, and one for each folder above it. The last result is cached, since
 * views ask for the same root many times.
 */
function startsOfPaths(root: string): RegExp[] {
  if (lastStarts.root === root) return lastStarts.patterns;
  // A path to the folder itself is left whole, since a bare dot would tell the reader nothing.
  const notRoot = `(?!${anySpellingOf(root)}(?![\\w\\\\/-]|\\.\\w))`;
  const patterns: RegExp[] = [];
  for (let folder = root; /[\\/]./.test(folder); folder = folder.replace(/[\\/][^\\/]*$/, '')) {
    patterns.push(
      new RegExp(`(?<![\\w.\\\\/-])${notRoot}${anySpellingOf(folder)}${SEPARATOR}`, 'g'),
    );
  }
  lastStarts = { root, patterns };
  return patterns;
}

/**
 * Like `withoutRoot`, but marks the part that it leaves out. For where it matters that a rule was
 * tested on the whole path.
 */
export function elideRoot(text: string, root: string | undefined): string {
  return withoutRoot(text, root, '…/');
}

export function describeLocation(
  { file, line, column }: SourceLocation,
  root: string | undefined,
): string {
  return [withoutRoot(file, root), line, column].filter((part) => part !== undefined).join(':');
}

export function describeEngine({ name, version }: EngineInfo): string {
  return `${name === 'builtin' ? 'built-in engine' : name} ${version}`.trim();
}

/** Config and mode, then whichever of script, env and NODE_ENV there are, and the Node if it is not the user's. */
export function describeSetup(setup: Setup): string[] {
  const config = setup.config === undefined ? 'no config' : withoutRoot(setup.config, setup.root);
  return [
    setup.configName === undefined ? config : `${config} (${setup.configName})`,
    `mode ${setup.mode}`,
    ...describeScript(setup),
    ...(setup.env.length > 0 ? [`env ${setup.env.join(' ')}`] : []),
    ...(setup.nodeEnv === undefined ? [] : [`NODE_ENV=${setup.nodeEnv}`]),
    ...(setup.node?.source === 'editor' ? [`the editor's own Node ${setup.node.version}`] : []),
  ];
}

function describeScript({ script, build = '' }: Setup): string[] {
  if (script === undefined) return [];
  const isWhole = build === script || build.startsWith(`${script}/`);
  return [`script "${script}"${isWhole || !build ? '' : `, build ${build}`}`];
}

export function describeOrigin({ origin, rule, enforce }: Loader): string {
  const place = {
    inline: rule === undefined ? 'inline' : `from ${rule}, through another loader's inline request`,
    cli: 'command line',
    config: rule ?? 'config',
    plugin: 'added by a plugin',
  }[origin];
  return enforce ? `${place}, ${enforce}` : place;
}

export const NESTED_KIND_NAMES: Record<NestedKind, string> = {
  pitch: 'requested by a pitch',
  block: 'block',
  import: '@import',
  url: 'url()',
  importModule: 'importModule',
  loadModule: 'loadModule',
  request: 'requested by a loader',
};

/** How the build reaches a file, as a phrase: "imported by src/index.js:4 as ./menu.txt?raw". */
export function describeUse(use: FileUse, root: string | undefined): string {
  const { kind, issuer = '', location, written, request, dependency, layer, role, plugin } = use;
  // An import by `require.context` or the like has no file as its issuer.
  const place = location
    ? describeLocation({ ...location, column: undefined }, root)
    : withoutRoot(issuer, root) || 'a context module';
  const verb =
    { commonjs: 'required', url: 'referred to', worker: 'started as a worker' }[dependency ?? ''] ??
    'imported';
  const sheet = withoutRoot(issuer, root);
  const phrase = {
    entry: 'an entry of the build',
    plugin: `requested by ${plugin ?? 'a plugin'}`,
    import: `${verb} by ${place} as ${withoutRoot(written ?? request, root)}`,
    'read-by-loader': `read by the loaders of ${location?.file === issuer ? place : sheet}${location && location.file !== issuer ? `, through ${place}` : ''}`,
  }[kind];
  if (role !== undefined) return `${role}: ${phrase}`;
  return layer === undefined ? phrase : `${phrase}, in the layer ${layer}`;
}

/** Describes a use other than the one that is shown. */
export function describeOtherUse(use: FileUse, shown: FileUse, root: string | undefined): string {
  const build = use.build === shown.build || use.role ? '' : `, in the build ${use.build}`;
  return `${describeUse(use, root)}${build}: ${inRunOrder(use.loaders) || 'no loaders'}`;
}

/** A config and a request list the last loader to run first. Views show the order of the run. */
export function inRunOrder(names: string[]): string {
  return names.toReversed().join(' → ');
}

/** Says why the build does not use a file. */
export function describeNoUse({ unbuilt }: Pick<Trace, 'unbuilt'>): string {
  if (!unbuilt) {
    return 'No import of this file was found. This is the chain that it would get.';
  }
  const reader = unbuilt.readBy === undefined ? '' : ` It is read by ${unbuilt.readBy}.`;
  return `Your build does not pass this file through loaders.${reader} Below is only what would happen if it were imported.`;
}

export function describeSilenced(count = 0): string[] {
  return count > 0 ? [`package.json silences ${plural(count, 'finding')}.`] : [];
}

export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

export function listed(names: string[]): string {
  return new Intl.ListFormat('en-GB').format(names);
}

/** The first few names, and how many more there are. */
export function listedBriefly(names: string[], most = 5): string {
  const rest = names.length - most;
  return listed(rest > 1 ? [...names.slice(0, most), `${rest} more`] : names);
}

/** A path of keys as it is written in code: `module.rules[0].use`. */
export function describeKeys(keys: string[]): string {
  const asCode = (key: string) =>
    /^\d+$/.test(key) ? `[${key}]` : /^[\w$]+$/.test(key) ? `.${key}` : `['${key}']`;
  return keys.map(asCode).join('').replace(/^\./, '');
}

/** The keys of a rule's path, such as `module.rules[0]`. */
export function keysOf(path: string): string[] {
  return path.split(/[.[\]]+/).filter(Boolean);
}

/** One line for each import. */
export function describeWay(way: ImportLink[] = [], root?: string): string[] {
  return way.map(({ issuer, request, file, location, addedBy, chosenBy }) => {
    const asks = location
      ? `${describeLocation(location, root)} imports ${request}`
      : `${addedBy ?? 'A loader or a plugin'} asks for ${request} in ${issuer}, whose own text does not`;
    const leads = chosenBy === undefined ? '' : `, and ${chosenBy} leads to ${file ?? ''}`;
    return withoutRoot(asks + leads, root);
  });
}

export function installedPackageOf(file: string): { name: string; folder: string } | undefined {
  const [folder, name] = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file) ?? [];
  return folder && name ? { name: name.replace('\\', '/'), folder } : undefined;
}

/**
 * Where a loader comes from. A pitch may repeat a rule's loaders in an inline request, and the user
 * still thinks of those as the rule's.
 */
export function shortOrigin(loader: Loader): string {
  return describeOrigin(
    loader.origin === 'inline' && loader.rule ? { ...loader, origin: 'config' } : loader,
  );
}
