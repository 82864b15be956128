import { isFunction } from '../../model/guards';

/** Is called as a timer fires, and may return what to call when its callback has ended. */
export type TimerOwner = () => (() => void) | undefined;

/**
 * Ties each timer to the loader that sets it. One that loops or exits after its loader has answered
 * would otherwise be blamed on whichever loader is waiting at the time.
 */
export function watchTimers(ownerNow: () => TimerOwner | undefined): void {
  for (const name of ['setTimeout', 'setInterval', 'setImmediate'] as const) {
    const watched = new Proxy(globalThis[name], {
      apply(set, self, [callback, ...rest]: unknown[]): unknown {
        const owner = isFunction(callback) && ownerNow();
        if (!owner) return Reflect.apply(set, self, [callback, ...rest]);
        const owned = function (this: unknown, ...args: unknown[]) {
          const end = owner();
          try {
            callback.apply(this, args);
          } finally {
            end?.();
          }
        };
        return Reflect.apply(set, self, [owned, ...rest]);
      },
    });
    Reflect.set(globalThis, name, watched);
  }
}
