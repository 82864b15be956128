// Knows which plugins have been called and have not answered, so that a build which stops can name one.
import { isFunction, isRecord, isThenable } from '../../model/guards';
import type { OpenTap } from '../../model/open-tap';
import type { TapEntry } from './api';

interface Call {
  hook: object;
  describe: () => string;
  isOfConfig: boolean;
}

/** A message for each call of a tap that is called for each module would slow the build. */
const MOST_CALLS_ANNOUNCED = 20;

/** In the order of their start. */
const waiting = new Set<{ call: Call }>();
const hookNames = new WeakMap<object, string>();
let running: Call | undefined;
let changes = 0;
let announce: ((tap: OpenTap | undefined) => void) | undefined;

/** Hooks do not know their own names. */
export function nameHooks({ hooks }: { hooks: object }): void {
  // Not through the getters, which warn of hooks that have moved.
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(hooks))) {
    if (isRecord(value)) hookNames.set(value, name);
  }
}

/** `listener` is told before a plugin runs, since one that loops lets nothing be sent afterwards. */
export function announceTaps(listener: typeof announce): void {
  announce = listener;
}

/** Grows whenever a tap begins to wait, or answers. */
export const countTapChanges = (): number => changes;

/** The tap that began last is the one that the others wait for. */
export function lastOpenTap(): OpenTap | undefined {
  const call = running ?? [...waiting].at(-1)?.call;
  return call && nameOf(call);
}

/** Like `lastOpenTap`, but the taps that are open now come first, for as long as they stay so. */
export function preferOpenTaps(): () => OpenTap | undefined {
  const earlier = [...waiting];
  return () => {
    const call = earlier.findLast((it) => waiting.has(it))?.call;
    return call ? nameOf(call) : lastOpenTap();
  };
}

function nameOf({ hook, describe, isOfConfig }: Call): OpenTap {
  return { plugin: describe(), hook: hookNames.get(hook), isOfConfig };
}

/** Wraps the tap's function. */
export function watchTap(tap: TapEntry, call: Call): void {
  const { fn, type } = tap;
  let calls = 0;
  const invoke = (args: unknown[]) => {
    if (type === 'sync') return fn(...args);
    const open = { call };
    const end = () => {
      if (waiting.delete(open)) changes++;
    };
    const done = args.at(-1);
    if (type === 'async' && isFunction(done)) {
      args[args.length - 1] = (...results: unknown[]) => {
        end();
        // What comes after its answer is not the plugin's doing.
        return running === call
          ? whileRunning(undefined, () => done(...results))
          : done(...results);
      };
    }
    waiting.add(open);
    changes++;
    try {
      const result = fn(...args);
      if (type === 'promise' && isThenable(result)) result.then(end, end);
      return result;
    } catch (error) {
      end();
      throw error;
    }
  };
  tap.fn = (...args) =>
    announce && calls++ < MOST_CALLS_ANNOUNCED && (call.isOfConfig || hookNames.has(call.hook))
      ? whileRunning(call, () => invoke(args))
      : invoke(args);
}

function whileRunning(call: Call | undefined, work: () => unknown): unknown {
  const before = running;
  running = call;
  announce?.(call && nameOf(call));
  try {
    return work();
  } finally {
    running = before;
    announce?.(before && nameOf(before));
  }
}
