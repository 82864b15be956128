import path from 'node:path';

type Flavour = Pick<path.PlatformPath, 'resolve' | 'relative' | 'isAbsolute' | 'sep'>;

/**
 * Every path from outside passes through here. VS Code writes `c:` where Node writes `C:`, and a mix
 * of the two loads packages twice and makes `include` miss.
 */
export function canonicalPath(file: string, flavour: Flavour = path): string {
  return flavour.resolve(file).replace(/^[a-z](?=:)/, (drive) => drive.toUpperCase());
}

/** A folder counts as inside itself. */
export function isInside(folder: string, file: string, flavour: Flavour = path): boolean {
  const relative = flavour.relative(folder, file);
  return (
    relative !== '..' && !relative.startsWith(`..${flavour.sep}`) && !flavour.isAbsolute(relative)
  );
}

/** An installed file is built by the project that installed it, not by its own package's config. */
export function outsideInstalls(file: string, flavour: Flavour = path): string {
  const parts = file.split(flavour.sep);
  const index = parts.findIndex((part) => part === 'node_modules' || part === '.yarn');
  return index < 0 ? file : flavour.resolve(parts.slice(0, index).join(flavour.sep) + flavour.sep);
}
