import fs from 'node:fs';
import net from 'node:net';
import { asRecord } from '../model/guards';
import type { Job } from '../model/job';
import { byLine } from '../model/lines';
import type { SessionSettings, Greeting, Order, WorkerEvent } from '../model/protocol';
import type { Mention, MentionQuery } from '../model/search';

// Project code may replace these, and so do we.
const { openSync, writeSync } = fs;
const exit = process.exit.bind(process);
const connect = Reflect.get(net.Socket.prototype, 'connect') as (address: string) => net.Socket;

/** The way back to the parent. It connects on first use, which most processes never come to. */
export class Channel {
  private descriptor?: number;
  private orders?: net.Socket;
  private onAnswer?: (mentions: Mention[]) => void;

  constructor(private readonly settings: SessionSettings) {}

  /** Blocks until the event is written: the next thing to run may be a loader that never returns. */
  readonly send = (event: WorkerEvent): void => {
    if (this.descriptor === undefined) {
      this.descriptor = this.openDescriptor();
      write(this.descriptor, this.greeting('events'));
      // With no process groups, the parent must know each process that might hang.
      if (process.platform === 'win32') {
        this.send({ type: 'child-process', pid: process.pid, alive: true });
      }
    }
    write(this.descriptor, event);
  };

  /** Only within a job. */
  ask(query: MentionQuery): Promise<Mention[]> {
    this.orders?.ref();
    this.send({ type: 'who-mentions', query });
    return new Promise((resolve) => (this.onAnswer = resolve));
  }

  onOrders(carryOut: (job: Job) => Promise<void>): void {
    const orders = (this.orders = this.connect());
    orders.write(`${JSON.stringify(this.greeting('orders'))}\n`);
    const onLine = (line: string) => {
      // With nothing of ours holding the event loop open, a job that can never end shows at once.
      orders.unref();
      const order = JSON.parse(line) as Order;
      if (order.command === 'mentions') this.onAnswer?.(order.mentions);
      else void carryOut(order).finally(() => orders.ref());
    };
    orders.setEncoding('utf8').on('data', byLine(onLine));
  }

  private greeting(carries: Greeting['carries']): Greeting {
    return { secret: this.settings.secret, carries };
  }

  private connect(): net.Socket {
    const socket = connect.call(new net.Socket(), this.settings.address);
    return socket.on('close', () => exit(0)).on('error', () => exit(0));
  }

  /** A socket's own `write` would wait for the event loop. */
  private openDescriptor(): number {
    if (process.platform === 'win32') return openSync(this.settings.address, 'r+');
    return Number(asRecord(asRecord(this.connect().unref())._handle).fd);
  }
}

function write(descriptor: number, message: object): void {
  const bytes = Buffer.from(`${JSON.stringify(message)}\n`);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (asRecord(error).code !== 'EAGAIN') exit(1);
    }
  }
}
