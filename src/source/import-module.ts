import { pathToFileURL } from 'node:url';

/** The launcher gives this to the bundle. It is missing where the source runs by itself, as in tests. */
declare const importThroughNode: ((url: string) => Promise<unknown>) | undefined;

/** `import()` of a file. Our own code may come from a cache, in which that call fails on Node 20. */
export function importModule(file: string): Promise<unknown> {
  const { href } = pathToFileURL(file);
  // eslint-disable-next-line no-restricted-syntax -- This is the one place for it.
  return typeof importThroughNode === 'function' ? importThroughNode(href) : import(href);
}
