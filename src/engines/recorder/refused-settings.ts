// Reads the error of a schema's validator: which settings it refuses, and what each may have meant.
import { distance } from 'fastest-levenshtein';
import type { Guess, RefusedSetting, SimpleValue } from '../../model/failure';
import { describeKeys } from '../../model/format';
import { asList, asRecord, asString } from '../../model/guards';
import { groupBy } from '../../model/lists';
import { keysAt, takesKindOf } from './schema';

type SchemaError = Record<string, unknown>;

const MOST_GUESSES = 3;
/** These only say that none of several shapes fits. The errors beside them say why. */
const SUMMARIES = ['anyOf', 'oneOf', 'allOf', 'if'];

/** Empty for any other error. With an array of configs, each path starts with an index. */
export function refusedSettingsIn(thrown: unknown, withKeys = true): RefusedSetting[] {
  const { name, schema, errors } = asRecord(thrown);
  if (!String(name).endsWith('ValidationError')) return [];
  const all = asList(errors)
    .flatMap(withChildren)
    .filter(({ keyword }) => !SUMMARIES.includes(String(keyword)));
  const byPath = groupBy(all, (it) => pathOf(it).join('\n'));
  return byPath.flatMap(([joined, own]) => {
    const path = pathOf(own[0]);
    const unknownKey = own.find(({ keyword }) => keyword === 'additionalProperties');
    if (unknownKey) return withKeys ? keysRefusedBy(unknownKey, path, schema) : [];
    // An error further in means that the value has the right shape here.
    const hasDeeper = byPath.some(([other]) => other.startsWith(`${joined}\n`));
    const owner = all.find((it) => pathOf(it).join('\n') === path.slice(0, -1).join('\n'));
    return hasDeeper || path.length === 0 ? [] : refusedValue(own, path, owner, schema);
  });
}

/** For a loader's options, whose unknown keys have guesses of their own. */
export function refusedValuesIn(thrown: unknown): RefusedSetting[] | undefined {
  const refused = refusedSettingsIn(thrown, false);
  return refused.length > 0 ? refused : undefined;
}

function withChildren(error: unknown): SchemaError[] {
  return [asRecord(error), ...asList(asRecord(error).children).flatMap(withChildren)];
}

