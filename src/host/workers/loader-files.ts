import path from 'node:path';
import { isInstalled } from '../../model/format';
import { allTraces, type Trace } from '../../model/trace';
import { withLocalImports } from '../../source/local-imports';

/**
 * Moves what the worker saw each chain's loaders require to the outermost trace. Their text adds
 * what Node keeps no list of: the imports of an ES module, and of a loader that did not load.
 */
export function gatherLoaderFiles(root: Trace): void {
  const traces = allTraces(root);
  const loaders = new Set(traces.flatMap((it) => it.loaders).map((it) => it.path));
  const files = new Set<string>();
  for (const file of [...loaders, ...traces.flatMap(({ loaderFiles = [] }) => loaderFiles)]) {
    if (path.isAbsolute(file) && !isInstalled(file) && !files.has(file)) {
      withLocalImports(file, files);
    }
  }
  for (const trace of traces) delete trace.loaderFiles;
  const required = [...files].filter((it) => !loaders.has(it) && !isInstalled(it));
  if (required.length > 0) root.loaderFiles = required.sort();
}
