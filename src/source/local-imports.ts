import { createRequire } from 'node:module';
import path from 'node:path';
import { isInstalled } from '../model/format';
import { isFile, readText } from './files';

/** The file, then all that it reaches by relative imports. It matches text, and runs nothing. */
export function withLocalImports(file: string, found = new Set<string>()): Set<string> {
  found.add(file);
  const imports = readText(file)?.matchAll(
    /\b(?:from|import|require)\s*\(?\s*['"](\.[^'"\n]*)['"]/g,
  );
  for (const [, specifier = ''] of imports ?? []) {
    const target = resolveLocalImport(file, specifier);
    if (target !== undefined && !found.has(target)) withLocalImports(target, found);
  }
  return found;
}

/** The file that a relative import leads to. */
export function resolveLocalImport(importer: string, specifier: string): string | undefined {
  const base = path.resolve(path.dirname(importer), specifier);
  return ['', '.js', '.cjs', '.mjs', '.ts', '/index.js'].map((it) => base + it).find(isFile);
}

/** The file that a package's name leads to, where that package is linked in from the workspace. */
export function resolveLinkedImport(importer: string, specifier: string): string | undefined {
  try {
    const file = createRequire(importer).resolve(specifier);
    return path.isAbsolute(file) && !isInstalled(file) ? file : undefined;
  } catch {
    return undefined;
  }
}
