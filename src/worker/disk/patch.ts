import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { asRecord, isFunction } from '../../model/guards';

export type Form = 'callback' | 'sync' | 'promise';

/** Either the arguments for the real function, or the result that takes its place. */
export type Handling =
  { args: unknown[]; map?: (result: unknown) => unknown } | { result: unknown };

let isSuspended = false;

/** Runs `work` on the real disk. */
export function unpatched<T>(work: () => T): T {
  const before = isSuspended;
  isSuspended = true;
  try {
    return work();
  } finally {
    isSuspended = before;
  }
}

/**
 * Replaces a function of `fs` in its callback, synchronous and promise forms. `handle` sees neither
 * the callback nor the patches. Where it gives nothing, the call goes through as it is.
 */
export function patchFs(
  method: string,
  handle: (args: unknown[], form: Form) => Handling | undefined,
  restate: (error: unknown) => unknown,
): void {
  const replace = (owner: object, name: string, form: Form) => {
    const original: unknown = Reflect.get(owner, name);
    if (!isFunction(original)) return;
    if ('native' in original) replace(original, 'native', form);
    // A proxy keeps the function's own properties, such as its form for `util.promisify`.
    const apply = (_: unknown, self: unknown, args: unknown[]) => {
      if (isSuspended) return original.apply(self, args);
      const callback = form === 'callback' && isFunction(args.at(-1)) ? args.at(-1) : undefined;
      const run = (given: unknown[]) => unpatched(() => original.apply(self, given));
      let handling: Handling | undefined;
      try {
        handling = unpatched(() => handle(callback ? args.slice(0, -1) : args, form));
      } catch (error) {
        return deliver(form, callback, () => {
          throw restate(error);
        });
      }
      if (!handling) return run(args);
      if ('args' in handling) return forward(form, callback, run, handling, restate);
      const { result } = handling;
      return deliver(form, callback, () => result);
    };
    Reflect.set(owner, name, new Proxy(original, { apply }));
  };
  replace(fs, method, 'callback');
  replace(fs, `${method}Sync`, 'sync');
  replace(fs.promises, method, 'promise');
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
  restate: (error: unknown) => unknown,
): unknown {
  const fail = (error: unknown) => {
    throw restate(error);
  };
  if (form === 'promise') return Promise.resolve(run(args)).then(map, fail);
  if (isFunction(callback)) {
    const done = (error: unknown, ...results: unknown[]) =>
      error ? callback(restate(error)) : callback(error, ...results.map(map));
    return run([...args, done]);
  }
  try {
    return map(run(args));
  } catch (error) {
    return fail(error);
  }
}

/** Nothing for a descriptor. */
export function pathIn(argument: unknown): string | undefined {
  if (argument === '') return undefined;
  if (typeof argument === 'string' || Buffer.isBuffer(argument)) {
    return path.resolve(String(argument));
  }
  const { href } = asRecord(argument);
  return typeof href === 'string' && href.startsWith('file:') ? fileURLToPath(href) : undefined;
}
