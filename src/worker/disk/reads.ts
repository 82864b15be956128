import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isTracking } from '../../engines/recorder/untracked';
import type { DiskRead } from '../../model/protocol';
import { stampOf } from '../../source/stamp';

const METHODS: Record<DiskRead['how'], string[]> = {
  read: ['readFile', 'readdir'],
  probe: ['stat', 'lstat', 'access', 'exists'],
};
const CONFIG_NAME = /^\.|config\b|^package\.json$|^browserslist$/;
const INSTALLED = /[\\/]node_modules[\\/]/;
/** Yarn PnP's paths into archives, which only its own process can see. */
const ARCHIVED = /\.zip([\\/]|$)|[\\/]__virtual__[\\/]/;

/** Replaces a function of `fs` in its callback, synchronous and promise forms. */
export function patchFs(
  method: string,
  around: (
    args: unknown[],
    proceed: () => unknown,
    form: 'callback' | 'sync' | 'promise',
  ) => unknown,
): void {
  const forms = [
    [fs, method, 'callback'],
    [fs, `${method}Sync`, 'sync'],
    [fs.promises, method, 'promise'],
  ] as const;
  for (const [owner, name, form] of forms) {
    const original: unknown = Reflect.get(owner, name);
    if (typeof original !== 'function') continue;
    // A proxy keeps the function's own properties, such as its form for `util.promisify`.
    const patched = new Proxy(original, {
      apply: (target, self, args: unknown[]) =>
        around(args, () => Reflect.apply(target, self, args), form),
    });
    Reflect.set(owner, name, patched);
  }
  syncBuiltinESMExports();
}

export function pathIn(argument: unknown): string | undefined {
  if (argument instanceof URL && argument.protocol === 'file:') return fileURLToPath(argument);
  return typeof argument === 'string' ? path.resolve(argument) : undefined;
}

/** Notes what project code reads from disk, and so may have kept in memory. */
export class DiskWatch {
  /** While true, what is read is taken to be read only once in the life of the process. */
  pinning = false;
  private reads = new Map<string, DiskRead>();

  constructor() {
    for (const how of ['read', 'probe'] as const) {
      for (const method of METHODS[how]) {
        patchFs(method, ([target], proceed) => {
          if (isTracking()) this.note(pathIn(target), how);
          return proceed();
        });
      }
    }
  }

  /** What was read since the last call. */
  take(): DiskRead[] {
    const reads = [...this.reads.values()];
    this.reads = new Map();
    return reads.map((read) => (read.path in require.cache ? { ...read, pinned: true } : read));
  }

  private note(file: string | undefined, how: DiskRead['how']): void {
    if (file === undefined || ARCHIVED.test(file) || /^\/(proc|sys|dev)\//.test(file)) return;
    const installed = INSTALLED.test(file);
    if (installed && how === 'probe') return;
    const key = `${how} ${file}`;
    const pinned = this.pinning || installed || CONFIG_NAME.test(path.basename(file));
    const earlier = this.reads.get(key);
    // The stamp is taken before the first read, so an edit during a job is never missed.
    if (earlier) earlier.pinned ||= pinned;
    else this.reads.set(key, { path: file, how, stamp: stampOf(file, how), pinned });
  }
}
