// Node reads `.env` files in native code, which neither the view nor the watch would see.
import path from 'node:path';
import { restate } from './errors';
import { patchMethod, pathIn, unpatched } from './patch';
import { readFromPlace, type OnRead } from './readers';
import type { DiskWatch } from './reads';
import type { DiskView } from './view';

const DEFAULT_FILE = '.env';
const FLAG = /^--env-file(?:-if-exists)?(?:=(.*))?$/s;

/** Each is pinned: a variable that is set keeps its value, however often the file is loaded again. */
export function followEnvFiles(view: DiskView, onRead: OnRead, watch?: DiskWatch): void {
  const read = readFromPlace(view, onRead, 'read');
  patchMethod(process, 'loadEnvFile', 'sync', {
    handle([given], form, self) {
      const file = pathIn(given ?? DEFAULT_FILE);
      if (file === undefined) return undefined;
      const handling = read([file], form, self);
      if (!view.isExempt(file)) watch?.pin(path.resolve(file));
      return handling;
    },
    restate: (error, [given]) => restate(view, 'open', error, [given ?? DEFAULT_FILE]),
  });

  for (const [at, word] of process.execArgv.entries()) {
    const [flag, file = process.execArgv[at + 1]] = FLAG.exec(word) ?? [];
    if (flag && file) unpatched(() => watch?.pin(path.resolve(file)));
  }
}
