import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { asRecord, isFunction } from '../../model/guards';

/** The type of each handle or request that keeps the event loop alive, such as `Timeout`. */
export function activeResources(): string[] {
  const { getActiveResourcesInfo: list } = asRecord(process);
  return isFunction(list) ? (list() as string[]) : [];
}

/** How many timers and file operations have yet to fire. */
export function pendingWork(): number {
  return activeResources().filter((kind) => /^(Timeout|Immediate|FSReq)/.test(kind)).length;
}

/** Waits until `pendingWork()` is back at `baseline`. False if the time runs out first. */
export async function letSettle(baseline: number, timeoutMs: number): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  await nextTurn();
  while (pendingWork() > baseline) {
    if (Date.now() > deadline) return false;
    await sleep(2);
  }
  return true;
}

/** How long a late throw or a second callback is waited for, when a loader leaves a timer. */
const PATIENCE_MS = 300;

/** To be called before loaders run. The result waits for the timers that they leave, and is false if one stays. */
export function watchForLeftTimers(): () => Promise<boolean> {
  // Anything else that is pending now ends by itself, and would hide a loader's timer.
  const baseline = activeResources().filter((it) => it === 'Timeout').length;
  return () => letSettle(baseline, PATIENCE_MS);
}
