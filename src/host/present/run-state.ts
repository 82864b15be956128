import fs from 'node:fs';
import path from 'node:path';
import type { RunStatus, RunView } from '../../model/bundle-view';
import type { Failure } from '../../model/failure';
import { withoutRoot } from '../../model/format';
import type { Overlays } from '../../model/job';
import { realPathOf } from '../../source/files';
import { isInside } from '../../source/paths';
import type { Inputs } from '../workers/inputs';

/** The jobs that have a view, and `find`, which has none. */
export type JobKind = RunView['kind'] | 'find';

/** What the user asked for. */
export interface Asked<Kind extends JobKind = RunView['kind']> {
  kind: Kind;
  /** The folders that the job covers. */
  folders: [string, ...string[]];
}

/**
 * One job on a whole project: what was asked, which files and unsaved text its result was made
 * from, and whether that result is still current. A result that is outdated never becomes current
 * again.
 */
export class RunState<Kind extends JobKind = RunView['kind']> {
  private readonly config = new Set<string>();
  private readonly sources = new Set<string>();
  private readonly changed = new Set<string>();
  /**
   * The files that changed while the job ran, with any unsaved text. They are judged at its end,
   * when its inputs are known.
   */
  private readonly changedWhileRunning = new Map<string, string | undefined>();
  private ending?: { error?: Failure };

  constructor(
    readonly asked: Asked<Kind>,
    private readonly overlays: Overlays,
    private since = Date.now(),
  ) {}

  get status(): RunStatus {
    if (!this.ending) return 'running';
    const { error } = this.ending;
    if (error?.kind === 'cancelled') return 'cancelled';
    if (this.changed.size > 0) return 'outdated';
    return error ? 'failed' : 'current';
  }

  /**
   * True if the config may have changed, and with it the rules. False if only source files have.
   */
  get hasConfigChanged(): boolean {
    return [...this.changed].some((it) => this.config.has(it) || !this.isSource(it));
  }

  addInputs({ config, sources }: Inputs): void {
    for (const file of config) this.config.add(realPathOf(file));
    for (const file of sources) this.sources.add(file);
  }

  end(error: Failure | undefined): void {
    this.ending = { error };
    // A real build may write some of its own sources, so changes on disk count only from its end.
    // Unsaved edits still count.
    if (this.asked.kind === 'build') this.since = Date.now();
    for (const [file, unsaved] of this.changedWhileRunning) this.noteChange(file, unsaved);
    this.changedWhileRunning.clear();
  }

  /** Whether a change to this file could change what the view says. */
  isAffectedBy(file: string): boolean {
    if (!this.ending) return true;
    const real = realPathOf(file);
    const isInput = this.isInput(real) || this.isSource(real) || this.mayHaveRead(file);
    return isInput && this.status !== 'cancelled' && !this.changed.has(real);
  }

  /**
   * `unsaved` is the file's text in the editor, as base64. True if the file is newly found to have
   * changed, so that the view needs an update.
   */
  noteChange(file: string, unsaved?: string): boolean {
    if (!this.ending) {
      this.changedWhileRunning.set(file, unsaved ?? this.changedWhileRunning.get(file));
    }
    if (!this.ending || !this.isAffectedBy(file)) return false;
    const real = realPathOf(file);
    const hasChanged =
      this.isInput(real) || this.mayHaveRead(file)
        ? this.differs(real, unsaved)
        : unsaved === undefined && this.isNewer(path.dirname(real));
    if (hasChanged) this.changed.add(real);
    return hasChanged;
  }

  /** Which of these files the result was made from. */
  inputsAmong(files: string[]): string[] {
    return [...new Set(files.map(realPathOf))].filter((it) => this.isInput(it));
  }

  /** The state for the view, with paths relative to `root`. */
  view(this: RunState, root: string | undefined): RunView {
    const short = (files: string[]) => files.map((it) => withoutRoot(it, root && realPathOf(root)));
    return {
      kind: this.asked.kind,
      status: this.status,
      changed: short([...this.changed]),
      unsaved: short(this.inputsAmong(Object.keys(this.overlays))),
    };
  }

  private isInput(file: string): boolean {
    return this.config.has(file) || this.sources.has(file);
  }

  /**
   * True for a module, and for any file in a module's folder: creating or deleting one may change
   * what a request resolves to.
   */
  private isSource(file: string): boolean {
    return this.sources.has(file) || this.sources.has(path.dirname(file));
  }

  /**
   * A job that stopped early has not reported what it read, so a change to any file in its folders
   * counts.
   */
  private mayHaveRead(file: string): boolean {
    const kind = this.ending?.error?.kind ?? 'build';
    const isHidden = /[\\/](\.git|\.cache)([\\/]|$)/.test(file);
    return kind !== 'build' && !isHidden && this.asked.folders.some((it) => isInside(it, file));
  }

  /**
   * Whether a file differs from what the job used. Saving unsaved text that the job has already
   * used is no change.
   */
  private differs(file: string, unsaved: string | undefined): boolean {
    const used = this.overlays[file];
    if (used === undefined) return unsaved !== undefined || this.isNewer(file);
    return used !== (unsaved ?? (fs.existsSync(file) && fs.readFileSync(file, 'base64')));
  }

  /**
   * Whether a file changed after the job began. For a deleted file, its folder's change time is
   * used.
   */
  private isNewer(file: string): boolean {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats ? stats.ctimeMs > this.since : this.isNewer(path.dirname(file));
  }
}
