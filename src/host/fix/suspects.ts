// Lists the user's settings that may be the cause of a failure.
import type { SourceLocation } from '../../model/failure';
import { describeKeys, isInstalled } from '../../model/format';
import { asString, isRecord } from '../../model/guards';
import type { Overlays } from '../../model/job';
import { knownLoader } from '../../model/loaders';
import { LOADER_OPTIONS } from '../../model/suggestion';
import { allTraces, type Loader, type Trace } from '../../model/trace';
import { locateOption, startsWith } from '../../source/edits/locate';
import { settingsInConfig, settingsInFile, type WrittenSetting } from '../../source/edits/settings';
import { listedLoader, placesOf } from '../checks/edits/changes';

/** One setting of the user's. */
export interface Suspect extends Omit<WrittenSetting, 'at'> {
  /** As a sentence names it: "resolve.conditionNames". */
  label: string;
  /** The loader or the file that has the setting. `path` is relative to it. */
  owner: Loader | string;
  /** Where it is written. `isExact` is false where the config computes it. */
  locate(): { at?: SourceLocation; isExact: boolean };
}

/**
 * The lists whose items each do some work. A build may pass without such an item and still lack
 * that work.
 */
const ADD_ONS = ['plugins', 'presets'];

export const isAddOn = ({ path }: Suspect): boolean =>
  path.slice(-2).some((it) => ADD_ONS.includes(it));

export const isWithin = (inner: Suspect, outer: Suspect): boolean =>
  inner !== outer && inner.owner === outer.owner && startsWith(inner.path, outer.path);

/** The setting's path from the top of the config, or of its settings file. */
export const fullPathOf = ({ owner, path }: Suspect): string[] =>
  typeof owner === 'string' ? path : [...LOADER_OPTIONS, ...path];

/** The options that the user's rules give the loaders of the failing request. */
export function optionSuspects(failing: Trace, root: Trace, overlays?: Overlays): Suspect[] {
  const places = placesOf(root, overlays);
  return failing.loaders.flatMap((loader) => {
    const listed = places.rules.has(loader.rule ?? '') ? listedLoader(root, loader) : undefined;
    if (!listed) return [];
    return withoutNames(valuesBelow(loader.options, [])).map((setting) => ({
      ...setting,
      owner: loader,
      label: `${loader.name}'s ${labelOf(setting)}`,
      locate() {
        const { location, isComputed } = locateOption(listed, setting.path, places);
        return { at: isComputed ? places.rules.get(listed.rule) : location, isExact: !isComputed };
      },
    }));
  });
}

function valuesBelow(owner: unknown, path: string[]): Omit<WrittenSetting, 'at'>[] {
  if (!isRecord(owner) && !Array.isArray(owner)) return [];
  return Object.entries(owner).flatMap(([key, value]: [string, unknown]) => {
    const [first] = [value].flat();
    const own = {
      path: [...path, key],
      name: Array.isArray(owner) && typeof first === 'string' ? first : undefined,
      isPlain: typeof value !== 'object' && !asString(value)?.startsWith('['),
      isList: Array.isArray(value),
    };
    return [own, ...valuesBelow(value, own.path)];
  });
}

/** The keys of the project's own settings files that the failing request's loaders have read. */
export function fileSuspects(failing: Trace, overlays?: Overlays): Suspect[] {
  const files = new Set(failing.steps.flatMap(({ settings }) => settings?.found ?? []));
  return [...files]
    .filter((it) => !isInstalled(it))
    .flatMap((file) => asSuspects(settingsInFile(file, overlays), file));
}

/** The config's settings below one key, or all of them. */
export function configSuspects(
  root: Trace,
  key: string | undefined,
  overlays?: Overlays,
): Suspect[] {
  const all = settingsInConfig(placesOf(root, overlays), key);
  // A loader always fails without its own plugin, so removing that plugin would tell nothing.
  const needed = allTraces(root).flatMap(({ loaders }) =>
    loaders.flatMap(({ name }) => knownLoader(name).plugin?.name ?? []),
  );
  const isNeeded = ({ name = '' }: WrittenSetting) =>
    needed.some((it) => name.endsWith(it) || (/extract/i.test(name) && /extract/i.test(it)));
  const kept = all.filter(
    (it) => !all.some((outer) => isNeeded(outer) && startsWith(it.path, outer.path)),
  );
  // Plugins are only removed whole, since their options may be any code.
  return asSuspects(
    key === 'plugins' ? kept.filter(({ path }) => path.length === 2) : kept,
    'config',
  );
}

function asSuspects(settings: WrittenSetting[], owner: string): Suspect[] {
  return withoutNames(settings).map(({ at, ...setting }) => ({
    ...setting,
    owner,
    label: labelOf(setting),
    locate: () => ({ at, isExact: true }),
  }));
}

/**
 * Leaves out the two items of a `[name, options]` entry: only the whole entry or a key of the
 * options can be removed.
 */
function withoutNames<Setting extends { path: string[] }>(settings: Setting[]): Setting[] {
  const isIndex = (key = '') => /^\d+$/.test(key);
  return settings.filter(
    ({ path }) =>
      !(ADD_ONS.includes(path.at(-3) ?? '') && isIndex(path.at(-2)) && isIndex(path.at(-1))),
  );
}

function labelOf({ path, name }: Pick<WrittenSetting, 'path' | 'name'>): string {
  if (name !== undefined) return `${name} in ${describeKeys(path.slice(0, -1))}`;
  const index = path.findLastIndex((it) => /^\d+$/.test(it));
  return describeKeys(path.slice(index === path.length - 1 ? 0 : index + 1));
}
