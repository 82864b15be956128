// Every export of `fs` and `fs/promises`, and every member of a FileHandle. What is not here is
// refused when it is called, since we cannot know whether it writes.

/** Each name stands for its callback, synchronous and promise forms. */
export const PATCHED = {
  /** They are answered from the view. */
  reading: [
    'access',
    'exists',
    'fstat',
    'lstat',
    'openAsBlob',
    'opendir',
    'readdir',
    'readlink',
    'realpath',
    'stat',
    'statfs',
    'unwatchFile',
    'watch',
    'watchFile',
  ],
  /** They change the view in place of the disk. `open` and `readFile` may, by their flags. */
  redirected: [
    'appendFile',
    'chmod',
    'chown',
    'copyFile',
    'cp',
    'fchmod',
    'fchown',
    'futimes',
    'lchmod',
    'lchown',
    'link',
    'lutimes',
    'mkdir',
    'mkdtemp',
    'mkdtempDisposable',
    'mkstemp',
    'open',
    'readFile',
    'rename',
    'rm',
    'rmdir',
    'symlink',
    'truncate',
    'unlink',
    'utimes',
    'writeFile',
  ],
} as const;

/** The methods of a FileHandle that are patched, each as the function for a descriptor. */
export const PATCHED_IN_HANDLE = {
  reading: { stat: 'fstat' },
  redirected: { chmod: 'fchmod', chown: 'fchown', utimes: 'futimes' },
} as const;

const words = (text: string) => text.trim().split(/\s+/);

/**
 * These need no patch. They call the patched functions, or use a descriptor, which can be written
 * to only if `open` has redirected it, or touch no file.
 */
const UNPATCHED = {
  fs: {
    reading: words(`
      close closeSync glob globSync read readSync readv readvSync
      Dir Dirent Stats _toUnixTimestamp constants promises F_OK R_OK W_OK X_OK`),
    redirected: words(`
      fdatasync fdatasyncSync fsync fsyncSync ftruncate ftruncateSync
      write writeSync writev writevSync createReadStream createWriteStream
      ReadStream WriteStream FileReadStream FileWriteStream Utf8Stream`),
  },
  'fs.promises': { reading: words('constants glob'), redirected: [] },
  FileHandle: {
    reading: words(`
      constructor close fd getAsyncId createReadStream
      read readFile readLines readableWebStream readv`),
    redirected: words(`
      appendFile createWriteStream datasync sync truncate write writeFile writev`),
  },
};

export type Owner = keyof typeof UNPATCHED;
export type Reader = (typeof PATCHED.reading)[number];
export type Writer = (typeof PATCHED.redirected)[number];

export function treatmentOf(owner: Owner, name: string): 'reading' | 'redirected' | 'refused' {
  const patchedName = owner === 'fs' ? name.replace(/Sync$/, '') : name;
  const isListedAs = (kind: 'reading' | 'redirected') => {
    const patched = owner === 'FileHandle' ? Object.keys(PATCHED_IN_HANDLE[kind]) : PATCHED[kind];
    const unpatched: string[] = UNPATCHED[owner][kind];
    return unpatched.includes(name) || patched.some((it) => it === patchedName);
  };
  return (['reading', 'redirected'] as const).find(isListedAs) ?? 'refused';
}
