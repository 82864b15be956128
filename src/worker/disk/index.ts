import path from 'node:path';
import { SESSION_FILES } from '../../model/launch';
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
  /** How often webpack has been called, in any process of the session. */
  webpackCalls(): number;
}

export function guardDisk(session: string, watchesReads: boolean): Disk {
  const journal = new Journal(path.join(session, SESSION_FILES.journal));
  const view = new DiskView(session, journal);
  const watch = watchesReads ? new DiskWatch() : undefined;
  let calls = 0;
  journal.onEntry((entry) => {
    if (entry.type === 'webpack-call') calls++;
    if (entry.type === 'read') watch?.adopt(entry.reads);
    if (entry.type === 'shadowed') watch?.pin(entry.path);
  });
  mount(view, (file, how) => view.isExempt(file) || watch?.note(file, how));
  return { view, journal, watch, webpackCalls: () => (journal.catchUp(), calls) };
}
