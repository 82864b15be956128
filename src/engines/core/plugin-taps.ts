// Which plugin each tap of a hook belongs to, and ways to call some taps without the others.
import { installedPackageOf } from '../../model/format';
import { asRecord, isFunction, isThenable } from '../../model/guards';
import { callers, framesOf } from '../recorder/capture';
import { noteThrower } from '../recorder/plugin-blame';
import { letSettle, pendingWork } from '../recorder/settle';
import { settled, type TapEntry } from './api';
import { changedSettingsReadBy } from './changed-settings';
import { watchTap } from './open-taps';
import { pluginName } from './plugins';
import { runningPlugin, setRunningPlugin } from './running-plugin';

/** What a build calls as it starts, and an inspection does not. `run` has `beforeRun` too. */
export interface SkippedTaps {
  run: TapEntry[];
  make: TapEntry[];
}

/** A plugin that waits for its own requests to be built would wait for ever. */
const PATIENCE_MS = 2000;

interface Owned {
  plugin: unknown;
  /** The plugin's own function. */
  listener: (...args: unknown[]) => unknown;
  wasCalled: boolean;
}

const owners = new WeakMap<TapEntry, Owned>();
const patched = new WeakSet<object>();
const wrapped = new WeakSet<TapEntry>();
let watchesAllTaps = false;
/** The taps whose source calls `rebuildModule`, by that source. */
const rebuilders = new Map<string, Owned>();

/** The plugin that added a tap. Undefined for the bundler's own. */
export const ownerOf = (tap: TapEntry): unknown => owners.get(tap)?.plugin;

/** True for webpack's own taps on `make` that add no entry. Those that add one are asynchronous. */
export const isSetupTap = (tap: TapEntry): boolean =>
  tap.type === 'sync' && ownerOf(tap) === undefined;

export function describePlugin(plugin: unknown, tap?: TapEntry): string {
  const name = pluginName(plugin);
  if (name !== 'a plugin') return `The plugin ${name}`;
  return tap ? `The plugin "${tap.name}"` : 'A plugin';
}

/** The plugins that would rebuild some module in a hook that has not been called. */
export function uncalledRebuilders(): unknown[] {
  return [...rebuilders.values()].filter(({ wasCalled }) => !wasCalled).map(({ plugin }) => plugin);
}

/** Whether the source of a tap's function, or of its plugin's class, mentions `rebuildModule`. */
export function mayRebuild(tap: TapEntry): boolean {
  const { plugin, listener } = owners.get(tap) ?? {};
  return [listener, asRecord(plugin).constructor].some((it) =>
    String(it).includes('rebuildModule'),
  );
}

/** Minimizers, resolvers' plugins and those that a tool applies are not in the config's list, and may hang too. */
export function watchAllTaps(): void {
  watchesAllTaps = true;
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
  asRecord(prototype)._insert = function (this: object, tap: TapEntry) {
    const plugin = runningPlugin();
    const isOfConfig = plugin !== undefined;
    const isWanted = isOfConfig || (watchesAllTaps && tap.type !== 'sync' && !isOfResolver(tap));
    if (isWanted && !wrapped.has(tap) && isFunction(tap.fn)) {
      wrapped.add(tap);
      if (isOfConfig) assignOwner(tap, plugin);
      watchTap(tap, { hook: this, isOfConfig, describe: () => describePlugin(plugin, tap) });
    }
    return insert.call(this, tap);
  };
}

const resolverTaps = new Map<string, boolean>();

/** The resolver's own taps run some hundred times for each request, and never hang. Call it as one is added. */
function isOfResolver({ fn }: TapEntry): boolean {
  const text = String(fn);
  let isOwn = resolverTaps.get(text);
  if (isOwn === undefined) {
    const packages = framesOf(callers()).map(({ file }) => installedPackageOf(file)?.name);
    isOwn = packages.find((it) => it !== 'tapable') === 'enhanced-resolve';
    resolverTaps.set(text, isOwn);
  }
  return isOwn;
}

/** Wraps the tap, so that its errors and the taps that it adds are put down to its plugin. */
function assignOwner(tap: TapEntry, plugin: unknown): void {
  const owned = { plugin, listener: tap.fn, wasCalled: false };
  const blame = (error: unknown) =>
    noteThrower(error, describePlugin(plugin, tap), changedSettingsReadBy(plugin));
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
  const before = setRunningPlugin(plugin);
  try {
    return work();
  } catch (error) {
    onThrow(error);
    throw error;
  } finally {
    setRunningPlugin(before);
  }
}

/** Calls one tap of an asynchronous hook, without the others. */
export async function callTap({ type, fn }: TapEntry, argument: unknown): Promise<void> {
  if (type === 'async') await settled((done) => fn(argument, done));
  else await fn(argument);
}

/** Calls a tap outside a real build, where it may fail or never end, and waits until it is idle. */
export async function callUntilIdle(tap: TapEntry, argument: unknown): Promise<void> {
  const baseline = pendingWork();
  callTap(tap, argument).catch(() => undefined);
  await letSettle(baseline, PATIENCE_MS);
}

/** Takes the taps that `keeps` rejects off a hook, and returns them. */
export function removeTaps(
  hook: { taps: TapEntry[] },
  keeps: (tap: TapEntry) => boolean,
): TapEntry[] {
  const removed = hook.taps.filter((tap) => !keeps(tap));
  hook.taps = hook.taps.filter(keeps);
  return removed;
}

/** Gives a hook more taps while `work` runs, and then restores the taps that it had. */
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
