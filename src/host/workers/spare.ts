import { LIMITS } from '../../model/limits';
import type { Project } from '../../model/project';
import type { Preloads } from '../../model/protocol';
import type { ReadFiles } from './read-files';
import type { WorkerProcess } from './worker-process';

export interface StartedWorker {
  readonly worker: WorkerProcess;
  readonly readFiles: ReadFiles;
}

/**
 * No more spares are started after this many in a row were unusable. One may be due to an upgraded
 * package, but two point to something that the config always does.
 */
const MOST_UNUSABLE_IN_A_ROW = 2;
/** A waiting spare is replaced only if the list of files to preload has grown by this factor. */
const LEAST_GROWTH = 1.1;

/**
 * One worker that waits with its packages loaded and no config run, for the project that was last
 * inspected. It serves the next job that needs a new worker: after an edit of the config, or to try a fix.
 */
export class Spare {
  private project = '';
  private preloads?: Preloads;
  private unusableInARow = 0;
  private waiting?: { started: StartedWorker; files: number; idleTimer: NodeJS.Timeout };

  constructor(private readonly idleMs: number = LIMITS.idleMs) {}

  /** Notes what a worker of this project has loaded. */
  learn(project: Project, { program, files }: Preloads): void {
    if (!this.isFor(project)) {
      void this.end();
      Object.assign(this, {
        project: JSON.stringify(project),
        preloads: undefined,
        unusableInARow: 0,
      });
    }
    this.preloads = { program, files: [...new Set([...(this.preloads?.files ?? []), ...files])] };
  }

  /**
   * Starts a spare with `start`, unless one with nearly the same files loaded is already waiting.
   */
  refill(project: Project, start: (preloads: Preloads) => StartedWorker): void {
    const { preloads, waiting } = this;
    if (!preloads || !this.isFor(project) || this.unusableInARow >= MOST_UNUSABLE_IN_A_ROW) return;
    const { length: files } = preloads.files;
    if (waiting && files < waiting.files * LEAST_GROWTH) {
      waiting.idleTimer.refresh();
      return;
    }
    void this.end();
    try {
      const started = start(preloads);
      this.waiting = { started, files, idleTimer: setTimeout(() => void this.end(), this.idleMs) };
    } catch {
      // The job that needs a new worker will say why none can start.
    }
  }

  take(project: Project): StartedWorker | undefined {
    const started = this.isFor(project) ? this.stopWaiting() : undefined;
    return started?.worker.alive ? started : undefined;
  }

  /** `isFit` is false if the spare found that it would not behave like a newly started worker. */
  noteFit(isFit: boolean): void {
    this.unusableInARow = isFit ? 0 : this.unusableInARow + 1;
    if (this.unusableInARow >= MOST_UNUSABLE_IN_A_ROW) void this.end();
  }

  async end(): Promise<void> {
    await this.stopWaiting()?.worker.kill();
  }

  private stopWaiting(): StartedWorker | undefined {
    const { waiting } = this;
    this.waiting = undefined;
    clearTimeout(waiting?.idleTimer);
    return waiting?.started;
  }

  private isFor(project: Project): boolean {
    return JSON.stringify(project) === this.project;
  }
}
