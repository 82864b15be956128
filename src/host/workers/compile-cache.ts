import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { LIMITS } from '../../model/limits';
import { namesIn } from '../../source/files';

const PRUNED_MARK = 'pruned';
/** Measuring a full cache takes a third of a second, so it is done rarely. */
const PRUNE_EVERY_MS = 10 * 60_000;

/**
 * Where workers keep the code that they have compiled. Undefined for a user without a home folder.
 */
export function compileCacheFolder(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  // An empty or relative path would put the cache inside the project.
  const caches = [XDG_CACHE_HOME, LOCALAPPDATA, usualCaches()].find(
    (it) => it !== undefined && path.isAbsolute(it),
  );
  return caches && path.join(caches, 'loader-chain', 'compiled');
}

function usualCaches(): string | undefined {
  try {
    return path.join(os.homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  } catch {
    // A container may run as a user whom the system does not know.
    return undefined;
  }
}

/** Once the cache is past its limit, drops the older half. */
export function pruneCompileCache(
  folder = compileCacheFolder(),
  limit: number = LIMITS.compileCache,
): void {
  if (folder === undefined) return;
  const mark = path.join(folder, PRUNED_MARK);
  try {
    const { mtimeMs: prunedAt = 0 } = fs.statSync(mark, { throwIfNoEntry: false }) ?? {};
    if (Date.now() - prunedAt < PRUNE_EVERY_MS) return;
    // Each version of Node has folders of its own.
    const entries = namesIn(folder)
      .filter((it) => it !== PRUNED_MARK)
      .map((it) => path.join(folder, it))
      .flatMap((version) => namesIn(version).map((name) => path.join(version, name)))
      .map((file) => ({ file, stats: fs.statSync(file) }))
      .sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs);
    let total = entries.reduce((sum, { stats }) => sum + stats.size, 0);
    const allowed = total > limit ? limit / 2 : limit;
    for (const { file, stats } of entries) {
      if (total <= allowed) break;
      fs.rmSync(file, { force: true });
      total -= stats.size;
    }
    fs.writeFileSync(mark, '');
  } catch {
    // Another process is pruning it, or the folder is read-only. A cache is no reason to fail.
  }
}
