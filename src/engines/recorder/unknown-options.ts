import { distance } from 'fastest-levenshtein';
import type { UnknownOption } from '../../model/evidence';
import { asList, asRecord, asString } from '../../model/guards';

/** A key that a schema has. */
interface Known {
  path: string[];
  /** It is an object that takes any key. */
  isOpen: boolean;
}

const MOST_DEPTH = 3;
const MOST_GUESSES = 3;

/** Nothing unless the error is a schema's refusal of these options. */
export function unknownOptionsIn(thrown: unknown, options: unknown): UnknownOption[] | undefined {
  const { name, schema, errors } = asRecord(thrown);
  if (name !== 'ValidationError' || !Array.isArray(errors)) return undefined;
  const known = keysOf(schema, schema, []);
  const paths = errors.flatMap(refusedKeys);
  return [...new Map(paths.map((it) => [it.join('.'), it])).values()].map((path) => ({
    path,
    meant: guess(
      path,
      known.filter((it) => it.isOpen || !has(options, it.path)),
    ),
  }));
}

function refusedKeys(error: unknown): string[][] {
  const { keyword, params, instancePath, dataPath, children } = asRecord(error);
  const key = asString(asRecord(params).additionalProperty);
  const parents = (asString(instancePath ?? dataPath) ?? '').split(/[./]/).filter(Boolean);
  return keyword === 'additionalProperties' && key !== undefined
    ? [[...parents, key]]
    : asList(children).flatMap(refusedKeys);
}

function has(options: unknown, path: string[]): boolean {
  return path.reduce((value, key) => asRecord(value)[key], options) !== undefined;
}

function keysOf(schema: unknown, root: unknown, above: string[]): Known[] {
  if (above.length >= MOST_DEPTH) return [];
  const fields = formsOf(schema, root).flatMap((it) => Object.entries(asRecord(it.properties)));
  return fields.flatMap(([key, inner]) => {
    const path = [...above, key];
    const isOpen = formsOf(inner, root).some(
      (it) => it.type === 'object' && it.additionalProperties !== false,
    );
    return [{ path, isOpen }, ...keysOf(inner, root, path)];
  });
}

/** A schema and the alternatives that it allows. */
function formsOf(schema: unknown, root: unknown, depth = 0): Record<string, unknown>[] {
  const own = asRecord(schema);
  const pointer = asString(own.$ref)?.split('/').slice(1);
  const others = pointer
    ? [pointer.reduce((value, key) => asRecord(value)[key], root)]
    : [own.anyOf, own.oneOf, own.allOf].flatMap(asList);
  return [own, ...(depth > 8 ? [] : others.flatMap((it) => formsOf(it, root, depth + 1)))];
}

function guess(path: string[], known: Known[]): UnknownOption['meant'] {
  const key = path.at(-1) ?? '';
  const nameOf = (it: Known) => it.path.at(-1) ?? '';
  const wordsOf = (name: string) => name.split(/(?=[A-Z])/).map((it) => it.toLowerCase());
  const tests: [UnknownOption['meant'][number]['how'], (it: Known) => boolean][] = [
    ['moved', (it) => nameOf(it) === key],
    [
      'spelt',
      (it) => distance(nameOf(it).toLowerCase(), key.toLowerCase()) <= Math.min(2, key.length / 4),
    ],
    [
      'renamed',
      (it) => !it.isOpen && wordsOf(key).every((word) => wordsOf(nameOf(it)).includes(word)),
    ],
    [
      'renamed',
      (it) =>
        !it.isOpen && wordsOf(key).length > 1 && wordsOf(nameOf(it)).at(-1) === wordsOf(key).at(-1),
    ],
    ['handed-on', (it) => it.isOpen && path.length === 1 && /^\w+Options$/.test(it.path.join('.'))],
  ];
  // A weaker likeness counts only where there is no stronger one.
  for (const [how, fits] of tests) {
    const meant = known.filter(fits).map((it) => ({
      how,
      path: how === 'handed-on' ? [...it.path, key] : it.path,
    }));
    if (meant.length > 0) return meant.slice(0, MOST_GUESSES);
  }
  return [];
}
