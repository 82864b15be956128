// Decides what each Node process or thread of a session is: the worker, a real build, or a bystander.
import { isMainThread } from 'node:worker_threads';
import { watchAllTaps } from '../engines/core/plugin-taps';
import { isInstalled } from '../model/format';
import { RELAY } from '../source/shell';
import { Builder } from './builder';
import { Channel } from './channel';
import { beforeSpawn, followChildren } from './children';
import { useCodeCache } from './code-cache';
import { guardDisk, reportHeldBackEarly, type Disk } from './disk';
import { catchForBuild } from './launch/catch-build';
import { catchForInspection } from './launch/catch-inspection';
import { loadConfigFile } from './launch/load';
import { catchNext, catchNextBuild } from './launch/next';
import { relay } from './launch/relay';
import { bypassLoaderCaches } from './loader-caches';
import { joinSession, type Session } from './session';
import { Packages } from './spare';
import { followThreads } from './threads';
import { Worker, type WorkerFactory } from './worker';

function start(session: Session): void {
  const [, script, role] = process.argv;
  const isOurs = isMainThread && script === __filename;
  if (isOurs && role === RELAY) return process.nextTick(relay, session);

  if (isMainThread && session.codeCache) useCodeCache(session.codeCache);
  const channel = new Channel(session);
  if (session.build) return joinBuild(session, channel, isOurs);

  const disk = guardDisk(session.folder, session.keepWarm, session.overlays);
  const packages = new Packages(session, channel, disk);
  followChildren(session, channel, disk);
  followThreads(session);
  bypassLoaderCaches();
  if (session.isForCheck) watchAllTaps();
  if (isMainThread) joinInspection(session, channel, disk, packages, isOurs);
  else shareThreadReads(disk);
  // Last, so that our hooks are there for whatever a spare loads.
  packages.holdAtFirstRead();
}

/** `isOurs` is true where the project has no command, and this process was started in its place. */
function joinBuild(session: Session, channel: Channel, isOurs: boolean): void {
  followChildren(session, channel);
  const { launch } = session.project;
  if (isOurs) {
    const load = () => loadConfigFile(session.project, true);
    process.nextTick(() => void new Builder(session, channel).buildOnce(load));
  } else if (launch && isMainThread) {
    if (launch.tool === 'Next.js') catchNextBuild(session, channel);
    catchForBuild(session, channel);
  }
}

function joinInspection(
  session: Session,
  channel: Channel,
  disk: Disk,
  packages: Packages,
  isOurs: boolean,
): void {
  const { launch } = session.project;
  // A child of the worker leaves that to the worker.
  if (isOurs || (launch && disk.webpackCalls() <= (launch.call ?? 0))) {
    reportHeldBackEarly(disk, (report) => channel.send({ type: 'held-back', ...report }));
  }
  const workerFor: WorkerFactory = (load) =>
    new Worker(session, channel, disk, load, () => packages.report());
  if (isOurs) {
    packages.holdNow();
    const load = () => loadConfigFile(session.project, false);
    return workerFor(() => load().finally(() => packages.onBundlerCall())).start();
  }
  if (!launch) return;
  const stopSharing = shareReads(disk);
  // Next.js changes how packages resolve as it loads its config, so it gets no spare.
  if (launch.tool === 'Next.js') return catchNext(session, channel, disk, stopSharing);
  catchForInspection(session, channel, disk, workerFor, () => {
    stopSharing();
    packages.onBundlerCall();
  });
}

/**
 * What dotenv or a tool's launcher has read is as much a part of the config as what the worker
 * reads. Returns the function that stops passing it on.
 */
function shareReads({ journal, watch }: Disk): () => void {
  let isSharing = watch !== undefined;
  const share = () => {
    const reads = isSharing ? watch?.take(({ path }) => !path.includes('node_modules')) : [];
    if (reads?.length) journal.append({ type: 'read', reads });
  };
  beforeSpawn(() => {
    share();
    return undefined;
  });
  process.once('exit', share);
  return () => (isSharing = false);
}

/** With module hooks, ES modules are read in a thread of Node's, which nobody asks what it has read. */
function shareThreadReads(disk: Disk): void {
  const { journal, watch } = disk;
  disk.onRead = () => {
    const reads = watch?.take().filter(({ path, pinned }) => pinned && !isInstalled(path));
    if (reads?.length) journal.append({ type: 'read', reads });
  };
  if (watch) watch.pinning = false;
}

const session = joinSession();
if (session) start(session);
