import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { baseName, installedPackageOf } from '../../model/format';
import { asList, asRecord, isFunction, isRecord } from '../../model/guards';
import type { PluginLister, RepeatableCall } from './compiler';

type Visitor = (...args: unknown[]) => unknown;

/** Babel's own plugin orders the statements that others add, so it always runs. */
const INTERNAL_PLUGIN = /^internal\./;
const PROBE_NAME = 'internal.loaderChain';

/** Lists a call's plugins. One that is off is muted, not removed, so that its syntax still parses. */
export const listBabelPlugins: PluginLister = async (call) => {
  const runWithOnly = (isOn: (key: string) => boolean, plugins: unknown[] = []) =>
    call.run({
      ...call.options,
      cacheDirectory: false,
      plugins: [...plugins, ...asList(call.options.plugins)],
      wrapPluginVisitorMethod: (key: string, _type: string, visitor: Visitor) =>
        function (this: unknown, ...args: unknown[]) {
          return INTERNAL_PLUGIN.test(key) || isOn(key) ? visitor.apply(this, args) : undefined;
        },
    });

  let resolvedOptions: Record<string, unknown> = {};
  // A plugin of our own is the way to see the options with presets and config files applied.
  const probe = {
    name: PROBE_NAME,
    pre(file: unknown) {
      resolvedOptions = asRecord(asRecord(file).opts);
    },
  };
  const visitedKeys = new Set<string>();
  const noteVisit = (key: string) => {
    visitedKeys.add(key);
    return true;
  };
  await runWithOnly(noteVisit, [() => probe]);

  const passes = [resolvedOptions, ...asList(resolvedOptions.presets).map(asRecord)];
  const keys = [
    ...new Set(
      passes.flatMap(({ plugins }) => asList(plugins).map((it) => String(asRecord(it).key))),
    ),
  ].filter((it) => it !== PROBE_NAME);
  return {
    all: keys.map((key) => ({ name: pluginName(key), isIdle: !visitedKeys.has(key) })),
    targets: describeTargets(call, resolvedOptions.targets),
    runFirst: (count) => runWithOnly((key) => keys.slice(0, count).includes(key), [() => probe]),
  };
};

/** A plugin without a name goes by its file, or by its place in a list. */
function pluginName(key: string): string {
  const [file = '', place] = key.split('$');
  const name = installedPackageOf(file)?.name ?? (isAbsolute(file) ? baseName(file) : file);
  return place === undefined
    ? name
    : `unnamed plugin ${place} of ${file === 'base' ? "the loader's options" : name}`;
}

/** The browser targets, as text. Those of preset-env override Babel's top-level ones. */
function describeTargets(
  { options, file, require }: RepeatableCall,
  topLevel: unknown,
): string | undefined {
  const { loadPartialConfig } = asRecord(require('@babel/core'));
  const { presets, configFile, babelrc, envName, extends: base } = options;
  let targets = topLevel;
  try {
    const given = { filename: file, presets, configFile, babelrc, envName, extends: base };
    const config = isFunction(loadPartialConfig) ? asRecord(loadPartialConfig(given)) : {};
    for (const preset of asList(asRecord(config.options).presets).map(asRecord)) {
      const ofPreset = asRecord(preset.options).targets;
      if (ofPreset === undefined) continue;
      const helper = createRequire(require.resolve('@babel/core'))(
        '@babel/helper-compilation-targets',
      ) as unknown;
      const resolve = asRecord(helper).default;
      if (isFunction(resolve)) {
        targets = resolve(isRecord(ofPreset) ? ofPreset : { browsers: ofPreset }, {
          configPath: file,
        });
      }
    }
  } catch {
    // A config that is an ES module cannot be read this way, and its presets may have other targets.
    return undefined;
  }
  if (!isRecord(targets)) return undefined;
  const versions = Object.entries(targets).map(
    ([name, version]) => `${name} ${String(version).replace(/(\.0)+$/, '')}`,
  );
  return versions.join(', ') || 'none are set, so preset-env compiles to ES5';
}
