import { ChildProcess } from 'node:child_process';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { intercept } from '../engines/recorder/watch-calls';
import { asRecord, isFunction } from '../model/guards';
import { LIMITS } from '../model/limits';
import { send } from './channel';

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

/** A detached child leaves our process group, so the parent must be told of it to end it. */
export function reportDetachedChildren(): void {
  const prototype = asRecord(ChildProcess.prototype);
  const { spawn } = prototype;
  if (!isFunction(spawn)) return;
  prototype.spawn = function (this: ChildProcess, options: unknown) {
    const outcome = spawn.call(this, options);
    const { pid } = this;
    if (pid !== undefined && asRecord(options).detached) {
      send({ type: 'child-process', pid, alive: true });
      this.once('exit', () => send({ type: 'child-process', pid, alive: false }));
    }
    return outcome;
  };
}

/** Timers and file operations that have yet to fire. */
export function pendingWork(): number {
  const { getActiveResourcesInfo: list } = asRecord(process);
  const resources = isFunction(list) ? (list() as string[]) : [];
  return resources.filter((kind) => /^(Timeout|Immediate|FSReq)/.test(kind)).length;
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
