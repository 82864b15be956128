// Paths and patterns for paths, in the form in which an edit writes them into a config.

import { escapeRegExp, installedPackageOf, withoutRoot } from '../../../model/format';
import type { Trace } from '../../../model/trace';

/** A condition for the paths that have these parts, on any system. */
function patternFor(parts: string[], end: '$' | 'folder'): RegExp {
  const separator = '[\\\\/]';
  return new RegExp(
    separator + parts.map(escapeRegExp).join(separator) + (end === '$' ? end : separator),
  );
}

/** A condition that matches a file's package, or else its folder. */
export function patternAround(file: string, root: Trace): RegExp {
  const installed = installedPackageOf(file);
  const own = withoutRoot(file, root.setup?.root)
    .split(/[\\/]/)
    .filter((it) => it !== '..' && it !== '');
  if (installed) return patternFor(['node_modules', ...installed.name.split('/')], 'folder');
  return own.length > 1 ? patternFor(own.slice(0, -1), 'folder') : patternFor(own, '$');
}

/** A condition for one file, by its folder's name and its own. */
export function patternForFile(file: string): RegExp {
  return patternFor(file.split(/[\\/]/).slice(-2), '$');
}

export function patternForExtension(extension: string): RegExp {
  return new RegExp(`\\.${extension}$`);
}

/** A path as a config or a request writes it: relative, with forward slashes. */
export function relativeTo(folder: string | undefined, file: string): string {
  return withoutRoot(file, folder)
    .replaceAll('\\', '/')
    .replace(/^(?!\.\.\/|\/|\w:)/, './');
}
