import { distance } from 'fastest-levenshtein';
import type { UnknownOption } from '../../model/evidence';
import { messageOf } from '../../model/failure';
import { installedPackageOf } from '../../model/format';
import { asList, asRecord, asString } from '../../model/guards';
import { readText } from '../../source/files';
import { framesOf, stackOf } from './capture';
import { untracked } from './untracked';

/** A key that a schema has. */
interface Known {
  path: string[];
  /** It is an object that takes any key. */
  isOpen: boolean;
}

const MOST_DEPTH = 3;
const MOST_GUESSES = 3;

/** Nothing unless the error is a refusal of these options. */
export function unknownOptionsIn(thrown: unknown, options: unknown): UnknownOption[] | undefined {
  const { name, schema, errors } = asRecord(thrown);
  if (name !== 'ValidationError' || !Array.isArray(errors)) return refusedByHand(thrown, options);
  const known = keysOf(schema, schema, []).filter((it) => it.isOpen || !has(options, it.path));
  // A validator may stop at the first key that it does not know.
  const paths = [...errors.flatMap(refusedKeys), ...strangersIn(options, schema, schema, [])];
  return [...new Map(paths.map((it) => [it.join('.'), it])).values()].map((path) => ({
    path,
    meant: guess(path, known),
  }));
}

/** Without a schema, the keys that there are stand in the code that threw. */
function refusedByHand(thrown: unknown, options: unknown): UnknownOption[] | undefined {
  const [, phrase = '', key] =
    /((?:unknown|unexpected|unrecognized) (?:loader )?option):? ['".]*(\w+)/i.exec(
      messageOf(thrown),
    ) ?? [];
  if (key === undefined || !has(options, [key])) return undefined;
  // Babel hides its own frames, so the file is known by the error's words.
  const thrower = framesOf(stackOf(thrown))[0]?.file ?? '';
  const home = installedPackageOf(thrower)?.folder ?? thrower;
  const loaded = Object.keys(require.cache).filter((it) => home !== '' && it.startsWith(home));
  // An ES module is not in that cache.
  const code = untracked(() =>
    [...new Set([thrower, ...loaded])]
      .map(readText)
      .filter((it) => it?.includes(phrase))
      .join(),
  );
  const words = new Set(
    [...code.matchAll(/'(\w+)',|^ *(\w+): /gm)].map(([, quoted, field = '']) => quoted ?? field),
  );
  const known = [...words].filter((it) => it !== key).map((it) => ({ path: [it], isOpen: false }));
  return [{ path: [key], meant: guess([key], known).filter(({ how }) => how === 'spelt') }];
}

function refusedKeys(error: unknown): string[][] {
  const { keyword, params, instancePath, dataPath, children } = asRecord(error);
  const key = asString(asRecord(params).additionalProperty);
  const parents = (asString(instancePath ?? dataPath) ?? '').split(/[./]/).filter(Boolean);
  return keyword === 'additionalProperties' && key !== undefined
    ? [[...parents, key]]
    : asList(children).flatMap(refusedKeys);
}

function strangersIn(value: unknown, schema: unknown, root: unknown, above: string[]): string[][] {
  const [form, rival] = formsOf(schema, root).filter((it) => it.properties !== undefined);
  if (!form || rival || form.additionalProperties !== false || form.patternProperties) return [];
  return Object.entries(asRecord(value)).flatMap(([key, inner]) => {
    const own = asRecord(form.properties)[key];
    return own === undefined ? [[...above, key]] : strangersIn(inner, own, root, [...above, key]);
  });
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
    // Sass has since renamed this one, and passes over the old name in silence.
    const newer =
      how === 'handed-on' && key === 'includePaths'
        ? meant.map((it) => ({ how, path: [...it.path.slice(0, -1), 'loadPaths'] }))
        : [];
    if (meant.length > 0) return [...meant, ...newer].slice(0, MOST_GUESSES);
  }
  return [];
}
