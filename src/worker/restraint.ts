import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import net from 'node:net';
import { intercept } from '../engines/recorder/watch-calls';
import { asRecord, isFunction } from '../model/guards';
import { beforeSpawn } from './children';
import { readingConfig, type Disk } from './disk';

/** Node programs join the session, and are held back as this one is. */
const NODE_PROGRAM = /(^|[\\/])node(\.exe)?$|\.[cm]?js$|[\\/]node_modules[\\/]\.bin[\\/]/;

/**
 * For code that runs only because we ask, in a state that no real build has: while `holds`, it
 * starts no other kind of program and makes no connection. To the caller, the program is not
 * installed and the server is down, which it is likely to handle. Returns the function that ends this.
 */
export function restrain(holds: () => boolean, allowsNode = true): () => void {
  const refusal = (what: string) => `Loader Chain does not let an inspection ${what}.`;
  const prototype = asRecord(net.Socket.prototype);
  const { connect } = prototype;
  prototype.connect = function (this: net.Socket, ...args: unknown[]) {
    if (!holds()) return isFunction(connect) ? connect.apply(this, args) : undefined;
    const error = new Error(`connect ECONNREFUSED: ${refusal('connect to a server')}`);
    Object.assign(error, { code: 'ECONNREFUSED', syscall: 'connect' });
    setImmediate(() => this.destroy(error));
    // Until then, what is written to it waits.
    return Object.assign(this, { connecting: true });
  };
  const stop = beforeSpawn((words) =>
    (allowsNode && NODE_PROGRAM.test(words[0] ?? '')) || !holds()
      ? undefined
      : refusal(`run ${words.join(' ')}`),
  );
  return () => {
    prototype.connect = connect;
    stop();
  };
}

/**
 * No server listens. Until webpack has started, one is told that it does, since tools look for a
 * free port that way. After that it waits for ever, so that it opens no browser either.
 */
export function openNoPorts(hasStarted: () => boolean): void {
  asRecord(net.Server.prototype).listen = function (this: net.Server, ...args: unknown[]) {
    const [first] = args;
    const callback = args.find(isFunction);
    const port = Number(asRecord(first).port ?? first) || 49152;
    if (callback) this.once('listening', callback);
    this.address = () => ({ address: '127.0.0.1', family: 'IPv4', port });
    this.close = (done) => {
      if (done) this.once('close', done);
      process.nextTick(() => this.emit('close'));
      return this;
    };
    setImmediate(() => hasStarted() || this.emit('listening'));
    return this;
  };
}

/** A watcher would keep the event loop open, and so hide a loader that never answers. */
export function letWatchersGo(): void {
  for (const method of ['watch', 'watchFile']) {
    intercept(asRecord(fs), method, (args, proceed) => {
      const watcher = proceed(...args);
      const { unref } = asRecord(watcher);
      if (isFunction(unref)) unref.call(watcher);
      return watcher;
    });
  }
}

/** No real build calls a plugin as we do, so meanwhile it may start no program and reach no server. */
export function whileRestrained<T>(disk: Disk, work: () => T | Promise<T>): Promise<T> {
  const release = restrain(() => true);
  return readingConfig(disk, work).finally(release);
}

let publishing: AsyncLocalStorage<true> | undefined;

/** True in the work of `restrainedToTheEnd`, and in all that has followed from it. */
export const isRestrainedToTheEnd = (): boolean => publishing?.getStore() === true;

/**
 * For the hooks in which a plugin may publish the build. Neither they nor their timers start any
 * program or reach a server, while the build that goes on beside them still may.
 */
export function restrainedToTheEnd<T>(work: () => T): T {
  if (!publishing) restrain(isRestrainedToTheEnd, false);
  return (publishing ??= new AsyncLocalStorage()).run(true, work);
}
