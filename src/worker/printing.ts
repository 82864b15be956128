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
