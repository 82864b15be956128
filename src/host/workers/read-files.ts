import type { Overlays } from '../../model/job';
import type { DiskRead } from '../../model/protocol';
import { stampOf } from '../../source/stamp';

const keyOf = ({ how, path }: DiskRead) => `${how} ${path}`;

/**
 * What a warm worker has read from disk, and so may hold in memory. A file that has changed since
 * makes the worker stale, unless the worker reads it again.
 */
export class ReadFiles {
  private readonly reads = new Map<string, DiskRead>();
  private overlays?: Overlays;

  /**
   * Adds files that a shell or npm reads, which the worker cannot observe. If one changes, the
   * worker is replaced.
   */
  pin(paths: string[]): void {
    for (const path of paths) {
      this.reads.set(`read ${path}`, {
        path,
        how: 'read',
        stamp: stampOf(path, 'read'),
        pinned: true,
      });
    }
  }

  /**
   * Notes the unsaved text of the next job. A file counts as changed if its text differs from that
   * of the last job, unless it is `handedOver`: the worker gives the loaders that file's text anew in each job.
   */
  show(overlays: Overlays, handedOver?: string): void {
    const before = this.overlays ?? overlays;
    this.overlays = overlays;
    for (const path of Object.keys({ ...before, ...overlays })) {
      const isSame = before[path] === overlays[path] || path === handedOver;
      const read = isSame ? undefined : this.reads.get(`read ${path}`);
      if (read) this.reads.set(keyOf(read), { ...read, stamp: 'other text' });
    }
  }

  has(path: string): boolean {
    return this.reads.has(`read ${path}`) || this.reads.has(`probe ${path}`);
  }

  /** The reads whose file has changed since, each with the stamp that it has now. */
  changed(): DiskRead[] {
    const changed: DiskRead[] = [];
    for (const read of this.reads.values()) {
      const stamp = stampOf(read.path, read.how);
      if (stamp !== read.stamp) changed.push({ ...read, stamp });
    }
    return changed;
  }

  /**
   * Adds a job's reads. Returns false if some file had changed before the job, and the job did not
   * read it again.
   */
  absorb(reads: DiskRead[], changed: DiskRead[], inspectedFiles: string[]): boolean {
    // The inspected files count as read again, since their new content was passed to the loaders.
    for (const read of [...changed.filter(({ path }) => inspectedFiles.includes(path)), ...reads]) {
      if (!this.reads.get(keyOf(read))?.pinned) this.reads.set(keyOf(read), read);
    }
    return changed.every((read) => this.reads.get(keyOf(read))?.stamp === read.stamp);
  }
}
