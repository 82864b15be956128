import fs from 'node:fs';
import path from 'node:path';
import { asRecord } from '../../model/guards';
import type { DiskRead } from '../../model/protocol';
import type { Descriptors } from './descriptors';
import { list, openedFolder } from './operations';
import { isNestedCall, pathIn, textOfPath, type Handling, type Patch } from './patch';
import type { Reader } from './table';
import type { DiskView } from './view';

export type Handler = Patch['handle'];
export type OnRead = (file: string, how: DiskRead['how']) => void;

const { statSync } = fs;

/** A handler that notes the read, and calls `answer` only if the view differs from the disk. */
function reading(
  view: DiskView,
  onRead: OnRead,
  how: DiskRead['how'] | undefined,
  answer: (file: string, args: unknown[]) => Handling | undefined,
): Handler {
  return (args) => {
    const file = isNestedCall() ? undefined : pathIn(args[0]);
    if (file === undefined) return undefined;
    if (how) onRead(file, how);
    return view.isClear ? undefined : answer(file, args);
  };
}

/** Gives the real function the place where the view keeps the file, or with `probe` its attributes. */
export function readFromPlace(
  view: DiskView,
  onRead: OnRead,
  how: DiskRead['how'] | undefined,
  followsLink = true,
): Handler {
  return reading(view, onRead, how, (file, [given, ...rest]) => {
    // A slash at the end demands a folder.
    const slash = textOfPath(given)?.endsWith('/') ? '/' : '';
    const real = view.realPath(file, followsLink || slash !== '');
    const place = (how === 'probe' ? view.placeOfAttributes(real) : view.placeOf(real)) + slash;
    return place === given ? undefined : { args: [place, ...rest] };
  });
}

export function readers(
  view: DiskView,
  descriptors: Descriptors,
  onRead: OnRead,
): Record<Reader, Handler> {
  const probe = readFromPlace(view, onRead, 'probe');
  const listing = (file: string, given: unknown, options: Record<string, unknown>) => {
    const real = view.realPath(file, true);
    const isAsOnDisk = real === given && !options.recursive && !view.hasChangesIn(real);
    return isAsOnDisk ? undefined : list(view, real, textOfPath(given) ?? file, options);
  };
  // Not `placeOf`: a watcher is for the saved file, even while the editor has other text for it.
  const watchedPlace = (file: string) => view.savedPlaceOf(view.realPath(file, true));
  /** Node knows a poller by its path, which must stay the same until `unwatchFile`. */
  const polled = new Map<string, string>();

  return {
    access: probe,
    stat: probe,
    statfs: probe,
    lstat: readFromPlace(view, onRead, 'probe', false),
    readlink: readFromPlace(view, onRead, undefined, false),
    openAsBlob: readFromPlace(view, onRead, 'read'),
    fstat: ([descriptor, options]) => descriptors.stat(descriptor, options),
    exists(...call) {
      try {
        return probe(...call);
      } catch {
        return { result: false };
      }
    },
    readdir: reading(view, onRead, 'read', (file, [given, options]) => {
      const result = listing(file, given, optionsIn(options));
      return result && { result };
    }),
    opendir: reading(view, onRead, 'read', (file, [given, options]) => {
      const entries = listing(file, given, { ...optionsIn(options), withFileTypes: true });
      return entries && { result: openedFolder(textOfPath(given) ?? file, entries) };
    }),
    realpath: reading(view, onRead, undefined, (file, [, options]) => {
      const real = view.realPath(file, true);
      statSync(view.placeOf(real));
      return { result: optionsIn(options).encoding === 'buffer' ? Buffer.from(real) : real };
    }),
    watch: reading(view, onRead, undefined, (file, [, ...rest]) => ({
      args: [watchedPlace(file), ...rest],
    })),
    watchFile: reading(view, onRead, undefined, (file, [, ...rest]) => {
      const place = polled.get(path.resolve(file)) ?? watchedPlace(file);
      polled.set(path.resolve(file), place);
      return { args: [place, ...rest] };
    }),
    unwatchFile: reading(view, onRead, undefined, (file, [given, ...rest]) => ({
      args: [polled.get(path.resolve(file)) ?? given, ...rest],
    })),
  };
}

/** A string in place of the options is the encoding. */
function optionsIn(argument: unknown): Record<string, unknown> {
  return typeof argument === 'string' ? { encoding: argument } : asRecord(argument);
}
