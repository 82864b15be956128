// The build blames a module for each import of its own that does not resolve, so an inspection does too.
import type { Compilation, Dependency, Module } from '../core/api';
import { mayBeUnreadable } from '../unresolved';
import { create, factoryFor, requestFrom } from './requests';
import type { Version } from './version';

export interface CheckedImport {
  error?: unknown;
  /** The module of a file, which has not been built. */
  target?: Module;
  /** A rule makes the script an asset, which breaks its importer. */
  isScriptAsAsset?: boolean;
}

/** Resolves one import of `origin`. Its module is built only if reading it is what could fail. */
export async function checkImport(
  compilation: Compilation,
  version: Version,
  origin: Module,
  dependencies: Dependency[],
): Promise<CheckedImport> {
  const factory = factoryFor(compilation, dependencies);
  if (!factory) return {};
  const { module, error } = await create(factory, requestFrom(compilation, origin, dependencies));
  if (module?.resource === undefined) return { error };
  if (mayBeUnreadable(module.resource)) {
    await version.build(compilation, module, origin, dependencies);
    // The wrapper around it would add a stack.
    return { error: module.error?.error ?? module.error };
  }
  const isScript = /\.[cm]?[jt]sx?$/.test(module.resource) && dependencies[0]?.category !== 'url';
  return { target: module, isScriptAsAsset: isScript && module.type.startsWith('asset') };
}
