import { installedPackageOf, isInstalled } from '../../model/format';
import { asList, asRecord, isFunction, isRecord } from '../../model/guards';
import { findLoader } from '../../model/loaders';
import type { Traits } from '../chain';
import type { ChainRecord } from '../recorder/chain-record';
import type { Compiler } from './api';
import { browsersOf } from './browsers';

/** What to call a plugin in a message: its class, or else its package. */
export function pluginName(plugin: unknown): string {
  const named = isFunction(plugin) ? plugin : asRecord(plugin).constructor;
  // That is all that the class of VueLoaderPlugin, for one, is called.
  if (named.name === 'Plugin') return packageOfPlugin(plugin) ?? 'a plugin';
  return named.name && named.name !== 'Object' ? named.name : 'a plugin';
}

/** The search goes through every loaded module, so it is made once for each class. */
const packagesByClass = new WeakMap<object, string | undefined>();

/** The installed package that exports a plugin's class. Undefined for a plugin of the project's own. */
function packageOfPlugin(plugin: unknown): string | undefined {
  const made = isFunction(plugin) ? plugin : asRecord(plugin).constructor;
  if (made === Object) return undefined;
  if (packagesByClass.has(made)) return packagesByClass.get(made);
  const module = Object.values(require.cache).find(
    (it) => it && isInstalled(it.filename) && isExported(it.exports, made),
  );
  const name = module && installedPackageOf(module.filename)?.name;
  packagesByClass.set(made, name);
  return name;
}

/** Whether `wanted` is a module's export, or one of its named exports. */
export function isExported(exported: unknown, wanted: unknown): boolean {
  if (!isRecord(exported)) return exported === wanted;
  const members = Object.getOwnPropertyDescriptors(exported);
  // A compiled ES module exports through getters. Any other getter may load a module, or warn.
  const names = '__esModule' in members && isFunction(wanted) ? [wanted.name, 'default'] : [];
  return Object.entries(members).some(
    ([name, { value }]) => (names.includes(name) ? exported[name] : value) === wanted,
  );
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

/** Installed plugins of these names start nothing that a loader needs. */
const NOT_NEEDED_BY_LOADERS = /^(Html(Webpack|Rspack)|CLI)Plugin$/;

/**
 * Names the plugins whose skipped hooks a chain may have needed: all of them if it failed, and the
 * project's own if it has a loader of the project's own, which may go wrong without failing.
 */
export function noteSkippedPlugins(record: ChainRecord, skipped: unknown[]): void {
  const { error, loaders } = record.trace;
  const isOwn = (path: string) => !installedPackageOf(path) && !path.startsWith('builtin:');
  const hasOwnLoader = loaders.some(({ path }) => isOwn(path));
  const suspects = [...new Set(skipped)]
    .filter((it) => it !== undefined && (error ?? (hasOwnLoader && !packageOfPlugin(it))))
    .filter((it) => !(NOT_NEEDED_BY_LOADERS.test(pluginName(it)) && packageOfPlugin(it)))
    .map(pluginName);
  if (suspects.length === 0) return;
  record.notice(
    `An inspection skips the run and make hooks of ${suspects.join(', ')}. ` +
      'If this chain needs that work, only Build Bundle shows its true result.',
  );
}

/** The requests that the config turns into other requests. */
export function aliasesOf(resolve: { alias?: unknown; fallback?: unknown }): [string, string][] {
  const pairsIn = (map: unknown) =>
    Array.isArray(map)
      ? map.map(asRecord).map((it) => [String(it.name), it.alias] as const)
      : Object.entries(asRecord(map));
  return [resolve.alias, resolve.fallback]
    .flatMap(pairsIn)
    .flatMap(([name, to]) => asList(to).map((it): [string, string] => [name, String(it)]));
}

/** What each plugin of one name was given to define. A native plugin keeps only its arguments. */
function definitionsOf({ options: { plugins = [] } }: Compiler, name: string) {
  return plugins
    .filter((it) => [pluginName(it), asRecord(it).name].includes(name))
    .map(asRecord)
    .flatMap(({ definitions, _args }) => Object.entries(asRecord(definitions ?? asList(_args)[0])));
}

/** The free names that the config turns into requests. */
export function providedBy(compiler: Compiler): [string, string][] {
  return definitionsOf(compiler, 'ProvidePlugin').map(([name, request]) => [
    name,
    String(asList(request)[0]),
  ]);
}

/** What a config's plugins and externals mean for the output of its loaders. */
export function pluginTraitsOf(compiler: Compiler): Traits {
  const { plugins = [], externals } = compiler.options;
  const defined = ['ProvidePlugin', 'DefinePlugin'].flatMap((it) => definitionsOf(compiler, it));
  const fromPage = asList(externals)
    .filter(isRecord)
    .flatMap(Object.values<unknown>)
    .flat();
  const names = [
    ...defined.map(([name]) => name),
    ...fromPage.map((it) => asRecord(it).root ?? it),
  ].flatMap((it) =>
    typeof it === 'string' ? (/(?:^| )([\w$]+)(?:\.\S*)?$/.exec(it)?.[1] ?? []) : [],
  );
  const applied = plugins.map(pluginName);
  return {
    isAppForBrowsers: isAppForBrowsers(compiler) || undefined,
    browsers: browsersOf(compiler),
    copiesFiles: applied.some((it) => /^Copy\w*Plugin$/.test(it)) || undefined,
    globalNames: names.length > 0 ? [...new Set(names)] : undefined,
    cssExtractor: findLoader(
      (it) => it.role === 'extracts-css' && applied.includes(it.plugin?.name ?? ''),
    ),
  };
}

function isAppForBrowsers({ options }: Compiler): boolean {
  const { externalsPresets, output } = asRecord(options);
  // webpack 4 has no presets, and adds polyfills by itself.
  const { web, node, electron, nwjs } = asRecord(externalsPresets);
  return Boolean(web) && ![node, electron, nwjs, asRecord(output).library].some(Boolean);
}
