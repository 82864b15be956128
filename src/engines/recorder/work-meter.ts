import { createHook, executionAsyncResource } from 'node:async_hooks';
import { performance } from 'node:perf_hooks';

/** A loader's call, as far as its time goes. */
export interface MeteredCall {
  /** Where its time is added up. */
  readonly account: { ms: number };
  isOpen: boolean;
  /** How many nested modules it is waiting for. Their time is not its own. */
  waits: number;
  /** While it takes a share of the idle time: what a share had come to when it joined. */
  joinedAt?: number;
}

const STARTED_BY = Symbol('the loader call that started it');
type Resource = { [STARTED_BY]?: MeteredCall };

const isAtWork = (call: MeteredCall) => call.isOpen && call.waits === 0;

/**
 * A bundler keeps many calls open at once, so their wall times would add up to far more than the
 * build took. Here each instant is counted once at the most. While code runs, it goes to the call
 * that this code belongs to: the loader's function, or a callback or promise that it has started.
 * While the thread is idle, as when a compiler works in another process, the open calls share it.
 */
export class WorkMeter {
  /** The call behind each callback or function that is on the stack now, the innermost last. */
  private running: (MeteredCall | undefined)[] = [];
  private lastSwitch = 0;
  /** All the time that was given to running calls. */
  private charged = 0;
  private sharingCalls = 0;
  /** The idle time that one call would have been given, had it been sharing since the start. */
  private sharePerCall = 0;
  private lastIdleTime = 0;
  private isEnabled = false;
  private readonly hook = createHook({
    init: (_id, _type, _trigger, resource: Resource) => {
      const call = this.running.at(-1);
      if (call?.isOpen) resource[STARTED_BY] = call;
    },
    before: () => this.enter((executionAsyncResource() as Resource)[STARTED_BY]),
    after: () => this.leave(),
  });

  /**
   * Following callbacks slows a build by a tenth or so, which a real build must not be. Without it,
   * the open calls share all the time in which no loader's function is on the stack.
   */
  constructor(private readonly followsCallbacks: boolean) {}

  /** The loader's function is about to run. `leave` follows when it returns. */
  open(account: MeteredCall['account']): MeteredCall {
    if (!this.isEnabled && this.followsCallbacks) this.hook.enable();
    this.isEnabled = true;
    const call = { account, isOpen: false, waits: 0 };
    this.enter(call);
    this.change(call, { isOpen: true });
    return call;
  }

  leave(): void {
    this.chargeRunning(this.running.at(-2));
    this.running.pop();
  }

  change(call: MeteredCall, state: Partial<Pick<MeteredCall, 'isOpen' | 'waits'>>): void {
    this.chargeRunning(call);
    const idleTime = this.followsCallbacks
      ? performance.nodeTiming.idleTime
      : this.lastSwitch - this.charged;
    if (this.sharingCalls > 0) {
      this.sharePerCall += (idleTime - this.lastIdleTime) / this.sharingCalls;
    }
    this.lastIdleTime = idleTime;
    if (call.joinedAt !== undefined) {
      call.account.ms += this.sharePerCall - call.joinedAt;
      this.sharingCalls--;
    }
    Object.assign(call, state);
    call.joinedAt = isAtWork(call) ? this.sharePerCall : undefined;
    if (isAtWork(call)) this.sharingCalls++;
  }

  stop(): void {
    this.hook.disable();
    this.isEnabled = false;
    this.running = [];
  }

  private enter(call: MeteredCall | undefined): void {
    this.chargeRunning(call);
    this.running.push(call);
  }

  /** Gives the time since the last switch to the call that was running. Most callbacks have none. */
  private chargeRunning(next: MeteredCall | undefined): void {
    const call = this.running.at(-1);
    if (!call && !next) return;
    const now = performance.now();
    if (call && isAtWork(call)) {
      call.account.ms += now - this.lastSwitch;
      this.charged += now - this.lastSwitch;
    }
    this.lastSwitch = now;
  }
}
