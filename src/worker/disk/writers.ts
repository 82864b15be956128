import fs from 'node:fs';
import path from 'node:path';
import { asRecord, asString, isRecord } from '../../model/guards';
import { copy } from './copy';
import type { Descriptors } from './descriptors';
import { systemError } from './errors';
import { makeFolder, remove, rename } from './operations';
import { isNestedCall, pathIn, textOfPath, type Handling } from './patch';
import { readFromPlace, type Handler, type OnRead } from './readers';
import type { Writer } from './table';
import type { DiskView } from './view';

const { lstatSync, symlinkSync } = fs;
const { COPYFILE_EXCL, O_CREAT, O_EXCL, O_NOFOLLOW, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;
/** What `mkdtemp` and its kin add to a prefix. */
const RANDOM_PART = 'XXXXXX';

function mayWrite(flags: unknown): boolean {
  if (typeof flags !== 'number') return /[wa+]/.test(asString(flags) ?? '');
  return (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) !== 0;
}

function isExclusive(flags: unknown): boolean {
  if (typeof flags !== 'number') return asString(flags)?.includes('x') ?? false;
  return (flags & O_CREAT) !== 0 && (flags & O_EXCL) !== 0;
}

const followsLink = (flags: unknown) =>
  !isExclusive(flags) && !(typeof flags === 'number' && flags & O_NOFOLLOW);

export function writers(
  view: DiskView,
  descriptors: Descriptors,
  onRead: OnRead,
  onWrite: (file: string) => void,
): Record<Writer, Handler> {
  const real = (file: string, follows: boolean) => view.currentRealPath(file, follows);

  /** A handler for a function that changes the path at this index of its arguments. */
  const changing =
    (index: number, handle: (file: string, args: unknown[]) => Handling | undefined): Handler =>
    (args) => {
      const file = pathIn(args[index]);
      // Node builds some functions on others, which then get the place that we chose.
      if (file === undefined || (isNestedCall() && view.isInShadow(file))) return undefined;
      return handle(file, args);
    };
  const fromTo = (handle: (from: string, to: string, args: unknown[]) => Handling): Handler =>
    changing(1, (to, args) => {
      const from = pathIn(args[0]);
      return from === undefined ? undefined : handle(from, to, args);
    });

  /** The place to open for writing. */
  const writable = (file: string, flags?: unknown) => {
    const target = real(file, followsLink(flags));
    const stats = view.statsOf(target);
    // The real function cannot overwrite a folder, a socket or a device, nor what must be new.
    if (stats && (!stats.isFile() || isExclusive(flags))) return view.placeOf(target);
    onWrite(target);
    return view.shadowFor(target, true);
  };
  /** For a function that may write, where `flagsIn` finds its flags in the second argument. */
  const writer = (flagsIn: (argument: unknown) => unknown) =>
    changing(0, (file, [, ...rest]) => ({ args: [writable(file, flagsIn(rest[0])), ...rest] }));
  const dataWriter = changing(0, (file, [, data, options, ...rest]) => ({
    args: [writable(file, asRecord(options).flag), data, options, ...rest],
  }));
  const byFlags = (flagsIn: (argument: unknown) => unknown): Handler => {
    const [write, read] = [writer(flagsIn), readFromPlace(view, onRead, 'read')];
    return (args, ...rest) => (mayWrite(flagsIn(args[1])) ? write : read)(args, ...rest);
  };
  const open = byFlags((flags) => flags);

  const attributeSetter = (follows: boolean) =>
    changing(0, (file, [, ...rest]) => ({
      args: [view.shadowForAttributes(real(file, follows)), ...rest],
    }));
  const remover = (method: 'rm' | 'rmdir' | 'unlink') =>
    changing(0, (file, [, ...rest]) => {
      const place = remove(view, real(file, false), method, asRecord(rest[0]));
      return place === undefined ? { result: undefined } : { args: [place, ...rest] };
    });
  /** The place for a link, which replaces nothing. */
  const placeForNew = (from: string, to: string, syscall: string) => {
    const target = real(to, false);
    if (view.statsOf(target)) throw systemError('EEXIST', syscall, from, to);
    return view.shadowFor(target, false);
  };

  /** The real function makes up the name, in the shadow. The view then adopts what it made. */
  const temporary: Handler = ([given, ...rest]) => {
    const prefix = textOfPath(given);
    if (prefix === undefined) return undefined;
    const template = real(pathIn(prefix + RANDOM_PART) ?? '', false);
    const withoutEnd = (file: string) => file.slice(0, -RANDOM_PART.length);
    const adopt = (made: unknown) => {
      const end = String(made).slice(-RANDOM_PART.length);
      view.adopt(withoutEnd(template) + end);
      return Buffer.isBuffer(made) ? Buffer.from(prefix + end) : prefix + end;
    };
    const place = withoutEnd(view.preparePlace(template));
    return {
      args: [Buffer.isBuffer(given) ? Buffer.from(place) : place, ...rest],
      map(result) {
        if (!isRecord(result) || Buffer.isBuffer(result)) return adopt(result);
        descriptors.note(result.fd ?? result.handle, String(result.path));
        return Object.assign(result, { path: adopt(result.path) });
      },
    };
  };

  return {
    writeFile: dataWriter,
    appendFile: dataWriter,
    truncate: writer(() => 'r+'),
    readFile: byFlags((options) => asRecord(options).flag),
    open(args, ...rest) {
      const handling = open(args, ...rest) ?? { args };
      const place = 'args' in handling && !isNestedCall() ? pathIn(handling.args[0]) : undefined;
      if (place === undefined) return handling;
      return { ...handling, map: (opened) => descriptors.note(opened, place) };
    },
    chmod: attributeSetter(true),
    chown: attributeSetter(true),
    utimes: attributeSetter(true),
    lchmod: attributeSetter(false),
    lchown: attributeSetter(false),
    lutimes: attributeSetter(false),
    fchmod: (args) => descriptors.setAttribute('fchmod', args),
    fchown: (args) => descriptors.setAttribute('fchown', args),
    futimes: (args) => descriptors.setAttribute('futimes', args),
    rm: remover('rm'),
    rmdir: remover('rmdir'),
    unlink: remover('unlink'),
    mkdtemp: temporary,
    mkdtempDisposable: temporary,
    mkstemp: temporary,
    mkdir: changing(0, (file, [given, options]) => ({
      result: makeFolder(view, textOfPath(given) ?? file, options),
    })),
    copyFile: fromTo((from, to, [, , mode]) => {
      onRead(from, 'read');
      const source = real(from, true);
      lstatSync(view.placeOf(source));
      const place = writable(to, Number(mode) & COPYFILE_EXCL ? 'wx' : 'w');
      return { args: [view.placeOf(source), place, mode] };
    }),
    cp: ([from, to, options], form) => ({ result: copy(view, from, to, options, form) }),
    link: fromTo((from, to) => {
      const source = real(from, process.platform !== 'linux');
      const isFolder = lstatSync(view.placeOf(source)).isDirectory();
      const place = placeForNew(from, to, 'link');
      if (isFolder) throw systemError('EPERM', 'link', from, to);
      // A write to a hard link would reach the real file, so the shadow's copy is linked.
      return { args: [view.shadowFor(source, true), place] };
    }),
    // At once, or a write that starts meanwhile would take the link for a folder, and go through it.
    symlink: changing(1, (file, [target, , type]) => {
      const place = placeForNew(String(target), file, 'symlink');
      return { result: symlinkSync(target as string, place, type as fs.symlink.Type) };
    }),
    rename: fromTo((from, to) => {
      onWrite(path.resolve(to));
      return { result: rename(view, real(from, false), real(to, false)) };
    }),
  };
}
