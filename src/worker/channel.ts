import fs from 'node:fs';
import net from 'node:net';
import { asRecord } from '../model/guards';
import { byLine } from '../model/lines';
import { EVENTS_FD, ORDERS_FD, type Order, type WorkerEvent } from '../model/protocol';

// Project code may replace these.
const { writeSync } = fs;
const exit = process.exit.bind(process);

/** Blocks until the event is written: the next thing to run may be a loader that never returns. */
export function send(event: WorkerEvent): void {
  const bytes = Buffer.from(`${JSON.stringify(event)}\n`);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(EVENTS_FD, bytes, written);
    } catch (error) {
      if (asRecord(error).code !== 'EAGAIN') exit(1);
    }
  }
}

export function onOrders(carryOut: (order: Order) => Promise<void>): void {
  const orders = new net.Socket({ fd: ORDERS_FD, writable: false });
  orders.on('close', () => exit(0));
  orders.on('error', () => exit(0));
  orders.setEncoding('utf8').on(
    'data',
    byLine((line) => {
      // With nothing of ours holding the event loop open, a job that can never end shows at once.
      orders.unref();
      void carryOut(JSON.parse(line) as Order).finally(() => orders.ref());
    }),
  );
}
