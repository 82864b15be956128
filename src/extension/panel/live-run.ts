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
  overtaken: boolean;
}

/** A quick re-run replaces the old result in one go. A slow one shows its steps as they come. */
const STREAM_AFTER_MS = 400;
const STREAM_EVERY_MS = 50;
/** Ending a run loses its warm worker, so one that is overtaken gets this long to finish. */
const OVERTAKEN_GRACE_MS = 3000;

/** Keeps one result up to date. Runs never overlap, so a late result cannot replace a newer one. */
export class LiveRun {
  trace?: Trace;
  /** `trace` is a finished result that no longer reflects the files. */
  outdated = false;
  private wanted = false;
  private current?: Run;
  private startTimer?: NodeJS.Timeout;
  private graceTimer?: NodeJS.Timeout;

  constructor(private readonly hooks: RunHooks) {}

  get running(): boolean {
    return this.wanted || this.current !== undefined;
  }

  /** Another request is to be shown. */
  restart(): void {
    this.trace = undefined;
    this.refresh(0, false);
  }

  /** `stale` is false where the result on show is still true, and more is wanted of it. */
  refresh(delayMs = 0, stale = true): void {
    const changesView = !this.wanted || (stale && !this.outdated) || !this.trace;
    this.outdated = this.trace !== undefined && (stale || this.outdated);
    this.wanted = true;
    const { current } = this;
    if (current && !current.overtaken) {
      current.overtaken = true;
      this.graceTimer = setTimeout(() => current.controller.abort(), OVERTAKEN_GRACE_MS);
    }
    clearTimeout(this.startTimer);
    this.startTimer = setTimeout(() => {
      this.startTimer = undefined;
      this.resume();
    }, delayMs);
    if (changesView) this.hooks.onChange();
  }

  resume(): void {
    if (this.wanted && !this.current && !this.startTimer && this.hooks.mayRun()) void this.run();
  }

  cancel(): void {
    clearTimeout(this.startTimer);
    this.startTimer = undefined;
    this.wanted = false;
    this.current?.controller.abort();
    this.hooks.onChange();
  }

  private async run(): Promise<void> {
    const run: Run = { controller: new AbortController(), overtaken: false };
    this.current = run;
    this.wanted = false;
    const streamFrom = Date.now() + (this.trace ? STREAM_AFTER_MS : 0);
    const show = (trace: Trace) => {
      if (run.overtaken) return;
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
    // A cancelled run is the last word even if it was overtaken, since no other follows it.
    if (finished.error?.kind === 'cancelled' && !this.running) run.overtaken = false;
    if (run.overtaken) this.hooks.onChange();
    else show(finished);
    this.resume();
  }
}
