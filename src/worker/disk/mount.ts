import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { asRecord } from '../../model/guards';
import { Descriptors } from './descriptors';
import { findModulesInView } from './modules';
import { patchFs, refuseUnlisted, textOfPath } from './patch';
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

/** An error must name the paths that were asked for, and not their places in the shadow. */
function restate(view: DiskView, method: string, error: unknown, args: unknown[]): void {
  const fields = asRecord(error);
  // These fail at some path other than the one that they were given.
  const isDerived = /^(cp|mk.?temp)/.test(method);
  for (const [index, key] of ['path', 'dest'].entries()) {
    const named = fields[key];
    if (typeof named !== 'string') continue;
    const asked = (isDerived ? undefined : textOfPath(args[index])) ?? view.fromShadow(named);
    fields.message = String(fields.message).replace(named, () => asked);
    fields[key] = asked;
  }
}
