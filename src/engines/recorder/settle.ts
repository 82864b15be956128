import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { asRecord, isFunction } from '../../model/guards';

/** The kinds of what keeps the event loop open. */
export function activeResources(): string[] {
  const { getActiveResourcesInfo: list } = asRecord(process);
  return isFunction(list) ? (list() as string[]) : [];
}

/** Timers and file operations that have yet to fire. */
export function pendingWork(): number {
  return activeResources().filter((kind) => /^(Timeout|Immediate|FSReq)/.test(kind)).length;
}

/** Gives what a job left running a moment to end, or to go wrong. Tells whether it ended. */
export async function letSettle(baseline: number, patienceMs: number): Promise<boolean> {
  const deadline = Date.now() + patienceMs;
  await nextTurn();
  while (pendingWork() > baseline) {
    if (Date.now() > deadline) return false;
    await sleep(2);
  }
  return true;
}
