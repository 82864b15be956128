import { FailureError } from './failure';
import { loaderFor } from './loaders';
import { splitLoader } from './request';

/** A loader as a rule's `use` or an inline request names it, before it is resolved. */
export interface UseEntry {
  loader: string;
  /** An object, or the text after `?`. */
  options?: unknown;
  /** Lets a nested request refer to these options as `loader??ident`. */
  ident?: string;
  sourceTest?: unknown;
}

export function parseUse(text: string): UseEntry {
  const { path, query } = splitLoader(text);
  return { loader: path, options: query ? query.slice(1) : undefined };
}

export function splitChain(loaders: string): string[] {
  return loaders.split('!').filter(Boolean);
}

export function parseModuleBind(binding: string): { extension: string; uses: UseEntry[] } {
  const [, extension, loaders = ''] = /^\.?([^=]+)=(.*)$/s.exec(binding) ?? [];
  const uses = splitChain(loaders).map(parseUse);
  if (extension === undefined || uses.length === 0) {
    throw new FailureError({
      kind: 'usage',
      message: `"${binding}" does not bind a loader to an extension.`,
      hint: `Write it as EXT=LOADER[!LOADER], such as txt=${loaderFor('exports-text')}.`,
    });
  }
  return { extension, uses };
}
