// For a script that was transpiled and is still too new: finds the transpiler's target, and the
// edits that lower it.
import path from 'node:path';
import { parse as parseJsonc } from 'jsonc-parser';
import type { SourceLocation } from '../../../model/failure';
import { baseName, isInstalled } from '../../../model/format';
import { asList, asRecord, asString, valueAt } from '../../../model/guards';
import { knownLoader, type Compiler } from '../../../model/loaders';
import type { Advice, Suggestion, Value } from '../../../model/suggestion';
import { settingsToolOf } from '../../../model/settings';
import { ruleLocation, type Trace } from '../../../model/trace';
import { settingsInFile } from '../../../source/edits/settings';
import { readText } from '../../../source/files';
import { isInside } from '../../../source/paths';
import type { LoaderStep } from '../check';
import { editionFor } from '../syntax/support';
import { describeValue, editLoaderEntry, setOption } from './changes';
import { relativeTo } from './path-patterns';
import { addToBabel, babelSettingsIn, babelSettingsOf, isProjectWide } from './syntax';

/** Why no loader transpiled a script's syntax down, and what to do about it. */
export interface Unlowered extends Advice {
  /** A clause that names no single file, so that it is the same for all files with this cause. */
  why: string;
  rule?: string;
  location?: SourceLocation;
}

const PRESET_ENV = '@babel/preset-env';
const NAMES_PRESET_ENV = /@babel[\\/]+(preset-)?env\b/;

/** The options that make a compiler target these browsers, for a loader in a new rule. */
export function optionsToLower(compiler: Compiler | undefined, browsers: string[]): Value {
  const target = editionFor(browsers);
  switch (compiler) {
    case 'Babel':
      return { presets: [PRESET_ENV] };
    case 'SWC':
      return { jsc: { target }, isModule: 'unknown' };
    case 'TypeScript':
      return { transpileOnly: true, compilerOptions: { allowJs: true, target } };
    default:
      return { target };
  }
}

export function lowerTarget(trace: Trace, at: LoaderStep, browsers: string[]): Unlowered {
  const { compiler } = knownLoader(at.loader.name);
  const causeIn = (compiler && BY_COMPILER[compiler]) ?? ofEsbuild;
  const { why, suggestions = [], fix, location } = causeIn(trace, at, browsers);
  const [first] = suggestions.filter((it) => it !== undefined && it !== false);
  const advice = first?.title ?? `Have ${at.loader.name} compile for the project's browsers`;
  return { why, suggestions, location, rule: at.loader.rule, fix: fix ?? `${advice}.` };
}

type Cause = Pick<Unlowered, 'why' | 'suggestions' | 'location'> & { fix?: string };

const BY_COMPILER: Partial<Record<Compiler, typeof ofEsbuild>> = {
  Babel: ofBabel,
  TypeScript: ofTypeScript,
  SWC: ofSwc,
};

function describeTarget(name: string, target: unknown): string {
  return typeof target === 'string'
    ? `${name} compiles for ${target}, and does not read the browserslist`
    : `${name} has no target that is old enough, and does not read the browserslist`;
}

function ofEsbuild(trace: Trace, { loader }: LoaderStep, browsers: string[]): Cause {
  return {
    why: describeTarget(
      loader.name,
      asList(valueAt(loader.options, ['target'])).join(', ') || undefined,
    ),
    suggestions: [setOption(trace, loader, ['target'], editionFor(browsers))],
  };
}

function ofSwc(trace: Trace, { loader }: LoaderStep, browsers: string[]): Cause {
  const settings = path.join(trace.setup?.root ?? '.', '.swcrc');
  const inFile: unknown = parseJsonc(readText(settings) ?? '{}');
  const valueOf = (...keys: string[]) => valueAt(loader.options, keys) ?? valueAt(inFile, keys);
  if (valueOf('env') === undefined) {
    return {
      why: describeTarget(loader.name, valueOf('jsc', 'target')),
      suggestions: [setOption(trace, loader, ['jsc', 'target'], editionFor(browsers))],
    };
  }
  const targets = valueOf('env', 'targets');
  const isInOptions = valueAt(loader.options, ['env', 'targets']) !== undefined;
  const title = `Remove ${loader.name}'s env.targets, so that it reads the browserslist`;
  return {
    why:
      targets === undefined
        ? `${loader.name} has no env.targets, and did not take them from the browserslist`
        : `${loader.name} compiles for its own env.targets, ${describeValue(targets as Value)}`,
    suggestions: [
      isInOptions &&
        trace.engine.name !== 'rspack' &&
        editLoaderEntry(trace, loader, title, (listed) => [
          { type: 'move-option', loader: listed, from: ['env', 'targets'] },
        ]),
      setOption(trace, loader, ['env', 'targets'], browsers.join(', ')),
    ],
  };
}

