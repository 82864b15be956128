import { isFunction, isThenable } from '../../model/guards';

type Callback = (...answer: unknown[]) => unknown;

/** A loader as webpack's runner holds it. The functions appear once the loader has been loaded. */
export interface RunnerLoader {
  path: string;
  options?: unknown;
  normal?: unknown;
  pitch?: unknown;
  raw?: unknown;
  sourceTest?: unknown;
  normalExecuted?: boolean;
  pitchExecuted?: boolean;
}

/** The part of a loader's `this` that the recorder touches. */
export interface RunnerContext {
  [member: string]: unknown;
  resource?: string;
  callback?: Callback;
  async?: () => unknown;
}

export interface Answer {
  how: 'return' | 'promise' | 'callback' | 'throw';
  /** The answer came after the loader's function had returned, or through `this.async()`. */
  async: boolean;
  failed: boolean;
  error?: unknown;
  /** Content, source map and metadata. */
  values: unknown[];
  /** The callback was given content where its error belongs. */
  contentFirst?: boolean;
  /** The runner waits for the loader's promise, and will throw at this callback. */
  refused?: boolean;
}

export interface CallObserver {
  /** The first call is the loader's answer. Any further call is a mistake of the loader's. */
  answered(answer: Answer): void;
  /** The loader's function has returned, though it may not have answered yet. */
  yielded?(): void;
  /** The loader's function has returned, and the runner now waits for this. */
  awaited?(what: 'callback' | 'promise'): void;
}

export interface Call {
  loader: RunnerLoader;
  loaderIndex: number;
  phase: 'pitch' | 'normal';
  args: unknown[];
}

/** What a runner makes of the arguments of `this.callback`: the error, then the values. */
export type CallbackReader = (given: unknown[]) => unknown[];

export interface Watcher {
  /** For a runner that does not take the arguments as they come. */
  readCallback?: CallbackReader;
  /** The runner has its loaders, and has loaded none of them yet. */
  started?(loaders: RunnerLoader[]): void;
  /** Called for each loader. A function that it returns is called as that loader starts to load. */
  loading?(loader: RunnerLoader): (() => void) | undefined;
  loaded?(loaderIndex: number, raw: boolean): void;
  called(call: Call): CallObserver;
  /** The function to run for a call, if not the loader's own. */
  substitute?(call: Call, own: Callback): Callback;
}

/**
 * Reports each call that the runner makes with this context. Loader paths, options and idents stay
 * as they are: only the functions are wrapped, at the moment that the runner takes them up.
 */
export function watchCalls(context: RunnerContext, watcher: Watcher): void {
  let watched = false;
  const written = (value: unknown) => {
    // A loader may assign a filtered list later. Its members are already watched.
    if (watched) return;
    watched = true;
    const loaders = value as RunnerLoader[];
    watcher.started?.(loaders);
    loaders.forEach((loader, loaderIndex) => {
      for (const phase of ['pitch', 'normal'] as const) {
        // Loaders compare these with their own exports, as html-webpack-plugin's does. So only the
        // runner is given the wrapper: it reads the function just before it marks it executed.
        const isDue = () => context.loaderIndex === loaderIndex && !loader[`${phase}Executed`];
        watchProperty(loader, phase, {
          read: (own) =>
            isFunction(own) && isDue() ? wrap(own, { loader, loaderIndex, phase }, watcher) : own,
        });
      }
      const onLoading = watcher.loading?.(loader);
      // The runner's last look at a loader before it loads it is at this flag.
      const read = (executed: unknown) => {
        if (!executed && context.loaderIndex === loaderIndex) onLoading?.();
        return executed;
      };
      if (onLoading) watchProperty(loader, 'pitchExecuted', { read });
      watchProperty(loader, 'raw', {
        written: (raw) => watcher.loaded?.(loaderIndex, Boolean(raw)),
      });
    });
  };
  watchProperty(context, 'loaders', { written });
}

