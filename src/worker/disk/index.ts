import path from 'node:path';
import { isTracking } from '../../engines/recorder/untracked';
import { SESSION_FILES } from '../../model/launch';
import type { Briefing, DiskRead } from '../../model/protocol';
import { Journal } from './journal';
import { mount } from './mount';
import { DiskWatch } from './reads';
import { DiskView } from './view';

/** The disk as an inspection has it. */
export interface Disk {
  view: DiskView;
  journal: Journal;
  /** Only for a worker that is kept warm. */
  watch?: DiskWatch;
  /** Is told of each path that project code reads. */
  onRead?: (file: string, how: DiskRead['how']) => void;
  /** How often webpack has been called, in any process of the session. */
  webpackCalls(): number;
}

export function guardDisk(session: string, watchesReads: boolean, edits?: Briefing['edits']): Disk {
  const journal = new Journal(path.join(session, SESSION_FILES.journal));
  const view = new DiskView(session, journal);
  const watch = watchesReads ? new DiskWatch() : undefined;
  let calls = 0;
  journal.onEntry((entry) => {
    if (entry.type === 'webpack-call') calls++;
    if (entry.type === 'read') watch?.adopt(entry.reads);
    if (entry.type === 'shadowed') watch?.pin(entry.path);
  });
  const disk: Disk = { view, journal, watch, webpackCalls: () => (journal.catchUp(), calls) };
  // The first process shows them to all that follow.
  if (edits && view.isClear) view.showUnsaved(edits);
  mount(view, (file, how) => {
    if (view.isExempt(file) || !isTracking()) return;
    watch?.note(file, how);
    disk.onRead?.(file, how);
  });
  return disk;
}