function ofTypeScript(trace: Trace, { loader, step }: LoaderStep, browsers: string[]): Cause {
  const edition = editionFor(browsers);
  const own = valueAt(loader.options, ['compilerOptions', 'target']);
  const inOptions = setOption(trace, loader, ['compilerOptions', 'target'], edition);
  const found = (step.settings?.found ?? []).filter(
    (it) => settingsToolOf(it)?.name === 'TypeScript' && !isInstalled(it),
  );
  const optionsIn = (file: string) =>
    asRecord(valueAt(parseJsonc(readText(file) ?? ''), ['compilerOptions']));
  const file = found.find((it) => 'target' in optionsIn(it)) ?? found[0];
  if (own !== undefined || file === undefined) {
    return { why: describeTarget(loader.name, own), suggestions: [inOptions] };
  }
  const target = asString(optionsIn(file).target);
  const value = target?.startsWith('ES') ? edition.toUpperCase() : edition;
  const set = (key: string, to: Value): Suggestion['changes'][number] => ({
    type: 'set-in-file',
    file,
    path: ['compilerOptions', key],
    value: to,
  });
  const title = `Set target to ${describeValue(value)} in ${baseName(file)}`;
  const plain = { title, changes: [set('target', value)] };
  // The default `lib` follows the target, so code that calls newer methods would lose their types.
  const keepingLib = target !== undefined &&
    !found.some((it) => 'lib' in optionsIn(it)) && {
      title: `${title}, and keep the types of ${target}`,
      changes: [...plain.changes, set('lib', [target, 'DOM', 'DOM.Iterable'])],
    };
  const skipsTypes = valueAt(loader.options, knownLoader(loader.name).toSkipTypeChecks?.path ?? []);
  return {
    why: `${describeTarget(loader.name, target)}${target ? `: that target is set in ${baseName(file)}` : ''}`,
    // If the loader checks no types, a trial would not notice the lost types, so the edit that
    // keeps them goes first.
    suggestions: [...(skipsTypes === true ? [keepingLib, plain] : [plain, keepingLib]), inOptions],
  };
}

function ofBabel(trace: Trace, at: LoaderStep): Cause {
  const { loader, step } = at;
  const root = trace.setup?.realRoot ?? trace.setup?.root ?? '.';
  const options = asRecord(loader.options);
  const atRoot = babelSettingsIn(root);
  const home = path.dirname(trace.evidence?.packageJson?.path ?? path.join(root, 'package.json'));
  const isOfApp = isInside(home, root);
  const isNamed = (file: string) => JSON.stringify(options).includes(`${baseName(file)}"`);
  const unread = atRoot.find((it) => !isProjectWide(it) && !isNamed(it));
  const needsFile = options.babelrc !== false && !NAMES_PRESET_ENV.test(JSON.stringify(options));
  if (!isOfApp && unread !== undefined && needsFile) return ofUnreadBabelrc(trace, at, unread);

  const file = isOfApp
    ? (babelSettingsOf(step) ?? atRoot[0])
    : atRoot.find((it) => isProjectWide(it) || isNamed(it));
  const removals = removalsOfTargets(trace, at, file);
  if (removals[0]) {
    return {
      why: `${loader.name} compiles for the targets in ${removals[0].place}, which override the browserslist`,
      suggestions: removals.map(({ suggestion }) => suggestion),
    };
  }
  const written = JSON.stringify(options) + (file === undefined ? '' : (readText(file) ?? ''));
  return NAMES_PRESET_ENV.test(written)
    ? {
        why: `${loader.name} has ${PRESET_ENV}, but still left that syntax unchanged`,
        fix: "Look for what narrows that preset, such as its exclude, or Babel's ignore, only or browserslistEnv.",
      }
    : {
        why: `${loader.name} ran without ${PRESET_ENV}`,
        suggestions: addToBabel(trace, loader, file, 'presets', PRESET_ENV),
      };
}

function ofUnreadBabelrc(trace: Trace, { loader }: LoaderStep, file: string): Cause {
  const isManifest = baseName(file) === 'package.json';
  const name = isManifest ? 'the "babel" key of package.json, like a .babelrc,' : baseName(file);
  const option = knownLoader(loader.name).settingsFile?.option ?? [];
  return {
    why: `${loader.name} ran on it without your settings, since ${name} does not reach into another package`,
    suggestions: [
      !isManifest && setOption(trace, loader, option, relativeTo(trace.setup?.root, file)),
      ...addToBabel(trace, loader, undefined, 'presets', PRESET_ENV),
    ],
  };
}

function removalsOfTargets(
  trace: Trace,
  { loader }: LoaderStep,
  file: string | undefined,
): { place: string; suggestion: Suggestion | undefined }[] {
  const { targets, presets } = asRecord(loader.options);
  const titleFor = (place: string) =>
    `Remove the targets from ${place}, so that Babel reads the browserslist`;
  const fromPreset = (place: string, config: string | undefined) => ({
    place,
    suggestion:
      config === undefined || isInstalled(config)
        ? undefined
        : ({
            title: titleFor(place),
            changes: [
              {
                type: 'remove-add-on-option',
                file: config,
                name: /(^|\/)(preset-)?env$/,
                key: 'targets',
              },
            ],
          } satisfies Suggestion),
  });
  const inOptions = `${loader.name}'s options`;
  const inFile = (file === undefined ? [] : settingsInFile(file, undefined)).filter(
    (it) => it.path.at(-1) === 'targets' && !it.path.includes('test'),
  );
  return [
    ...(asList(presets).some((it) => 'targets' in asRecord(asList(it)[1]))
      ? [fromPreset(inOptions, ruleLocation(trace, loader.rule)?.file)]
      : []),
    ...(targets === undefined
      ? []
      : [
          {
            place: inOptions,
            suggestion: editLoaderEntry(trace, loader, titleFor(inOptions), (listed) => [
              { type: 'move-option', loader: listed, from: ['targets'] },
            ]),
          },
        ]),
    ...inFile.map(({ at, path: keys }) => {
      const place = baseName(at.file);
      if (keys.includes('presets')) return fromPreset(place, at.file);
      const changes: Suggestion['changes'] = [{ type: 'remove-setting', at, path: keys }];
      return { place, suggestion: { title: titleFor(place), changes } };
    }),
  ];
}

/**
 * By default Babel treats every file as an ES module, and so adds `import`s of its helpers to
 * CommonJS files.
 */
export function allowCommonJs(trace: Trace): Suggestion | undefined {
  const loader = trace.loaders.find(({ name }) => knownLoader(name).compiler === 'Babel');
  return setOption(trace, loader, ['sourceType'], 'unambiguous');
}
