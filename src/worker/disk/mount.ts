import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { asRecord, asString, isFunction } from '../../model/guards';
import type { DiskRead } from '../../model/protocol';
import { findModulesInView, type ModuleFinder } from './modules';
import { copyTree, folderOf, list, makeFolder, remove, rename } from './operations';
import { patchFs, pathIn, unpatched, type Form, type Handling } from './patch';
import type { DiskView } from './view';

type Handler = (file: string, args: unknown[], form: Form) => Handling | undefined;

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
const SETS_METADATA = ['chmod', 'chown', 'utimes', 'lchmod', 'lchown', 'lutimes'];

/** Makes `fs`, `require` and `import` see the view. `onRead` is told of each path that is read. */
export function mount(view: DiskView, onRead: (file: string, how: DiskRead['how']) => void): void {
  const handlers = { ...readers(view, onRead), ...writers(view, findModulesInView(view), onRead) };
  // An error must name the path that was asked for.
  const restate = (error: unknown) => {
    const fields = asRecord(error);
    for (const key of ['message', 'path', 'dest']) {
      if (typeof fields[key] === 'string') fields[key] = fields[key].replaceAll(view.shadow, '');
    }
    return error;
  };
  for (const [method, handle] of Object.entries(handlers)) {
    const onPath = (args: unknown[], form: Form) => {
      const file = pathIn(args[method === 'symlink' ? 1 : 0]);
      return file === undefined ? undefined : handle(file, args, form);
    };
    patchFs(method, onPath, restate);
  }
  syncBuiltinESMExports();
}

function readers(view: DiskView, onRead: (file: string, how: DiskRead['how']) => void) {
  const reader =
    (how: DiskRead['how'] | undefined, follows: boolean): Handler =>
    (file, [, ...rest]) => {
      if (how) onRead(file, how);
      if (view.isClear) return undefined;
      const place = view.placeOf(view.realPath(file, follows));
      return place === file ? undefined : { args: [place, ...rest] };
    };
  const listing = (file: string, given: unknown, options: Record<string, unknown>) => {
    onRead(file, 'read');
    if (view.isClear) return undefined;
    const real = view.realPath(file, true);
    const isAsOnDisk = real === file && !options.recursive && !view.hasChangesIn(real);
    return isAsOnDisk ? undefined : list(view, real, asString(given) ?? file, options);
  };
  return {
    stat: reader('probe', true),
    lstat: reader('probe', false),
    access: reader('probe', true),
    readlink: reader(undefined, false),
    // Its callback takes no error, and it asks `access` anyway.
    exists: (file, args, form) =>
      form === 'sync' ? reader('probe', true)(file, args, form) : undefined,
    readFile: reader('read', true),
    readdir(file, [given, options]) {
      const result = listing(
        file,
        given,
        typeof options === 'string' ? { encoding: options } : asRecord(options),
      );
      return result && { result };
    },
    opendir(file, [given, options]) {
      const entries = listing(file, given, { ...asRecord(options), withFileTypes: true });
      return entries && { result: folderOf(String(given), entries) };
    },
    realpath(file, [, options]) {
      if (view.isClear) return undefined;
      const real = view.realPath(file, true);
      fs.statSync(view.placeOf(real));
      return {
        result: (asRecord(options).encoding ?? options) === 'buffer' ? Buffer.from(real) : real,
      };
    },
  } satisfies Record<string, Handler>;
}

function writers(
  view: DiskView,
  modules: ModuleFinder,
  onRead: (file: string, how: DiskRead['how']) => void,
): Record<string, Handler> {
  const real = (argument: unknown, follows: boolean) => {
    const file = pathIn(argument);
    if (file === undefined) throw new TypeError('A path must be a string, a Buffer or a URL.');
    return view.isClear && view.isExempt(file) ? file : view.realPath(file, follows);
  };
  /** A folder, a socket or a device is left to the real function, which cannot overwrite one. */
  const writable = (argument: unknown) => {
    const target = real(argument, true);
    return view.statsOf(target)?.isFile() === false
      ? view.placeOf(target)
      : view.shadowFor(target, true);
  };
  const writer: Handler = (file, [, ...rest]) => {
    modules.expect(file);
    return { args: [writable(file), ...rest] };
  };
  const copier: Handler = (file, [, to, ...rest]) => ({
    args: [view.placeOf(real(file, true)), writable(to), ...rest],
  });
  const remover =
    (syscall: 'rm' | 'rmdir' | 'unlink'): Handler =>
    (file, [, options]) => ({
      result: remove(view, real(file, false), syscall, asRecord(options)),
    });
  const metadataSetter: Handler = (file, args, form) =>
    view.statsOf(real(file, false))?.isFile() === false
      ? { result: undefined }
      : writer(file, args, form);

  return {
    ...Object.fromEntries(SETS_METADATA.map((name) => [name, metadataSetter])),
    writeFile: writer,
    appendFile: writer,
    truncate: writer,
    copyFile: copier,
    rm: remover('rm'),
    rmdir: remover('rmdir'),
    unlink: remover('unlink'),
    open(file, args, form) {
      const [, flags, ...rest] = args;
      const writes =
        typeof flags === 'number'
          ? flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)
          : /[wa+]/.test(asString(flags) ?? '');
      if (writes) return writer(file, args, form);
      onRead(file, 'read');
      return view.isClear
        ? undefined
        : { args: [view.placeOf(real(file, true)), flags ?? 'r', ...rest] };
    },
    // A write to a hard link would reach the real file, so the shadow's copy is linked.
    link: (file, [, to]) => ({ args: [writable(file), view.shadowFor(real(to, false), true)] }),
    symlink: (file, [target, , ...rest]) => ({
      args: [target, view.shadowFor(real(file, false), true), ...rest],
    }),
    rename(file, [, to]) {
      modules.expect(real(to, false));
      return { result: rename(view, real(file, false), real(to, false)) };
    },
    mkdir: (file, [, options]) => ({
      result: makeFolder(view, real(file, true), Boolean(asRecord(options).recursive)),
    }),
    mkdtemp(_file, [prefix]) {
      const name = String(prefix) + randomBytes(3).toString('hex');
      makeFolder(view, real(name, true), false);
      return { result: name };
    },
    cp(file, [, to, given], form) {
      const options = asRecord(given);
      const { filter } = options;
      const copying = copyTree(view, file, path.resolve(pathIn(to) ?? ''), options);
      const wants = (pair: [string, string]) => !isFunction(filter) || filter(...pair);
      const finish = (answer?: unknown): unknown => {
        let step = unpatched(() => copying.next(answer));
        for (; !step.done; step = copying.next(wants(step.value))) {
          if (form !== 'sync') return Promise.resolve(step.value).then(wants).then(finish);
        }
        return undefined;
      };
      return { result: finish() };
    },
  };
}
