import { FailureError, type Failure } from '../../model/failure';
import { asList, asRecord } from '../../model/guards';
import { traitsOf, type Traits } from '../chain';
import type { Compiler, TapEntry } from '../core/api';
import { changeSetting } from '../core/changed-settings';
import { muteEagerPlugins } from '../core/muted-plugins';
import {
  describePlugin,
  isSetupTap,
  ownerOf,
  removeTaps,
  trackOwners,
  type SkippedTaps,
} from '../core/plugin-taps';
import { interleave, pluginTraitsOf } from '../core/plugins';
import { RuleAuthors } from '../core/rule-authors';
import { setRunningPlugin } from '../core/running-plugin';
import type { Config } from '../engine';
import { skipThreadPool } from '../input-files';
import { cleanMessage } from '../recorder/capture';
import { throwIfOwnFault } from '../recorder/own-fault';
import { blameOnPlugin, noteThrower } from '../recorder/plugin-blame';
import type { Rule } from '../rules/rule';
import type { RootRequest } from './roots';
import type { Version } from './version';

export interface InspectionCompiler {
  compiler: Compiler;
  rules: Rule[];
  skippedTaps: SkippedTaps;
  /** A plugin reads the sources as a compilation starts, as Angular's does. Undefined before the first. */
  readsAtStart?: boolean;
  /** Known once a search has asked the plugins. */
  pluginRoots?: RootRequest[];
}

/** A compiler that the project's command is still setting up. `take` hands it over once that is done. */
export interface HeldCompiler {
  /** What to give webpack. */
  config: Config;
  take(): InspectionCompiler;
}

/** The project's compiler, less all that would write, serve or cache. */
export function holdCompiler(version: Version, config: Config): HeldCompiler {
  let made: Compiler | undefined;
  const authors = new RuleAuthors(config);
  const wanted = new Set<unknown>();
  let resolvers = 0;

  const plugins = interleave(muteEagerPlugins(asList(config.plugins)), (compiler, plugin, next) => {
    made = compiler;
    const resolversBefore = resolvers;
    resolvers = compiler.options.resolve.plugins?.length ?? 0;
    // Before any plugin, so that those which wrap the file system still see every read.
    if (!plugin) skipThreadPool(compiler.inputFileSystem);
    // A plugin that brings its own loader or resolver may prepare it in `make`.
    else if (authors.review(compiler, plugin) || resolvers > resolversBefore) wanted.add(plugin);
    trackOwners(compiler.hooks.make);
    setRunningPlugin(next);
    if (next === undefined) switchOffCachesAndWatching(compiler);
  });

  const take = () => {
    const compiler = made;
    if (!compiler) throw new Error('webpack applied no plugins.');
    const { beforeRun, run, make } = compiler.hooks;
    const isWanted = (tap: TapEntry) => wanted.has(ownerOf(tap));
    const skippedTaps = {
      run: [...removeTaps(beforeRun, isWanted), ...removeTaps(run, isWanted)],
      make: removeTaps(make, (tap) => isWanted(tap) || isSetupTap(tap)),
    };
    return {
      compiler,
      rules: asConfigFailure(() => authors.compile(compiler, version.major)),
      skippedTaps,
    };
  };
  // webpack reads `watch` from what it is given, and not from the compiler.
  return { config: { ...config, ...(config.watch === true && { watch: false }), plugins }, take };
}

/** Only once the plugins are applied, so that they and webpack's validator get the project's own settings. */
function switchOffCachesAndWatching({ options }: Compiler): void {
  const settings = asRecord(options);
  for (const name of ['cache', 'bail']) changeSetting(options, name, false);
  // Under webpack 4, these may be the objects of the config itself.
  const override = (key: string, fields: object) =>
    (settings[key] = { ...asRecord(settings[key]), ...fields });
  override('watchOptions', { stdin: false });
  for (const key of ['resolve', 'resolveLoader', 'module']) override(key, { unsafeCache: false });
  for (const name of ['lazyCompilation', 'cacheUnaffected']) {
    if (asRecord(settings.experiments)[name]) override('experiments', { [name]: false });
  }
}

/** webpack validates the config and applies its plugins while it makes the compiler. */
export function asConfigFailure<T>(
  work: () => T,
  refusalBy?: (error: unknown) => Partial<Failure>,
): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FailureError) throw error;
    throwIfOwnFault(error);
    const applying = setRunningPlugin(undefined);
    noteThrower(error, applying === undefined ? undefined : describePlugin(applying));
    const failure: Failure = {
      message: `webpack refused the config. ${cleanMessage(error)}`,
      ...blameOnPlugin(error),
      ...(applying === undefined && refusalBy?.(error)),
      kind: 'config',
      hint: 'Correct the config, then run again.',
    };
    throw new FailureError(failure);
  }
}

export function traitsOfCompiler(compiler: Compiler): Traits {
  const { target, optimization, module } = compiler.options;
  return {
    ...traitsOf(target, asRecord(optimization).sideEffects),
    ...pluginTraitsOf(compiler),
    noParse: module.noParse,
  };
}
