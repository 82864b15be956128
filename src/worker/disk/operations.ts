// What no single path in the shadow can stand for, done by hand on real paths of the view.
import fs from 'node:fs';
import path from 'node:path';
import type { DiskView } from './view';

function refusal(code: string, syscall: string, file: string): Error {
  const reasons: Record<string, string> = {
    ENOENT: 'no such file or directory',
    EEXIST: 'file already exists',
    EISDIR: 'illegal operation on a directory',
    ENOTDIR: 'not a directory',
    ENOTEMPTY: 'directory not empty',
  };
  const error = new Error(`${code}: ${reasons[code] ?? ''}, ${syscall} '${file}'`);
  return Object.assign(error, { code, syscall, path: file });
}

export function remove(
  view: DiskView,
  real: string,
  syscall: 'rm' | 'rmdir' | 'unlink',
  { recursive, force }: Record<string, unknown>,
): void {
  const stats = view.statsOf(real);
  if (!stats) {
    if (force) return;
    throw refusal('ENOENT', syscall, real);
  }
  if (syscall === 'rmdir' && !stats.isDirectory()) throw refusal('ENOTDIR', syscall, real);
  if (stats.isDirectory() && !recursive) {
    if (syscall !== 'rmdir') throw refusal('EISDIR', syscall, real);
    if (view.namesIn(real).length > 0) throw refusal('ENOTEMPTY', syscall, real);
  }
  fs.rmSync(view.shadowFor(real, false), { recursive: true, force: true });
}

/** Gives the first folder that it made. */
export function makeFolder(view: DiskView, real: string, recursive: boolean): string | undefined {
  const stats = view.statsOf(real);
  if (stats && recursive && stats.isDirectory()) return undefined;
  if (stats) throw refusal('EEXIST', 'mkdir', real);
  const first = recursive ? makeFolder(view, path.dirname(real), true) : undefined;
  fs.mkdirSync(view.shadowFor(real, false), { recursive });
  return recursive ? (first ?? real) : undefined;
}

export function rename(view: DiskView, from: string, to: string): void {
  const [source, target] = [view.statsOf(from), view.statsOf(to)];
  if (!source) throw refusal('ENOENT', 'rename', from);
  if (from === to) return;
  if (target?.isDirectory() && !source.isDirectory()) throw refusal('EISDIR', 'rename', to);
  if (target?.isDirectory() && view.namesIn(to).length > 0) {
    throw refusal('ENOTEMPTY', 'rename', to);
  }
  fs.statSync(view.placeOf(path.dirname(to)));
  fs.renameSync(view.shadowFor(from, true), view.shadowFor(to, false));
}

export function list(
  view: DiskView,
  real: string,
  given: string,
  options: Record<string, unknown>,
): (string | Buffer | fs.Dirent)[] {
  const below = (relative: string): string[] => {
    const own = view.namesIn(path.join(real, relative)).map((name) => path.join(relative, name));
    const isFolder = (it: string) => view.statsOf(path.join(real, it))?.isDirectory();
    return options.recursive ? [...own, ...own.filter(isFolder).flatMap(below)] : own;
  };
  const encoded = (name: string) => (options.encoding === 'buffer' ? Buffer.from(name) : name);
  return below('').map((relative) => {
    if (!options.withFileTypes) return encoded(relative);
    const parentPath = path.join(given, path.dirname(relative));
    const fields = { name: encoded(path.basename(relative)), parentPath, path: parentPath };
    // Stats answer the same questions as a Dirent.
    const stats = view.statsOf(path.join(real, relative)) ?? null;
    return Object.create(stats, Object.getOwnPropertyDescriptors(fields)) as fs.Dirent;
  });
}

/** An open folder, for a list that is already complete. */
export function folderOf(given: string, entries: unknown[]): object {
  const readSync = () => entries.shift() ?? null;
  const later = (work: () => unknown) => (callback?: (error: null, result: unknown) => void) =>
    callback ? void setImmediate(callback, null, work()) : Promise.resolve(work());
  const read = later(readSync);
  return {
    path: given,
    readSync,
    read,
    closeSync: () => undefined,
    close: later(() => undefined),
    async *[Symbol.asyncIterator]() {
      for (let entry = await read(); entry; entry = await read()) yield entry;
    },
  };
}

/**
 * `fs.cp`. It yields each pair before it copies it and is answered whether to, so that a filter may
 * be synchronous or not.
 */
export function* copyTree(
  view: DiskView,
  from: string,
  to: string,
  options: Record<string, unknown>,
): Generator<[string, string], void, unknown> {
  if (!(yield [from, to])) return;
  const source = view.realPath(from, Boolean(options.dereference));
  const target = view.realPath(to, true);
  const stats = view.statsOf(source);
  if (!stats) throw refusal('ENOENT', 'lstat', from);
  if (stats.isDirectory()) {
    if (!options.recursive) throw refusal('EISDIR', 'cp', from);
    const names = view.namesIn(source);
    makeFolder(view, target, true);
    for (const name of names) {
      yield* copyTree(view, path.join(from, name), path.join(to, name), options);
    }
  } else if (options.force !== false || !view.statsOf(target)) {
    makeFolder(view, path.dirname(target), true);
    const place = view.shadowFor(target, false);
    if (stats.isSymbolicLink()) fs.symlinkSync(view.realPath(source, true), place);
    else view.copy(source, place);
  } else if (options.errorOnExist) throw refusal('EEXIST', 'cp', to);
}
