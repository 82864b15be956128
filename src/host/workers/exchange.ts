import type { Failure } from '../../model/failure';
import type { DiskRead, Order, WorkerEvent } from '../../model/protocol';
import type { WorkerProcess } from './worker-process';

export type ExchangeOutcome =
  | { type: 'done'; failure?: Failure; reusable: boolean; reads: DiskRead[] }
  | { type: 'restart'; nodeOptions?: string[] }
  | Interruption;

/** `what` completes a sentence about the loader or config that was at work. */
export interface Interruption {
  type: 'interrupted';
  kind: 'timeout' | 'crash' | 'cancelled';
  what: string;
  code?: number;
}

export interface ExchangeOptions {
  /** The seconds that may pass with no event, as things stand now. */
  secondsAllowed(): number;
  /** The same, while the worker does nothing but wait. */
  idleSecondsAllowed(): number;
  signal?: AbortSignal;
  onEvent(event: WorkerEvent, sender: number): void;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Gives one order, or none to a build, and waits for its end. The deadline is kept here, where no loader can block it,
 * and starts again with each event: a loader that waits for others is not charged with their time.
 */
export function exchange(
  worker: WorkerProcess,
  order: Order | undefined,
  options: ExchangeOptions,
): Promise<ExchangeOutcome> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    let movedAt = 0;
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
      movedAt = performance.now();
      const seconds = options.secondsAllowed();
      const delay = Math.min(seconds * 1000, LONGEST_TIMER_MS);
      timer = setTimeout(() => interrupt('timeout', `did not finish within ${seconds} s`), delay);
    };
    const onIdle = (idleMs: number) => {
      const seconds = options.idleSecondsAllowed();
      if (Math.min(idleMs, performance.now() - movedAt) < seconds * 1000) return;
      interrupt('timeout', `did not answer, and nothing was running for ${seconds} s`);
    };

    if (options.signal?.aborted) return cancel();
    options.signal?.addEventListener('abort', cancel);
    worker.onEnd = (ending) => finish({ type: 'interrupted', kind: 'crash', ...ending });
    worker.onEvent = (event, sender) => {
      if (event.type === 'done' || event.type === 'restart') return finish(event);
      options.onEvent(event, sender);
      // A timer that ticks is no sign of progress.
      if (event.type === 'pulse') onIdle(event.idleMs);
      else if (event.type !== 'timer') restartDeadline();
    };
    restartDeadline();
    if (order) worker.send(order);
  });
}
