import { FailureError, type Failure } from '../../model/failure';
import { asList, asRecord } from '../../model/guards';
import type { Config } from '../engine';
import { skipThreadPool } from '../input-files';
import { cleanMessage } from '../recorder/capture';
import type { Rule } from '../rules/rule';
import type { Compiler } from './api';
import { interleave, muteIfEager, packageOfPlugin, pluginName } from './plugins';
import { RuleBook } from './rule-book';
import type { Version } from './version';

export interface InspectionCompiler {
  compiler: Compiler;
  rules: Rule[];
  /** Plugins with work in hooks that an inspection does not call. */
  idlePlugins: { name: string; isOwn: boolean }[];
}

/** A compiler in the making. It is taken once whoever asked for it has finished setting it up. */
export interface HeldCompiler {
  /** What to give webpack. */
  config: Config;
  take(): InspectionCompiler;
}

/** The project's compiler, less all that would write, serve, cache or need the whole bundle. */
export function holdCompiler(version: Version, config: Config): HeldCompiler {
  let made: Compiler | undefined;
  const book = new RuleBook(config);
  const seenTaps = new Set<unknown>();
  const wantedTaps = new Set<unknown>();
  const idlePlugins: InspectionCompiler['idlePlugins'] = [];
  let resolvers = 0;

  const plugins = interleave(asList(config.plugins).map(muteIfEager), (compiler, plugin) => {
    made = compiler;
    const { make, beforeRun, run } = compiler.hooks;
    const taps = [...make.taps, ...beforeRun.taps, ...run.taps].filter((it) => !seenTaps.has(it));
    for (const tap of taps) seenTaps.add(tap);
    const resolversBefore = resolvers;
    resolvers = compiler.options.resolve.plugins?.length ?? 0;
    // Before any plugin, so that those which wrap the file system still see every read.
    if (!plugin) return skipThreadPool(compiler.inputFileSystem);

    // A plugin that brings its own loader or resolver may prepare it in `make`.
    if (book.review(compiler, plugin) || resolvers > resolversBefore) {
      for (const tap of taps) wantedTaps.add(tap);
    } else if (taps.length > 0 && !/^(HtmlWebpack|CLI)Plugin$/.test(pluginName(plugin))) {
      idlePlugins.push({ name: pluginName(plugin), isOwn: !packageOfPlugin(plugin) });
    }
  });

  const take = () => {
    const compiler = made;
    if (!compiler) throw new Error('webpack applied no plugins.');
    for (const hook of [compiler.hooks.make, compiler.hooks.beforeRun, compiler.hooks.run]) {
      hook.taps = hook.taps.filter((tap) => wantedTaps.has(tap));
    }
    // Snapshots only serve the cache.
    if (compiler.options.snapshot) compiler.options.snapshot.module = undefined;
    return { compiler, rules: asConfigFailure(() => book.compile(compiler, version)), idlePlugins };
  };
  return { config: { ...quiet(config, version), plugins }, take };
}

function quiet(config: Config, version: Version): Config {
  const override = (key: string, fields: object) => ({
    [key]: { ...asRecord(config[key]), ...fields },
  });
  const experiments = Object.entries(asRecord(config.experiments)).filter(
    ([name]) => name !== 'lazyCompilation' && name !== 'cacheUnaffected',
  );
  return {
    ...config,
    cache: false,
    watch: false,
    bail: false,
    ...override('watchOptions', { stdin: false }),
    // With one module as the whole bundle, these would remove all that it exports.
    ...override('optimization', {
      usedExports: false,
      sideEffects: false,
      concatenateModules: false,
      ...(version.major === 5 && { mangleExports: false }),
    }),
    ...override('resolve', { unsafeCache: false }),
    ...override('resolveLoader', { unsafeCache: false }),
    ...override('module', { unsafeCache: false }),
    ...(config.experiments ? { experiments: Object.fromEntries(experiments) } : undefined),
  };
}

/** webpack validates the config and applies its plugins while it makes the compiler. */
export function asConfigFailure<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FailureError) throw error;
    const failure: Failure = {
      kind: 'config',
      message: `webpack refused the config. ${cleanMessage(error)}`,
      hint: 'Correct the config, then run again.',
    };
    throw new FailureError(failure);
  }
}
