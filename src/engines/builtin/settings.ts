import nodeModule from 'node:module';
import path from 'node:path';
import { asList, asRecord, asString, isFunction, isRecord } from '../../model/guards';
import type { ResolvedChain } from '../chain';
import type { Config, LoadedProject } from '../engine';
import { compileRules, type Rule } from '../rules/rule';
import { hasLoaderChainString } from '../rules/use';
import { NATIVE_TYPE_RULES, nativeExtensionsOf } from './native-languages';

/** What the built-in engine takes from a config, with webpack's defaults for the rest. */
export interface Settings {
  config: Config;
  context: string;
  mode: string;
  nodeEnv?: string;
  target: 'web' | 'node';
  sourceMaps: boolean;
  rules: Rule[];
  /** The config has a form from webpack 1 that webpack 5 rejects, such as `module.loaders`. */
  isClassic: boolean;
  /** The extensions of the languages that webpack would read without a loader. */
  nativeExtensions: string[];
  /** The rules that give those languages their types. They apply only where no loader does. */
  nativeTypeRules: Rule[];
  /** Whether webpack would read TypeScript without a loader. */
  stripsTypes: boolean;
  skipsUnusedModules: boolean;
  /** The values of `--module-bind`. */
  moduleBind: string[];
  output: Record<string, unknown> & { path: string };
}

export interface Entry {
  name: string;
  requests: string[];
  filename?: unknown;
  layer?: string;
}

const STRICT_ESM = {
  type: 'javascript/esm',
  resolve: { byDependency: { esm: { fullySpecified: true } } },
};
const DEFAULT_RULES = [
  { test: /\.json$/i, type: 'json' },
  { test: /\.mjs$/i, ...STRICT_ESM },
  { test: /\.js$/i, descriptionData: { type: 'module' }, ...STRICT_ESM },
  { test: /\.cjs$/i, type: 'javascript/dynamic' },
  { test: /\.js$/i, descriptionData: { type: 'commonjs' }, type: 'javascript/dynamic' },
  { dependency: 'url', type: 'asset/resource' },
  { with: { type: 'json' }, type: 'json' },
  { assert: { type: 'json' }, type: 'json' },
  { with: { type: 'text' }, type: 'asset/source' },
  { assert: { type: 'text' }, type: 'asset/source' },
  { with: { type: 'bytes' }, type: 'asset/bytes' },
  { assert: { type: 'bytes' }, type: 'asset/bytes' },
];

export function readSettings(
  config: Config,
  { root, moduleBind }: LoadedProject['project'],
): Settings {
  const { rules, loaders } = asRecord(config.module);
  const output = asRecord(config.output);
  const mode = asString(config.mode) ?? 'production';
  // The idents are webpack's, so that a loader's output is the same under both engines.
  const compileList = (list: unknown, name: string, ruleSetIndex: number, author: Rule['author']) =>
    compileRules(list, { path: `module.${name}`, ident: `ruleSet[${ruleSetIndex}].rules`, author });
  const defaults = compileList(
    [...DEFAULT_RULES, ...NATIVE_TYPE_RULES],
    'defaultRules',
    0,
    'webpack',
  );
  const userRules = [
    ...compileList(rules, 'rules', 1, 'user'),
    ...compileList(loaders, 'loaders', 2, 'user'),
  ];
  const nativeExtensions = nativeExtensionsOf(config, userRules);
  const { nodeEnv, sideEffects } = asRecord(config.optimization);
  return {
    config,
    context: path.resolve(root, asString(config.context) ?? '.'),
    mode,
    nodeEnv: asString(nodeEnv ?? (mode !== 'none' && mode)),
    target: /node|electron/.test(asList(config.target).join()) ? 'node' : 'web',
    sourceMaps: /^(?!.*cheap-(?!module)).*source-map/.test(asString(config.devtool) ?? ''),
    rules: [...defaults.slice(0, DEFAULT_RULES.length), ...userRules],
    isClassic: loaders !== undefined || hasLoaderChainString(rules),
    nativeExtensions,
    nativeTypeRules: defaults.slice(DEFAULT_RULES.length),
    // webpack uses Node's type stripping, which older versions of Node lack.
    stripsTypes: nativeExtensions.includes('.ts') && 'stripTypeScriptTypes' in nodeModule,
    skipsUnusedModules: sideEffects !== false,
    moduleBind,
    output: { ...output, path: path.resolve(root, asString(output.path) ?? 'dist') },
  };
}

/** The config, with an `entry` that is a function replaced by its result. */
export async function withEntryCalled(config: Config): Promise<Config> {
  return isFunction(config.entry) ? { ...config, entry: await config.entry() } : config;
}

export async function readEntries(config: Config): Promise<Entry[]> {
  const { entry: given = './src' } = await withEntryCalled(config);
  return Object.entries(isRecord(given) ? given : { main: given }).map(([name, value]) => ({
    name,
    requests: asList(isRecord(value) ? value.import : value).map(String),
    filename: asRecord(value).filename,
    layer: asString(asRecord(value).layer),
  }));
}

/** A module's parser or generator option: from its last rule that has it, or else by its type. */
export function moduleOption(
  { moduleType, matching }: ResolvedChain,
  { config }: Settings,
  group: 'parser' | 'generator',
  name: string,
): { option: string; value: unknown } | undefined {
  const rule = matching?.match.matched.findLast(
    ({ written }) => asRecord(written[group])[name] !== undefined,
  );
  if (rule) {
    return { option: `${rule.path}.${group}.${name}`, value: asRecord(rule.written[group])[name] };
  }
  const byType = asRecord(config.module)[group];
  if (!isRecord(byType)) return undefined;
  return [moduleType, moduleType.replace(/\/.*/, '')]
    .map((it) => ({ option: `module.${group}.${it}.${name}`, value: asRecord(byType[it])[name] }))
    .find(({ value }) => value !== undefined);
}
