import { joinTimes, totalOf, type FileTime, type LoaderTime } from '../../model/loader-times';
import type { BuildEvent } from '../../model/protocol';
import { splitResource } from '../../model/request';
import { loaderName } from './loader-name';
import type { TimerOwner } from './timers';
import {
  intercept,
  watchCalls,
  watchNestedWaits,
  type CallbackReader,
  type RunnerContext,
} from './watch-calls';
import { WorkMeter } from './work-meter';

/** Times the loaders of a whole build, file by file, and tells the parent which are at work. */
export class BuildClock {
  /** By the loader's path: one entry for each of its calls. */
  private readonly calls = new Map<string, FileTime[]>();
  /** For each loader function that is on the stack now, the innermost last. */
  private readonly timerOwners: TimerOwner[] = [];
  private readonly loadedPaths = new Set<string>();
  private nextCallId = 0;

  constructor(
    private readonly send: (event: BuildEvent) => void,
    private readonly meter = new WorkMeter(false),
  ) {}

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
        const name = loaderName(loader.path);
        const announceReturn = this.announceCall(name, context);
        const { meter } = this;
        const call = meter.open(this.accountFor(loader.path, context));
        beginNestedWait = () => {
          meter.change(call, { waits: call.waits + 1 });
          return () => meter.change(call, { waits: call.waits - 1 });
        };
        this.timerOwners.push(() => (call.isOpen ? undefined : this.announceCall(name, context)));
        return {
          yielded: () => {
            meter.leave();
            this.timerOwners.pop();
          },
          answered: ({ refused }) => {
            if (refused) return;
            meter.change(call, { isOpen: false });
            announceReturn();
          },
        };
      },
    });
    return () => endLoading?.();
  }

  get timerOwner(): TimerOwner | undefined {
    return this.timerOwners.at(-1);
  }

  times(): LoaderTime[] {
    const each = [...this.calls].map(([path, slowest]) => {
      return { name: loaderName(path), path, calls: slowest.length, ms: totalOf(slowest), slowest };
    });
    return joinTimes(each);
  }

  /** The times of a build that has ended. The next in this process starts from nothing. */
  takeTimes(): LoaderTime[] {
    const times = this.times();
    this.meter.stop();
    this.calls.clear();
    return times;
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

  private accountFor(loader: string, { resource = '' }: RunnerContext): FileTime {
    const calls = this.calls.get(loader) ?? [];
    const isFirst = calls.length === 0 || undefined;
    const account = { file: splitResource(resource).path, ms: 0, isFirst };
    calls.push(account);
    this.calls.set(loader, calls);
    return account;
  }
}
