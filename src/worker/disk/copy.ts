// `fs.cp`, on top of the patched functions. Node's own has moved into native code.
import fs from 'node:fs';
import path from 'node:path';
import { asRecord, isFunction } from '../../model/guards';
import { systemError } from './errors';
import { textOfPath, throughView, unpatched, type Form } from './patch';
import { isWithin, type DiskView } from './view';

type Pair = [from: string, to: string];

export function copy(
  view: DiskView,
  from: unknown,
  to: unknown,
  given: unknown,
  form: Form,
): unknown {
  const [source, target] = [textOfPath(from), textOfPath(to)];
  if (!source || !target) {
    const error = new TypeError('The paths of a copy must be strings, Buffers or URLs.');
    throw Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' });
  }
  const options = asRecord(given);
  const { filter } = options;
  const isWanted = (pair: Pair) => !isFunction(filter) || filter(...pair);
  const copying = copyTree(view, [source, target], options);
  const resume = (answer?: unknown): unknown => {
    for (let step = copying.next(answer); !step.done; step = copying.next(isWanted(step.value))) {
      if (form !== 'sync') return Promise.resolve(step.value).then(isWanted).then(resume);
    }
    return undefined;
  };
  return throughView(resume);
}

/** Yields each pair and is answered whether to copy it, so that a filter may be asynchronous. */
function* copyTree(
  view: DiskView,
  [from, to]: Pair,
  options: Record<string, unknown>,
): Generator<Pair, void, unknown> {
  if (!(yield [from, to])) return;
  const failure = (code: string) => systemError(code, 'cp', from, to);
  const follows = Boolean(options.dereference);
  const stat = follows ? fs.statSync : fs.lstatSync;
  const realPath = (file: string) => unpatched(() => view.realPath(path.resolve(file), follows));
  const source = stat(from);
  const target = statsIfPresent(() => stat(to));

  if (target?.ino === source.ino && target.dev === source.dev) throw failure('ERR_FS_CP_EINVAL');
  if (target && target.isDirectory() !== source.isDirectory()) {
    throw failure(target.isDirectory() ? 'ERR_FS_CP_NON_DIR_TO_DIR' : 'ERR_FS_CP_DIR_TO_NON_DIR');
  }
  if (source.isDirectory() && isWithin(realPath(from), realPath(to))) {
    throw failure('ERR_FS_CP_EINVAL');
  }
  if (!target) fs.mkdirSync(path.dirname(to), { recursive: true });

  if (source.isDirectory()) {
    if (!options.recursive) throw failure('ERR_FS_EISDIR');
    if (!target) fs.mkdirSync(to);
    for (const name of fs.readdirSync(from)) {
      yield* copyTree(view, [path.join(from, name), path.join(to, name)], options);
    }
    if (!target) fs.chmodSync(to, source.mode);
  } else if (source.isSymbolicLink()) {
    const text = fs.readlinkSync(from);
    if (target?.isSymbolicLink()) fs.unlinkSync(to);
    fs.symlinkSync(options.verbatimSymlinks ? text : path.resolve(path.dirname(from), text), to);
  } else if (source.isFIFO() || source.isSocket()) {
    throw failure(source.isFIFO() ? 'ERR_FS_CP_FIFO_PIPE' : 'ERR_FS_CP_SOCKET');
  } else if (!target || options.force !== false) {
    if (target) fs.unlinkSync(to);
    fs.copyFileSync(from, to, options.mode as number | undefined);
    if (options.preserveTimestamps) fs.utimesSync(to, source.atime, source.mtime);
  } else if (options.errorOnExist) throw failure('ERR_FS_CP_EEXIST');
}

/** `throwIfNoEntry` would also hide that a file stands where a folder is needed. */
function statsIfPresent(stat: () => fs.Stats): fs.Stats | undefined {
  try {
    return stat();
  } catch (error) {
    if (asRecord(error).code === 'ENOENT') return undefined;
    throw error;
  }
}
