import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { baseName, installedPackageOf } from '../../model/format';
import { asList, asRecord, isFunction, isRecord } from '../../model/guards';
import type { Opener, Rerun } from './compiler';
type Visitor = (...args: unknown[]) => unknown;

/** Babel's own, which orders the statements that other plugins add. */
const INTERNAL = /^internal\./;
const PROBE = 'internal.loaderChain';

/** The plugins that are to stay idle are silenced, not removed, so that their syntax is still parsed. */
export const openBabel: Opener = async (call) => {
  const runWith = (isOn: (key: string) => boolean, plugins: unknown[] = []) =>
    call.run({
      ...call.options,
      cacheDirectory: false,
      plugins: [...plugins, ...asList(call.options.plugins)],
      wrapPluginVisitorMethod: (key: string, _type: string, visitor: Visitor) =>
        function (this: unknown, ...args: unknown[]) {
          return INTERNAL.test(key) || isOn(key) ? visitor.apply(this, args) : undefined;
        },
    });

  let resolved: Record<string, unknown> = {};
  const probe = {
    name: PROBE,
    pre: (file: unknown) => void (resolved = asRecord(asRecord(file).opts)),
  };
  const busy = new Set<string>();
  await runWith((key) => Boolean(busy.add(key)), [() => probe]);

  const passes = [resolved, ...asList(resolved.presets).map(asRecord)];
  const keys = [
    ...new Set(
      passes.flatMap(({ plugins }) => asList(plugins).map((it) => String(asRecord(it).key))),
    ),
  ].filter((it) => it !== PROBE);
  return {
    all: keys.map((key) => ({ name: nameOf(key), isIdle: !busy.has(key) })),
    targets: targetsOf(call, resolved.targets),
    runFirst: (count) => runWith((key) => keys.slice(0, count).includes(key), [() => probe]),
  };
};

/** A plugin without a name goes by its file, or by its place in a list. */
function nameOf(key: string): string {
  const [file = '', place] = key.split('$');
  const name = installedPackageOf(file)?.name ?? (isAbsolute(file) ? baseName(file) : file);
  return place === undefined
    ? name
    : `unnamed plugin ${place} of ${file === 'base' ? "the loader's options" : name}`;
}

/** preset-env's own option takes the place of Babel's. */
function targetsOf({ options, file, require }: Rerun, general: unknown): string | undefined {
  const { loadPartialConfig } = asRecord(require('@babel/core'));
  const { presets, configFile, babelrc, envName, extends: base } = options;
  let targets = general;
  try {
    const given = { filename: file, presets, configFile, babelrc, envName, extends: base };
    const config = isFunction(loadPartialConfig) ? asRecord(loadPartialConfig(given)) : {};
    for (const preset of asList(asRecord(config.options).presets).map(asRecord)) {
      const own = asRecord(preset.options).targets;
      if (own === undefined) continue;
      const helper = createRequire(require.resolve('@babel/core'))(
        '@babel/helper-compilation-targets',
      ) as unknown;
      const resolve = asRecord(helper).default;
      if (isFunction(resolve)) {
        targets = resolve(isRecord(own) ? own : { browsers: own }, { configPath: file });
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
