import { asList, asRecord, isFunction, isRecord } from '../../model/guards';
import type { Config } from '../engine';
import { writtenRules } from '../rules/written';
import { unknownPlaceholders } from './bundle/file-names';
import { OPTIONS, TARGETS } from './support';

type Section = keyof typeof OPTIONS;

/** The options that hold more options. With `.*`, those stand under names of the user's choice. */
const NESTED_SECTIONS: Partial<Record<string, Section>> = {
  'config.entry.*': 'entry',
  'config.output': 'output',
  'config.module': 'module',
  'config.resolve': 'resolve',
  'config.resolveLoader': 'resolve',
  'config.optimization': 'optimization',
  'config.experiments': 'experiments',
  'module.parser.*': 'parser',
  'module.generator.*': 'generator',
  'rule.parser': 'parser',
  'rule.generator': 'generator',
  'rule.resolve': 'resolve',
  'resolve.byDependency.*': 'resolve',
};

/** For options whose name does not say what is lost without them. */
const FEATURE_BY_OPTION: Partial<Record<string, string>> = {
  devServer: 'hot reloading',
  devtool: 'source map files',
  'optimization.minimize': 'minifying',
};

/** A notice that names the options that this engine ignores, less those of a config already reported. */
export function noticesFor(config: Config, alreadyReported: Config = {}): string[] {
  const reported = ignoredOptionsOf(alreadyReported);
  const names = ignoredOptionsOf(config).filter((name) => !reported.includes(name));
  if (names.length === 0) return [];
  return [`The built-in engine ignores these, which only webpack supports: ${names.join(', ')}.`];
}

function ignoredOptionsOf(config: Config): string[] {
  const optimization = { ...asRecord(config.optimization) };
  optimization.minimize ??= config.mode === 'production';
  return [
    ...ignoredInSection('config', { ...config, optimization }, ''),
    ...writtenRules(config).flatMap(({ path, written }) =>
      ignoredInSection('rule', written, `${path}.`),
    ),
  ].map((path) => (FEATURE_BY_OPTION[path] ? `${path} (${FEATURE_BY_OPTION[path]})` : path));
}

function ignoredInSection(section: Section, options: unknown, prefix: string): string[] {
  const { understood, harmless, onlyOff } = OPTIONS[section];
  return Object.entries(asRecord(options)).flatMap(([key, value]) => {
    const path = prefix + key;
    if (value === undefined || harmless.includes(key)) return [];
    if (onlyOff.includes(key) && !asList(value).some(Boolean)) return [];
    if (!understood.includes(key)) return [path];

    const [inner, named] = [
      NESTED_SECTIONS[`${section}.${key}`],
      NESTED_SECTIONS[`${section}.${key}.*`],
    ];
    if (inner) return ignoredInSection(inner, value, `${path}.`);
    if (named && isRecord(value)) {
      return Object.keys(value).flatMap((it) =>
        ignoredInSection(named, value[it], `${path}.${it}.`),
      );
    }
    return ignoredValues(section, key, value).map((what) => `${what} in ${path}`);
  });
}

/** Some options are understood only with some of their values. */
function ignoredValues(section: Section, key: string, value: unknown): string[] {
  if (key === 'target') {
    const targets = asList(value).map((it) => String(it).replace(/[\d.]+$/, ''));
    const isUniversal = targets.includes('web') && targets.some((it) => it.endsWith('node'));
    return isUniversal ? ['web with node'] : targets.filter((it) => !TARGETS.includes(it));
  }
  if (key === 'publicPath') {
    return isFunction(value) ? ['the function'] : unknownPlaceholders(value, undefined);
  }
  if (!/filename$/i.test(key)) return [];
  const isAsset = section === 'generator' || key === 'assetModuleFilename';
  return unknownPlaceholders(value, isAsset ? 'asset' : 'chunk');
}
