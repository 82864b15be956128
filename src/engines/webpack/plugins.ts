import { asRecord, isFunction, isRecord } from '../../model/guards';
import { installedPackageOf } from '../recorder/loader-name';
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
