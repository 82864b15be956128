// Node looks for modules in native code, which would miss a file that a config has just generated.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import enhancedResolve from 'enhanced-resolve';
import { asRecord, asString, isFunction } from '../../model/guards';
import { ancestorsOf } from '../../source/files';
import { readManifest } from '../../source/manifest';
import type { Journal } from './journal';
import { unpatched } from './patch';
import type { DiskView } from './view';

interface ImportContext {
  parentURL?: string;
  conditions: Iterable<string>;
}
interface Resolution {
  url: string;
  format?: string;
  shortCircuit?: boolean;
}

const internals = Module as unknown as Record<string, unknown>;
const RELATIVE = /^\.\.?([\\/]|$)/;
const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;
const CORRECT_IMPORT = 'loader-chain.correctImport';

/** For a Node without `registerHooks`. It runs in Node's thread for hooks, which has joined the view. */
const IMPORT_HOOKS = `
  export async function resolve(specifier, context, next) {
    const answer = next(specifier, context);
    const found = await answer.catch(() => undefined);
    return globalThis[Symbol.for('${CORRECT_IMPORT}')]?.(specifier, context, found) ?? answer;
  }`;

/** Returns the function to tell of each file that is written, since it may be imported next. */
export function findModulesInView(view: DiskView, journal: Journal): (file: string) => void {
  patchRequire(view);
  const correct = correctImport.bind(undefined, view);
  Reflect.set(globalThis, Symbol.for(CORRECT_IMPORT), correct);

  // Hooks slow every import, so they wait until there is a module that only they could find.
  let isHooked = false;
  const hook = () => {
    if (isHooked) return;
    isHooked = true;
    const { register, registerHooks } = internals;
    if (isFunction(registerHooks)) registerHooks({ resolve: synchronousHook(correct) });
    else if (isFunction(register)) {
      register(`data:text/javascript,${encodeURIComponent(IMPORT_HOOKS)}`);
    }
  };
  journal.onEntry(({ type }) => {
    // A thread cannot tell whether it is the one that `register` starts.
    if (type === 'module-written' && (isMainThread || internals.registerHooks)) hook();
  });
  return (file) => {
    if (isHooked || !/\.[cm]?js$/.test(file) || view.isExempt(file)) return;
    hook();
    journal.append({ type: 'module-written' });
  };
}

function patchRequire(view: DiskView): void {
  const { _findPath: findPath } = internals;
  if (!isFunction(findPath)) return;
  const conditions = ['node', 'require'];
  if (asRecord(process.features).require_module) conditions.push('module-sync');

  internals._findPath = (given: string, folders: string[] | null, ...rest: unknown[]) => {
    const request = view.fromShadow(given);
    let found: unknown;
    try {
      found = findPath.call(Module, request, folders, ...rest);
    } catch (error) {
      const inView = resolveInView(view, request, folders ?? [], conditions, false);
      // With ENOENT, it has found a file that the view has deleted.
      if (inView ?? asRecord(error).code === 'ENOENT') return inView ?? false;
      throw error;
    }
    return resolveInView(view, request, folders ?? [], conditions, Boolean(found)) ?? found;
  };
}

/** Node's algorithm, on the view. Nothing where that cannot give another answer than Node has. */
function resolveInView(
  view: DiskView,
  request: string,
  folders: string[],
  conditionNames: string[],
  nodeHasFound: boolean,
): string | undefined {
  if (view.isClear) return undefined;
  const isPath = path.isAbsolute(request) || RELATIVE.test(request);
  const name = isPath ? request : (PACKAGE_NAME.exec(request)?.[0] ?? request);
  const extensions = Object.keys(asRecord(internals._extensions));
  const differs = (base: string) =>
    nodeHasFound
      ? view.differsAt(base, [...extensions, `${path.sep}package.json`])
      : view.differsAt(unpatched(() => view.targetOf(base)) ?? base, [...extensions, '']);

  for (const folder of path.isAbsolute(request) ? [path.dirname(request)] : folders) {
    if (!differs(path.resolve(folder, name))) continue;
    const resolver = enhancedResolve.ResolverFactory.createResolver({
      fileSystem: fs,
      useSyncFileSystemCalls: true,
      fullySpecified: conditionNames.includes('import'),
      modules: folders,
      conditionNames,
      extensions,
    });
    try {
      return asString(resolver.resolveSync({}, isPath ? folder : (folders[0] ?? folder), request));
    } catch {
      // Node's own error is the one that the caller expects.
    }
  }
  return undefined;
}

function synchronousHook(
  correct: (specifier: string, context: ImportContext, found?: Resolution) => unknown,
) {
  type Next = (specifier: string, context: ImportContext) => Resolution;
  return (specifier: string, context: ImportContext, next: Next) => {
    // These hooks are called for `require` too.
    if (![...context.conditions].includes('import')) return next(specifier, context);
    let found: Resolution;
    try {
      found = next(specifier, context);
    } catch (error) {
      const inView = correct(specifier, context);
      if (!inView) throw error;
      return inView;
    }
    return correct(specifier, context, found) ?? found;
  };
}

/** Nothing where Node's answer, or its error, stands. */
function correctImport(
  view: DiskView,
  specifier: string,
  { parentURL, conditions }: ImportContext,
  found?: Resolution,
): Resolution | undefined {
  if (found && !found.url.startsWith('file:')) return undefined;
  const parent = parentURL?.startsWith('file:') ? parentURL : pathToFileURL('./').href;
  let url: URL | undefined;
  if (/^(\.|\/|file:)/.test(specifier)) {
    const asked = new URL(specifier, parent);
    if (found || !fs.existsSync(asked) || !fs.statSync(asked).isFile()) return undefined;
    url = new URL(asked.search + asked.hash, pathToFileURL(fs.realpathSync(asked)));
  } else {
    const folders = Module.createRequire(parent).resolve.paths(specifier) ?? [];
    const file = resolveInView(view, specifier, folders, [...conditions], found !== undefined);
    url = file === undefined ? undefined : pathToFileURL(file);
  }
  return url && { url: url.href, format: formatOf(fileURLToPath(url)), shortCircuit: true };
}

/** Node would look for the `type` in a package.json on the real disk. */
function formatOf(file: string): string | undefined {
  if (!file.endsWith('.js')) return undefined;
  const folder = ancestorsOf(path.dirname(file)).find(
    (it) => path.basename(it) === 'node_modules' || fs.existsSync(path.join(it, 'package.json')),
  );
  const type = folder && readManifest(folder)?.fields.type;
  return type === 'module' || type === 'commonjs' ? type : undefined;
}
