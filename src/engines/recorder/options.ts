import { isDeepStrictEqual } from 'node:util';
import { isRecord } from '../../model/guards';

const MAX_DEPTH = 8;
const MAX_VALUES = 2000;

/** A JSON copy of a loader's options. Functions, cycles and the like become descriptions. */
export function displayOptions(options: unknown): unknown {
  let valuesLeft = MAX_VALUES;
  const copy = (value: unknown, ancestors: unknown[]): unknown => {
    valuesLeft--;
    if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`;
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'symbol' || value instanceof RegExp || value instanceof URL) {
      return value.toString();
    }
    if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof Date) return value.toJSON();
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    // Plugins pass the compiler to their loaders, and it would bury the options that matter.
    if ('hooks' in value && 'inputFileSystem' in value) return `[${value.constructor.name}]`;
    if (ancestors.includes(value)) return '[Circular]';
    if (ancestors.length >= MAX_DEPTH || valuesLeft < 0) return '[…]';

    const copyChild = (each: unknown) => copy(each, [...ancestors, value]);
    if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
      return [...(value as Iterable<unknown>)].map(copyChild);
    }
    // A getter is not called: it may warn or throw.
    const fields = Object.entries(Object.getOwnPropertyDescriptors(value))
      .filter(([, field]) => field.enumerable)
      .map(([key, field]) => [key, field.get ? '[Getter]' : copyChild(field.value)]);
    return Object.fromEntries(fields);
  };
  return copy(options, []);
}

/** Puts the real value, such as a function, back wherever the user left its description alone. */
export function reviveOptions(edited: unknown, original: unknown): unknown {
  const shown = JSON.parse(JSON.stringify([displayOptions(original)])) as unknown[];
  if (isDeepStrictEqual(edited, shown[0])) return original;
  if (Array.isArray(edited) && Array.isArray(original)) {
    const revive = (item: unknown, index: number) => {
      // The user may have moved an item within its list.
      const shownIndex = (shown[0] as unknown[]).findIndex((it) => isDeepStrictEqual(it, item));
      return reviveOptions(item, original[shownIndex < 0 ? index : shownIndex]);
    };
    return edited.map(revive);
  }
  if (!isRecord(edited) || !isRecord(original)) return edited;
  return Object.fromEntries(
    Object.entries(edited).map(([key, value]) => [
      key,
      key in original ? reviveOptions(value, original[key]) : value,
    ]),
  );
}
