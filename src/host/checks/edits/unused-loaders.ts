import path from 'node:path';
import { baseName } from '../../../model/format';
import { asRecord } from '../../../model/guards';
import { knownLoader } from '../../../model/loaders';
import type { Trace } from '../../../model/trace';
import { nearestManifest } from '../../../source/manifest';
import { isScript, isStyleSheet } from '../facts/languages';
import { isNamedFor } from './file-kinds';
import { relativeTo } from './path-patterns';

const LOCAL_LOADER_PATH = /(^|\/)loaders\/[^/]+\.[cm]?js$|[.-]loader\.[cm]?js$/;

/**
 * The project's loaders that no rule lists, and that the file may need: those named after the
 * file's language, or else the project's only unused local loader.
 */
export function unusedLoadersFor(trace: Trace, root: Trace, files: () => string[]): string[] {
  const folder = root.setup?.root;
  if (folder === undefined || isScript(trace) || isStyleSheet(trace)) return [];
  const stemOf = (name: string) => path.parse(baseName(name)).name;
  const listed = new Set(trace.rules.flatMap(({ loaders }) => loaders).map(stemOf));
  const isUnused = (name: string) => !listed.has(stemOf(name));

  const { dependencies, devDependencies } = nearestManifest(folder)?.fields ?? {};
  const packages = Object.keys({ ...asRecord(dependencies), ...asRecord(devDependencies) }).filter(
    (name) => name.endsWith('loader') && !knownLoader(name).takes,
  );
  const own = files()
    .map((file) => relativeTo(folder, file))
    .filter((name) => LOCAL_LOADER_PATH.test(name) && isUnused(name));
  const named = [...packages.filter(isUnused), ...own].filter((it) => isNamedFor(it, trace));
  // Most loaders take any text without complaint, so a trial could not choose among several.
  return named.length === 0 && own.length === 1 ? own : named;
}
