import type { Failure } from '../../model/failure';
import type { DiskRead, Order, WorkerEvent } from '../../model/protocol';
import type { WorkerProcess } from './worker-process';

export type ExchangeOutcome =
  | { type: 'done'; failure?: Failure; reusable: boolean; reads: DiskRead[] }
  | { type: 'restart'; nodeOptions?: string[] }
  | Interruption;

/**
 * Why a job did not finish. `what` is the rest of a sentence about the loader or config that was
 * running, such as "was cancelled".
 */
export interface Interruption {
  type: 'interrupted';
  kind: 'timeout' | 'crash' | 'cancelled';
  what: string;
  code?: number;
}

export interface ExchangeOptions {
  /** How many seconds may pass without an event. It is asked again after each event. */
  secondsAllowed(): number;
  /** How many seconds the worker may be idle. */
  idleSecondsAllowed(): number;
  signal?: AbortSignal;
  onEvent(event: WorkerEvent, sender: number): void;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Sends one order to a worker and waits for it to finish. A real build needs no order. The deadline
 * is kept in the parent, where no loader can block it. It restarts with each event, so a loader
 * that waits for other loaders is not charged with their time.
 */
export function exchange(
  worker: WorkerProcess,
  order: Order | undefined,
  options: ExchangeOptions,
): Promise<ExchangeOutcome> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    let lastProgressAt = 0;
    const finish = (outcome: ExchangeOutcome) => {
      clearTimeout(timer);
      options.signal?.removeEventListener('abort', cancel);
      worker.onEvent = worker.onEnd = undefined;
      resolve(outcome);
    };
    const interrupt = (kind: Interruption['kind'], what: string) =>
      finish({ type: 'interrupted', kind, what });
    const cancel = () => interrupt('cancelled', 'was cancelled');
    const restartDeadline = () => {
      clearTimeout(timer);
      lastProgressAt = performance.now();
      const seconds = options.secondsAllowed();
      const delay = Math.min(seconds * 1000, LONGEST_TIMER_MS);
      timer = setTimeout(() => interrupt('timeout', `did not finish within ${seconds} s`), delay);
    };
    const onIdle = (idleMs: number) => {
      const seconds = options.idleSecondsAllowed();
      if (Math.min(idleMs, performance.now() - lastProgressAt) < seconds * 1000) return;
      interrupt('timeout', `did not call back, and nothing was running for ${seconds} s`);
    };

    if (options.signal?.aborted) return cancel();
    options.signal?.addEventListener('abort', cancel);
    worker.onEnd = (ending) => finish({ type: 'interrupted', kind: 'crash', ...ending });
    worker.onEvent = (event, sender) => {
      if (event.type === 'done' || event.type === 'restart') return finish(event);
      options.onEvent(event, sender);
      // A loader's timer that keeps firing is no sign of progress.
      if (event.type === 'pulse') onIdle(event.idleMs);
      else if (event.type !== 'timer') restartDeadline();
    };
    restartDeadline();
    if (order) worker.send(order);
  });
}
