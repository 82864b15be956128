import path from 'node:path';

type PathApi = Pick<path.PlatformPath, 'resolve' | 'relative' | 'isAbsolute' | 'sep'>;

/**
 * Every path from outside passes through here. VS Code writes `c:` where Node writes `C:`, and a mix
 * of the two loads packages twice and makes `include` miss.
 */
export function canonicalPath(file: string, paths: PathApi = path): string {
  return paths.resolve(file).replace(/^[a-z](?=:)/, (drive) => drive.toUpperCase());
}

/** A folder counts as inside itself. */
export function isInside(folder: string, file: string, paths: PathApi = path): boolean {
  const relative = paths.relative(folder, file);
  return relative !== '..' && !relative.startsWith(`..${paths.sep}`) && !paths.isAbsolute(relative);
}

/** The folder of the project that installed a file, and so builds it. Any other path is unchanged. */
export function outsideInstalls(file: string, paths: PathApi = path): string {
  const parts = file.split(paths.sep);
  const index = parts.findIndex((part) => part === 'node_modules' || part === '.yarn');
  return index < 0 ? file : paths.resolve(parts.slice(0, index).join(paths.sep) + paths.sep);
}
