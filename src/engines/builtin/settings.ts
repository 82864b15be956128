import path from 'node:path';
import { asList, asRecord, asString, isFunction, isRecord } from '../../model/guards';
import type { Config, LoadedProject } from '../engine';
import { compileRules, type Rule } from '../rules/rule';
import { writtenRules } from '../rules/written';

/** What the built-in engine takes from a config, with webpack's defaults for the rest. */
export interface Settings {
  config: Config;
  context: string;
  mode: string;
  nodeEnv?: string;
  target: 'web' | 'node';
  sourceMaps: boolean;
  rules: Rule[];
  moduleBind: string[];
  output: Record<string, unknown> & { path: string };
}

export interface Entry {
  name: string;
  requests: string[];
  filename?: unknown;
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
];

export function readSettings(
  config: Config,
  { root, moduleBind }: LoadedProject['project'],
): Settings {
  const { rules, loaders } = asRecord(config.module);
  const output = asRecord(config.output);
  const mode = asString(config.mode) ?? 'production';
  // The idents are webpack's, so that a loader's output is the same under both engines.
  const listed = (list: unknown, name: string, set: number, author: Rule['author']) =>
    compileRules(list, { path: `module.${name}`, ident: `ruleSet[${set}].rules`, author });
  return {
    config,
    context: path.resolve(root, asString(config.context) ?? '.'),
    mode,
    nodeEnv: asString(asRecord(config.optimization).nodeEnv ?? (mode !== 'none' && mode)),
    target: /node|electron/.test(asList(config.target).join()) ? 'node' : 'web',
    sourceMaps: /^(?!.*cheap-(?!module)).*source-map/.test(asString(config.devtool) ?? ''),
    rules: [
      ...listed(DEFAULT_RULES, 'defaultRules', 0, 'webpack'),
      ...listed(rules, 'rules', 1, 'user'),
      ...listed(loaders, 'loaders', 2, 'user'),
    ],
    moduleBind,
    output: { ...output, path: path.resolve(root, asString(output.path) ?? 'dist') },
  };
}

export async function readEntries({ entry = './src' }: Config): Promise<Entry[]> {
  const given = isFunction(entry) ? await entry() : entry;
  return Object.entries(isRecord(given) ? given : { main: given }).map(([name, value]) => ({
    name,
    requests: asList(isRecord(value) ? value.import : value).map(String),
    filename: asRecord(value).filename,
  }));
}

/** The parts of a config that are webpack's job. */
export function noticesFor(config: Config): string[] {
  const { minimize, minimizer, splitChunks, runtimeChunk } = asRecord(config.optimization);
  const { library, clean, module } = asRecord(config.output);
  const passedOver = {
    plugins: asList(config.plugins).some(Boolean),
    minifying: minimize ?? minimizer ?? config.mode === 'production',
    'hot reloading': config.devServer && asRecord(config.devServer).hot !== false,
    'source map files': config.devtool,
    externals: config.externals,
    'optimization.splitChunks': splitChunks,
    'optimization.runtimeChunk': runtimeChunk,
    'entry.dependOn': Object.values(asRecord(config.entry)).some((it) => asRecord(it).dependOn),
    'generator options but filename and publicPath': writtenRules(config).some(({ written }) =>
      Object.keys(asRecord(written.generator)).some(
        (key) => key !== 'filename' && key !== 'publicPath',
      ),
    ),
    'module.noParse': asRecord(config.module).noParse,
    'output.library': library,
    'output.module': module,
    'output.clean': clean,
  };
  const names = Object.entries(passedOver).flatMap(([name, present]) => (present ? [name] : []));
  if (names.length === 0) return [];
  return [
    `The built-in engine goes on without these, which are webpack's job: ${names.join(', ')}.`,
  ];
}
