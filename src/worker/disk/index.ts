import path from 'node:path';
import { isTracking } from '../../engines/recorder/untracked';
import { SESSION_FILES } from '../../model/launch';
import type { SessionSettings, DiskRead, HeldBack } from '../../model/protocol';
import { followEnvFiles } from './env-files';
import { Journal } from './journal';
import { mount } from './mount';
import { unpatched } from './patch';
import type { OnRead } from './readers';
import { DiskWatch } from './reads';
import { DiskView, lookAt } from './view';

const MOST_MISSING = 500;
/** Each lists all changes so far, so their cost grows with the square of their number. */
const MOST_EARLY_REPORTS = 50;

/** The disk as an inspection has it. */
export interface Disk {
  view: DiskView;
  journal: Journal;
  /** Only for a worker that is kept warm. */
  watch?: DiskWatch;
  /** Is told of each path that project code reads. */
  onRead?: (file: string, how: DiskRead['how']) => void;
  /** Is told before the view or the watch has looked at that path. */
  beforeRead?: Disk['onRead'];
  /** How often webpack has been called, in any process of the session. */
  webpackCalls(): number;
}

export function guardDisk(
  session: string,
  watchesReads: boolean,
  overlays?: SessionSettings['overlays'],
): Disk {
  const journal = new Journal(path.join(session, SESSION_FILES.journal));
  const view = new DiskView(session, journal);
  const watch = watchesReads ? new DiskWatch() : undefined;
  let calls = 0;
  const shown = { unsaved: false };
  journal.onEntry((entry) => {
    if (entry.type === 'webpack-call') calls++;
    if (entry.type === 'unsaved') shown.unsaved = true;
    if (entry.type === 'read') watch?.adopt(entry.reads);
    if (entry.type === 'shadowed') watch?.pin(entry.path);
  });
  const webpackCalls = () => {
    journal.catchUp();
    return calls;
  };
  const disk: Disk = { view, journal, watch, webpackCalls };
  const onRead: OnRead = (given, how) => {
    if (view.isExempt(given) || !isTracking()) return;
    const file = path.resolve(given);
    disk.beforeRead?.(file, how);
    watch?.note(file, how);
    disk.onRead?.(file, how);
  };
  followEnvFiles(view, onRead, watch);
  mount(view, journal, onRead);
  journal.catchUp();
  // The first process shows them to all that follow, and a later job may have replaced them.
  if (overlays && !shown.unsaved) unpatched(() => view.showUnsaved(overlays));
  return disk;
}

/** What the parent is told of the view. */
export function heldBack({ view }: Disk, hasFailed: boolean): HeldBack {
  return unpatched(() => {
    const changes = view.changes();
    if (!hasFailed) return changes;
    // Folder by folder, so that one large folder does not crowd out the others.
    const written = [...changes.written];
    for (const file of written) {
      if (written.length >= MOST_MISSING || !view.statsOf(file)?.isDirectory()) continue;
      for (const name of view.namesIn(file)) written.push(path.join(file, name));
    }
    const missingOnDisk = written.filter((it) => !lookAt(it)).slice(0, MOST_MISSING);
    return { ...changes, missingOnDisk };
  });
}

/** The worker reports after each job. This is for a process that does not get that far. */
export function reportHeldBackEarly(disk: Disk, send: (report: HeldBack) => void): void {
  process.once('exit', () => {
    if (!disk.view.isClear) send(heldBack(disk, true));
  });
  // One that hangs or is killed has no last word.
  let reports = 0;
  disk.view.onShadow = (file) => {
    reports++;
    if (reports > MOST_EARLY_REPORTS) return;
    const { written, deleted } = heldBack(disk, false);
    const isListed = written.includes(file) || deleted.includes(file);
    send({ written: isListed ? written : [...written, file], deleted });
  };
}

/** The files that project code has written, all of which the view has held back. */
export function writtenFiles({ view }: Disk): string[] {
  return unpatched(() => view.changes()).written;
}

/** What `work` reads counts as configuration: a change to it calls for a new worker. */
export async function readingConfig<T>({ watch }: Disk, work: () => T | Promise<T>): Promise<T> {
  if (watch) watch.pinning = true;
  try {
    return await work();
  } finally {
    if (watch) watch.pinning = false;
  }
}