/** Ajv 8 writes `/rules/0`, and Ajv 6 writes `.rules[0]`. */
function pathOf({ instancePath, dataPath }: SchemaError): string[] {
  const written = asString(instancePath ?? dataPath) ?? '';
  return instancePath === undefined
    ? written.split(/[.[\]']+/).filter(Boolean)
    : written
        .split(/\/|^\[|\](?=\/|$)/)
        .filter(Boolean)
        .map((it) => it.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** A validator may stop at the first key that it does not know, so the others are looked up. */
function keysRefusedBy(error: SchemaError, path: string[], root: unknown): RefusedSetting[] {
  const { properties, patternProperties } = asRecord(error.parentSchema);
  const [known, given] = [asRecord(properties), asRecord(error.data)];
  const named = String(asRecord(error.params).additionalProperty);
  const unknown = patternProperties ? [] : Object.keys(given).filter((it) => !(it in known));
  return [...new Set([named, ...unknown])].map((key) => {
    const near = nearest(key, Object.keys(known)).map((it): Guess => ({
      key: it,
      isCertain: true,
    }));
    const siblings = siblingsTaking(given[key], [...path, key], error, root).map((it) => ({
      key: it,
    }));
    const guesses = [near, placesOfKey(key, path, root), siblings].find(({ length }) => length > 0);
    const owner = describeKeys(/^\d+$/.test(path[0] ?? '') ? path.slice(1) : path);
    return {
      path: [...path, key],
      complaint: `is not a key of ${owner || 'a config'}`,
      guesses: guesses ?? [],
    };
  });
}

function refusedValue(
  errors: SchemaError[],
  path: string[],
  owner: SchemaError | undefined,
  root: unknown,
): RefusedSetting {
  const value = errors[0]?.data;
  const having = (keyword: string) => errors.filter((it) => it.keyword === keyword);
  if (typeof value === 'string' && errors.some((it) => asRecord(it.parentSchema).absolutePath)) {
    const complaint = `is '${value}', which is not an absolute path`;
    return { path, complaint, guesses: [{ relativePath: value }] };
  }
  const allowed = having('enum').flatMap((it) => asList(asRecord(it.params).allowedValues));
  const kinds = [
    ...allowed.filter((it) => it !== null && it !== '').map((it) => JSON.stringify(it)),
    ...having('type').map((it) => `of the type ${String(asRecord(it.params).type)}`),
    ...having('instanceof').map((it) => `a ${String(it.schema)}`),
    ...having('pattern').map(
      (it) =>
        `a text such as "${wordsFitting(String(it.schema)).sort((a, b) => a.length - b.length)[0] ?? `/${String(it.schema)}/`}"`,
    ),
  ];
  const words = [
    ...allowed.filter((it) => typeof it === 'string'),
    ...having('pattern').flatMap((it) => wordsFitting(String(it.schema))),
  ];
  const fits = (it: SimpleValue) =>
    errors.some((error) => takesKindOf(error.parentSchema, root, it));
  const near = typeof value === 'string' ? nearest(value, words) : [];
  const guesses: Guess[] = [
    ...near.map((it): Guess => ({ value: it, isCertain: true })),
    ...otherSpellingsOf(value)
      .filter((it) => fits(it) && typeof it !== typeof value)
      .map((it) => ({ value: it })),
    ...siblingsTaking(value, path, owner, root).map((key) => ({ key })),
  ];
  return {
    path,
    complaint:
      kinds.length > 0
        ? `must be ${[...new Set(kinds)].join(', or ')}`
        : `is refused: ${String(errors[0]?.message)}`,
    guesses: guesses.slice(0, MOST_GUESSES),
  };
}

/** The same value as a list, a number or a boolean, or without its list. */
function otherSpellingsOf(value: unknown): SimpleValue[] {
  if (Array.isArray(value)) return value.length === 1 ? [asString(value[0]) ?? []].flat() : [];
  if (typeof value !== 'string') return [];
  if (value === 'true' || value === 'false') return [value === 'true'];
  return /^\d+$/.test(value) ? [Number(value)] : [[value]];
}

/** The keys beside a refused one that take its value, if there are few enough to tell anything. */
function siblingsTaking(
  value: unknown,
  path: string[],
  owner: SchemaError | undefined,
  root: unknown,
): string[] {
  const takers = keysAt(path.slice(0, -1), root).filter(
    ([key, schema]) => !(key in asRecord(owner?.data)) && takesKindOf(schema, root, value),
  );
  // Almost any key takes some word or flag.
  const isTelling = typeof value === 'object' && takers.length <= MOST_GUESSES;
  return isTelling ? takers.map(([key]) => key) : [];
}

/** The key is a good one, for the object above or for one inside. */
function placesOfKey(key: string, path: string[], root: unknown): Guess[] {
  if (path.some((it) => /^\d+$/.test(it))) return [];
  const inner = keysAt(path, root).map(([name]) => [...path, name]);
  const owners = [...(path.length > 0 ? [path.slice(0, -1)] : []), ...inner].filter((owner) =>
    keysAt(owner, root).some(([name]) => name === key),
  );
  return owners.slice(0, MOST_GUESSES).map((owner) => ({ movedTo: [...owner, key] }));
}

/** Every text that a pattern of words and optional groups takes, as `devtool` has. */
function wordsFitting(pattern: string): string[] {
  const group = /\((?:\?:)?([^()]*)\)(\?)?/.exec(pattern);
  if (!group) return [pattern.replace(/^\^|\$$/g, '')].filter((it) => /^[\w-]+$/.test(it));
  const [whole, choices = '', optional] = group;
  const each = [...choices.split('|'), ...(optional ? [''] : [])];
  return [...new Set(each.flatMap((it) => wordsFitting(pattern.replace(whole, () => it))))];
}

/** The names that `written` is a slip for, or an abbreviation of, or that has the same words in another order. */
function nearest(written: string, names: string[]): string[] {
  const wordsOf = (it: string) => it.split('-').sort().join();
  const slipsTo = (name: string) =>
    wordsOf(name) === wordsOf(written) || (written.length >= 3 && name.startsWith(written))
      ? 1
      : distance(name.toLowerCase(), written.toLowerCase());
  return names
    .filter((it) => slipsTo(it) <= Math.min(2, written.length / 3))
    .sort((a, b) => slipsTo(a) - slipsTo(b) || a.length - b.length)
    .slice(0, MOST_GUESSES);
}
