import Module from 'node:module';
import path from 'node:path';
import { asRecord, isFunction } from '../../model/guards';
import { unpatched } from './patch';
import type { DiskView } from './view';

export interface ModuleFinder {
  /** Is told of each file that is written, since it may be imported next. */
  expect(file: string): void;
}

/** Runs in Node's own thread for hooks, which has joined the view as every thread does. */
const IMPORT_HOOKS = `
  import fs from 'node:fs';
  export async function resolve(specifier, context, next) {
    try {
      return await next(specifier, context);
    } catch (error) {
      const url = /^(\\.|\\/|file:)/.test(specifier) && new URL(specifier, context.parentURL);
      if (!url || !fs.existsSync(url) || !fs.statSync(url).isFile()) throw error;
      return { url: url.href, shortCircuit: true };
    }
  }`;

/** Node looks for modules in native code, which would miss a file that a config has just generated. */
export function findModulesInView(view: DiskView): ModuleFinder {
  const internals = Module as unknown as Record<string, unknown>;
  const { _findPath: findPath, register } = internals;
  const isFile = (file: string) => view.statsOf(view.realPath(file, true))?.isFile();

  const findInView = (request: string, folders: string[] | null) => {
    const endings = Object.keys(asRecord(internals._extensions));
    const suffixes = ['', ...endings, ...endings.map((it) => `${path.sep}index${it}`)];
    return (path.isAbsolute(request) ? [''] : (folders ?? []))
      .flatMap((folder) => suffixes.map((it) => path.resolve(folder, request) + it))
      .find(isFile);
  };
  if (isFunction(findPath)) {
    internals._findPath = (request: string, folders: string[] | null, ...rest: unknown[]) => {
      let found: unknown;
      try {
        found = findPath.call(Module, request, folders, ...rest);
      } catch (error) {
        // It has found a file that the view has deleted.
        if (asRecord(error).code !== 'ENOENT') throw error;
      }
      if (found) return found;
      return unpatched(() => !view.isClear && (findInView(request, folders) ?? false));
    };
  }

  // Hooks slow every import, so they wait until there is a module that only they could find.
  let isHooked = false;
  return {
    expect(file) {
      if (isHooked || !/\.[cm]?js$/.test(file) || view.isExempt(file) || !isFunction(register)) {
        return;
      }
      isHooked = true;
      register(`data:text/javascript,${encodeURIComponent(IMPORT_HOOKS)}`);
    },
  };
}
