// Compiling one of our bundles takes a tenth of a second, in each process of each inspection. So the
// file that Node starts is a small launcher, which runs the bundle from the cache of compiled code.
import fs from 'node:fs';
import vm from 'node:vm';
import { entryFor, readEntry, writeEntry } from './code-cache';

/** What the launcher hands to its bundle. */
export interface Launcher {
  importThroughNode(url: string): Promise<unknown>;
  /** Caches the functions that have run so far, unless the bundle came from the cache. */
  keepCompiledCode(): void;
}

/** The build puts a hash of the bundle here, which saves hashing it at each start. */
declare const BUNDLE_HASH: string;

const PARAMETERS = 'require, __filename, __dirname, launcher';

/** Runs `NAME.bundle.js` as if it were this launcher, `NAME.js`. Each `purpose` has a cache entry of its own. */
export function runBundle(cacheFolder: string | undefined, purpose: string): void {
  const filename = __filename.replace(/js$/, 'bundle.js');
  const code = `(function (${PARAMETERS}) {\n${fs.readFileSync(filename, 'utf8')}\n})`;
  const usesCache = cacheFolder !== undefined && !process.env.NODE_DISABLE_COMPILE_CACHE;
  const entry = usesCache ? entryFor(cacheFolder, filename, BUNDLE_HASH + purpose) : undefined;
  const cachedData = entry === undefined ? undefined : readEntry(entry);
  const script = new vm.Script(code, { filename, lineOffset: -1, cachedData });

  let isKept = cachedData !== undefined && !script.cachedDataRejected;
  const launcher: Launcher = {
    // eslint-disable-next-line no-restricted-syntax -- The launcher itself is never cached.
    importThroughNode: (url) => import(url),
    keepCompiledCode() {
      try {
        if (entry !== undefined && !isKept) writeEntry(entry, script.createCachedData());
      } catch {
        // The folder is read-only or full. A cache is no reason to fail.
      }
      isKept = true;
    },
  };
  const run = script.runInThisContext() as (...args: unknown[]) => void;
  run(require, __filename, __dirname, launcher);
}
