import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Descriptors } from './descriptors';
import { restate } from './errors';
import { findModulesInView } from './modules';
import { patchFs, refuseUnlisted } from './patch';
import { followWorkingFolder, refuseDetours } from './process';
import { readers, type OnRead } from './readers';
import type { Reader, Writer } from './table';
import type { Journal } from './journal';
import type { DiskView } from './view';
import { writers } from './writers';

/** Makes `fs`, `require` and `import` see the view. `onRead` is told of each path that is read. */
export function mount(view: DiskView, journal: Journal, onRead: OnRead): void {
  const descriptors = new Descriptors(view);
  const onWrite = findModulesInView(view, journal);
  const handlers = {
    ...readers(view, descriptors, onRead),
    ...writers(view, descriptors, onRead, onWrite),
  } satisfies Record<Reader | Writer, unknown>;

  for (const [method, handle] of Object.entries(handlers)) {
    patchFs(method, { handle, restate: (error, args) => restate(view, method, error, args) });
  }
  refuseUnlisted('fs', fs);
  refuseUnlisted('fs.promises', fs.promises);
  followWorkingFolder(view);
  refuseDetours(view);
  syncBuiltinESMExports();
}
