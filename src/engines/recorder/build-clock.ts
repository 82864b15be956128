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

type Total = BuildResult['loaderTimes'][number];

/**
 * Times the loaders of a whole build. A bundler keeps many calls open at once, so their wall times
 * would add up to far more than the build took. Each instant is therefore counted once: it goes to
 * the loader whose function is executing, or else in equal shares to the calls that are open and
 * not waiting for a nested module.
 */
export class BuildClock {
  private readonly totals = new Map<string, Total>();
  private readonly executing: { total: Total; timer: TimerOwner }[] = [];
  private readonly loadedPaths = new Set<string>();
  private sharing = 0;
  /** The time that a call would have been given, had it been sharing since the start. */
  private share = 0;
  private lastTick = performance.now();
  private calls = 0;

  constructor(private readonly send: (event: BuildEvent) => void) {}

  /** Returns a function to call after the run, for a runner that reports no failure to load a loader. */
  observe(context: RunnerContext, readCallback?: CallbackReader): () => void {
    let endLoading: (() => void) | undefined;
    let pause: (() => () => void) | undefined;
    watchCalls(context, {
      readCallback,
      loading: ({ path }) => {
        if (this.loadedPaths.has(path)) return undefined;
        return () => {
          if (this.loadedPaths.has(path)) return;
          this.loadedPaths.add(path);
          endLoading = this.announce(loaderName(path), context);
          // A loader that fails to load is reported only by this call.
          intercept(context, 'cacheable', (args, proceed) => {
            endLoading?.();
            return proceed(...args);
          });
        };
      },
      loaded: () => endLoading?.(),
      called: ({ loader }) => {
        if (!pause) watchNestedWaits(context, () => pause?.() ?? (() => undefined));
        const total = this.totalFor(loader.path);
        total.calls++;
        const end = this.announce(total.name, context);

        const call = { open: true, waits: 0, leave: this.join(total) };
        const rejoin = () => {
          call.leave();
          if (call.open && call.waits === 0) call.leave = this.join(total);
        };
        pause = () => {
          call.waits++;
          rejoin();
          return () => {
            call.waits--;
            rejoin();
          };
        };
        this.executing.push({
          total,
          timer: () => (call.open ? undefined : this.announce(total.name, context)),
        });
        return {
          yielded: () => {
            this.tick();
            this.executing.pop();
          },
          answered: ({ refused }) => {
            if (refused) return;
            end();
            call.open = false;
            call.leave();
          },
        };
      },
    });
    return () => endLoading?.();
  }

  get timerOwner(): TimerOwner | undefined {
    return this.executing.at(-1)?.timer;
  }

  times(): Total[] {
    return [...this.totals.values()].sort((a, b) => b.ms - a.ms);
  }

  /** Tells the parent who is at work, and returns the function that says it is done. */
  private announce(loader: string, { resource = '' }: RunnerContext): () => void {
    const id = this.calls++;
    let open = true;
    this.send({ type: 'call', id, loader, resource });
    return () => {
      if (open) this.send({ type: 'return', id });
      open = false;
    };
  }

  private totalFor(path: string): Total {
    const total = this.totals.get(path) ?? { name: loaderName(path), path, calls: 0, ms: 0 };
    this.totals.set(path, total);
    return total;
  }

  /** Starts sharing the clock, and returns the function that stops it. */
  private join(total: Total): () => void {
    this.tick();
    this.sharing++;
    let joinedAt: number | undefined = this.share;
    return () => {
      if (joinedAt === undefined) return;
      this.tick();
      this.sharing--;
      total.ms += this.share - joinedAt;
      joinedAt = undefined;
    };
  }

  private tick(): void {
    const now = performance.now();
    const elapsed = now - this.lastTick;
    this.lastTick = now;
    const executing = this.executing.at(-1);
    if (executing) executing.total.ms += elapsed;
    else if (this.sharing > 0) this.share += elapsed / this.sharing;
  }
}
