import fs from 'node:fs';
import path from 'node:path';
import type { RunStatus, RunView } from '../../model/bundle-view';
import type { Failure } from '../../model/failure';
import { withoutRoot } from '../../model/format';
import type { Overlays } from '../../model/job';
import { realPathOf } from '../../source/files';
import { isInside } from '../../source/paths';
import type { Inputs } from '../workers/inputs';

/** A search has no view. */
export type JobKind = RunView['kind'] | 'find';

/** What the user asked for. */
export interface Asked<Kind extends JobKind = RunView['kind']> {
  kind: Kind;
  /** The folders that it is about. */
  folders: [string, ...string[]];
}

/**
 * One job on a whole project: what was asked, which files and unsaved text its result was made from,
 * and whether that result still holds. Once it is outdated, it stays so.
 */
export class RunState<Kind extends JobKind = RunView['kind']> {
  private readonly config = new Set<string>();
  private readonly sources = new Set<string>();
  private readonly changed = new Set<string>();
  /** While it runs, its inputs are not known. So each change waits here, with any unsaved text. */
  private readonly heard = new Map<string, string | undefined>();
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

  /** The rules themselves may be others by now, and not only their files. */
  get hasConfigChanged(): boolean {
    return [...this.changed].some((it) => this.config.has(it) || !this.isSource(it));
  }

  addInputs({ config, sources }: Inputs): void {
    for (const file of config) this.config.add(realPathOf(file));
    for (const file of sources) this.sources.add(file);
  }

  end(error: Failure | undefined): void {
    this.ending = { error };
    // A real build may generate some of its own sources, so only typing counts until its end.
    if (this.asked.kind === 'build') this.since = Date.now();
    for (const [file, unsaved] of this.heard) this.noteChange(file, unsaved);
    this.heard.clear();
  }

  /** Whether a change to this file could change what the view says. */
  isAffectedBy(file: string): boolean {
    if (!this.ending) return true;
    const real = realPathOf(file);
    const isInput = this.isInput(real) || this.isSource(real) || this.mayHaveRead(file);
    return isInput && this.status !== 'cancelled' && !this.changed.has(real);
  }

  /** `unsaved` is the file's text in the editor, as base64. True if the view has more to say now. */
  noteChange(file: string, unsaved?: string): boolean {
    if (!this.ending) this.heard.set(file, unsaved ?? this.heard.get(file));
    if (!this.ending || !this.isAffectedBy(file)) return false;
    const real = realPathOf(file);
    const hasChanged =
      this.isInput(real) || this.mayHaveRead(file)
        ? this.differs(real, unsaved)
        : unsaved === undefined && this.isNewer(path.dirname(real));
    if (hasChanged) this.changed.add(real);
    return hasChanged;
  }

  /** Those of these files that the result was made from. */
  inputsAmong(files: string[]): string[] {
    return [...new Set(files.map(realPathOf))].filter((it) => this.isInput(it));
  }

  /** Paths are written from `root`. */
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

  /** A module, or a file beside one, whose coming or going may change what a request resolves to. */
  private isSource(file: string): boolean {
    return this.sources.has(file) || this.sources.has(path.dirname(file));
  }

  /** A job that stopped early has not told what it read, so any file of its folders may be at fault. */
  private mayHaveRead(file: string): boolean {
    const kind = this.ending?.error?.kind ?? 'build';
    const isHidden = /[\\/](\.git|\.cache)([\\/]|$)/.test(file);
    return kind !== 'build' && !isHidden && this.asked.folders.some((it) => isInside(it, file));
  }

  /** Saving the very text that was used is no change. */
  private differs(file: string, unsaved: string | undefined): boolean {
    const used = this.overlays[file];
    if (used === undefined) return unsaved !== undefined || this.isNewer(file);
    return used !== (unsaved ?? (fs.existsSync(file) && fs.readFileSync(file, 'base64')));
  }

  /** When a file has gone shows in its folder. */
  private isNewer(file: string): boolean {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats ? stats.ctimeMs > this.since : this.isNewer(path.dirname(file));
  }
}
