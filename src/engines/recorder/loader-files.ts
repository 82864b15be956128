import { isInstalled } from '../../model/format';
import type { Trace } from '../../model/trace';

/** The project's scripts that each loader has read. Node loads one once, for all later calls too. */
const scriptsByLoader = new Map<string, Set<string>>();

export function noteScript(loader: string, file: string): void {
  if (!/\.([cm]?[jt]s|json)$/.test(file) || isInstalled(file)) return;
  scriptsByLoader.set(loader, (scriptsByLoader.get(loader) ?? new Set<string>()).add(file));
}

/** Lists the project's own files that a chain's loaders have required in this process. */
export function listLoaderFiles(record: {
  trace: Trace;
  update(fields: Partial<Trace>): void;
}): void {
  const found = new Set<string>();
  const visit = (module: NodeJS.Module | undefined) => {
    if (!module || isInstalled(module.filename) || found.has(module.filename)) return;
    found.add(module.filename);
    module.children.forEach(visit);
  };
  for (const { path } of record.trace.loaders) {
    for (const file of [path, ...(scriptsByLoader.get(path) ?? [])]) visit(require.cache[file]);
  }
  const { loaderFiles = [] } = record.trace;
  if (found.size > 0) record.update({ loaderFiles: [...loaderFiles, ...found] });
}
