import fs from 'node:fs';
import type { DiskRead } from '../model/protocol';

// Taken before the worker patches `fs`, so that making a stamp is not recorded as a read.
const { statSync } = fs;

/** A string that changes with a file. For a `probe`, it changes only when the file comes or goes. */
export function stampOf(path: string, how: DiskRead['how']): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return 'missing';
    return how === 'probe' ? 'exists' : `${stats.ino}:${stats.size}:${stats.ctimeMs}`;
  } catch {
    return 'missing';
  }
}
