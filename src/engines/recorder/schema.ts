// Reads the JSON schemas by which webpack and its loaders validate what they are given.
import { asList, asRecord, asString, valueAt } from '../../model/guards';

/** A schema, and all that it leads to through `$ref`, `anyOf`, `oneOf` and `allOf`. */
export function variantsOf(schema: unknown, root: unknown, depth = 0): Record<string, unknown>[] {
  const own = asRecord(schema);
  const pointer = asString(own.$ref)?.split('/').slice(1);
  const others = pointer
    ? [valueAt(root, pointer)]
    : [own.anyOf, own.oneOf, own.allOf].flatMap(asList);
  return [own, ...(depth > 8 ? [] : others.flatMap((it) => variantsOf(it, root, depth + 1)))];
}

/** Whether a value is of a kind that the schema takes. It does not look inside an object. */
export function takesKindOf(schema: unknown, root: unknown, value: unknown): boolean {
  return variantsOf(schema, root).some((it) => {
    if (Array.isArray(it.enum)) return it.enum.includes(value);
    if (value instanceof RegExp) return it.instanceof === 'RegExp';
    if (typeof value === 'function') return it.instanceof === 'Function';
    if (Array.isArray(value)) {
      return it.type === 'array' && value.every((item) => takesKindOf(it.items, root, item));
    }
    const type = Number.isInteger(value) && it.type === 'integer' ? 'integer' : typeof value;
    return it.type === type && it.absolutePath !== true;
  });
}

/** The keys that the object at a path may have, each with its schema. */
export function keysAt(path: string[], root: unknown): [string, unknown][] {
  const variantsOfAll = (schemas: unknown[]) => schemas.flatMap((it) => variantsOf(it, root));
  const owners = path.reduce(
    (schemas, key) =>
      variantsOfAll(schemas).flatMap((it) => asRecord(it.properties)[key] ?? it.items ?? []),
    [root],
  );
  return variantsOfAll(owners).flatMap((it) => Object.entries(asRecord(it.properties)));
}
