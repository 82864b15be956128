import { isFunction } from '../../model/guards';

/** Called just before a timer's callback. The function that it returns is called just after. */
export type TimerOwner = () => (() => void) | undefined;

/**
 * Ties each timer to the loader that sets it. Otherwise a timer that loops or exits after its
 * loader has answered would be blamed on whichever loader is waiting at the time.
 */
export function watchTimers(currentOwner: () => TimerOwner | undefined): void {
  for (const name of ['setTimeout', 'setInterval', 'setImmediate'] as const) {
    const watched = new Proxy(globalThis[name], {
      apply(setTimer, self, [callback, ...rest]: unknown[]): unknown {
        const owner = isFunction(callback) && currentOwner();
        if (!owner) return Reflect.apply(setTimer, self, [callback, ...rest]);
        const ownedCallback = function (this: unknown, ...args: unknown[]) {
          const end = owner();
          try {
            callback.apply(this, args);
          } finally {
            end?.();
          }
        };
        return Reflect.apply(setTimer, self, [ownedCallback, ...rest]);
      },
    });
    Reflect.set(globalThis, name, watched);
  }
}
