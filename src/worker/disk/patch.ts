import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { asRecord, isFunction } from '../../model/guards';
import { refusal } from './errors';
import { treatmentOf, type Owner } from './table';

export type Form = 'callback' | 'sync' | 'promise';

/** Either the arguments for the real function, or the result that takes its place. */
export type Handling =
  { args: unknown[]; map?: (result: unknown) => unknown } | { result: unknown };

export interface Patch {
  /** Is not given the callback. Where it returns nothing, the call goes through as it is. */
  handle(args: unknown[], form: Form, self: unknown): Handling | undefined;
  /** Makes an error name the paths that were asked for. */
  restate?(error: unknown, args: unknown[]): void;
}

/** In every form, these return their result, and a function among their arguments is a listener. */
const TAKES_NO_CALLBACK = ['openAsBlob', 'unwatchFile', 'watch', 'watchFile'];

/** How many calls of `unpatched` are under way. */
let depth = 0;

function atDepth<T>(during: number, work: () => T): T {
  const before = depth;
  depth = during;
  try {
    return work();
  } finally {
    depth = before;
  }
}

/**
 * Lets `work` read the real disk, and write in the session's folder. Any other write is still
 * redirected, so project code that it happens to call, such as a getter, can do no harm.
 */
export const unpatched = <T>(work: () => T): T => atDepth(depth + 1, work);

/** Undoes `unpatched` for the time of `work`. */
export const throughView = <T>(work: () => T): T => atDepth(0, work);

/** In a patch: whether the call comes from within `unpatched`. */
export const isNestedCall = (): boolean => depth > 1;

/** Replaces a function of `fs` in its callback, synchronous and promise forms. */
export function patchFs(method: string, patch: Patch): void {
  const isDirect = TAKES_NO_CALLBACK.includes(method);
  // Its callback takes no error, and it asks `access` anyway.
  if (method !== 'exists') patchMethod(fs, method, isDirect ? 'sync' : 'callback', patch);
  patchMethod(fs, `${method}Sync`, 'sync', patch);
  patchMethod(fs.promises, method, isDirect ? 'sync' : 'promise', patch);
}

export function patchMethod(owner: object, name: string, form: Form, patch: Patch): void {
  const original: unknown = Reflect.get(owner, name);
  if (!isFunction(original)) return;
  if ('native' in original) patchMethod(original, 'native', form, patch);
  const apply = (_: unknown, self: unknown, given: unknown[]) => {
    const callback = form === 'callback' ? given.findLast(isFunction) : undefined;
    const args = callback ? given.slice(0, given.lastIndexOf(callback)) : given;
    const run = (list: unknown[]) => unpatched(() => original.apply(self, list));
    const restated = (error: unknown) => {
      patch.restate?.(error, args);
      return error;
    };
    let handling: Handling | undefined;
    try {
      handling = unpatched(() => patch.handle(args, form, self));
    } catch (error) {
      return deliver(form, callback, () => {
        throw restated(error);
      });
    }
    if (!handling) return run(given);
    if ('args' in handling) return forward(form, callback, run, handling, restated);
    const { result } = handling;
    return deliver(form, callback, () => result);
  };
  // A proxy keeps the function's own properties, such as its form for `util.promisify`.
  Reflect.set(owner, name, new Proxy(original, { apply }));
}

/** Replaces each function that the table lacks with one that fails, and says why. */
export function refuseUnlisted(owner: Owner, members: object): void {
  for (const name of Object.getOwnPropertyNames(members)) {
    if (treatmentOf(owner, name) !== 'refused') continue;
    const { get, value } = asRecord(Object.getOwnPropertyDescriptor(members, name));
    if (!get && !isFunction(value)) continue;
    const refuse = function () {
      const error = refusal(`${owner}.${name}`);
      if (owner === 'fs') throw error;
      return Promise.reject(error);
    };
    Reflect.defineProperty(members, name, { value: refuse, writable: true });
  }
}

function deliver(form: Form, callback: unknown, outcome: () => unknown): unknown {
  if (form === 'sync') return outcome();
  const settled = new Promise((resolve) => resolve(outcome()));
  if (!isFunction(callback)) return settled;
  settled.then(
    (result) => setImmediate(callback, null, ...(result === undefined ? [] : [result])),
    (error: unknown) => setImmediate(callback, error),
  );
  return undefined;
}

function forward(
  form: Form,
  callback: unknown,
  run: (args: unknown[]) => unknown,
  { args, map = (result) => result }: Extract<Handling, { args: unknown }>,
  restated: (error: unknown) => unknown,
): unknown {
  const fail = (error: unknown) => {
    throw restated(error);
  };
  if (form === 'promise') return Promise.resolve(run(args)).then(map, fail);
  if (isFunction(callback)) {
    const done = (error: unknown, ...results: unknown[]) =>
      error ? callback(restated(error)) : callback(error, ...results.map(map));
    return run([...args, done]);
  }
  try {
    return map(run(args));
  } catch (error) {
    return fail(error);
  }
}

/** A path as it was written. Nothing for a descriptor, or for what Node will reject. */
export function textOfPath(argument: unknown): string | undefined {
  if (typeof argument === 'string') return argument.includes('\0') ? undefined : argument;
  if (ArrayBuffer.isView(argument)) return textOfPath(String(Buffer.from(argument as Uint8Array)));
  return asRecord(argument).protocol === 'file:' ? fileURLToPath(argument as URL) : undefined;
}

/** The absolute path. It keeps each `..`, which after a link does not undo the name before it. */
export function pathIn(argument: unknown): string | undefined {
  const text = textOfPath(argument);
  if (!text) return undefined;
  if (path.sep !== '/' || !text.includes('..')) return path.resolve(text);
  return path.isAbsolute(text) ? text : `${process.cwd()}/${text}`;
}
