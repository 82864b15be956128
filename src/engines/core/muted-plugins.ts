// An inspection never calls the hooks in which plugins normally act: `run`, `emit`, `done` and the
// processing of assets. Some plugins start their work sooner, so those are not applied at all.
import type { BuildResult } from '../../model/build-report';
import { installedPackageOf } from '../../model/format';
import { isRecord } from '../../model/guards';
import type { Compiler } from './api';
import { isExported, pluginName } from './plugins';

interface EagerPlugin {
  /** For a package that has other plugins too: the classes that are meant. */
  classes?: RegExp;
  /** It can fail a build, so a check must say that it did not run. */
  reportsErrors?: true;
  /** It adds files to the output, which a search or a comparison then lacks. */
  copiesFiles?: true;
}

/** By package. A plugin is never known by its name alone, which one of the project's may share. */
const EAGER_PLUGINS: Record<string, EagerPlugin | undefined> = {
  'fork-ts-checker-webpack-plugin': { reportsErrors: true },
  'fork-ts-checker-webpack-plugin-v5': { reportsErrors: true },
  'fork-ts-checker-notifier-webpack-plugin': {},
  'ts-checker-rspack-plugin': { reportsErrors: true },
  'react-dev-utils': { classes: /^ForkTsChecker/, reportsErrors: true },
  'eslint-webpack-plugin': { reportsErrors: true },
  'eslint-rspack-plugin': { reportsErrors: true },
  'stylelint-webpack-plugin': { reportsErrors: true },
  'copy-webpack-plugin': { reportsErrors: true, copiesFiles: true },
  'clean-webpack-plugin': {},
  'webpack-bundle-analyzer': {},
  '@rsdoctor/webpack-plugin': {},
  '@rsdoctor/rspack-plugin': {},
  '@statoscope/webpack-plugin': {},
  'filemanager-webpack-plugin': {},
  'webpack-shell-plugin': {},
  'webpack-shell-plugin-next': {},
  '@wasm-tool/wasm-pack-plugin': {},
  '@sentry/webpack-plugin': {},
  'browser-sync-webpack-plugin': {},
  'browser-sync-v3-webpack-plugin': {},
  'webpack-livereload-plugin': {},
  webpackbar: {},
  webpack: { classes: /^(Progress|Profiling)Plugin$/ },
  '@angular-devkit/build-angular': { classes: /^ProgressPlugin$/ },
  '@docusaurus/core': { classes: /^CleanWebpackPlugin$/ },
};

const muted = new WeakMap<object, EagerPlugin>();

/** The plugins, with each eager one replaced by a copy whose `apply` does nothing. */
export function muteEagerPlugins(plugins: unknown[]): unknown[] {
  const loaded = Object.entries(require.cache).flatMap(([file, module]) => {
    const eager = EAGER_PLUGINS[installedPackageOf(file)?.name ?? ''];
    return eager && module ? [{ eager, module }] : [];
  });
  return plugins.map((plugin) => {
    if (!isRecord(plugin) || plugin.constructor === Object) return plugin;
    const name = pluginName(plugin);
    const found = loaded.find(
      ({ eager, module }) =>
        (eager.classes?.test(name) ?? true) && isExported(module.exports, plugin.constructor),
    );
    if (!found) return plugin;
    // The copy keeps its class, because ts-loader looks for fork-ts-checker in the list.
    const copy = Object.create(plugin, { apply: { value: () => undefined } }) as object;
    muted.set(copy, found.eager);
    return copy;
  });
}

/** For a check: names the muted plugins whose errors it cannot have seen. */
export function describeMuted({
  options: { plugins = [] },
}: Compiler): Pick<BuildResult, 'notices' | 'notLookedAt'> {
  // Rspack's own copier is native, and is taken out with the other plugins that work on the output.
  const namesOfThose = (trait: 'reportsErrors' | 'copiesFiles') => {
    const those = plugins.filter(
      (it) => isRecord(it) && (muted.get(it)?.[trait] ?? it.name === 'CopyRspackPlugin'),
    );
    return [...new Set(those.map(pluginName))].join(', ');
  };
  const [names, copiers] = [namesOfThose('reportsErrors'), namesOfThose('copiesFiles')];
  if (!names) return { notices: [] };
  return {
    notices: [`These plugins were not run, so any errors from them are not shown: ${names}.`],
    notLookedAt: [`the errors of ${names}`, ...(copiers ? [`the files copied by ${copiers}`] : [])],
  };
}
