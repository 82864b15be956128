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
