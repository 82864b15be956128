import { performance } from 'node:perf_hooks';
import type { BuildResult } from '../../model/build-report';
import type { BuildEvent } from '../../model/protocol';
import { loaderName } from './loader-name';
import type { TimerOwner } from './timers';
import {
  intercept,
  watchCalls,
  watchNestedWaits,
  type CallbackReader,
  type RunnerContext,
} from './watch-calls';

type LoaderTime = BuildResult['loaderTimes'][number];

/**
 * Times the loaders of a whole build. A bundler keeps many calls open at once, so their wall times
 * would add up to far more than the build took. Each instant is therefore counted once: it goes to
 * the loader whose function is executing, or else in equal shares to the calls that are open and
 * not waiting for a nested module.
 */
export class BuildClock {
  private readonly totals = new Map<string, LoaderTime>();
  /** The loader functions that are on the stack now, the innermost last. */
  private readonly executing: { total: LoaderTime; timer: TimerOwner }[] = [];
  private readonly loadedPaths = new Set<string>();
  private sharingCalls = 0;
  /** The time that one call would have been given, had it been sharing since the start. */
  private sharePerCall = 0;
  private lastTick = performance.now();
  private nextCallId = 0;

  constructor(private readonly send: (event: BuildEvent) => void) {}

  /**
   * Times the loaders of one module. Call the result after the run if the runner does not report a
   * loader that fails to load.
   */
  observe(context: RunnerContext, readCallback?: CallbackReader): () => void {
    let endLoading: (() => void) | undefined;
    let beginNestedWait: (() => () => void) | undefined;
    watchCalls(context, {
      readCallback,
      loading: ({ path }) => {
        if (this.loadedPaths.has(path)) return undefined;
        return () => {
          if (this.loadedPaths.has(path)) return;
          this.loadedPaths.add(path);
          endLoading = this.announceCall(loaderName(path), context);
          // `cacheable(false)` is the runner's only sign that a loader has failed to load.
          intercept(context, 'cacheable', (args, proceed) => {
            endLoading?.();
            return proceed(...args);
          });
        };
      },
      loaded: () => endLoading?.(),
      called: ({ loader }) => {
        if (!beginNestedWait) {
          watchNestedWaits(context, () => beginNestedWait?.() ?? (() => undefined));
        }
        const total = this.totalFor(loader.path);
        total.calls++;
        const announceReturn = this.announceCall(total.name, context);

        const call = { open: true, waits: 0, stopSharing: this.startSharing(total) };
        const updateSharing = () => {
          call.stopSharing();
          if (call.open && call.waits === 0) call.stopSharing = this.startSharing(total);
        };
        beginNestedWait = () => {
          call.waits++;
          updateSharing();
          return () => {
            call.waits--;
            updateSharing();
          };
        };
        this.executing.push({
          total,
          timer: () => (call.open ? undefined : this.announceCall(total.name, context)),
        });
        return {
          yielded: () => {
            this.allotElapsedTime();
            this.executing.pop();
          },
          answered: ({ refused }) => {
            if (refused) return;
            announceReturn();
            call.open = false;
            call.stopSharing();
          },
        };
      },
    });
    return () => endLoading?.();
  }

  get timerOwner(): TimerOwner | undefined {
    return this.executing.at(-1)?.timer;
  }

  times(): LoaderTime[] {
    return [...this.totals.values()].sort((a, b) => b.ms - a.ms);
  }

  /** Tells the parent which loader is at work. Call the result when it is done. */
  private announceCall(loader: string, { resource = '' }: RunnerContext): () => void {
    const id = this.nextCallId;
    this.nextCallId++;
    let open = true;
    this.send({ type: 'call', id, loader, resource });
    return () => {
      if (open) this.send({ type: 'return', id });
      open = false;
    };
  }

  private totalFor(path: string): LoaderTime {
    const total = this.totals.get(path) ?? { name: loaderName(path), path, calls: 0, ms: 0 };
    this.totals.set(path, total);
    return total;
  }

  /** Gives a call its share of the time from now until the returned function is called. */
  private startSharing(total: LoaderTime): () => void {
    this.allotElapsedTime();
    this.sharingCalls++;
    let joinedAt: number | undefined = this.sharePerCall;
    return () => {
      if (joinedAt === undefined) return;
      this.allotElapsedTime();
      this.sharingCalls--;
      total.ms += this.sharePerCall - joinedAt;
      joinedAt = undefined;
    };
  }

  private allotElapsedTime(): void {
    const now = performance.now();
    const elapsed = now - this.lastTick;
    this.lastTick = now;
    const executing = this.executing.at(-1);
    if (executing) executing.total.ms += elapsed;
    else if (this.sharingCalls > 0) this.sharePerCall += elapsed / this.sharingCalls;
  }
}
