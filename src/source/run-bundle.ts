// Compiling one of our bundles takes a tenth of a second, in each process of each inspection. So the
// file that Node starts is a small launcher, which runs the bundle from the cache of compiled code.
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { entryFor, readEntry, writeEntry } from './code-cache';

const PARAMETERS = 'require, __filename, __dirname, importThroughNode';

/** Runs `NAME.bundle.js` as if it were this launcher, `NAME.js`. */
export function runBundle(cacheFolder: string | undefined): void {
  const filename = __filename.replace(/js$/, 'bundle.js');
  const code = `(function (${PARAMETERS}) {\n${fs.readFileSync(filename, 'utf8')}\n})`;
  const compile = (cachedData?: Buffer) =>
    new vm.Script(code, { filename, lineOffset: -1, cachedData });

  const usesCache = cacheFolder !== undefined && !process.env.NODE_DISABLE_COMPILE_CACHE;
  const entry = usesCache ? entryFor(cacheFolder, filename, code) : undefined;
  const cached = entry === undefined ? undefined : readEntry(entry);
  const script =
    entry !== undefined && !cached && maySave(entry)
      ? compileAndSave(compile, entry)
      : compile(cached);
  const run = script.runInThisContext() as (...args: unknown[]) => void;
  // eslint-disable-next-line no-restricted-syntax -- The launcher itself is never cached.
  run(require, __filename, __dirname, (url: string) => import(url));
}

/** Saving changes a flag of V8, which all threads share, and which Electron may have frozen. */
function maySave(entry: string): boolean {
  if (!isMainThread || process.versions.electron) return false;
  try {
    fs.mkdirSync(path.dirname(entry), { recursive: true, mode: 0o700 });
    fs.accessSync(path.dirname(entry), fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** V8 would otherwise compile only the top level, and each function at its first call. */
function compileAndSave(compile: () => vm.Script, entry: string): vm.Script {
  v8.setFlagsFromString('--no-lazy');
  const script = compile();
  v8.setFlagsFromString('--lazy');
  try {
    writeEntry(entry, script.createCachedData());
  } catch {
    // The disk is full. A cache is no reason to fail.
  }
  return script;
}
