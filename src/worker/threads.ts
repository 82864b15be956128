import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';
import { asRecord, asString, isRecord } from '../model/guards';
import { SESSION_VARIABLE } from '../model/launch';
import type { Session } from './session';

/** Keeps each thread in the session. With flags or an environment of its own, it would not preload us. */
export function followThreads(session: Session): void {
  // Unlike a variable, this reaches every thread, and the threads that those start.
  threads.setEnvironmentData(SESSION_VARIABLE, session.folder);
  threads.Worker = new Proxy(threads.Worker, {
    construct(Worker, [file, given]: unknown[], subclass) {
      const options = { ...asRecord(given) };
      const { env, execArgv } = options;
      if (Array.isArray(execArgv)) {
        options.execArgv = ['--require', __filename, ...(execArgv as unknown[])];
      }
      if (isRecord(env) && env !== process.env) {
        // Not all of the session's flags: a thread rejects those that are for a whole process.
        const preload = `--require ${JSON.stringify(__filename)}`;
        const flags = asString(env.NODE_OPTIONS) ?? '';
        if (!flags.startsWith(preload)) {
          options.env = { ...env, NODE_OPTIONS: `${preload} ${flags}` };
        }
      }
      return Reflect.construct(Worker, [file, options], subclass) as object;
    },
  });
  syncBuiltinESMExports();
}
