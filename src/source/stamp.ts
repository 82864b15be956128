import fs from 'node:fs';
import type { DiskRead } from '../model/protocol';

// Taken before the worker starts watching the file system, so that stamping is not watched.
const { statSync } = fs;

/** Changes whenever the answer to that kind of read could have changed. */
export function stampOf(path: string, how: DiskRead['how']): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return 'missing';
    return how === 'probe' ? 'exists' : `${stats.ino}:${stats.size}:${stats.ctimeMs}`;
  } catch {
    return 'missing';
  }
}
