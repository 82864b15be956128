import path from 'node:path';
import { asRecord, isFunction } from '../../model/guards';
import { patchFs, pathIn } from './reads';

const CACHE_FOLDER = /[\\/]\.cache[\\/][\w-]+-loader([\\/]|$)/;

/**
 * babel-loader and cache-loader keep caches of their own, which Create React App and Vue CLI turn
 * on. Their options must stay untouched, so their writes are told that they succeeded instead.
 * Returns a function that learns of any other cache folder from a loader's options.
 */
export function dropCacheWrites(): (loaderOptions: unknown) => void {
  const folders = new Set<string>();
  const isCache = (file: string | undefined) =>
    file !== undefined &&
    (CACHE_FOLDER.test(file) || [...folders].some((it) => (file + path.sep).startsWith(it)));

  for (const method of ['mkdir', 'writeFile']) {
    patchFs(method, (args, proceed, form) => {
      if (!isCache(pathIn(args[0]))) return proceed();
      const callback = args.at(-1);
      if (form === 'callback' && isFunction(callback)) process.nextTick(callback, null);
      return form === 'promise' ? Promise.resolve() : undefined;
    });
  }
  return (options) => {
    const { cacheDirectory } = asRecord(options);
    if (typeof cacheDirectory === 'string') folders.add(path.resolve(cacheDirectory) + path.sep);
  };
}
