// Loads packages before their time, and can tell later whether that has made a difference.
import crypto from 'node:crypto';
import fs from 'node:fs';
import Module from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { asRecord, isFunction, isRecord } from '../model/guards';

/** Through these, code changes how every later module is found and compiled. */
const LOADING_HOOKS = [Module, Module.prototype, Reflect.get(Module, '_extensions') as unknown];

/**
 * Returns a test of whether the packages would be just the same if they were loaded now. It fails
 * once something that they may have kept has changed: a variable, a global, the folder, a module or a function.
 */
export function preload(files: string[], load: (file: string) => unknown): () => boolean {
  const before = { env: JSON.stringify(process.env), hooksStay: watchFunctions(LOADING_HOOKS) };
  const folder = process.cwd();
  const unfinished = Object.values(require.cache).filter((it) => !it?.loaded);
  const loadedEarlier = new Set(Object.values(require.cache));
  let variables: Map<string, string | undefined>;
  try {
    variables = variablesReadBy(() => files.forEach((file) => load(file)));
  } catch {
    return () => false;
  }
  const modules = Object.values(require.cache).flatMap((it) => it ?? []);
  // Such a module has been handed half of another's exports.
  const isInCycle = modules.some(
    (it) => !loadedEarlier.has(it) && it.children.some((child) => unfinished.includes(child)),
  );
  if (isInCycle || before.env !== JSON.stringify(process.env) || !before.hooksStay()) {
    return () => false;
  }

  const finished = modules.filter(({ loaded }) => loaded);
  const exported = new Map(finished.map((it) => [it.filename, exportsOf(it)]));
  const functionsStay = watchFunctions([
    ...LOADING_HOOKS,
    crypto,
    fs,
    os,
    path,
    ...finished.map((it): unknown => it.exports),
  ]);
  const globals = namesOfGlobals();
  return () =>
    process.cwd() === folder &&
    namesOfGlobals() === globals &&
    [...variables].every(([name, value]) => process.env[name] === value) &&
    [...exported].every(([file, value]) => exportsOf(require.cache[file]) === value) &&
    functionsStay();
}

/** Or their getter, where a module makes its exports anew for each caller, as ansi-styles does. */
function exportsOf(module: NodeJS.Module | undefined): unknown {
  const { get, value } = asRecord(Object.getOwnPropertyDescriptor(module ?? {}, 'exports'));
  return get ?? value;
}

/** Compilers' runtimes, such as tslib, add names that start with two underscores, and read none. */
const namesOfGlobals = () => String(Object.keys(globalThis).filter((it) => !it.startsWith('__')));

function variablesReadBy(work: () => void): Map<string, string | undefined> {
  const { env } = process;
  const read = new Map<string, string | undefined>();
  let isWatching = true;
  process.env = new Proxy(env, {
    get(_, name: string) {
      if (isWatching) read.set(name, env[name]);
      return env[name];
    },
    set: (_, name, value) => Reflect.set(env, name, value),
  });
  try {
    work();
    return read;
  } finally {
    // A package may have kept the proxy.
    isWatching = false;
    process.env = env;
  }
}

/** Returns a test of whether each of these objects still has the functions that it has now. */
function watchFunctions(owners: unknown[]): () => boolean {
  const held = owners
    .filter((it) => isRecord(it) || isFunction(it))
    .flatMap((owner) =>
      Object.entries(Object.getOwnPropertyDescriptors(owner))
        .filter(([, { value }]) => isFunction(value))
        .map(([key, { value }]) => ({ owner, key, value: value as unknown })),
    );
  return () => held.every(({ owner, key, value }) => Reflect.get(owner, key) === value);
}
