import { isFunction } from '../model/guards';
import { untracked } from './recorder/untracked';
import { intercept } from './recorder/watch-calls';

/** The caching file system through which a bundler resolves and reads. */
export interface InputFileSystem {
  readFile(path: string, done: (error: Error | null, bytes?: Buffer | string) => void): void;
  purge?(): void;
}

const LOOKUPS = ['stat', 'lstat', 'readlink', 'realpath', 'readJson', 'readFile'];

/**
 * Resolving one request takes a long row of look-ups, each waiting for the last. With nothing else
 * to do meanwhile, a trip through the thread pool only makes each of them slower.
 */
export function skipThreadPool(system: InputFileSystem): void {
  const methods = system as unknown as Record<string, unknown>;
  for (const method of LOOKUPS) {
    const atOnce = methods[`${method}Sync`];
    if (!isFunction(atOnce)) continue;
    intercept(methods, method, (args, proceed) => {
      const [path, done] = args;
      if (!isFunction(done)) return proceed(...args);
      try {
        process.nextTick(done, null, atOnce.call(system, path));
      } catch (error) {
        process.nextTick(done, error);
      }
      return undefined;
    });
  }
}

/** Wraps a bundler's caching file system, so that each job reads the files afresh. */
export class InputFiles {
  /** How many files have been read through it. */
  reads = 0;

  constructor(private readonly system: InputFileSystem) {
    const methods = system as unknown as Record<string, unknown>;
    // What is read here is read again by every job, so it can never make the worker stale.
    for (const method of [...LOOKUPS, 'readdir'].flatMap((name) => [name, `${name}Sync`])) {
      intercept(methods, method, (args, proceed) => {
        if (method.startsWith('readFile')) this.reads++;
        return untracked(() => proceed(...args));
      });
    }
  }

  startJob(): void {
    this.system.purge?.();
  }

  /** Undefined for a resource that is not a file; its loader or plugin supplies the source. */
  read(path: string): Promise<Buffer | string | undefined> {
    return new Promise((resolve) => this.system.readFile(path, (_error, bytes) => resolve(bytes)));
  }
}
