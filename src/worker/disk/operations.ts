// What no single path in the shadow can stand for, done by hand on real paths of the view.
import fs from 'node:fs';
import path from 'node:path';
import { asRecord } from '../../model/guards';
import { systemError } from './errors';
import { pathIn } from './patch';
import { isWithin, type DiskView } from './view';

const { lstatSync, mkdirSync, renameSync, statSync } = fs;

/** Where the real function can do it with no harm, returns the place to give to that. */
export function remove(
  view: DiskView,
  real: string,
  method: 'rm' | 'rmdir' | 'unlink',
  { recursive }: Record<string, unknown>,
): string | undefined {
  const stats = view.statsOf(real);
  if (!stats || view.isShadowed(real) || view.isExempt(real)) return view.savedPlaceOf(real);
  if (method === 'rmdir' && !stats.isDirectory()) throw systemError('ENOTDIR', method, real);
  if (stats.isDirectory()) {
    if (method === 'unlink') throw systemError('EISDIR', method, real);
    if (method === 'rm' && !recursive) throw systemError('ERR_FS_EISDIR', method, real);
    if (!recursive && view.namesIn(real).length > 0) throw systemError('ENOTEMPTY', method, real);
  }
  view.shadowFor(real, false);
  return undefined;
}

/** With `recursive`, returns the first folder that it made, as a part of `given`. */
export function makeFolder(view: DiskView, given: string, options: unknown): string | undefined {
  const { recursive, mode } = typeof options === 'object' ? asRecord(options) : { mode: options };
  const make = (folder: string): string | undefined => {
    const file = pathIn(folder) ?? folder;
    const real = view.currentRealPath(file, false);
    if (view.statsOf(real)) {
      if (recursive && statSync(view.placeOf(view.realPath(file, true))).isDirectory()) return;
      throw systemError(folder === given ? 'EEXIST' : 'ENOTDIR', 'mkdir', folder);
    }
    const first = recursive ? make(path.dirname(folder)) : undefined;
    mkdirSync(view.shadowFor(real, false), { mode: mode as fs.Mode | undefined });
    return first ?? folder;
  };
  const first = make(given);
  return recursive && first !== undefined ? path.toNamespacedPath(first) : undefined;
}

/** It fails before it copies anything, with the first error that Linux would find. */
export function rename(view: DiskView, from: string, to: string): void {
  const failure = (code: string) => systemError(code, 'rename', from, to);
  try {
    for (const real of [from, to]) view.expectFolder(path.dirname(real));
    lstatSync(view.placeOf(from));
  } catch (error) {
    throw failure(String(asRecord(error).code));
  }
  if (from === to) return;
  if (isWithin(from, to)) throw failure('EINVAL');
  if (isWithin(to, from)) throw failure('ENOTEMPTY');
  const [source, target] = [view.statsOf(from), view.statsOf(to)];
  if (target && target.isDirectory() !== source?.isDirectory()) {
    throw failure(target.isDirectory() ? 'EISDIR' : 'ENOTDIR');
  }
  if (target?.isDirectory() && view.namesIn(to).length > 0) throw failure('ENOTEMPTY');
  renameSync(view.shadowFor(from, true), view.shadowFor(to, false));
}

export function list(
  view: DiskView,
  real: string,
  given: string,
  { recursive, withFileTypes, encoding }: Record<string, unknown>,
): (string | Buffer | fs.Dirent)[] {
  const encoded = (name: string) => (encoding === 'buffer' ? Buffer.from(name) : name);
  const entries = [];
  const folders = [{ folder: real, relative: '' }];
  for (const { folder, relative } of folders) {
    for (const name of view.namesIn(folder)) {
      const file = path.join(folder, name);
      const parent = relative ? path.join(given, relative) : given;
      entries.push(
        withFileTypes
          ? direntOf(encoded(name), view.statsOf(file), parent)
          : encoded(path.join(relative, name)),
      );
      const below = recursive && (withFileTypes ? file : view.targetOf(file));
      if (typeof below === 'string' && view.statsOf(below)?.isDirectory()) {
        folders.push({ folder: below, relative: path.join(relative, name) });
      }
    }
  }
  return entries;
}

/** In the order of libuv's numbers for them, from 1. */
const FILE_TYPES = [
  'isFile',
  'isDirectory',
  'isSymbolicLink',
  'isFIFO',
  'isSocket',
  'isCharacterDevice',
  'isBlockDevice',
] as const;

function direntOf(name: string | Buffer, stats: fs.Stats | undefined, parent: string): fs.Dirent {
  const type = FILE_TYPES.findIndex((test) => stats?.[test]()) + 1;
  return Reflect.construct(fs.Dirent, [name, type, parent]) as fs.Dirent;
}

/** An `fs.Dir` for a list that is already complete. */
export function openedFolder(given: string, entries: unknown[]): object {
  const readSync = () => entries.shift() ?? null;
  const closeSync = () => undefined;
  const later = (work: () => unknown) => (callback?: (error: null, result: unknown) => void) =>
    callback ? void setImmediate(callback, null, work()) : Promise.resolve(work());
  const [read, close] = [later(readSync), later(closeSync)];
  return {
    path: given,
    readSync,
    read,
    closeSync,
    close,
    [Symbol.dispose]: closeSync,
    [Symbol.asyncDispose]: close,
    async *[Symbol.asyncIterator]() {
      for (let entry = await read(); entry; entry = await read()) yield entry;
    },
  };
}
