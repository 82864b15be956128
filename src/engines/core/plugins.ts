import { installedPackageOf } from '../../model/format';
import { asList, asRecord, isFunction, isRecord } from '../../model/guards';
import type { ChainRecord } from '../recorder/chain-record';
import type { Compiler } from './api';

/**
 * An inspection never calls the hooks in which plugins normally act: `run`, `emit`, `done` and the
 * processing of assets. These are known to start work in the few hooks that it does call.
 */
const STARTS_WORK_EARLY = new RegExp(
  [
    'ForkTsChecker',
    '(ESLint|Stylelint)(Webpack)?Plugin',
    'BundleAnalyzer|Rsdoctor|Statoscope',
    '^(Copy|Clean)(Webpack)?Plugin',
    'FileManager|WebpackShell|WasmPack|Sentry|BrowserSync|LiveReload',
    '^ProgressPlugin|WebpackBar',
  ].join('|'),
  'i',
);

export function pluginName(plugin: unknown): string {
  const named = isFunction(plugin) ? plugin : asRecord(plugin).constructor;
  // That is all that the class of VueLoaderPlugin, for one, is called.
  if (named.name === 'Plugin') return packageOfPlugin(plugin) ?? 'a plugin';
  return named.name && named.name !== 'Object' ? named.name : 'a plugin';
}

/** The installed package that exports a plugin's class. Nothing for a plugin of the project's own. */
export function packageOfPlugin(plugin: unknown): string | undefined {
  const made = isFunction(plugin) ? plugin : asRecord(plugin).constructor;
  if (made === Object) return undefined;
  const module = Object.values(require.cache).find((it) => offers(it?.exports, made));
  return module && installedPackageOf(module.filename)?.name;
}

function offers(exported: unknown, wanted: unknown): boolean {
  if (!isRecord(exported)) return exported === wanted;
  const members = Object.getOwnPropertyDescriptors(exported);
  // A compiled ES module exports through getters. Any other getter may load a module, or warn.
  const names = '__esModule' in members && isFunction(wanted) ? [wanted.name, 'default'] : [];
  return Object.entries(members).some(
    ([name, { value }]) => (names.includes(name) ? exported[name] : value) === wanted,
  );
}

/** A muted plugin keeps its class, because ts-loader looks for fork-ts-checker in the list. */
export function muteIfEager(plugin: unknown): unknown {
  if (!isRecord(plugin)) return plugin;
  // Next.js has a plugin of the same name, without which its loaders crash.
  const isProfiler = pluginName(plugin) === 'ProfilingPlugin' && !('runWebpackSpan' in plugin);
  if (!isProfiler && !STARTS_WORK_EARLY.test(pluginName(plugin))) return plugin;
  return Object.create(plugin, { apply: { value: () => undefined } });
}

/** For a check: the plugins whose errors it cannot have seen. */
export function mutedNotices({ options: { plugins = [] } }: Compiler): string[] {
  const names = plugins.map(pluginName).filter((it) => /ForkTsChecker|lint|^Copy/i.test(it));
  return names.length > 0
    ? [
        `These plugins were not run, so the build may have errors of theirs: ${[...new Set(names)].join(', ')}.`,
      ]
    : [];
}

/** Calls `look` before, between and after the plugins, with the last that was applied and the next. */
export function interleave(
  plugins: unknown[],
  look: (compiler: Compiler, applied: unknown, next: unknown) => void,
): unknown[] {
  const present = plugins.filter(Boolean);
  const before = (index: number) => ({
    apply: (compiler: Compiler) => look(compiler, present[index - 1], present[index]),
  });
  return [before(0), ...present.flatMap((plugin, index) => [plugin, before(index + 1)])];
}

/** These start nothing that a loader needs. */
const NO_CONCERN_OF_LOADERS = /^(Html(Webpack|Rspack)|CLI)Plugin$/;

/** A project's own plugin may well feed its own loader, and without it that need not fail. */
export function noteSkippedPlugins(record: ChainRecord, idle: unknown[]): void {
  const { error, loaders } = record.trace;
  const isOwn = (path: string) => !installedPackageOf(path) && !path.startsWith('builtin:');
  const hasOwnLoader = loaders.some(({ path }) => isOwn(path));
  const suspects = [...new Set(idle)]
    .filter((it) => it !== undefined && (error ?? (hasOwnLoader && !packageOfPlugin(it))))
    .map(pluginName)
    .filter((name) => !NO_CONCERN_OF_LOADERS.test(name));
  if (suspects.length === 0) return;
  record.notice(
    `An inspection skips the run and make hooks of ${suspects.join(', ')}. ` +
      'If this chain needs that work, only Build Bundle shows its true result.',
  );
}

/** The requests that the config turns into other requests. */
export function aliasesOf({ options: { resolve } }: Compiler): [string, string][] {
  const pairsIn = (map: unknown) =>
    Array.isArray(map)
      ? map.map(asRecord).map((it) => [String(it.name), it.alias] as const)
      : Object.entries(asRecord(map));
  return [resolve.alias, resolve.fallback]
    .flatMap(pairsIn)
    .flatMap(([name, to]) => asList(to).map((it): [string, string] => [name, String(it)]));
}

/** The free names that the config turns into requests. A native plugin keeps only its arguments. */
export function providedBy({ options: { plugins = [] } }: Compiler): [string, string][] {
  return plugins
    .filter((it) => [pluginName(it), asRecord(it).name].includes('ProvidePlugin'))
    .map(asRecord)
    .flatMap(({ definitions, _args }) => Object.entries(asRecord(definitions ?? asList(_args)[0])))
    .map(([name, request]) => [name, String(asList(request)[0])]);
}
