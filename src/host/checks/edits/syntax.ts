// The options with which each compiler reads JSX and TypeScript.
import { join } from 'node:path';
import { baseName, isInstalled } from '../../../model/format';
import { asRecord, valueAt } from '../../../model/guards';
import { knownLoader, type OptionSetting } from '../../../model/loaders';
import type { Suggestion, Value } from '../../../model/suggestion';
import { SETTINGS_TOOLS, settingsToolOf } from '../../../model/settings';
import type { Loader, Step, Trace } from '../../../model/trace';
import { namesIn, readJson } from '../../../source/files';
import { readManifest } from '../../../source/manifest';
import { appendOption, describeValue, setOption } from './changes';

export const BABEL_PRESETS = { jsx: '@babel/preset-react', types: '@babel/preset-typescript' };
const SWC_PARSER = ['jsc', 'parser'];

/** `language` is an extension, such as `tsx`. */
function swcParserFor(language: string): Record<string, Value> {
  return language.includes('ts')
    ? { syntax: 'typescript', tsx: language === 'tsx' }
    : { syntax: 'ecmascript', jsx: true };
}

/**
 * The options with which a loader in a new rule reads a language. Undefined unless the loader is
 * Babel's or SWC's.
 */
export function optionsToRead(loader: string, language: string): Value | undefined {
  const { compiler } = knownLoader(loader);
  if (compiler === 'SWC') return { jsc: { parser: swcParserFor(language) } };
  if (compiler !== 'Babel') return undefined;
  const { jsx, types } = BABEL_PRESETS;
  if (!language.includes('ts')) return { presets: [jsx] };
  return { presets: language === 'tsx' ? [types, jsx] : [types] };
}

/**
 * The option that SWC or esbuild lacks for a language. Undefined if it should read that language
 * already.
 */
export function switchFor({ name, options }: Loader, language: string): OptionSetting | undefined {
  const { compiler } = knownLoader(name);
  if (compiler === 'esbuild' && language === 'jsx') return { path: ['loader'], value: 'jsx' };
  if (compiler !== 'SWC') return undefined;
  const parser = valueAt(options, SWC_PARSER);
  const { syntax } = asRecord(parser);
  const wanted = swcParserFor(language);
  if (parser !== undefined && syntax === undefined) {
    return { path: [...SWC_PARSER, 'syntax'], value: wanted.syntax ?? '' };
  }
  // Without a parser, SWC knows TypeScript by its extension. Each syntax rejects the other's options.
  if (language === 'jsx' ? !parser : language.includes('ts') && syntax === 'ecmascript') {
    return { path: SWC_PARSER, value: wanted };
  }
  const key = syntax === 'typescript' ? 'tsx' : 'jsx';
  const lacksJsx = language === 'jsx' && asRecord(parser)[key] !== true;
  return lacksJsx ? { path: [...SWC_PARSER, key], value: true } : undefined;
}

/** Edits for a compiler that parsed JSX but did not transform it. */
export function learnJsx(root: Trace, loader: Loader): (Suggestion | undefined)[] {
  const { compiler } = knownLoader(loader.name);
  if (compiler === 'Babel') {
    const step = root.steps.findLast(({ loaderIndex }) => root.loaders[loaderIndex] === loader);
    return addToBabel(root, loader, step && babelSettingsOf(step), 'presets', BABEL_PRESETS.jsx);
  }
  const values = compiler === 'TypeScript' ? ['react-jsx', 'react'] : [];
  return values.map((it) => setOption(root, loader, ['compilerOptions', 'jsx'], it));
}

const BABEL_KEY = SETTINGS_TOOLS.find(({ name }) => name === 'Babel')?.manifestKey ?? '';
const isManifest = (file: string) => baseName(file) === 'package.json';

/** The project's own file from which Babel took its settings in this step. */
export function babelSettingsOf({ settings }: Step): string | undefined {
  return settings?.found.findLast(
    (it) =>
      !isInstalled(it) &&
      (isManifest(it) ? BABEL_KEY in asRecord(readJson(it)) : settingsToolOf(it)?.name === 'Babel'),
  );
}

export function babelSettingsIn(folder: string): string[] {
  const manifest = readManifest(folder);
  return [
    ...namesIn(folder)
      .filter((it) => settingsToolOf(it)?.name === 'Babel')
      .map((it) => join(folder, it)),
    ...(manifest && BABEL_KEY in manifest.fields ? [manifest.path] : []),
  ];
}

/** True for `babel.config.*`. Babel's other settings files apply only within their own package. */
export const isProjectWide = (file: string): boolean => baseName(file).startsWith('babel.config.');

/**
 * Adds a preset or a plugin, first where the others are listed. Otherwise the settings file is
 * preferred, since tests and linters read it too.
 */
export function addToBabel(
  root: Trace,
  loader: Loader,
  file: string | undefined,
  list: string,
  name: string,
): (Suggestion | undefined)[] {
  const inOptions = appendOption(root, loader, [list], name);
  if (file === undefined) return [inOptions];
  const path = isManifest(file) ? [BABEL_KEY, list] : [list];
  const inFile: Suggestion = {
    title: `Add ${name} to the ${list} in ${baseName(file)}`,
    changes: [{ type: 'append-in-file', file, path, value: name }],
  };
  return valueAt(loader.options, [list]) ? [inOptions, inFile] : [inFile, inOptions];
}

/** Sets one of the `compilerOptions` in the file that TypeScript has read in this step. */
export function setInTsConfig(
  { settings }: Step,
  key: string,
  value: Value,
): Suggestion | undefined {
  const file = settings?.found.find(
    (it) => settingsToolOf(it)?.name === 'TypeScript' && !isInstalled(it),
  );
  if (file === undefined) return undefined;
  return {
    title: `Set ${key} to ${describeValue(value)} in ${baseName(file)}`,
    changes: [{ type: 'set-in-file', file, path: ['compilerOptions', key], value }],
  };
}
