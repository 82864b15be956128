import childProcess, { ChildProcess } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { intercept } from '../engines/recorder/watch-calls';
import { asList, asRecord, isFunction, isRecord } from '../model/guards';
import { SESSION_VARIABLE } from '../model/launch';
import type { Channel } from './channel';
import type { Session } from './session';

/** Is given a program and its arguments before it starts, and may throw to prevent that. */
export type SpawnListener = (words: string[]) => void;

const listeners = new Set<SpawnListener>();

/** Returns the function that stops listening. */
export function beforeSpawn(listener: SpawnListener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Keeps each child in the session, even one that is given an environment of its own. */
export function followChildren(session: Session, { send }: Channel): void {
  const inSession = (env: Record<string, unknown>) => {
    const given = typeof env.NODE_OPTIONS === 'string' ? env.NODE_OPTIONS : '';
    const missing = session.nodeOptions.filter((it) => !given.includes(it));
    const NODE_OPTIONS = [...missing, given].join(' ').trim();
    return { ...env, NODE_OPTIONS, [SESSION_VARIABLE]: session.folder };
  };
  const announce = (words: unknown[]) =>
    listeners.forEach((listener) => listener(words.map(String)));

  const prototype = asRecord(ChildProcess.prototype);
  const { spawn } = prototype;
  prototype.spawn = function (this: ChildProcess, given: unknown) {
    const options = asRecord(given);
    announce(asList(options.args));
    const pairs = asList(options.envPairs).map(
      (it) => String(it).split(/(?!^)=(.*)/s, 2) as [string, string],
    );
    options.envPairs = Object.entries(inSession(Object.fromEntries(pairs))).map((it) =>
      it.join('='),
    );
    const outcome = isFunction(spawn) ? spawn.call(this, options) : undefined;
    const { pid } = this;
    // A detached child leaves our process group, so the parent must be told of it to end it.
    if (pid !== undefined && options.detached) {
      send({ type: 'child-process', pid, alive: true });
      this.once('exit', () => send({ type: 'child-process', pid, alive: false }));
    }
    return outcome;
  };

  for (const method of ['spawnSync', 'execSync', 'execFileSync']) {
    intercept(asRecord(childProcess), method, ([command, ...rest], proceed) => {
      const args = rest.filter(Array.isArray);
      const options = rest.find(isRecord) ?? {};
      announce([command, ...args.flat<unknown[][]>()]);
      return proceed(command, ...args, {
        ...options,
        env: inSession(asRecord(options.env ?? process.env)),
      });
    });
  }
  syncBuiltinESMExports();
}
