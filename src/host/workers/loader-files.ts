import path from 'node:path';
import { isInstalled } from '../../model/format';
import { allTraces, type Trace } from '../../model/trace';
import { withLocalImports } from '../../source/local-imports';

/**
 * Collects the project's files that any loader requires, and lists them on the outermost trace. The
 * loaders' text is scanned too, because Node keeps no list of an ES module's imports, nor of those
 * of a loader that failed to load.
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
