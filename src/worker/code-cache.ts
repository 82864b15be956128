// Most of a cold start is V8 compiling webpack, Babel and Sass. Node 20 keeps none of that work, and
// later versions keep only each file's top level. This keeps every function that has run.
import Module from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { tokenizer, tokTypes } from 'acorn';
import { asRecord, isFunction } from '../model/guards';
import { entryFor, readEntry, writeEntry } from '../source/code-cache';

/** The cache fills over several runs, so that no single one is held up for long. */
const SAVING_BUDGET_MS = 300;
/** Compiling a smaller file takes no longer than looking it up. */
const SMALLEST_FILE = 1000;
/** What tools generate in `node_modules/.cache` has another name at each run. */
const INSTALLED = /node_modules[\\/](?!\.cache)/;
const WRAPPER = Module.wrap('');
/** Words by which code may reach `import()`. */
const SUSPECT = /\b(import|eval|Function)\s*\(/;
/** An entry holds compiled code, or one of these verdicts on a file that has suspect words. */
const LEAVE_TO_NODE = Buffer.from('n');
const SAFE_TO_CACHE = Buffer.from('y');

const internals = Module as unknown as Record<string, (...args: unknown[]) => string>;

/** Files that were compiled afresh, by the path that their entry will have. */
const unsaved = new Map<string, { source: string; script?: vm.Script }>();

/** From now on, installed CommonJS files are compiled through the cache in `folder`. */
export function useCodeCache(folder: string): void {
  const prototype = asRecord(Module.prototype);
  const { _compile: compile } = prototype;
  if (!isFunction(compile) || process.env.NODE_DISABLE_COMPILE_CACHE) return;

  prototype._compile = function (this: Module, source: string, file: string, ...rest: unknown[]) {
    const isPlain =
      this.id !== '.' &&
      (rest[0] ?? 'commonjs') === 'commonjs' &&
      !process.sourceMapsEnabled &&
      Module.wrap('') === WRAPPER;
    const isWorthIt = source.length >= SMALLEST_FILE && INSTALLED.test(file);
    const script = isPlain && isWorthIt ? cachedScript(folder, source, file) : undefined;
    if (!script) return compile.call(this, source, file, ...rest);
    const run = script.runInThisContext() as (...args: unknown[]) => unknown;
    const exported: unknown = this.exports;
    return run.call(exported, exported, requireOf(this), this, file, path.dirname(file));
  };
  process.once('exit', saveCodeCache);
}

/** A worker is killed and does not exit, so it calls this after each job. */
export function saveCodeCache(): void {
  internals.flushCompileCache?.();
  const deadline = performance.now() + SAVING_BUDGET_MS;
  const largestFirst = [...unsaved].sort(([, a], [, b]) => b.source.length - a.source.length);
  try {
    for (const [entry, { source, script }] of largestFirst) {
      if (performance.now() > deadline) return;
      unsaved.delete(entry);
      if (script) writeEntry(entry, script.createCachedData());
      else writeEntry(entry, mayImport(source) ? LEAVE_TO_NODE : SAFE_TO_CACHE);
    }
  } catch {
    // The folder is read-only or full. A cache is no reason to fail.
    unsaved.clear();
  }
}

/** Nothing for a file that Node must compile itself. */
function cachedScript(folder: string, source: string, file: string): vm.Script | undefined {
  const entry = entryFor(folder, file, source);
  const found = readEntry(entry);
  if (found?.equals(LEAVE_TO_NODE)) return undefined;
  if (!found && SUSPECT.test(source)) {
    unsaved.set(entry, { source });
    return undefined;
  }
  const cachedData = found?.equals(SAFE_TO_CACHE) ? undefined : found;
  try {
    // The wrapper has a line of its own, so that stack traces keep their lines and columns.
    const wrapped = Module.wrap(`\n${source}`);
    const script = new vm.Script(wrapped, { filename: file, lineOffset: -1, cachedData });
    if (!cachedData || script.cachedDataRejected) unsaved.set(entry, { source, script });
    return script;
  } catch {
    // It may be an ES module. If not, Node words the error.
    return undefined;
  }
}

/** On Node 20, `import()` fails in code that came from a cache, and in any text that such code evaluates. */
function mayImport(source: string): boolean {
  try {
    let previous = '';
    let isInEvaluation = false;
    for (const token of tokenizer(source, { ecmaVersion: 'latest' })) {
      const text = source.slice(token.start, token.end);
      if (isInEvaluation) {
        // Old packages find the global object with `Function("return this")`.
        const isHarmless = token.type === tokTypes.string && !text.includes('import');
        if (!isHarmless && text !== ',' && text !== ')') return true;
        isInEvaluation = text !== ')';
      } else if (text === '(') {
        if (previous === 'import') return true;
        isInEvaluation = previous === 'eval' || previous === 'Function';
      }
      // A method that bears one of these names is not the global function.
      previous = previous === '.' ? '' : text;
    }
    return false;
  } catch {
    return true;
  }
}

/** What Node would hand the module as its `require`. */
function requireOf(module: Module): unknown {
  const resolve = (request: string, options?: unknown) =>
    internals._resolveFilename?.(request, module, false, options);
  resolve.paths = (request: string) => internals._resolveLookupPaths?.(request, module);
  const require = (request: string): unknown => module.require(request);
  const { _cache: cache, _extensions: extensions } = internals;
  return Object.assign(require, { resolve, main: asRecord(process).mainModule, cache, extensions });
}
