import path from 'node:path';
import { callers } from '../../engines/recorder/capture';
import { isInstalled } from '../../model/format';
import type { DiskRead } from '../../model/protocol';
import { stampOf } from '../../source/stamp';

const CONFIG_NAME = /^\.|config\b|^package\.json$|^browserslist$/;
/** Yarn PnP's paths into archives, which only its own process can see. */
const ARCHIVED = /\.zip([\\/]|$)|[\\/]__virtual__[\\/]/;

/**
 * Notes what project code reads from disk, and so may have kept in memory. A `pinned` read is of code
 * or configuration, which only a new process would read again.
 */
export class DiskWatch {
  /** While true, what is read is taken to be read only once in the life of the process. */
  pinning = true;
  private readonly reads = new Map<string, DiskRead>();

  /** Takes over what other processes read on the way to this one. */
  adopt(reads: DiskRead[]): void {
    for (const read of reads) this.reads.set(`${read.how} ${read.path}`, read);
  }

  /** The view hides later changes to a shadowed path, so one of those calls for a new worker. */
  pin(file: string): void {
    this.adopt([{ path: file, how: 'read', stamp: stampOf(file, 'read'), pinned: true }]);
  }

  /** Whether a file that has been read, and not yet taken, has changed since. */
  hasChanged(): boolean {
    return [...this.reads.values()].some(({ path, how, stamp }) => stampOf(path, how) !== stamp);
  }

  /** What was read since the last call. Reads that are not `wanted` stay for a later one. */
  take(wanted: (read: DiskRead) => boolean = () => true): DiskRead[] {
    const reads = [...this.reads.values()].filter(wanted);
    for (const { how, path } of reads) this.reads.delete(`${how} ${path}`);
    return reads.map((read) => (read.path in require.cache ? { ...read, pinned: true } : read));
  }

  note(file: string, how: DiskRead['how']): void {
    if (ARCHIVED.test(file) || /^\/(proc|sys|dev)\//.test(file)) return;
    const installed = isInstalled(file);
    if (installed && how === 'probe') return;
    const key = `${how} ${file}`;
    const pinned =
      this.pinning || installed || CONFIG_NAME.test(path.basename(file)) || isImporting(file, how);
    const earlier = this.reads.get(key);
    // The stamp is taken before the first read, so an edit during a job is never missed.
    if (earlier) earlier.pinned ||= pinned;
    else this.reads.set(key, { path: file, how, stamp: stampOf(file, how), pinned });
  }
}

/** Node keeps an ES module for good, and `require.cache` does not list it. */
function isImporting(file: string, how: DiskRead['how']): boolean {
  return (
    how === 'read' && /\.[cm]?[jt]s$/.test(file) && callers().includes('node:internal/modules/esm/')
  );
}
