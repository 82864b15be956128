// The ways to the disk that do not lead through `fs`.
import net from 'node:net';
import path from 'node:path';
import { intercept } from '../../engines/recorder/watch-calls';
import { asRecord, asString, isFunction } from '../../model/guards';
import { refusal, restate } from './errors';
import { patchMethod, pathIn, unpatched } from './patch';
import type { DiskView } from './view';

/** The functions of Node's native `fs` that only read. Yarn PnP wraps some of them. */
const NATIVE_READERS = /stat|^(read|access|exists|realpath|close|internalModule|FSReq)/i;

/** A process that enters a folder of the view is in the shadow, and must not find that out. */
export function followWorkingFolder(view: DiskView): void {
  const realCwd = process.cwd.bind(process);
  const cwd = () => view.fromShadow(realCwd());
  process.cwd = cwd;
  patchMethod(process, 'chdir', 'sync', {
    handle([folder]) {
      if (typeof folder !== 'string' || view.isClear) return undefined;
      // Not by `process.cwd`: graceful-fs wraps that, and would keep the folder that we are leaving.
      return { args: [view.placeOf(view.currentRealPath(path.resolve(cwd(), folder), true))] };
    },
    restate: (error, [folder]) => restate(view, 'chdir', error, [cwd(), folder]),
  });
  // Node has already resolved it against the folder that the process started in.
  if (process.argv[1]) process.argv[1] = view.fromShadow(process.argv[1]);
}

export function refuseDetours(view: DiskView): void {
  intercept(asRecord(process), 'binding', ([name], proceed) => {
    const binding = asRecord(proceed(name));
    if (name !== 'fs') return binding;
    const get = (_: unknown, key: string | symbol) => {
      const member: unknown = Reflect.get(binding, key);
      if (!isFunction(member) || NATIVE_READERS.test(String(key))) return member;
      return () => {
        throw refusal(`process.binding('fs').${String(key)}`);
      };
    };
    return new Proxy(binding, { get });
  });

  // A Unix socket is a file, which would stay when the worker is killed.
  const prototype = asRecord(net.Server.prototype);
  const { listen } = prototype;
  if (process.platform === 'win32' || !isFunction(listen)) return;
  prototype.listen = function (this: net.Server, ...args: unknown[]) {
    const address = asString(asRecord(args[0]).path ?? args[0]);
    const file = Number.isNaN(Number(address)) ? pathIn(address) : undefined;
    if (file === undefined || unpatched(() => view.isExempt(view.realPath(file, false)))) {
      return listen.apply(this, args);
    }
    process.nextTick(() => this.emit('error', refusal(`a socket at ${file}`)));
    return this;
  };
}
