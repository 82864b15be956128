import { distance } from 'fastest-levenshtein';
import type { UnknownOption } from '../../model/evidence';
import { messageOf } from '../../model/failure';
import { installedPackageOf } from '../../model/format';
import { asList, asRecord, asString, valueAt } from '../../model/guards';
import { newerOptionPath } from '../../model/loaders';
import { readText } from '../../source/files';
import { framesOf, stackOf } from './capture';
import { variantsOf } from './schema';
import { untracked } from './untracked';

/** An option that the loader accepts. */
interface ValidKey {
  path: string[];
  /** True for an object that the loader hands on unchecked, such as `sassOptions`. */
  takesAnyKey: boolean;
}

const MAX_DEPTH = 3;
const MAX_GUESSES = 3;

/** The options that a loader rejected, each with the likeliest valid ones. Undefined for other errors. */
export function unknownOptionsIn(thrown: unknown, options: unknown): UnknownOption[] | undefined {
  const { name, schema, errors } = asRecord(thrown);
  if (name !== 'ValidationError' || !Array.isArray(errors)) {
    return readFromRust(thrown, options) ?? readFromMessage(thrown, options);
  }
  const validKeys = listSchemaKeys(schema, schema, []).filter(
    (it) => it.takesAnyKey || !hasOption(options, it.path),
  );
  // A validator may stop at the first key that it does not know.
  const paths = [...errors.flatMap(keysRejectedIn), ...unlistedKeys(options, schema, schema, [])];
  return [...new Map(paths.map((it) => [it.join('.'), it])).values()].map((path) => ({
    path,
    meant: guessMeantKeys(path, validKeys),
  }));
}

/** A tool that is written in Rust, such as SWC, names the field and those that it expects, but not their path. */
function readFromRust(thrown: unknown, options: unknown): UnknownOption[] | undefined {
  const [, key, expected = ''] = /unknown field `(\w+)`([^]*)/.exec(messageOf(thrown)) ?? [];
  const path = key === undefined ? undefined : pathToKey(options, key);
  if (!path) return undefined;
  const validKeys = [...expected.matchAll(/`(\w+)`/g)].map(([, name = '']) => ({
    path: [...path.slice(0, -1), name],
    takesAnyKey: false,
  }));
  return [{ path, meant: guessMeantKeys(path, validKeys) }];
}

function pathToKey(value: unknown, key: string, depth = 0): string[] | undefined {
  if (hasOption(value, [key])) return [key];
  for (const [name, inner] of depth > MAX_DEPTH ? [] : Object.entries(asRecord(value))) {
    const below = pathToKey(inner, key, depth + 1);
    if (below) return [name, ...below];
  }
  return undefined;
}

/** For a loader that validates without a schema: valid keys are guessed from the code that threw. */
function readFromMessage(thrown: unknown, options: unknown): UnknownOption[] | undefined {
  const [, phrase = '', key] =
    /((?:unknown|unexpected|unrecognized) (?:loader )?option):? ['".]*(\w+)/i.exec(
      messageOf(thrown),
    ) ?? [];
  if (key === undefined || !hasOption(options, [key])) return undefined;
  // Babel hides its own frames, so the package is searched for the words of the message.
  const thrower = framesOf(stackOf(thrown))[0]?.file ?? '';
  const packageFolder = installedPackageOf(thrower)?.folder ?? thrower;
  const loadedFiles = Object.keys(require.cache).filter(
    (it) => packageFolder !== '' && it.startsWith(packageFolder),
  );
  // The thrower is added by itself, since an ES module is not in `require.cache`.
  const code = untracked(() =>
    [...new Set([thrower, ...loadedFiles])]
      .map(readText)
      .filter((it) => it?.includes(phrase))
      .join(),
  );
  const words = new Set(
    [...code.matchAll(/'(\w+)',|^ *(\w+): /gm)].map(([, quoted, field = '']) => quoted ?? field),
  );
  const validKeys = [...words]
    .filter((it) => it !== key)
    .map((it) => ({ path: [it], takesAnyKey: false }));
  return [
    { path: [key], meant: guessMeantKeys([key], validKeys).filter(({ how }) => how === 'spelt') },
  ];
}

