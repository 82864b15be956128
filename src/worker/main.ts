// Decides what each Node process or thread of a session is: the worker, a real build, or a bystander.
import { isMainThread } from 'node:worker_threads';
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
import { joinSession, type Session } from './session';
import { followThreads } from './threads';
import { Worker } from './worker';

function start(session: Session): void {
  const [, script, role] = process.argv;
  const isOurs = isMainThread && script === __filename;
  if (isOurs && role === RELAY) return process.nextTick(relay, session);

  if (isMainThread && session.codeCache) useCodeCache(session.codeCache);
  const disk = session.build
    ? undefined
    : guardDisk(session.folder, session.keepWarm, session.edits);
  const channel = new Channel(session);
  followChildren(session, channel, disk);
  if (disk) followThreads(session);
  if (!isMainThread) return disk && shareThreadReads(disk);

  const { launch } = session.project;
  // A child of the worker leaves that to the worker.
  if (disk && (isOurs || (launch && disk.webpackCalls() <= (launch.call ?? 0)))) {
    reportHeldBackEarly(disk, (report) => channel.send({ type: 'held-back', ...report }));
  }

  const isNext = launch?.tool === 'Next.js';
  const load = () => loadConfigFile(session.project, !disk);
  if (isOurs && disk) new Worker(session, channel, disk, load).start();
  else if (isOurs) process.nextTick(() => void new Builder(session, channel).buildOnce(load));
  else if (!launch) return;
  else if (disk) {
    (isNext ? catchNext : catchForInspection)(session, channel, disk, shareReads(disk));
  } else {
    if (isNext) catchNextBuild(session, channel);
    catchForBuild(session, channel);
  }
}

/**
 * What dotenv or a tool's launcher has read is as much a part of the config as what the worker
 * reads. Returns the function that stops passing it on.
 */
function shareReads({ journal, watch }: Disk): () => void {
  let isSharing = watch !== undefined;
  const share = () => {
    const reads = isSharing
      ? watch?.take().filter(({ path }) => !path.includes('node_modules'))
      : [];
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
