import { asRecord, isFunction, isThenable } from '../../model/guards';
import { noteThrower } from '../recorder/plugin-blame';
import { settled, type TapEntry } from './api';
import { pluginName } from './plugins';

interface Owned {
  plugin: unknown;
  /** The plugin's own function. */
  listener: (...args: unknown[]) => unknown;
  wasCalled: boolean;
}

const owners = new WeakMap<TapEntry, Owned>();
const patched = new WeakSet<object>();
/** The plugin whose code is running, as far as the stack goes. */
let current: unknown;
/** Taps that rebuild a module, as their text tells. */
const rebuilders = new Map<string, Owned>();

export const ownerOf = (tap: TapEntry): unknown => owners.get(tap)?.plugin;

/** Of webpack's own taps on `make`: those that add an entry are asynchronous. */
export const onlyPrepares = (tap: TapEntry): boolean =>
  tap.type === 'sync' && ownerOf(tap) === undefined;

export const runningPlugin = (): unknown => current;

export function describePlugin(plugin: unknown, tap?: TapEntry): string {
  const name = pluginName(plugin);
  if (name !== 'a plugin') return `The plugin ${name}`;
  return tap ? `The plugin "${tap.name}"` : 'A plugin';
}

/** From now on, what is tapped is this plugin's. Returns the one whose turn it was. */
export function handOverTo(plugin: unknown): unknown {
  const before = current;
  current = plugin;
  return before;
}

/** The plugins that would rebuild some module in a hook that has not been called. */
export function idleRebuilders(): unknown[] {
  return [...rebuilders.values()].filter(({ wasCalled }) => !wasCalled).map(({ plugin }) => plugin);
}

/** Whether a tap's function, or its plugin's class, speaks of rebuilding. */
export function mayRebuild(tap: TapEntry): boolean {
  const { plugin, listener } = owners.get(tap) ?? {};
  return [listener, asRecord(plugin).constructor].some((it) =>
    String(it).includes('rebuildModule'),
  );
}

/** Makes every hook remember which plugin tapped it, also from within another of its taps. */
export function trackOwners(hook: { taps: TapEntry[] }): void {
  let prototype: object | null = hook;
  while (prototype && !Object.hasOwn(prototype, '_insert')) {
    prototype = Reflect.getPrototypeOf(prototype);
  }
  const insert = asRecord(prototype)._insert;
  if (!prototype || patched.has(prototype) || !isFunction(insert)) return;
  patched.add(prototype);
  asRecord(prototype)._insert = function (this: unknown, tap: TapEntry) {
    if (current !== undefined && !owners.has(tap)) own(tap, current);
    return insert.call(this, tap);
  };
}

function own(tap: TapEntry, plugin: unknown): void {
  const owned = { plugin, listener: tap.fn, wasCalled: false };
  const blame = (error: unknown) => noteThrower(error, describePlugin(plugin, tap));
  owners.set(tap, owned);
  const text = String(tap.fn);
  if (text.includes('rebuildModule(')) rebuilders.set(text, owned);
  tap.fn = (...args) => {
    owned.wasCalled = true;
    const done = args.at(-1);
    if (tap.type === 'async' && isFunction(done)) {
      args[args.length - 1] = (error: unknown, ...results: unknown[]) => {
        if (error) blame(error);
        // What comes after the plugin's answer is not its doing.
        return runAs(
          undefined,
          () => done(error, ...results),
          (thrown) => noteThrower(thrown, undefined),
        );
      };
    }
    const result = runAs(plugin, () => owned.listener(...args), blame);
    if (tap.type === 'promise' && isThenable(result)) result.then(undefined, blame);
    return result;
  };
}

function runAs(plugin: unknown, work: () => unknown, onThrow: (error: unknown) => void): unknown {
  const before = handOverTo(plugin);
  try {
    return work();
  } catch (error) {
    onThrow(error);
    throw error;
  } finally {
    handOverTo(before);
  }
}

/** Calls one tap of an asynchronous hook, without the others. */
export async function callTap({ type, fn }: TapEntry, argument: unknown): Promise<void> {
  if (type === 'async') await settled((done) => fn(argument, done));
  else await fn(argument);
}

/** Gives a hook more taps for a while. */
export async function withTaps<T>(
  hook: { taps: TapEntry[] },
  more: TapEntry[],
  work: () => Promise<T>,
): Promise<T> {
  const set = (taps: TapEntry[]) => {
    hook.taps = taps;
    // webpack's hooks compile their taps into one function, and keep it.
    const { _resetCompilation: reset } = asRecord(hook);
    if (isFunction(reset)) reset.call(hook);
  };
  const { taps } = hook;
  set([...taps, ...more]);
  try {
    return await work();
  } finally {
    set(taps);
  }
}
