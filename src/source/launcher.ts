// What a bundle can ask of the launcher that runs it.
import { pathToFileURL } from 'node:url';
import type { Launcher } from './run-bundle';

/** It is missing where the source runs by itself, as in tests. */
declare const launcher: Launcher | undefined;

/** `import()` of a file. Our own code may come from a cache, in which that call fails on Node 20. */
export function importModule(file: string): Promise<unknown> {
  const { href } = pathToFileURL(file);
  // eslint-disable-next-line no-restricted-syntax -- This is the one place for it.
  return typeof launcher === 'object' ? launcher.importThroughNode(href) : import(href);
}

/** To be called once a job is done, so that the next start finds all that it needs compiled. */
export function keepCompiledCode(): void {
  if (typeof launcher === 'object') launcher.keepCompiledCode();
}
