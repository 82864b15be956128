import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { intercept } from '../engines/recorder/watch-calls';
import { asRecord, isFunction } from '../model/guards';
import { LIMITS } from '../model/limits';

/** Offers all that is printed to `take`. What it declines is printed as usual. */
export function capturePrinting(take: () => ((text: string) => void) | undefined): void {
  for (const stream of [process.stdout, process.stderr]) {
    intercept(asRecord(stream), 'write', (args, proceed) => {
      const log = take();
      if (!log) return proceed(...args);
      const [chunk] = args;
      const text = chunk instanceof Uint8Array ? Buffer.from(chunk.subarray(0, LIMITS.log)) : chunk;
      log(stripVTControlCharacters(String(text).slice(0, LIMITS.log)));
      const callback = args.at(-1);
      if (isFunction(callback)) process.nextTick(callback);
      return true;
    });
  }
}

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
