import childProcess, { ChildProcess } from 'node:child_process';
import { errorMonitor, type EventEmitter } from 'node:events';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { intercept } from '../engines/recorder/watch-calls';
import { asList, asRecord, asString, isFunction, isRecord } from '../model/guards';
import { SESSION_VARIABLE } from '../model/launch';
import type { Channel } from './channel';
import type { Disk } from './disk';
import { pathIn, unpatched } from './disk/patch';
import type { DiskView } from './disk/view';
import { withRejoining } from './rejoin';
import type { Session } from './session';

/** Is given a program and its arguments before it starts. To prevent that, it returns the reason. */
export type SpawnListener = (words: string[]) => string | undefined;

interface Spawn {
  /** The program and its arguments, or a command for a shell. */
  words: string[];
  cwd: unknown;
  env: Record<string, unknown>;
}

const listeners = new Set<SpawnListener>();

/** Returns the function that stops listening. */
export function beforeSpawn(listener: SpawnListener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Keeps each child in the session, even one that is given an environment of its own. */
export function followChildren(session: Session, { send }: Channel, disk?: Disk): void {
  const prepare = (given: Spawn): Spawn & { refusal?: string } => {
    const refusal = [...listeners].map((listener) => listener(given.words)).find(Boolean);
    // With no folder to start in, Node fails exactly as for a program that is not installed.
    if (refusal) return { ...given, cwd: path.join(session.folder, 'refused'), refusal };
    const spawn = { ...given, env: inSession(session, given.env) };
    return disk ? inView(session, disk.view, spawn) : spawn;
  };
  const explain = (error: unknown, refusal?: string) => {
    if (refusal && isRecord(error)) error.message = `${String(error.message)}: ${refusal}`;
  };

  const prototype = asRecord(ChildProcess.prototype);
  const { spawn } = prototype;
  prototype.spawn = function (this: ChildProcess, given: unknown) {
    const options = asRecord(given);
    const [shownName, ...args] = asList(options.args).map(String);
    const pairs = asList(options.envPairs).map(
      (it) => String(it).split(/(?!^)=(.*)/s, 2) as [string, string],
    );
    const { words, cwd, env, refusal } = prepare({
      words: [String(options.file), ...args],
      cwd: options.cwd,
      env: Object.fromEntries(pairs),
    });
    Object.assign(options, {
      file: words[0],
      args: [shownName, ...words.slice(1)],
      cwd,
      envPairs: Object.entries(env).map((it) => it.join('=')),
    });
    if (refusal) (this as EventEmitter).once(errorMonitor, (error) => explain(error, refusal));
    // `import` asks the view nothing until it knows that the child has written a module.
    if (disk) this.once('exit', () => disk.journal.catchUp());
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
      if (typeof command !== 'string') return proceed(command, ...rest);
      const options = rest.find(isRecord) ?? {};
      const { words, cwd, env, refusal } = prepare({
        words: [command, ...asList(rest.find(Array.isArray)).map(String)],
        cwd: options.cwd,
        env: asRecord(options.env ?? process.env),
      });
      const args = method === 'execSync' ? [] : [words.slice(1)];
      try {
        const result = proceed(words[0], ...args, { ...options, cwd, env });
        explain(asRecord(result).error, refusal);
        return result;
      } catch (error) {
        explain(error, refusal);
        throw error;
      } finally {
        disk?.journal.catchUp();
      }
    });
  }
  syncBuiltinESMExports();
}

/** Our flags come first, so that the view is there before any other preloaded script runs. */
function inSession(session: Session, env: Record<string, unknown>): Record<string, unknown> {
  const given = withoutJoinedPreload(asString(env.NODE_OPTIONS) ?? '');
  const others = session.nodeOptions.reduce((rest, flag) => rest.replace(flag, ''), given);
  const NODE_OPTIONS = [...session.nodeOptions, others.trim()].join(' ').trim();
  return { ...env, NODE_OPTIONS, [SESSION_VARIABLE]: session.folder };
}

/** For its workers, Next.js joins the values of two `--require` flags into one path. */
function withoutJoinedPreload(nodeOptions: string): string {
  const own = JSON.stringify(__filename).slice(1, -1);
  return nodeOptions.replace(`="${own} `, '="').replace(` ${own}"`, '"');
}

/** The child's folder, and its program too, may exist only in the view. */
function inView(session: Session, view: DiskView, { words, cwd, env }: Spawn): Spawn {
  const [program = '', ...args] = words;
  const placeOf = (file: string) => unpatched(() => view.savedPlaceOf(view.targetOf(file) ?? file));
  const spawn = { words, cwd, env };
  if (!view.isClear) {
    const folder = pathIn(cwd) ?? process.cwd();
    spawn.cwd = placeOf(folder);
    const file = path.resolve(folder, program);
    const isPath = path.basename(program) !== program && !/\s/.test(program);
    if (isPath && view.isInShadow(placeOf(file))) spawn.words = [placeOf(file), ...args];
    else if (isPath && view.isInShadow(placeOf(folder))) spawn.words = [file, ...args];
  }
  if (process.platform === 'win32' || /(^|\/)node$/.test(program)) return spawn;
  const { PATH, words: rejoining } = withRejoining(session, spawn.words, asString(env.PATH));
  return { ...spawn, words: rejoining, env: { ...env, PATH } };
}
