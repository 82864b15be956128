import fs from 'node:fs';
import { byLine } from '../../model/lines';
import type { DiskRead } from '../../model/protocol';

export type Entry =
  /** From now on, this path and all below it are looked for in the shadow. */
  | { type: 'shadowed'; path: string }
  /** The mode, owner and times of this real folder are those of the empty folder `standIn`. */
  | { type: 'attributes'; path: string; standIn: string }
  | { type: 'module-written' }
  | { type: 'unsaved'; paths: string[] }
  | { type: 'read'; reads: DiskRead[] }
  | { type: 'webpack-call' };

// Taken before they are patched.
const { openSync, readSync, writeSync } = fs;

/** What the processes of a session tell each other. Each appends to one file, and all read it. */
export class Journal {
  private readonly descriptor: number;
  private readonly buffer = Buffer.allocUnsafe(64 * 1024);
  private readonly decoder = new TextDecoder();
  private readonly listeners: ((entry: Entry) => void)[] = [];
  private position = 0;
  private readonly take = byLine((line) => {
    const entry = JSON.parse(line) as Entry;
    for (const listener of this.listeners) listener(entry);
  });

  constructor(file: string) {
    this.descriptor = openSync(file, 'a+');
  }

  /** Listeners must be added before the first `catchUp`. */
  onEntry(listener: (entry: Entry) => void): void {
    this.listeners.push(listener);
  }

  append(entry: Entry): void {
    writeSync(this.descriptor, `${JSON.stringify(entry)}\n`);
    this.catchUp();
  }

  catchUp(): void {
    for (;;) {
      const length = readSync(this.descriptor, this.buffer, 0, this.buffer.length, this.position);
      if (length === 0) return;
      this.position += length;
      this.take(this.decoder.decode(this.buffer.subarray(0, length), { stream: true }));
    }
  }
}
