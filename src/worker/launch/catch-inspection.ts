import path from 'node:path';
import { holdCompiler } from '../../engines/rspack/compiler';
import { holdCompilers, webpackBundler } from '../../engines/webpack';
import type { Channel } from '../channel';
import type { Disk } from '../disk';
import { letWatchersGo, openNoPorts, restrain } from '../restraint';
import type { Session } from '../session';
import type { Worker, WorkerFactory } from '../worker';
import { configsOf, emptyConfigFor, neverRun, quietConfigFor } from './caught';
import { interceptWebpack, type WebpackCall } from './intercept';
import { interceptRspack } from './intercept-rspack';
import { missingNodeOptions } from './node-options';
import { orStop, stopperFor } from './unwatched';

/** An unknown program may make a compiler, and start it only on some later event. */
const START_PATIENCE_MS = 3000;

/** Lets the project's command run until it starts webpack. The process in which it does is the worker. */
export function catchForInspection(
  session: Session,
  channel: Channel,
  disk: Disk,
  workerFor: WorkerFactory,
  onCaught: () => void,
): void {
  const { project } = session;
  const { call: wanted = 0, tool, serves, repeater, buildsEarlierCalls } = project.launch ?? {};
  // A child of the worker, such as one of thread-loader's, needs only the view of the disk.
  if (disk.webpackCalls() > wanted) return onCaught();

  let worker: Worker | undefined;
  const stop = stopperFor(channel);
  if (project.overrides.nodeEnv !== undefined) process.env.NODE_ENV = project.overrides.nodeEnv;
  if (serves || tool === undefined) openNoPorts(() => worker !== undefined);
  letWatchersGo();
  // A program that is told of a success may go on to publish it.
  const release = wanted > 0 ? restrain(() => disk.webpackCalls() > 0) : undefined;

  const becomeWorker = (call: WebpackCall) => {
    onCaught();
    release?.();
    const configs = configsOf(call, project);
    const isDriven = project.engine !== 'builtin' && parseInt(call.webpack.version) >= 4;
    const held = isDriven ? holdCompilers(call.webpack, configs) : undefined;
    const isRepeater = path.parse(process.argv[1] ?? '').name === repeater?.program;
    const mayCallAgain = repeater && (isRepeater || wanted > 0) && wanted + 1 < repeater.mostCalls;
    const bundler = webpackBundler(call.webpack, held?.compilers);
    const loaded = { ...configs, bundler, mayCallAgain };

    const start = () => {
      if (worker) return;
      worker = workerFor(() => Promise.resolve(loaded));
      worker.start();
    };
    process.once('beforeExit', start);
    if (tool === undefined) setTimeout(start, START_PATIENCE_MS).unref();
    if (call.callback) start();
    return neverRun(held?.runner ?? call.webpack(emptyConfigFor(call)), start);
  };

  interceptRspack(
    project,
    () => !worker?.hasBegun,
    stop,
    (compiler, { rspackVersion }) =>
      holdCompiler(compiler, rspackVersion, session.isForCheck, (work) => orStop(stop, work)),
    ({ configs, compilers }) => {
      for (const { compiler } of compilers) neverRun(compiler);
      if (worker) return;
      disk.journal.append({ type: 'webpack-call' });
      onCaught();
      release?.();
      worker = workerFor(() => Promise.resolve(configs));
      worker.start();
    },
  );

  // Once the worker has begun, a call is a loader's or a plugin's, which needs a real build.
  interceptWebpack(
    project,
    false,
    () => !worker?.hasBegun,
    stop,
    (call) => {
      const index = disk.webpackCalls();
      disk.journal.append({ type: 'webpack-call' });
      const nodeOptions = missingNodeOptions(call.webpack.version, session);
      if (nodeOptions.length > 0) {
        channel.send({ type: 'restart', nodeOptions });
        process.exit(1);
      }
      return orStop(stop, () => {
        if (index === wanted) return becomeWorker(call);
        if (index > wanted) return neverRun(call.webpack(emptyConfigFor(call)));
        // An earlier call usually succeeds at once, so that the program goes on to the one that is wanted.
        const earlier = buildsEarlierCalls ? quietConfigFor(call) : emptyConfigFor(call);
        return call.webpack(earlier, call.callback);
      });
    },
  );
}
