import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ancestorsOf, isFile } from '../../source/files';

/** Under Yarn PnP there is no node_modules, and nothing resolves until these are preloaded. */
export function pnpFlags(root: string): string[] {
  const runtime = ancestorsOf(root)
    .flatMap((folder) => ['.pnp.cjs', '.pnp.js'].map((name) => path.join(folder, name)))
    .find(isFile);
  if (runtime === undefined) return [];
  const esmLoader = path.join(path.dirname(runtime), '.pnp.loader.mjs');
  return [
    `--require ${JSON.stringify(runtime)}`,
    ...(isFile(esmLoader) ? [`--experimental-loader ${pathToFileURL(esmLoader).href}`] : []),
  ];
}
