// Loaders that the build runs in a thread, under thread-loader or webpack's `threads: true`, are run
// in-process so that they can be recorded. Their module is then built once more, in the thread.
import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { sameContent } from '../../model/content';
import { asRecord } from '../../model/guards';
import { hasRole, loaderFor } from '../../model/loaders';
import type { LoaderItem } from '../chain';
import type { Compilation, Module } from '../core/api';
import { cleanMessage, toContent } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { loaderName } from '../recorder/loader-name';
import type { ModuleRecord } from './module-record';
import { create, factoryFor } from './requests';
import type { Version } from './version';

const THREAD_LOADER = loaderFor('runs-rest-in-thread');

let firstCrash: Promise<{ said: string }> | undefined;

const movedInProcess = new WeakSet<Module>();

/** To be called just before a module's loaders run. True if webpack would have used a thread. */
export function keepInProcess(module: Module, { compiler }: Compilation): boolean {
  if (!module.threads || !module.loaders?.length) return false;
  if (!asRecord(compiler.options.experiments).threads) return false;
  module.threads = false;
  movedInProcess.add(module);
  return true;
}

/** Whether the real build runs some of this module's loaders in a thread. */
export function runsInThreads({ record, creation: { module } }: ModuleRecord): boolean {
  if (module && movedInProcess.has(module)) return !record.trace.experiment;
  const { steps, loaders, experiment } = record.trace;
  return (
    !experiment &&
    steps.some(({ loaderIndex }) => hasRole(loaders[loaderIndex], 'runs-rest-in-thread'))
  );
}

/** A thread has only a part of the loader API. False if the module fails there, or comes out differently. */
export async function checkInThread(
  compilation: Compilation,
  version: Version,
  { creation, record }: ModuleRecord,
): Promise<boolean> {
  const { data } = creation;
  const factory = factoryFor(compilation, data.dependencies);
  const made = factory && (await create(factory, data)).module;
  if (!made) return true;
  made.loaders &&= made.loaders.map(withLastingPool);
  record.recording.leavesTimers = true;
  firstCrash ??= awaitCrash().then((said) => ({ said }));
  const building = version.build(compilation, made, undefined, data.dependencies);
  const outcome = await Promise.race([building, firstCrash]);
  if ('said' in outcome) {
    record.recording.spoiled = true;
    failInThread(record, `It crashes, and the build then waits for ever. ${outcome.said}`.trim());
    return false;
  }
  const { error } = outcome;
  if (error) {
    failInThread(record, cleanMessage(error.error ?? error).replace(/\n\s+at .*/g, ''));
    return false;
  }
  const inThread = outcome.originalSource?.()?.source();
  const { result } = record.trace;
  if (!result || inThread === undefined || sameContent(result, toContent(inThread))) return true;
  record.notice(
    'In a thread, where the build runs them, these loaders gave a different result from the one shown.',
  );
  return false;
}

/** thread-loader ends a pool for good once it has been idle, and from then on runs the loaders in-process. */
function withLastingPool(item: LoaderItem): LoaderItem {
  if (loaderName(item.loader) !== THREAD_LOADER || typeof item.options === 'string') return item;
  return {
    ...item,
    ident: item.ident ?? 'lasting-pool',
    options: { ...asRecord(item.options), poolRespawn: true },
  };
}

function failInThread(record: ChainRecord, cause: string): void {
  const isOwnThread = !record.trace.loaders.some((it) => hasRole(it, 'runs-rest-in-thread'));
  record.fail({
    kind: 'loader',
    code: 'fails-in-thread',
    message: `It fails in ${isOwnThread ? 'webpack' : THREAD_LOADER}'s thread, though not in-process: ${cause}`,
    cause,
    hint: isOwnThread
      ? 'Remove threads: true from its rule.'
      : `A loader that needs the compilation or its plugin must be listed before ${THREAD_LOADER}.`,
  });
}

/** thread-loader's threads are processes, and it does not notice when one dies. Gives the error. */
function awaitCrash(): Promise<string> {
  const watch = (child: ChildProcess, onCrash: (said: string) => void) => {
    if (!child.spawnargs.some((it) => it.includes(THREAD_LOADER) && it.endsWith('worker.js'))) {
      return;
    }
    let said = '';
    const report = () => onCrash(/^\w*Error\b.*/m.exec(said)?.[0] ?? '');
    child.once('exit', (code) => code && report());
    child.stderr?.on('data', (chunk) => {
      said = (said + String(chunk)).slice(-8192);
      // Node ends a crash report with its version, but cannot end a process that is still reading its pipe.
      if (said.trimEnd().endsWith(`Node.js ${process.version}`)) report();
    });
  };
  return new Promise((resolve) => {
    subscribe('child_process', (message) => {
      const { process: child } = message as { process: ChildProcess };
      child.once('spawn', () => watch(child, resolve));
    });
  });
}