function keysRejectedIn(error: unknown): string[][] {
  const { keyword, params, instancePath, dataPath, children } = asRecord(error);
  const key = asString(asRecord(params).additionalProperty);
  const parents = (asString(instancePath ?? dataPath) ?? '').split(/[./]/).filter(Boolean);
  return keyword === 'additionalProperties' && key !== undefined
    ? [[...parents, key]]
    : asList(children).flatMap(keysRejectedIn);
}

/** The keys of a value that its schema forbids. None where the schema allows several shapes. */
function unlistedKeys(
  value: unknown,
  schema: unknown,
  root: unknown,
  prefix: string[],
): string[][] {
  const [form, second] = variantsOf(schema, root).filter((it) => it.properties !== undefined);
  if (!form || second || form.additionalProperties !== false || form.patternProperties) return [];
  return Object.entries(asRecord(value)).flatMap(([key, inner]) => {
    const own = asRecord(form.properties)[key];
    return own === undefined
      ? [[...prefix, key]]
      : unlistedKeys(inner, own, root, [...prefix, key]);
  });
}

function hasOption(options: unknown, path: string[]): boolean {
  return valueAt(options, path) !== undefined;
}

function listSchemaKeys(schema: unknown, root: unknown, prefix: string[]): ValidKey[] {
  if (prefix.length >= MAX_DEPTH) return [];
  const fields = variantsOf(schema, root).flatMap((it) => Object.entries(asRecord(it.properties)));
  return fields.flatMap(([key, inner]) => {
    const path = [...prefix, key];
    const takesAnyKey = variantsOf(inner, root).some(
      (it) => it.type === 'object' && it.additionalProperties !== false,
    );
    return [{ path, takesAnyKey }, ...listSchemaKeys(inner, root, path)];
  });
}

function guessMeantKeys(path: string[], validKeys: ValidKey[]): UnknownOption['meant'] {
  const key = path.at(-1) ?? '';
  const nameOf = (it: ValidKey) => it.path.at(-1) ?? '';
  const wordsOf = (name: string) => name.split(/(?=[A-Z])/).map((it) => it.toLowerCase());
  const likenesses: [UnknownOption['meant'][number]['how'], (it: ValidKey) => boolean][] = [
    ['moved', (it) => nameOf(it) === key],
    [
      'spelt',
      (it) => distance(nameOf(it).toLowerCase(), key.toLowerCase()) <= Math.min(2, key.length / 4),
    ],
    [
      'renamed',
      (it) => !it.takesAnyKey && wordsOf(key).every((word) => wordsOf(nameOf(it)).includes(word)),
    ],
    [
      'renamed',
      (it) =>
        !it.takesAnyKey &&
        wordsOf(key).length > 1 &&
        wordsOf(nameOf(it)).at(-1) === wordsOf(key).at(-1),
    ],
    [
      'handed-on',
      (it) => it.takesAnyKey && path.length === 1 && /^\w+Options$/.test(it.path.join('.')),
    ],
  ];
  // A weaker likeness counts only where there is no stronger one.
  for (const [how, fits] of likenesses) {
    const meant = validKeys.filter(fits).map((it) => ({
      how,
      path: how === 'handed-on' ? [...it.path, key] : it.path,
    }));
    // The compiler may since have renamed the option, and silently ignore the old name.
    const newer = meant.flatMap((it) => {
      const renamed = how === 'handed-on' && newerOptionPath(it.path);
      return renamed ? { how, path: renamed } : [];
    });
    if (meant.length > 0) return [...meant, ...newer].slice(0, MAX_GUESSES);
  }
  return [];
}
