import type { Readable } from 'node:stream';

/** Unlike `readline`, this splits on `\n` alone, and joins a long line's chunks only once. */
export function onLines(stream: Readable, listener: (line: string) => void): void {
  let pending: Buffer[] = [];
  stream.on('data', (chunk: Buffer) => {
    let start = 0;
    for (let end = chunk.indexOf('\n'); end >= 0; end = chunk.indexOf('\n', start)) {
      const line = Buffer.concat([...pending, chunk.subarray(start, end)]).toString();
      pending = [];
      start = end + 1;
      listener(line);
    }
    if (start < chunk.length) pending.push(chunk.subarray(start));
  });
}
