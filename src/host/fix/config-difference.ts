// Compares a config as it is evaluated before and after an edit.
import { isDeepStrictEqual } from 'node:util';
import { diffArrays } from 'diff';
import { asList, asRecord, isRecord } from '../../model/guards';

export interface Difference {
  /**
   * The path without array indexes, so that it means the same in each build. For an item of a list,
   * it is the list's path.
   */
  path: string[];
  kind: 'added' | 'removed' | 'changed' | 'moved';
  /**
   * The name of the plugin or loader, or the rule's `test`, if the difference is about one of
   * those.
   */
  what?: string;
}

type Settings = Record<string, unknown>;

export function differencesBetween(before: Settings, after: Settings): Difference[] {
  return compare(withUseLists(before), withUseLists(after), []);
}

/**
 * Rewrites each rule's loaders as a `use` list of objects, since they may be written in several
 * equivalent ways.
 */
function withUseLists({ module, ...settings }: Settings): Settings {
  const rules = asList(asRecord(module).rules).map((rule) => {
    const { loader, options, use, ...rest } = asRecord(rule);
    const entries = loader === undefined ? asList(use).flat(Infinity) : [{ loader, options }];
    const asObject = (it: unknown) => (isRecord(it) ? it : { loader: it });
    return { ...rest, use: entries.filter(Boolean).map(asObject) };
  });
  // The copy drops each key that is `undefined`.
  return JSON.parse(
    JSON.stringify({ ...settings, module: { ...asRecord(module), rules } }),
  ) as Settings;
}

function compare(before: unknown, after: unknown, path: string[]): Difference[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (Array.isArray(before) || Array.isArray(after)) {
    return compareLists(asList(before), asList(after), path);
  }
  if ([before, after].every((it) => it === undefined || isRecord(it))) {
    const [old, now] = [asRecord(before), asRecord(after)];
    const keys = Object.keys({ ...old, ...now });
    return keys.flatMap((key) => compare(old[key], now[key], [...path, key]));
  }
  const kind = before === undefined ? 'added' : after === undefined ? 'removed' : 'changed';
  return [{ path, kind }];
}

function compareLists(before: unknown[], after: unknown[], path: string[]): Difference[] {
  const parts = diffArrays(before, after, { comparator: (a, b) => isDeepStrictEqual(a, b) });
  const removed = parts.flatMap((it) => (it.removed ? it.value : []));
  const added = parts.flatMap((it) => (it.added ? it.value : []));
  const differences: Difference[] = [];
  // An item that has changed shows as one that is removed and one that is added.
  const pairs = removed
    .flatMap((old) => added.map((now) => ({ old, now, likeness: likenessOf(old, now) })))
    .sort((a, b) => b.likeness - a.likeness);
  for (const { old, now, likeness } of pairs) {
    const isFree = removed.includes(old) && added.includes(now);
    if (!isFree || (likeness === 0 && removed.length !== added.length)) continue;
    removed.splice(removed.indexOf(old), 1);
    added.splice(added.indexOf(now), 1);
    const inner = compare(old, now, path).map((it) => ({ what: nameOf(old), ...it }));
    differences.push(...(inner.length > 0 ? inner : [{ path, kind: 'moved' as const }]));
  }
  return [
    ...differences,
    ...removed.map((it): Difference => ({ path, kind: 'removed', what: nameOf(it) })),
    ...added.map((it): Difference => ({ path, kind: 'added', what: nameOf(it) })),
  ];
}

/** How many parts two items have in common. */
function likenessOf(a: unknown, b: unknown): number {
  if (isDeepStrictEqual(a, b)) return Number.MAX_SAFE_INTEGER;
  if (Array.isArray(a) || Array.isArray(b)) {
    return Number(isDeepStrictEqual(asList(a)[0], asList(b)[0]));
  }
  return Object.entries(asRecord(a)).filter(([key, it]) => isDeepStrictEqual(it, asRecord(b)[key]))
    .length;
}

function nameOf(item: unknown): string | undefined {
  const { plugin, loader, test } = asRecord(item);
  return [plugin, loader, test, item].find((it) => typeof it === 'string');
}
