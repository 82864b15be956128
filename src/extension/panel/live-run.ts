import type { Trace } from '../../model/trace';

export interface RunHooks {
  start(signal: AbortSignal, onUpdate: (trace: Trace) => void): Promise<Trace>;
  /** A hidden panel runs nothing, and catches up when it is shown. */
  mayRun(): boolean;
  onChange(): void;
}

interface Run {
  controller: AbortController;
  /** Something changed after it began, so its result is never shown. */
  superseded: boolean;
}

/** A quick re-run replaces the old result in one go. A slow one shows its steps as they come. */
const STREAM_AFTER_MS = 400;
const STREAM_EVERY_MS = 50;
/** Ending a run loses its warm worker, so one that is superseded gets this long to finish. */
const SUPERSEDED_GRACE_MS = 3000;

/** Keeps one result up to date. Runs never overlap, so a late result cannot replace a newer one. */
export class LiveRun {
  trace?: Trace;
  /** `trace` is a finished result that no longer reflects the files. */
  outdated = false;
  private isQueued = false;
  private current?: Run;
  private startTimer?: NodeJS.Timeout;
  private graceTimer?: NodeJS.Timeout;

  constructor(private readonly hooks: RunHooks) {}

  get running(): boolean {
    return this.isQueued || this.current !== undefined;
  }

  /** Another request is to be shown. */
  restart(): void {
    this.trace = undefined;
    this.runForMore();
  }

  /** The files have changed: the result on show is marked as outdated until a new one is in. */
  refresh(delayMs = 0): void {
    this.schedule(delayMs, this.trace !== undefined);
  }

  /** The result on show is still true, but more is wanted, such as a step's plugins. */
  runForMore(): void {
    this.schedule(0, this.trace !== undefined && this.outdated);
  }

  private schedule(delayMs: number, outdated: boolean): void {
    const changesView = !this.isQueued || outdated !== this.outdated || !this.trace;
    this.outdated = outdated;
    this.isQueued = true;
    const { current } = this;
    if (current && !current.superseded) {
      current.superseded = true;
      this.graceTimer = setTimeout(() => current.controller.abort(), SUPERSEDED_GRACE_MS);
    }
    clearTimeout(this.startTimer);
    this.startTimer = setTimeout(() => {
      this.startTimer = undefined;
      this.resume();
    }, delayMs);
    if (changesView) this.hooks.onChange();
  }

  /** Starts the queued run, if nothing holds it back. */
  resume(): void {
    if (this.isQueued && !this.current && !this.startTimer && this.hooks.mayRun()) void this.run();
  }

  cancel(): void {
    clearTimeout(this.startTimer);
    this.startTimer = undefined;
    this.isQueued = false;
    this.current?.controller.abort();
    this.hooks.onChange();
  }

  private async run(): Promise<void> {
    const run: Run = { controller: new AbortController(), superseded: false };
    this.current = run;
    this.isQueued = false;
    const streamFrom = Date.now() + (this.trace ? STREAM_AFTER_MS : 0);
    const show = (trace: Trace) => {
      if (run.superseded) return;
      this.trace = trace;
      this.outdated = false;
      this.hooks.onChange();
    };

    let streamTimer: NodeJS.Timeout | undefined;
    let latest: Trace;
    const finished = await this.hooks.start(run.controller.signal, (partial) => {
      latest = partial;
      // Until the new run has a step to show, the old result says more.
      if (this.trace && this.trace.steps.length > 0 && partial.steps.length === 0) return;
      streamTimer ??= setTimeout(
        () => {
          streamTimer = undefined;
          show(latest);
        },
        Math.max(STREAM_EVERY_MS, streamFrom - Date.now()),
      );
    });
    clearTimeout(streamTimer);
    clearTimeout(this.graceTimer);
    this.current = undefined;
    // No run follows a cancelled one, so it is shown even if it was superseded.
    if (finished.error?.kind === 'cancelled' && !this.running) run.superseded = false;
    if (run.superseded) this.hooks.onChange();
    else show(finished);
    this.resume();
  }
}
