// thread-loader's loaders are shown in-process, so their module is built once more in its threads.
import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { FAILS_IN_THREAD } from '../../model/failure';
import { cleanMessage } from '../recorder/capture';
import type { Compilation } from '../core/api';
import type { ModuleRecord } from './module-record';
import { create, factoryFor } from './requests';
import type { Version } from './version';

let firstCrash: Promise<{ said: string }> | undefined;

export function usesThreads({ record }: ModuleRecord): boolean {
  const { steps, loaders, experiment } = record.trace;
  return (
    !experiment && steps.some(({ loaderIndex }) => loaders[loaderIndex]?.name === 'thread-loader')
  );
}

/** A thread has only a part of the loader API. Tells whether the module builds there too. */
export async function checkInThread(
  compilation: Compilation,
  version: Version,
  { creation, record }: ModuleRecord,
): Promise<boolean> {
  const { data } = creation;
  const factory = factoryFor(compilation, data.dependencies);
  const made = factory && (await create(factory, data)).module;
  if (!made) return true;
  record.recording.leavesTimers = true;
  firstCrash ??= awaitCrash().then((said) => ({ said }));
  const built = version
    .build(compilation, made, undefined, data.dependencies)
    .then(({ error }) => error && cleanMessage(error.error ?? error).replace(/\n\s+at .*/g, ''));
  const outcome = await Promise.race([built, firstCrash]);
  const crash = typeof outcome === 'object' ? outcome : undefined;
  if (crash) record.recording.spoiled = true;
  const complaint = crash
    ? `It crashes, and the build then waits for ever. ${crash.said}`.trim()
    : outcome;
  if (typeof complaint !== 'string') return true;
  record.fail({
    kind: 'loader',
    code: 'fails-in-thread',
    message: FAILS_IN_THREAD + complaint,
    cause: complaint,
    hint: 'A loader that needs the compilation or its plugin must be listed before thread-loader.',
  });
  return false;
}

/** The threads are processes, and thread-loader does not notice when one dies. Gives its error. */
function awaitCrash(): Promise<string> {
  const watch = (child: ChildProcess, onCrash: (said: string) => void) => {
    if (!child.spawnargs.some((it) => /thread-loader[\\/].*worker\.js$/.test(it))) return;
    let said = '';
    const report = () => onCrash(/^\w*Error\b.*/m.exec(said)?.[0] ?? '');
    child.once('exit', (code) => code && report());
    child.stderr?.on('data', (chunk) => {
      said = (said + String(chunk)).slice(-8192);
      // Node signs its last words, but cannot end a process that is still reading its pipe.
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