function watchProperty(
  target: object,
  key: string,
  { read, written }: { read?: (value: unknown) => unknown; written?: (value: unknown) => void },
): void {
  // Rspack's loaders keep their flags in accessors, which pass them on to native code.
  const prototype = Reflect.getPrototypeOf(target) ?? {};
  const isInherited = !Object.hasOwn(target, key) && key in prototype;
  // A check has two watchers, so the second passes everything on to the first.
  const earlier = Object.getOwnPropertyDescriptor(target, key);
  let own: unknown = earlier?.get ? undefined : Reflect.get(target, key);
  const current = (): unknown => (earlier?.get ? earlier.get.call(target) : own);
  Object.defineProperty(target, key, {
    enumerable: true,
    configurable: true,
    get: () => (read ? read(current()) : current()),
    set: (value: unknown) => {
      own = value;
      earlier?.set?.call(target, value);
      if (isInherited) Reflect.set(prototype, key, value, target);
      written?.(value);
    },
  });
}

function wrap(own: Callback, site: Omit<Call, 'args'>, watcher: Watcher): Callback {
  return function watchedLoader(this: RunnerContext, ...args: unknown[]) {
    const call = { ...site, args };
    const run = watcher.substitute?.(call, own) ?? own;
    const observer = watcher.called(call);
    const { callback: runnerCallback, async: runnerAsync } = this;
    const state = { async: false, calledBack: false, promised: false };

    const callback: Callback = (...given) => {
      state.calledBack = true;
      const contentFirst = typeof given[0] === 'string' || Buffer.isBuffer(given[0]);
      const [error, ...values] = watcher.readCallback?.(given) ?? given;
      const failed = Boolean(error);
      observer.answered({
        how: 'callback',
        async: state.async,
        failed,
        error,
        values,
        contentFirst,
        refused: state.promised,
      });
      return runnerCallback?.(...given);
    };
    this.callback = callback;
    this.async = () => {
      runnerAsync?.();
      state.async = true;
      return callback;
    };

    const succeed = (how: Answer['how'], value: unknown) => {
      observer.answered({ how, async: state.async, failed: false, values: [value] });
      return value;
    };
    const fail = (how: Answer['how'], error: unknown): never => {
      observer.answered({ how, async: state.async, failed: true, error, values: [] });
      // The runner would take a falsy error for success.
      // eslint-disable-next-line @typescript-eslint/only-throw-error -- it is the loader's own
      throw error ? error : new Error(`The loader threw ${String(error)}.`);
    };

    let result: unknown;
    try {
      result = run.apply(this, args);
    } catch (error) {
      return fail('throw', error);
    } finally {
      observer.yielded?.();
    }
    if (state.async && !state.calledBack) observer.awaited?.('callback');
    if (state.async || state.calledBack) return result;
    if (!isThenable(result)) return succeed('return', result);

    state.async = true;
    observer.awaited?.('promise');
    state.promised = true;
    return result.then(
      (value) => succeed('promise', value),
      (error: unknown) => fail('promise', error),
    );
  };
}

/** Calls `around` in place of a method of the context, if the engine offers that method. */
export function intercept(
  context: Record<string, unknown>,
  method: string,
  around: (args: unknown[], proceed: Callback) => unknown,
): void {
  const original = context[method];
  if (!isFunction(original)) return;
  const replacement = (...args: unknown[]) =>
    around(args, (...given) => original.apply(context, given));
  // It is left alone where it is read-only, as Rspack's `cacheable` is.
  Reflect.set(context, method, replacement);
}

/** Reports the time that a loader spends waiting for another module. `begin` returns the end. */
export function watchNestedWaits(context: RunnerContext, begin: () => () => void): void {
  for (const method of ['importModule', 'loadModule']) {
    intercept(context, method, (args, proceed) => {
      const end = begin();
      const callback = args.at(-1);
      if (!isFunction(callback)) return Promise.resolve(proceed(...args)).finally(end);
      return proceed(...args.slice(0, -1), (...answer: unknown[]) => {
        end();
        return callback(...answer);
      });
    });
  }
}
