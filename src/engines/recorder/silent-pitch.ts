import type { RunnerContext } from './watch-calls';

type Pitch = (...args: unknown[]) => unknown;

/**
 * Wraps the pitch of a loader that would answer for the rest of its chain, as a cache or a thread does.
 * It still fails where the real one does. Otherwise it returns nothing, so the other loaders run and can be recorded.
 * `muted` names further methods of the context that it may call to no effect.
 */
export function pitchForErrorsOnly(pitch: Pitch, muted: string[] = []): Pitch {
  return function (this: RunnerContext, ...args: unknown[]): void {
    const callback = (error: unknown) => this.callback?.(error);
    const async = () => {
      this.async?.();
      return callback;
    };
    const own = {
      async,
      callback,
      ...Object.fromEntries(muted.map((it) => [it, () => undefined])),
    };
    // They stay writable, since each watcher of a call puts its own `async` and `callback` in their place.
    pitch.apply(Object.create(this, Object.getOwnPropertyDescriptors(own)), args);
  };
}
